"""The manual's figures on real curves. Usage: real_data.py KMODELS FOLDER

The folder holds NAME.csv, with a curve per row, and NAME.truth.csv for each set below.
"""

import json
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import combinations
from pathlib import Path

import pandas as pd

# Each set at its true K, or 6 if that is more; the first also at the paper's K.
CASES = [
    ("spr_ch31_regen", 4),
    ("spr_ch31_regen", 6),
    ("bli_ch31", 6),
    ("bli_egfr", 6),
    ("qpcr_guescini_mix", 5),
    ("qpcr_rutledge", 6),
    ("qpcr_lievens_isopropanol", 5),
]
METHODS = ["kmodels", "kmodels --scale log", "kmodels-adaptive", "kmeans", "pam", "fpca-kmeans"]


def fit(stem: Path, k: int, method: str, out: Path) -> pd.Series:
    files = [f"{stem}.csv", "--truth", f"{stem}.truth.csv", "--out", str(out)]
    flags = f"-k {k} --resamples 0 --method {method}".split()
    subprocess.run([sys.argv[1], "fit", *files, *flags], check=True, capture_output=True)
    return pd.read_csv(out / "selection.csv").iloc[0]


def table(folder: Path, work: Path) -> None:
    for name, k in CASES:
        rows = [fit(folder / name, k, method, work / "fit") for method in METHODS]
        cells = [f"{row.correlation:.2f} ({row.permuted_correlation:.2f})" for row in rows]
        print("|", " | ".join([name, str(k), *cells]), "|")


def subsets(folder: Path, work: Path) -> None:
    """The adaptive method against the plain one, on every choice of 2 to 6 of a set's levels."""
    tally: Counter[str] = Counter()
    for name in dict(CASES):
        curves = pd.read_csv(folder / f"{name}.csv", index_col="id")
        truth = pd.read_csv(folder / f"{name}.truth.csv", index_col="id").level
        for chosen in (c for k in range(2, 7) for c in combinations(truth.unique(), k)):
            part = truth[truth.isin(chosen)].rank(method="dense")
            part.to_csv(work / "part.truth.csv")
            curves.loc[part.index].to_csv(work / "part.csv")
            adaptive = fit(work / "part", len(chosen), "kmodels-adaptive", work / "fit").correlation
            model = json.loads((work / "fit" / "model.json").read_text())
            tally["subsets"] += 1
            if model["adaptation"]["left_first_component"]:
                plain = fit(work / "part", len(chosen), "kmodels", work / "fit").correlation
                tally.update(left=1, gained=int(adaptive > plain + 0.03))
                if adaptive < plain - 0.03:
                    tally["lost"] += 1
                    print(f"{name}, levels {list(map(int, chosen))}: {plain:.2f} to {adaptive:.2f}")
    print(dict(tally))


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        table(Path(sys.argv[2]), Path(work))
        subsets(Path(sys.argv[2]), Path(work))


if __name__ == "__main__":
    main()
