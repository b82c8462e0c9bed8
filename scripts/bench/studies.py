"""What a study costs around its methods: formulas, external programs and labels.

Usage: studies.py KMODELS. All data are synthetic. Needs Linux and R.
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scaling import measure

TURNS = 5
KMEANS = ["--set", "metrics=ari", "--set", 'methods=[{kind = "kmeans"}]']
FORMULAS: dict[str, list[str]] = {
    "xian": [],
    "pulido": [],
    "waveform": [],
    "cylinder-bell-funnel": ["--set", "data.standardise=false"],
    "control-charts": [],
    "golovkine": [],
}
IDLE = {
    "r": ("Rscript", "kmeans(x, centers = k, nstart = 10)$cluster", "rep_len(1:k, nrow(x))"),
    "python": (
        sys.executable,
        "    centred = x",
        "    return np.arange(len(x)) % k\n    centred = x",
    ),
}


def per_data_set(sim: list[object]) -> float:
    """In milliseconds. The difference between two lengths of run leaves out starting and plotting."""
    short, long = (measure(*sim, "--reps", n, repeats=1)[0] for n in (100, 1100))
    return long - short


def formula(kmodels: str, out: Path) -> None:
    for design, flags in FORMULAS.items():
        config = f"configs/published/{design}.toml"
        sim = [kmodels, "sim", config, *flags, *KMEANS, "--threads", 1, "--fresh", "-o", out]
        loop = ["Rscript", "scripts/bench/formula_loop.R", design.replace("-", "_")]
        # Taking turns spreads the machine's changing load over both.
        turns = [[per_data_set(sim), float(subprocess.check_output(loop))] for _ in range(TURNS)]
        ours, theirs = np.median(turns, axis=0)
        print(f"{design}: {ours:.2f} ms a data set, R {theirs:.1f} ms, {theirs / ours:.1f} times")
    sim = [kmodels, "sim", "configs/published/pulido.toml", *KMEANS, "--fresh", "-o", out]
    for replicates in (1000, 100_000):
        megabytes = measure(*sim, "--reps", replicates, repeats=1)[1]
        print(f"  {replicates} replicates: {megabytes:.0f} MB")


def starters(kmodels: str, folder: Path) -> None:
    for language, (program, old, new) in IDLE.items():
        starter = subprocess.check_output([kmodels, "init", "--method", language], text=True)
        assert old in starter
        script = folder / "idle.txt"
        script.write_text(starter.replace(old, new))
        for grid in ("", ", grid = 101"):
            method = f'methods=[{{kind = "command", command = ["{program}", "{script}"]{grid}}}]'
            flags = ["--q", 1, "--reps", 3000, "--threads", 1, "--set", method]
            measure(kmodels, "sim", *flags, "--fresh", "-o", folder / "study", repeats=1)
            with (folder / "study" / "timings.csv").open() as timings:
                row = next(csv.DictReader(timings))
            assert row["failed"] == "0"
            print(f"Idle {language} starter{grid}: {1000 * float(row['mean_seconds']):.2f} ms")


def labels(kmodels: str, out: Path) -> None:
    def seconds(keep: str) -> float:
        return measure(kmodels, "sim", "--set", f"labels={keep}", "--fresh", "-o", out, repeats=1)[
            0
        ]

    kept, dropped = np.median([[seconds("true"), seconds("false")] for _ in range(9)], axis=0)
    print(f"Paper's study: {kept:.2f} s with labels, {dropped:.2f} s without, {kept / dropped:.3f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        formula(sys.argv[1], Path(folder) / "study")
        starters(sys.argv[1], Path(folder))
        labels(sys.argv[1], Path(folder) / "study")


if __name__ == "__main__":
    main()
