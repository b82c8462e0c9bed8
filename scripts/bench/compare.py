"""Times our methods beside their peers, on one thread and the same synthetic data sets.

Usage: compare.py KMODELS TIME_METHODS. Each side reports its best of five runs on a data set,
without start-up or reading. The objectives are computed here, from the labels.
"""

import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

Array = NDArray[Any]
HERE = Path(__file__).parent
QS, REPLICATES, NOISE = (0.025, 0.05, 0.1, 0.2), range(1, 11), 0.05
TURN = 4
PAPERS_FOUR = "kmodels", "kmeans", "pam", "fpca-kmeans"
ONE_THREAD = os.environ | {f"{pool}_NUM_THREADS": "1" for pool in ("OMP", "OPENBLAS", "RAYON")}


def export(kmodels: str, folder: Path, n: int) -> list[Path]:
    paths = []
    for q, replicate in product(QS, REPLICATES):
        out = folder / f"{n}-{q}-{replicate}"
        flags = f"--q {q} --replicate {replicate} --set data.n={n} --set data.noise={NOISE}"
        command = [kmodels, "generate", *flags.split(), "--out", str(out)]
        subprocess.run(command, check=True, capture_output=True)
        paths.append(out / "coordinates.csv")
    return paths


def objective(method: str, x: Array, labels: Array) -> float:
    """What the method minimises: PAM's distances, or squares in the space that it clusters in.

    A mixture's likelihood and the path's scores cannot be had from labels, so those have none.
    """
    if method in ("mixture", "kmodels-path"):
        return np.nan
    if method == "pam":
        clusters = [x[labels == label] for label in set(labels)]
        return sum(cdist(members, members).sum(axis=0).min() for members in clusters)
    left, singular, _ = np.linalg.svd(x - x.mean(axis=0), full_matrices=False)
    enough = 1 + int(np.searchsorted(np.cumsum(singular**2), 0.95 * np.sum(singular**2)))
    scores = (left * singular)[:, : {"kmodels": 1, "fpca-kmeans": enough}.get(method)]
    return sum(np.sum(labels == k) * scores[labels == k].var(axis=0).sum() for k in set(labels))


def measure(time_methods: str, paths: list[Path]) -> dict[str, dict[str, Array]]:
    """By method and program: the seconds and the objective on each data set."""
    data = [np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, 21)) for path in paths]
    rows: dict[str, dict[str, list[tuple[float, float]]]] = defaultdict(lambda: defaultdict(list))
    sides = [time_methods], ["Rscript", f"{HERE}/peers.R"], [sys.executable, f"{HERE}/peers.py"]
    # Our side is over in a moment. Taking turns spreads the machine's changing load over all.
    for first, side in product(range(0, len(paths), TURN), sides):
        turn = map(str, paths[first : first + TURN])
        output = subprocess.check_output([*side, *turn], env=ONE_THREAD, text=True)
        for line in output.splitlines():
            method, program, seconds, *labels = line.split()
            x = data[len(rows[method][program])]
            rows[method][program].append((float(seconds), objective(method, x, np.array(labels))))
    return {m: {p: np.array(runs) for p, runs in programs.items()} for m, programs in rows.items()}


def report(n: int, results: dict[str, dict[str, Array]]) -> None:
    print(f"\nn = {n}, means over {len(QS) * len(REPLICATES)} data sets")
    print(f"{'method':12} {'program':18} {'ms':>8} {'over ours':>10} {'objective':>10} ours/theirs")
    our_total = their_total = 0.0
    for method, programs in results.items():
        ours = programs["kmodels"]
        for program, runs in programs.items():
            seconds, reached = runs.mean(axis=0)
            timing = f"{1000 * seconds:8.3f} {seconds / ours[:, 0].mean():9.1f}x"
            ratio = np.mean(ours[:, 1] / runs[:, 1])
            quality = "" if np.isnan(reached) else f"{reached:10.3f} {ratio:11.5f}"
            print(f"{method:12} {program:18} {timing} {quality}".rstrip())
        if method not in PAPERS_FOUR:
            continue
        our_total += ours[:, 0].mean()
        their_total += min(runs[:, 0].mean() for p, runs in programs.items() if p != "kmodels")
    totals = f"{1000 * our_total:.3f} ms against {1000 * their_total:.3f} ms"
    speedup = their_total / our_total
    print(f"The paper's four: {totals} for the fastest peers, {speedup:.1f} times faster")


def main() -> None:
    kmodels, time_methods = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        for n in (200, 1026):
            report(n, measure(time_methods, export(kmodels, Path(folder), n)))


if __name__ == "__main__":
    main()
