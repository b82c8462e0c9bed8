"""Times the aligning methods beside their peers, on one thread and from the same starts.

Usage: aligning.py TIME_ALIGNERS [METHOD...]. The curves are synthetic. Times are CPU times. A
peer's is of one run, after one on a few curves that compiles its code, and ours the mean of ten.
Every program keeps its own rule for when to stop, and the objectives are computed here.
"""

import contextlib
import io
import os
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

os.environ.update({f"{pool}_NUM_THREADS": "1" for pool in ("OMP", "OPENBLAS", "NUMBA", "MKL")})

import aeon.clustering
import fdasrsf
import numpy as np
import tslearn.clustering
from aeon.distances import sbd_pairwise_distance
from dtaidistance import dtw
from dtaidistance.clustering.kmeans import KMeans
from numpy.typing import NDArray
from skfda import FDataGrid
from skfda.preprocessing.registration import LeastSquaresShiftRegistration
from sklearn.metrics import adjusted_rand_score

Array = NDArray[Any]
CURVES, POINTS, K, DATA_SETS = 200, 275, 4, 5
OUR_RUNS = 10
#: Each group's peaks, by their places and heights.
PEAKS = (
    ((0.5, 1.0),),
    ((0.38, 1.0), (0.62, 0.7)),
    ((0.4, -0.8), (0.6, 1.0)),
    ((0.3, 0.6), (0.5, 1.0), (0.7, 0.6)),
)


class Found(NamedTuple):
    labels: Array
    centres: Any = None
    shifts: Any = None


Program = Callable[[Array, Array], Found]


def draw(seed: int, points: int, noise: float, curves: int) -> tuple[Array, Array, Array]:
    """Standardised curves with their own shifts and stretches, their groups, and K to start from."""
    rng = np.random.default_rng(seed)
    groups = np.arange(curves) % K
    x = noise * rng.normal(size=(curves, points))
    for row, group in zip(x, groups, strict=True):
        t = 0.5 + (np.linspace(-0.5, 0.5, points) - rng.normal(0, 0.05)) / rng.lognormal(0, 0.05)
        for place, height in PEAKS[group]:
            row += height * rng.lognormal(0, 0.1) * np.exp(-(((t - place) / 0.06) ** 2))
    return standardised(x), groups, rng.choice(curves, K, replace=False)


def standardised(x: Array) -> Array:
    scaled: Array = (x - x.mean(axis=-1, keepdims=True)) / x.std(axis=-1, keepdims=True)
    return scaled


