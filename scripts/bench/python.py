"""`make bench-python`: the package's k-means beside scikit-fda's, and the time to import it."""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from skfda import FDataGrid
from skfda.ml.clustering import KMeans as FunctionalKMeans
from sklearn.metrics import adjusted_rand_score

import kmodels

CURVES, POINTS, K, STARTS, REPEATS = 1026, 200, 4, 10, 5


def best_time(work: Callable[[], object]) -> float:
    """The least seconds, of as many runs as fit into two seconds."""
    runs: list[float] = []
    while sum(runs) < 2:
        started = time.perf_counter()
        work()
        runs.append(time.perf_counter() - started)
    return min(runs)


def compare_kmeans() -> None:
    rng = np.random.default_rng(2026)
    times = np.linspace(0, 1, POINTS)
    truth = np.arange(CURVES) % K
    x = rng.normal(np.outer(rng.normal(1 + truth, 0.2), 1 - np.exp(-4 * times)), 0.3)

    def ours(starts: int) -> NDArray[np.int64]:
        return kmodels.KMeans(K, starts=starts).fit_predict(x, times=times)

    def theirs(starts: int) -> NDArray[np.int64]:
        method = FunctionalKMeans(n_clusters=K, n_init=starts, random_state=0)
        return method.fit_predict(FDataGrid(x, times))

    print(f"k-means of {CURVES} synthetic curves at {POINTS} times")
    for starts in (STARTS, 1):
        seconds = []
        for name, program in (("kmodels", ours), ("scikit-fda", theirs)):
            seconds.append(best_time(partial(program, starts)))
            ari = adjusted_rand_score(truth, program(starts))
            print(f"{starts:2} starts, {name}: {1e3 * seconds[-1]:.1f} ms, ARI {ari:.3f}")
        print(f"{starts:2} starts: {seconds[1] / seconds[0]:.1f} times faster")


def time_import(before: str, statement: str) -> None:
    clocks = "numpy.array([time.perf_counter(), time.thread_time()])"
    script = f"import time, {before}\nstart = {clocks}\n{statement}\nprint(*{clocks} - start)"
    outputs = (subprocess.check_output([sys.executable, "-c", script]) for _ in range(REPEATS))
    clock, processor = np.min([list(map(float, output.split())) for output in outputs], axis=0)
    print(f"`{statement}` after {before}: {1e3 * clock:.0f} ms, processor {1e3 * processor:.0f} ms")


if __name__ == "__main__":
    compare_kmeans()
    time_import("numpy", "import kmodels")
    time_import("numpy", "from kmodels import KModels")
    time_import("numpy, sklearn.base", "from kmodels import KModels")
