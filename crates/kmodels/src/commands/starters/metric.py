"""A metric for kmodels.

Write measure, and add this to your config:

    [[custom_metrics]]
    name = "calinski_harabasz"
    command = ["python3", "my_metric.py"]
    better = "higher"
"""

import json
import os
import random
import struct
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray


def measure(x: NDArray[np.float64], truth: NDArray[np.float64], answer: dict[str, Any]) -> float:
    """Return one number. An exception leaves the cell empty, with its message as the reason.

    x has a curve in each row, in coordinates whose Euclidean distance is the curves' L2 distance.
    With grid = 101 or raw = true in the config it has their values instead, at `times`.
    `truth` has each curve's true group, and NaN for one that is not to be scored. `answer` has
    "labels": each curve's cluster from 0, or -1;
    "means": a row for each cluster, in the columns of x, at "mean_times" if those are times;
    "memberships": a row for each curve, and a column for each cluster;
    "values": a dict of the numbers that the method returned.
    `true_means` has a row for each true group, like the means. What is not known is None.
    `channels`, `covariates` and `settings` are as in a method. np.random is already seeded.
    """
    x, labels = x[answer["labels"] >= 0], answer["labels"][answer["labels"] >= 0]
    clusters = [x[labels == label] for label in np.unique(labels)]
    if len(clusters) < 2:
        raise ValueError("there is only one cluster")
    within = sum(len(own) * own.var(axis=0).sum() for own in clusters)
    between = len(x) * x.var(axis=0).sum() - within
    return float(between / (len(clusters) - 1) / (within / (len(x) - len(clusters))))


# The rest talks to kmodels, and needs no change.
settings: dict[str, Any] = {}
times = np.empty(0)
true_means: NDArray[np.float64] | None = None
channels: dict[str, slice] = {}
covariates: dict[str, NDArray[np.float64]] = {}


def read_settings() -> dict[str, Any]:
    if "KMODELS_OPTIONS" not in os.environ and any("=" in word for word in sys.argv[1:]):
        sys.exit("let the variable KMODELS_OPTIONS reach this script")
    return dict(json.loads(os.environ.get("KMODELS_OPTIONS", "{}")))


def read_matrix(rows: int, columns: int) -> NDArray[np.float64]:
    numbers = np.frombuffer(sys.stdin.buffer.read(8 * rows * columns), "<f8")
    return numbers.astype(np.float64).reshape(rows, columns)


def read_truth_and_answer() -> tuple[NDArray[np.float64], dict[str, Any]]:
    global true_means
    given = json.loads(sys.stdin.buffer.readline())
    channels.clear()
    covariates.clear()
    start = 0
    for name, width in given.get("channels", {}).items():
        channels[name] = slice(start, start := start + width)
    for name, values in given.get("covariates", {}).items():
        covariates[name] = np.array(values, np.float64)
    parts = ["means", "mean_times", "memberships", "true_means"]
    answer: dict[str, Any] = {
        part: np.array(given[part], np.float64) if part in given else None for part in parts
    }
    true_means = answer.pop("true_means")
    answer["labels"] = np.array(given["labels"]) - 1
    answer["values"] = {name: np.float64(value) for name, value in given["values"].items()}
    return np.array(given["truth"], np.float64), answer


def as_word(value: Any) -> str:
    if np.ndim(value) != 0 or np.asarray(value).dtype.kind not in "biuf":
        raise TypeError(f"measure returned {value!r:.60}; return one number")
    return repr(float(value))


def serve() -> None:
    global times
    settings.update(read_settings())
    answers, sys.stdout = sys.stdout, sys.stderr

    # The first request comes as text. Pass over it, and ask for binary ones.
    fields = sys.stdin.buffer.readline().split()
    for _ in range(1 + sum(int(field) for field in fields[1:2] + fields[5:6])):
        sys.stdin.buffer.readline()
    print("binary", file=answers, flush=True)

    while len(header := sys.stdin.buffer.read(24)) == 24:
        curves, width, _, seed, grids = struct.unpack("<4x5i", header)
        times = read_matrix(grids, width).squeeze()
        x = read_matrix(curves, width)
        truth, answer = read_truth_and_answer()
        random.seed(seed)
        np.random.seed(seed)
        try:
            reply = f"value {seed} {as_word(measure(x, truth, answer))}"
        except Exception as error:  # noqa: BLE001 (it empties this cell alone)
            reply = " ".join(f"error {seed} {type(error).__name__}: {error}".split())
        print(reply, file=answers, flush=True)


if __name__ == "__main__":
    serve()
