"""A clustering method for kmodels.

Write cluster_curves, and add this to your config:

    [[methods]]
    kind = "command"
    name = "mine"
    command = ["python3", "my_method.py"]
"""

import json
import os
import random
import struct
import sys
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def cluster_curves(x: NDArray[np.float64], k: int) -> ArrayLike | dict[str, Any]:
    """Return each curve's cluster, as a whole number. -1 leaves it unassigned, if the config allows.

    x has a curve in each row, in coordinates whose Euclidean distance is the curves' L2 distance.
    With grid = 101 or raw = true in the config it has their values instead, at `times`.
    With several channels, `channels` has the columns of each. `covariates` has any by name.
    With known = 8 in the config, `known` has the true group of eight curves, and NaN for the rest.
    `settings` holds the config's options. np.random is already seeded.
    With k = "own" in the config, k is 0 and you choose the number of clusters.

    To say more, return a dict with "labels" and any of
    "values": a dict of numbers, which the config lists as in returns = ["steps"];
    "means": a row for each cluster, in the columns of x, or else at "mean_times";
    "memberships": a row for each curve, and a column for each cluster.
    """
    centred = x - x.mean(axis=0)
    scores = centred @ np.linalg.svd(centred, full_matrices=False)[2][0]
    return scores.argsort().argsort() * k // len(x)


# The rest talks to kmodels, and needs no change. Whatever you print is kept with the row.
settings: dict[str, Any] = {}
times = known = np.empty(0)
channels: dict[str, slice] = {}
covariates: dict[str, NDArray[np.float64]] = {}


def read_settings() -> dict[str, Any]:
    if "KMODELS_OPTIONS" not in os.environ and any("=" in word for word in sys.argv[1:]):
        sys.exit("let the variable KMODELS_OPTIONS reach this script")
    return dict(json.loads(os.environ.get("KMODELS_OPTIONS", "{}")))


def read_matrix(rows: int, columns: int) -> NDArray[np.float64]:
    numbers = np.frombuffer(sys.stdin.buffer.read(8 * rows * columns), "<f8")
    return numbers.astype(np.float64).reshape(rows, columns)


def read_extras(curves: int) -> None:
    global known
    extras = json.loads(sys.stdin.buffer.readline())
    known = np.array(extras["known"], np.float64) if "known" in extras else np.full(curves, np.nan)
    channels.clear()
    covariates.clear()
    start = 0
    for name, width in extras.get("channels", {}).items():
        channels[name] = slice(start, start := start + width)
    for name, values in extras.get("covariates", {}).items():
        covariates[name] = np.array(values, np.float64)


def as_words(labels: ArrayLike, curves: int, places: int = 0) -> str:
    """Where the estimates have more `places` than there are clusters, label 0 has the first."""
    array = np.asarray(labels)
    if array.dtype.kind not in "biuf" or array.ndim == 0:
        raise TypeError(f"cluster_curves returned {labels!r:.60}; return a number for each curve")
    if array.size != curves:
        raise ValueError(f"cluster_curves returned the shape {array.shape} for {curves} curves")
    if array.dtype.kind == "f" and (wrong := array[array % 1 != 0]).size:
        raise ValueError(f"cluster_curves returned the label {wrong[0]}; labels are whole numbers")
    values = array.ravel().tolist()
    clusters = sorted(value for value in set(values) if value != -1)
    numbered = range(places) if places > len(clusters) else clusters
    if not set(clusters) <= set(numbered):
        raise ValueError(f"cluster_curves returned labels beyond its {places} clusters, from 0")
    words = {cluster: str(number) for number, cluster in enumerate(numbered, 1)}
    return " ".join([words.get(value, "0") for value in values])


def as_lines(answer: Any, curves: int, seed: int) -> str:
    if not isinstance(answer, dict):
        return f"labels {seed} {as_words(answer, curves)}"
    parts = ["values", "mean_times", "means", "memberships"]
    if not {"labels"} <= answer.keys() <= {"labels", *parts}:
        raise ValueError(f"cluster_curves returned {list(answer)}; give labels, and any of {parts}")
    lines, places = [], 0
    for part in (part for part in parts if answer.get(part) is not None):
        if part == "values":
            values = {"_".join(name.split()): np.float64(x) for name, x in answer[part].items()}
            words = (f"{name}={float(value)!r}" for name, value in values.items())
            lines.append(f"values {seed} {' '.join(words)}")
            continue
        matrix = np.atleast_2d(np.asarray(answer[part], np.float64))
        if matrix.ndim > 2 or matrix.size == 0:
            raise ValueError(f"cluster_curves returned {part} of the shape {matrix.shape}")
        rows = [" ".join(map(repr, row)) for row in matrix.tolist()]
        if part == "mean_times":
            lines.append(f"{part} {seed} {' '.join(rows)}")
        else:
            lines += [f"{part} {seed} {len(matrix)} {matrix.shape[1]}", *rows]
            places = places or matrix.shape[part == "memberships"]
    return "\n".join([*lines, f"labels {seed} {as_words(answer['labels'], curves, places)}"])


def serve() -> None:
    global times
    settings.update(read_settings())
    answers, sys.stdout = sys.stdout, sys.stderr
    warnings.simplefilter("always")

    # The first request comes as text. Pass over it, and ask for binary ones.
    fields = sys.stdin.buffer.readline().split()
    for _ in range(sum(int(field) for field in fields[1:2] + fields[5:6])):
        sys.stdin.buffer.readline()
    print("binary extras", file=answers, flush=True)

    while len(header := sys.stdin.buffer.read(24)) == 24:
        curves, width, k, seed, grids = struct.unpack("<4x5i", header)
        times = read_matrix(grids, width).squeeze()
        x = read_matrix(curves, width)
        read_extras(curves)
        random.seed(seed)
        np.random.seed(seed)
        try:
            reply = as_lines(cluster_curves(x, k), curves, seed)
        except Exception as error:  # noqa: BLE001 (it fails this data set alone)
            reply = " ".join(f"error {seed} {type(error).__name__}: {error}".split())
        sys.stderr.flush()
        print(reply, file=answers, flush=True)


if __name__ == "__main__":
    serve()
