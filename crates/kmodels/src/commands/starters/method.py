"""A clustering method for kmodels.

Write cluster_curves, and add this to your config:

    [[methods]]
    kind = "command"
    name = "mine"
    command = ["python3", "my_method.py"]
"""

import random
import struct
import sys
import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray


def cluster_curves(x: NDArray[np.float64], k: int) -> ArrayLike:
    """Return each curve's cluster. -1 leaves it unassigned, if the config allows that.

    x has a curve in each row, in coordinates whose Euclidean distance is the curves' L2 distance.
    With grid = 101 or raw = true in the config it has their values instead, at `times`.
    `settings` holds the config's options, as text. np.random is already seeded.
    """
    centred = x - x.mean(axis=0)
    scores = centred @ np.linalg.svd(centred, full_matrices=False)[2][0]
    return scores.argsort().argsort() * k // len(x)


# The rest talks to kmodels, and needs no change. Whatever you print is kept with the row.
settings = dict(flag[2:].partition("=")[::2] for flag in sys.argv[1:] if flag.startswith("--"))
times = np.empty(0)


def read_matrix(rows: int, columns: int) -> NDArray[np.float64]:
    numbers = np.frombuffer(sys.stdin.buffer.read(8 * rows * columns), "<f8")
    return numbers.astype(np.float64).reshape(rows, columns)


def as_words(labels: ArrayLike) -> str:
    values = np.asarray(labels).ravel().tolist()
    clusters = sorted(value for value in set(values) if value != -1)
    words = {cluster: str(number) for number, cluster in enumerate(clusters, 1)}
    return " ".join([words.get(value, "0") for value in values])


def serve() -> None:
    global times
    answers, sys.stdout = sys.stdout, sys.stderr
    warnings.simplefilter("always")

    # The first request comes as text. Pass over it, and ask for binary ones.
    fields = sys.stdin.buffer.readline().split()
    for _ in range(sum(int(field) for field in fields[1:2] + fields[5:6])):
        sys.stdin.buffer.readline()
    print("binary", file=answers, flush=True)

    while len(header := sys.stdin.buffer.read(24)) == 24:
        curves, width, k, seed, grids = struct.unpack("<4x5i", header)
        times = read_matrix(grids, width).squeeze()
        x = read_matrix(curves, width)
        random.seed(seed)
        np.random.seed(seed)
        try:
            reply = f"labels {seed} {as_words(cluster_curves(x, k))}"
        except Exception as error:  # noqa: BLE001 (it fails this data set alone)
            reply = " ".join(f"error {seed} {type(error).__name__}: {error}".split())
        sys.stderr.flush()
        print(reply, file=answers, flush=True)


if __name__ == "__main__":
    serve()
