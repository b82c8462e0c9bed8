"""Reference values for Ward's linkage and the path, from SciPy, on synthetic inputs.

Run `make reference` to write them again.
"""

from typing import Any

import numpy as np
from numerics import D0, END, SIZE, SPLINES, START, Array, write
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.integrate import quad_vec
from scipy.linalg import eigh
from scipy.spatial.distance import cdist

FAINT, OUTREACH = 0.001, 0.3


def ward(rng: np.random.Generator, count: int, spread: float) -> dict[str, Any]:
    centres = rng.normal(0, spread, (5, 4))
    points = (centres[rng.integers(0, 5, count)] + rng.standard_t(4, (count, 4))).round(3)
    return {"points": points, "cuts": cut_tree(linkage(points, "ward"), range(2, 9)).T}


def slope_coefficients(coefficients: Array) -> Array:
    """The splines that are nearest in L2 to the curves' derivatives."""
    products = quad_vec(lambda t: np.outer(SPLINES(t), SPLINES(t, 1)), START, END, epsabs=1e-13)[0]
    return np.linalg.solve(D0, products @ coefficients.T).T


def squared_distances(coefficients: Array) -> Array:
    """In L2, over the curves' total variance."""
    points = coefficients @ np.linalg.cholesky(D0)
    return cdist(points, points, "sqeuclidean") / points.var(axis=0).sum()


def walk_scores(squares: Array, distances: Array) -> Array:
    """The slowest mode from a dense generalised eigensolver, times its signal over its noise."""
    neighbours = np.sqrt(len(squares))
    radii = np.sqrt(np.sort(squares, axis=1)[:, round(neighbours)])
    one_sided = np.exp(-squares / radii[:, None] ** 2)
    one_sided *= OUTREACH * neighbours / 2 / one_sided.sum(axis=1, keepdims=True)
    near = np.exp(-squares / np.outer(radii, radii)) + (one_sided + one_sided.T) / 2
    totals = near.sum(axis=1) / near.sum(axis=1).mean()
    weights = near + FAINT * np.outer(totals, totals) * np.exp(-distances / distances.mean())
    values, vectors = eigh(weights, np.diag(weights.sum(axis=1)))
    value, mode = values[-2], vectors[:, -2]
    return mode / mode.std() * value / np.sqrt(1 - value**2)


def path(rng: np.random.Generator, count: int, jitter: float) -> dict[str, Any]:
    midpoints = 1.5 + 1.5 * (np.arange(count) % 4) + rng.normal(0, jitter, count)
    rises = 1 / (1 + np.exp(midpoints[:, None] - np.arange(SIZE)))
    coefficients = (rises + rng.normal(0, jitter / 10, rises.shape)).round(4)
    slopes = slope_coefficients(coefficients)
    views = [squared_distances(coefficients), squared_distances(slopes)]
    first = walk_scores(views[0], np.sqrt(views[0]))
    second = walk_scores(views[1], np.sqrt(views[0] + views[1]))
    weaker, stronger = sorted((first, second), key=lambda view: float(view.std()))
    correlation = np.corrcoef(first, second)[0, 1]
    scores = stronger + weaker * correlation * abs(correlation)
    return {"coefficients": coefficients, "slopes": slopes[:3], "scores": scores / scores.std()}


def main() -> None:
    rng = np.random.default_rng(1)
    shapes = (9, 0), (33, 0), (64, 2), (100, 6), (150, 1)
    write("clusterers", "ward.json", [ward(rng, *shape) for shape in shapes])
    paths = [path(rng, *shape) for shape in ((12, 0.3), (48, 0.05), (90, 0.6))]
    write("clusterers", "path.json", paths)


if __name__ == "__main__":
    main()
