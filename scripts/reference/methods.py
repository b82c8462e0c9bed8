"""Reference values for Ward's linkage and the path, from SciPy, on synthetic inputs.

Run `make reference` to write them again.
"""

from typing import Any

import numpy as np
from numerics import D0, END, SIZE, SPLINES, START, Array, write
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.integrate import quad_vec
from scipy.linalg import eigh
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial.distance import cdist

FAINT, OUTREACH = 0.001, 0.3
STRENGTH, GAP, FOOTING = 3, 2, 0.4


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


def bridges(distances: Array, near: Array, in_radii: Array) -> Array:
    tree = minimum_spanning_tree(distances).toarray() > 0
    forest = tree & (in_radii < GAP)

    def reached(end: int, edges: Array) -> Array:
        parts = connected_components(edges)[1]
        return parts == parts[end]

    def footing(end: int, length: float) -> Array:
        within = distances[end] <= FOOTING * length
        members = reached(end, forest & np.outer(within, within))
        return members / members.sum()

    weights = np.zeros_like(distances)
    for a, b in np.argwhere(tree & ~forest):
        rest = tree.copy()
        rest[a, b] = False
        crossing = np.outer(reached(a, rest), reached(b, rest))
        direct = np.outer(reached(a, forest), reached(b, forest))
        total = min(np.sqrt(len(near)), STRENGTH * near[crossing & ~direct].sum())
        weights += total * np.outer(footing(a, distances[a, b]), footing(b, distances[a, b]))
    return weights + weights.T


def walk_scores(squares: Array, distances: Array) -> Array:
    """One step along the slowest mode from a dense generalised eigensolver, over its noise."""
    neighbours = np.sqrt(len(squares))
    radii = np.sqrt(np.sort(squares, axis=1)[:, round(neighbours)])
    one_sided = np.exp(-squares / radii[:, None] ** 2)
    one_sided *= OUTREACH * neighbours / 2 / one_sided.sum(axis=1, keepdims=True)
    near = np.exp(-squares / np.outer(radii, radii)) + (one_sided + one_sided.T) / 2
    totals = near.sum(axis=1) / near.sum(axis=1).mean()
    weights = near + FAINT * np.outer(totals, totals) * np.exp(-distances / distances.mean())
    bridged = weights + bridges(distances, near, np.sqrt(squares / np.outer(radii, radii)))
    values, vectors = eigh(bridged, np.diag(bridged.sum(axis=1)))
    value, mode = values[-2], vectors[:, -2]
    return weights @ mode / weights.sum(axis=1) / mode.std() / np.sqrt(1 - value**2)


def share_above_noise(coefficients: Array, scores: Array) -> float:
    """R² of the scores on the components with four times the median variance, and the first."""
    points = coefficients @ np.linalg.cholesky(D0)
    left, singular, _ = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    median = singular[min(SIZE, len(points) - 1) // 2]
    clear = left[:, : max(1, int(np.sum(singular > 2 * median)))]
    return float(np.var(clear @ (clear.T @ scores)) / np.var(scores))


def path(rng: np.random.Generator, count: int, jitter: float) -> dict[str, Any]:
    midpoints = 1.5 + 1.5 * (np.arange(count) % 4) + rng.normal(0, jitter, count)
    rises = 1 / (1 + np.exp(midpoints[:, None] - np.arange(SIZE)))
    coefficients = (rises + rng.normal(0, jitter / 10, rises.shape)).round(4)
    slopes = slope_coefficients(coefficients)
    views = [squared_distances(coefficients), squared_distances(slopes)]
    first = walk_scores(views[0], np.sqrt(views[0]))
    second = walk_scores(views[1], np.sqrt(views[0] + views[1]))
    second *= share_above_noise(coefficients, second)
    weaker, stronger = sorted((first, second), key=lambda view: float(view.std()))
    correlation = np.corrcoef(first, second)[0, 1]
    scores = stronger + weaker * correlation * abs(correlation)
    return {"coefficients": coefficients, "slopes": slopes[:3], "scores": scores / scores.std()}


def main() -> None:
    rng = np.random.default_rng(1)
    shapes = (9, 0), (33, 0), (64, 2), (100, 6), (150, 1)
    write("clusterers", "ward.json", [ward(rng, *shape) for shape in shapes])
    paths = [path(rng, *shape) for shape in ((12, 0.3), (48, 0.05), (90, 0.6), (18, 0.02))]
    write("clusterers", "path.json", paths)


if __name__ == "__main__":
    main()
