"""Reference values from SciPy, scikit-fda and scikit-learn, on synthetic inputs.

Run `make reference` to write them again.
"""

import json
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import quad_vec
from scipy.interpolate import BSpline
from scipy.optimize import linear_sum_assignment
from skfda import FDataBasis
from skfda.preprocessing.dim_reduction import FPCA
from skfda.representation.basis import BSplineBasis
from sklearn import metrics

Array = NDArray[Any]
CRATES = Path(__file__).resolve().parents[2] / "crates"
START, END, SIZE = -1.0, 4.0, 9
BREAKS = np.linspace(START, END, SIZE - 2)
SPLINES = BSpline(np.r_[[START] * 3, BREAKS, [END] * 3], np.eye(SIZE), 3)


def fourier(time: float, derivative: int) -> Array:
    """1, then sqrt(2) sin and sqrt(2) cos of each frequency."""
    values = [float(derivative == 0)]
    for frequency in (1, 2, 3):
        speed = 2 * np.pi * frequency / (END - START)
        angle = speed * (time - START) + derivative * np.pi / 2
        values += [np.sqrt(2) * speed**derivative * wave(angle) for wave in (np.sin, np.cos)]
    return np.array(values)


def products(functions: Any, derivative: int) -> Array:
    def integrand(time: float) -> Array:
        return np.outer(functions(time, derivative), functions(time, derivative))

    return np.array(quad_vec(integrand, START, END, points=BREAKS[1:-1], epsabs=1e-13)[0])


D0, D2 = products(SPLINES, 0), products(SPLINES, 2)
UNIT_D2 = D2 * (END - START) ** 3


def bases() -> dict[str, Any]:
    times = np.r_[BREAKS, -0.99, 0.3, 1.7, 3.999]
    return {
        name: {
            "times": times,
            "values": [functions(time, 0) for time in times],
            "gram": products(functions, 0),
            "roughness": products(functions, 2),
        }
        for name, functions in (("bspline", SPLINES), ("fourier", fourier))
    }


def fpca(rng: np.random.Generator) -> dict[str, Any]:
    coefficients = (rng.normal(size=(25, SIZE)) * np.linspace(3, 0.5, SIZE)).round(3)
    basis = BSplineBasis(domain_range=(START, END), n_basis=SIZE)
    fitted = FPCA(n_components=4).fit(FDataBasis(basis, coefficients))
    return {
        "coefficients": coefficients,
        "variances": fitted.explained_variance_,
        "components": fitted.components_.coefficients,
    }


def smoothing(rng: np.random.Generator) -> dict[str, Any]:
    """Penalised least squares and pooled GCV, from explicit hat matrices."""
    grids = [np.sort(rng.uniform(START, END, count)).round(3) for count in (14, 25, 31)]
    values = [(np.sin(grid) + rng.normal(0, 0.2, grid.size)).round(3) for grid in grids]

    def solver(grid: Array, penalty: float) -> Array:
        design = SPLINES(grid)
        return np.linalg.solve(design.T @ design + grid.size * penalty * UNIT_D2, design.T)

    def gcv(penalty: float) -> float:
        hats = [SPLINES(grid) @ solver(grid, penalty) for grid in grids]
        squares = sum(np.sum((y - hat @ y) ** 2) for hat, y in zip(hats, values, strict=True))
        return float(squares / sum(len(hat) - np.trace(hat) for hat in hats) ** 2)

    penalty = min(10.0 ** (np.arange(-48, 9) / 4), key=gcv)
    fits = [solver(grid, penalty) @ y for grid, y in zip(grids, values, strict=True)]
    return {"times": grids, "values": values, "penalty": penalty, "coefficients": fits}


def scores(rng: np.random.Generator, count: int, k: int) -> dict[str, Any]:
    truth = rng.integers(0, k, count)
    points = (rng.normal(size=(count, 5)) + truth[:, None]).round(3)
    labels = np.where(rng.random(count) < 0.7, truth, rng.integers(0, k, count))
    labels[0] = k  # A cluster of one.
    return {
        "points": points,
        "truth": truth,
        "labels": labels,
        "ari": metrics.adjusted_rand_score(truth, labels),
        "silhouettes": metrics.silhouette_samples(points, labels, metric="minkowski"),
        "projected": metrics.silhouette_samples(points[:, :1], labels, metric="cityblock"),
        "bss_wss": metrics.calinski_harabasz_score(points, labels) * k / (count - k - 1),
    }


def matching(rng: np.random.Generator, levels: int, clusters: int, kept: float) -> dict[str, Any]:
    truth = rng.integers(0, levels, 60)
    labels = np.where(rng.random(60) < kept, truth * 3 % clusters, rng.integers(0, clusters, 60))
    table = metrics.cluster.contingency_matrix(truth, labels)
    return {
        "truth": truth,
        "labels": labels,
        "nmi": metrics.normalized_mutual_info_score(truth, labels),
        "error_rate": 1 - table[linear_sum_assignment(table, maximize=True)].sum() / 60,
    }


def algorithm_one(rng: np.random.Generator, weight: float) -> dict[str, Any]:
    """The paper's algorithm in basis coefficients, with its misprints corrected."""
    level = rng.integers(0, 3, 60)
    raw = (np.outer(level, np.sin(np.arange(SIZE))) + rng.normal(0, 0.3, (60, SIZE))).round(3)
    start = np.where(rng.random(60) < 0.6, level, rng.integers(0, 3, 60))
    a = raw - raw.mean(axis=0)
    penalty = weight * np.trace(a @ D0 @ a.T) * D2 * (END - START) ** 4
    basis = BSplineBasis(domain_range=(START, END), n_basis=SIZE)
    b = FPCA(n_components=1).fit(FDataBasis(basis, raw)).components_.coefficients[0]
    first, labels = b, start
    while True:
        sizes = np.bincount(labels, minlength=3)
        means = np.array([a[labels == k].mean(axis=0) for k in range(3)])
        amplitudes = means @ D0 @ b
        c = means - np.outer(amplitudes, b)
        right = D0 @ ((sizes * amplitudes) @ (means - c))
        b = np.linalg.solve((sizes @ amplitudes**2) * D0 + penalty, right)
        previous, amplitudes = np.argsort(np.argsort(amplitudes))[labels], np.sort(amplitudes)
        rho = a @ D0 @ b / (b @ D0 @ b)
        labels = np.argmin((rho[:, None] - amplitudes) ** 2, axis=1)
        b = b / np.sqrt(b @ D0 @ b)
        if np.array_equal(labels, previous):
            inputs = {"coefficients": raw, "lambda": weight, "start": start, "first": first}
            return inputs | {"labels": labels, "direction": b}


def write(crate: str, name: str, values: Any) -> None:
    text = json.dumps(values, default=lambda array: array.tolist(), separators=(",", ":"))
    (CRATES / crate / "tests" / "reference" / name).write_text(text + "\n")


def main() -> None:
    rng = np.random.default_rng(1)
    write("fda-core", "numerics.json", bases() | {"fpca": fpca(rng), "smoothing": smoothing(rng)})
    write("clusterers", "scores.json", [scores(rng, *size) for size in ((19, 2), (50, 5))])
    write("clusterers", "algorithm_one.json", [algorithm_one(rng, w) for w in (1e-7, 2e-6, 1e-5)])
    shapes = product((1, 4, 7, 20), (1, 4, 7, 20), (0.0, 0.6))
    write("clusterers", "matchings.json", [matching(rng, *shape) for shape in shapes])


if __name__ == "__main__":
    main()
