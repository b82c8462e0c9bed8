"""Reference values for the aligning methods, from tslearn and aeon, on synthetic curves."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from aeon.distances import sbd_distance
from numpy.typing import NDArray
from tslearn.barycenters import dtw_barycenter_averaging_petitjean
from tslearn.clustering import KShape, TimeSeriesKMeans
from tslearn.metrics import cdist_dtw

Array = NDArray[Any]
OUT = Path(__file__).parents[2] / "crates/alignment/tests/reference/peers.json"
CURVES, POINTS, SEEDS = 24, 37, [0, 1, 5]


def draw(seed: int, channels: int) -> Array:
    """Noisy waves of three frequencies under a peak that moves, by curve, time and channel."""
    rng = np.random.default_rng(seed)
    t = np.linspace(-0.5, 0.5, POINTS)[None, :, None] + rng.normal(0, 0.1, (CURVES, 1, 1))
    frequency = (8 + 4 * (np.arange(CURVES) % 3))[:, None, None]
    waves = np.exp(-((t / 0.25) ** 2)) * np.cos(frequency * t + np.arange(channels))
    noisy: Array = waves + rng.normal(0, 0.15, waves.shape)
    return noisy.round(3)


def flat(curves: Array) -> list[list[float]]:
    """Each with one channel after another."""
    return [[float(f"{value:.12g}") for value in curve.T.ravel()] for curve in curves]


def dtw(seed: int, channels: int, radius: int) -> dict[str, object]:
    x = draw(seed, channels)
    band = {"global_constraint": "sakoe_chiba", "sakoe_chiba_radius": radius}
    barycentre = dtw_barycenter_averaging_petitjean(x, init_barycenter=x[0], metric_params=band)
    model = TimeSeriesKMeans(3, metric="dtw", metric_params=band, init=x[SEEDS]).fit(x)
    return {
        "curves": flat(x),
        "radius": radius,
        "distances": cdist_dtw(x[:1], x, **band)[0].tolist(),
        "barycentre": flat(barycentre[None])[0],
        "labels": model.labels_.tolist(),
        "centres": flat(model.cluster_centers_),
    }


def kshape(seed: int) -> dict[str, object]:
    x = draw(seed, 1)
    z = (x - x.mean(axis=1, keepdims=True)) / x.std(axis=1, keepdims=True)
    model = KShape(3, init=z[SEEDS]).fit(z)
    return {
        "curves": flat(x),
        "distances": [sbd_distance(z[0, :, 0], curve[:, 0]) for curve in z],
        "labels": model.labels_.tolist(),
        "centres": flat(model.cluster_centers_ / np.sqrt(POINTS)),
    }


def main() -> None:
    cases = {
        "points": POINTS,
        "seeds": SEEDS,
        "dtw": [dtw(1, 1, POINTS), dtw(2, 1, 3), dtw(3, 2, POINTS), dtw(4, 2, 6)],
        "kshape": [kshape(seed) for seed in (5, 6, 7)],
    }
    OUT.write_text(json.dumps(cases, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
