"""Python's side of `make bench`. Prints a line per file and peer: method, peer, seconds, labels."""

import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import fastcluster
import kmedoids
import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.interpolate import BSpline
from scipy.spatial.distance import pdist, squareform
from skfda import FDataGrid
from skfda.ml.clustering import KMeans as FunctionalKMeans
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.manifold import SpectralEmbedding
from sklearn.mixture import GaussianMixture

Array = NDArray[Any]
K, STARTS, REPEATS, SIZE, LAMBDA = 4, 10, 5, 20, 1e-10

# The basis, on [0, 1]. Like ours, its matrices are made before the clock starts.
SPLINES = BSpline(np.r_[[0] * 3, np.linspace(0, 1, SIZE - 2), [1] * 3], np.eye(SIZE), 3)
FINE = (np.arange(17_000) + 0.5) / 17_000
WHITEN = np.linalg.inv(np.linalg.cholesky(SPLINES(FINE).T @ SPLINES(FINE) / FINE.size))
CURVATURE = SPLINES(FINE, 2) @ WHITEN.T
ROUGHNESS, AXES = np.linalg.eigh(CURVATURE.T @ CURVATURE / FINE.size)
GRID = np.linspace(0, 1, 201)
TO_GRID = WHITEN @ SPLINES(GRID).T


def numpy_kmodels(curves: Array, seed: int) -> Array:
    """Algorithm 1 along the axes of the roughness penalty, where each solve is a division."""
    rng = np.random.default_rng(seed)
    x = (curves - curves.mean(axis=0)) @ AXES
    first = np.linalg.eigh(x.T @ x)[1][:, -1]
    penalty = LAMBDA * np.sum(x * x) * ROUGHNESS
    best: tuple[float, Array] = (-np.inf, np.empty(0))
    for _ in range(STARTS):
        labels, beta, scores = rng.permutation(len(x)) % K, first, x @ first
        for _ in range(300):
            sizes = np.bincount(labels, minlength=K)
            amplitudes = np.bincount(labels, scores, K) / sizes
            beta = beta / (1 + penalty / (sizes @ amplitudes**2))
            norm = np.linalg.norm(beta)
            beta, amplitudes, previous = beta / norm, np.sort(amplitudes), labels
            scores = x @ beta
            labels = np.searchsorted(norm * (amplitudes[1:] + amplitudes[:-1]) / 2, scores)
            while not (sizes := np.bincount(labels, minlength=K)).all():
                labels[rng.integers(len(x))] = sizes.argmin()
            if np.array_equal(labels, previous):
                break
        between = np.sum((np.eye(K)[labels].T @ x) ** 2 / sizes[:, None])
        best = max(best, (between, labels), key=lambda start: start[0])
    return best[1]


def sklearn_kmeans(x: Array, seed: int) -> Array:
    return KMeans(K, n_init=STARTS, random_state=seed).fit(x).labels_


def skfda_kmeans(x: Array, seed: int) -> Array:
    curves = FDataGrid(x @ TO_GRID, GRID)
    return FunctionalKMeans(n_clusters=K, n_init=STARTS, random_state=seed).fit_predict(curves)


def fasterpam(distances: Array, seed: int) -> Array:
    return kmedoids.fasterpam(distances, K, random_state=seed, n_cpu=1).labels


def blas_distances(x: Array) -> Array:
    """The quickest way in NumPy, in place, at some cost in accuracy for close pairs."""
    norms = np.sum(x * x, axis=1)
    squares = (-2 * x) @ x.T
    squares += norms
    squares += norms[:, None]
    return np.sqrt(np.abs(squares, out=squares), out=squares)


def sklearn_mixture(x: Array, seed: int) -> Array:
    """BIC chooses among scikit-learn's four forms, from one start each."""
    scores = PCA(0.99).fit_transform(x)
    forms = "spherical", "diag", "tied", "full"
    fits = [GaussianMixture(K, covariance_type=f, random_state=seed).fit(scores) for f in forms]
    return min(fits, key=lambda fit: fit.bic(scores)).predict(scores)


def spectral_levels(x: Array, seed: int) -> Array:
    """One walk, on the values alone, with the cheapest of cuts: into equal counts."""
    embedding = SpectralEmbedding(1, n_neighbors=round(len(x) ** 0.5), random_state=seed)
    scores = embedding.fit_transform(x)[:, 0]
    return scores.argsort().argsort() * K // len(x)


PEERS: dict[str, Callable[[Array, int], Array]] = {
    "kmodels NumPy": numpy_kmodels,
    "kmeans scikit-learn": sklearn_kmeans,
    "kmeans scikit-fda": skfda_kmeans,
    "pam FasterPAM+pdist": lambda x, seed: fasterpam(squareform(pdist(x)), seed),
    "pam FasterPAM+BLAS": lambda x, seed: fasterpam(blas_distances(x), seed),
    "fpca-kmeans scikit-learn": lambda x, seed: sklearn_kmeans(PCA(0.95).fit_transform(x), seed),
    "mixture scikit-learn": sklearn_mixture,
    "ward SciPy": lambda x, _: fcluster(linkage(x, "ward"), K, "maxclust"),
    "ward fastcluster": lambda x, _: fcluster(fastcluster.linkage(x, "ward"), K, "maxclust"),
    "kmodels-path SpectralEmbedding": spectral_levels,
}


def main() -> None:
    # Well separated levels leave SpectralEmbedding with a graph in pieces.
    warnings.filterwarnings("ignore", "Graph is not fully connected")
    for seed, path in enumerate(sys.argv[1:]):
        x = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, SIZE + 1))
        for name, peer in PEERS.items():
            times = []
            # scikit-fda is never near the fastest, and takes most of the run.
            for _ in range(1 if peer is skfda_kmeans else REPEATS):
                started = time.perf_counter()
                labels = peer(x, seed)
                times.append(time.perf_counter() - started)
            print(name, min(times), *labels)


if __name__ == "__main__":
    main()