def ours(program: str, method: str, x: Array, seeds: Array) -> tuple[float, Found]:
    def run(times: int) -> tuple[float, str]:
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [program, str(times), method, file.name, *map(str, seeds)]
        output = subprocess.check_output(command, text=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, output

    with tempfile.NamedTemporaryFile() as file:
        np.savetxt(file.name, x)
        # The difference leaves out starting and reading.
        (once, output), (often, _) = run(1), run(1 + OUR_RUNS)
    labels, shifts, *centres = (np.array(line.split(), float) for line in output.splitlines())
    return (often - once) / OUR_RUNS, Found(labels.astype(int), centres, shifts)


def tslearn_kshape(x: Array, seeds: Array) -> Found:
    model = tslearn.clustering.KShape(K, init=x[seeds, :, None]).fit(x)
    return Found(model.labels_, model.cluster_centers_[:, :, 0])


def aeon_kshape(x: Array, seeds: Array) -> Found:
    model = aeon.clustering.KShape(K, init=x[seeds, None])
    run = model._fit_one_init
    # It would start from random labels, whatever its centres. The others start from the nearest.
    nearest = sbd_pairwise_distance(x, x[seeds]).argmin(axis=1)
    rng = SimpleNamespace(randint=lambda *_, size=None, **__: nearest if size else 0)
    model._fit_one_init = lambda curves, _: run(curves, rng)
    model.fit(x)
    return Found(model.labels_, model.cluster_centres_[:, 0])


def tslearn_dtw(radius: int | None, x: Array, seeds: Array) -> Found:
    band = radius and {"global_constraint": "sakoe_chiba", "sakoe_chiba_radius": radius}
    model = tslearn.clustering.TimeSeriesKMeans(
        K, metric="dtw", metric_params=band, init=x[seeds, :, None]
    ).fit(x)
    return Found(model.labels_, model.cluster_centers_[:, :, 0])


def aeon_dtw(radius: int | None, x: Array, seeds: Array) -> Found:
    band = radius and {"window": (radius + 0.5) / x.shape[1]}
    model = aeon.clustering.TimeSeriesKMeans(
        K, x[seeds, None], "dtw", n_init=1, distance_params=band, average_params=band
    ).fit(x)
    return Found(model.labels_, model.cluster_centers_[:, 0])


def dtaidistance_dtw(radius: int | None, x: Array, seeds: Array) -> Found:
    options = {"use_c": True, "window": radius and radius + 1}
    model = KMeans(K, dists_options=options, show_progress=False)
    model.kmeansplusplus_centers = lambda _: list(x[seeds])
    labels = np.empty(len(x), int)
    for cluster, members in model.fit(x, use_parallel=False)[0].items():
        labels[list(members)] = cluster
    return Found(labels, model.means)


def shifted(x: Array, shifts: Array) -> Array:
    steps = np.arange(x.shape[1])
    return np.array([np.interp(steps + s, steps, row) for row, s in zip(x, shifts, strict=True)])


def skfda_shift(x: Array, seeds: Array) -> Found:
    """scikit-fda has the registration, and the loop of k-means around it is ours."""
    steps = np.arange(x.shape[1])
    curves, centres, labels = FDataGrid(x, steps), x[seeds], np.full(len(x), -1)
    for _ in range(100):
        shifts, losses = np.empty((2, K, len(x)))
        for cluster, centre in enumerate(centres):
            registration = LeastSquaresShiftRegistration(
                template=FDataGrid(centre, steps), extrapolation="bounds"
            )
            aligned = registration.fit_transform(curves).data_matrix[:, :, 0]
            shifts[cluster], losses[cluster] = (
                registration.deltas_,
                np.sum((aligned - centre) ** 2, 1),
            )
        before, labels = labels, losses.argmin(axis=0)
        own = shifts[labels, np.arange(len(x))]
        if np.array_equal(before, labels):
            break
        aligned = shifted(x, own)
        for cluster in set(labels):
            centres[cluster] = aligned[labels == cluster].mean(axis=0)
    return Found(labels, shifts=own)


def fdasrsf_elastic(x: Array, seeds: Array) -> Found:
    times = np.linspace(0, 1, x.shape[1])
    return Found(fdasrsf.kmeans_align(x.T.copy(), times, K, seeds, showplot=False)["labels"])


def shape_loss(x: Array, found: Found) -> float:
    centres = standardised(np.array(found.centres))[found.labels]
    pairs = zip(x, centres, strict=True)
    return float(sum((1 - np.correlate(a, b, "full").max() / len(a)) ** 2 for a, b in pairs))


def dtw_loss(radius: int | None, x: Array, found: Found) -> float:
    pairs = zip(x, np.array(found.centres)[found.labels], strict=True)
    window = radius and radius + 1
    return float(sum(dtw.distance(a, b, window=window, use_c=True) ** 2 for a, b in pairs))


def shift_loss(x: Array, found: Found) -> float:
    aligned = shifted(x, found.shifts)
    clusters = (aligned[found.labels == cluster] for cluster in set(found.labels))
    return float(sum(np.sum((own - own.mean(axis=0)) ** 2) for own in clusters))


class Contest(NamedTuple):
    peers: dict[str, Program]
    objective: Callable[[Array, Found], float]
    points: int = POINTS
    noise: float = 0.05
    curves: int = CURVES
    data_sets: int = DATA_SETS


def under_dtw(radius: int | None) -> Contest:
    peers = {"tslearn": tslearn_dtw, "aeon": aeon_dtw, "dtaidistance": dtaidistance_dtw}
    return Contest({n: partial(p, radius) for n, p in peers.items()}, partial(dtw_loss, radius))


# Registration is for smooth curves. No peer has affine warps, and fdasrsf's have another objective,
# and take minutes on as many curves.
CONTESTS = {
    "kshape": Contest({"tslearn": tslearn_kshape, "aeon": aeon_kshape}, shape_loss),
    "dtw": under_dtw(None),
    "dtw-band": under_dtw(POINTS // 10),
    "shift": Contest({"scikit-fda": skfda_shift}, shift_loss, 161, 0),
    "affine": Contest({"fdasrsf": fdasrsf_elastic}, lambda *_: np.nan, 101, 0, 24, 1),
}


def timed(peer: Program, x: Array, seeds: Array) -> tuple[float, Found]:
    with contextlib.redirect_stdout(io.StringIO()):
        peer(x[: 2 * K], np.arange(K))
        started = time.process_time()
        found = peer(x, seeds)
    return time.process_time() - started, found


def main() -> None:
    warnings.simplefilter("ignore")
    program, *methods = sys.argv[1:]
    print(f"\nAligning methods: K = {K}, one start, means over {DATA_SETS} data sets (affine: 1)")
    print(f"{'method':9} {'program':13} {'ms':>9} {'over ours':>10} ours/theirs    ARI same labels")
    for method in methods or CONTESTS:
        peers, objective, points, noise, curves, data_sets = CONTESTS[method]
        rows: dict[str, list[list[float]]] = {name: [] for name in ["kmodels", *peers]}
        for seed in range(data_sets):
            x, groups, seeds = draw(seed, points, noise, curves)
            runs = {"kmodels": ours(program, method, x, seeds)}
            runs |= {name: timed(peer, x, seeds) for name, peer in peers.items()}
            own = runs["kmodels"][1]
            for name, (seconds, found) in runs.items():
                ari = adjusted_rand_score(groups, found.labels)
                rows[name].append(
                    [seconds, objective(x, found), ari, np.mean(found.labels == own.labels)]
                )
        means = {name: np.mean(own, axis=0) for name, own in rows.items()}
        for name, (seconds, loss, ari, same) in means.items():
            speed = f"{1000 * seconds:9.1f} {seconds / means['kmodels'][0]:9.1f}x"
            quality = f"{means['kmodels'][1] / loss:11.4f} {ari:6.3f} {same:11.1%}"
            print(f"{method:9} {name:13} {speed} {quality}", flush=True)


if __name__ == "__main__":
    main()
