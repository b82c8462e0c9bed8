"""A source of data sets for kmodels.

Write draw_curves, and put this in your config:

    [data]
    kind = "command"
    command = ["python3", "my_data.py"]
    options.n = [30, 100]
"""

import random
import sys

import numpy as np
from numpy.typing import ArrayLike


def draw_curves(
    rng: np.random.Generator, settings: dict[str, str]
) -> tuple[ArrayLike, ArrayLike, ArrayLike]:
    """Return the times, the values and each curve's true group, which is NaN for a stray.

    The values have a curve in each row, and NaN is a missing one. The times are one row, or a row
    for each curve. `settings` holds the config's options, as text.
    """
    n = int(settings.get("n", 60))
    times = np.linspace(0, 1, 50)
    groups = np.arange(n) % 3 + 1
    values = np.outer(rng.normal(groups, 0.2), np.sin(np.pi * times))
    return times, rng.normal(values, 0.3), groups


# The rest talks to kmodels, and needs no change.
def answer(seed: int, settings: dict[str, str]) -> str:
    random.seed(seed)
    np.random.seed(seed)
    drawn = draw_curves(np.random.default_rng(seed), settings)
    times, values, groups = (np.atleast_2d(np.asarray(part, np.float64)) for part in drawn)
    rows = times.tolist() + np.column_stack([groups.ravel(), values]).tolist()
    shape = f"curves {seed} {len(values)} {values.shape[1]} {len(times)}"
    return "\n".join([shape] + [" ".join(map(repr, row)) for row in rows])


def serve() -> None:
    settings = dict(flag[2:].partition("=")[::2] for flag in sys.argv[1:] if flag.startswith("--"))
    answers, sys.stdout = sys.stdout, sys.stderr
    for request in sys.stdin:
        seed = int(request.split()[1])
        try:
            reply = answer(seed, settings)
        except Exception as error:  # noqa: BLE001 (it fails this data set alone)
            reply = " ".join(f"error {seed} {type(error).__name__}: {error}".split())
        print(reply, file=answers, flush=True)


if __name__ == "__main__":
    serve()
