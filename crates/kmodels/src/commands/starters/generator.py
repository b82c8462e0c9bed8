"""A source of data sets for kmodels.

Write draw_curves, and put this in your config:

    [data]
    kind = "command"
    command = ["python3", "my_data.py"]
    options.n = [30, 100]
"""

import json
import os
import random
import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def draw_curves(rng: np.random.Generator, settings: dict[str, Any]) -> Any:
    """Return the times, the values and each curve's true group, which is NaN for a stray.

    The values have a curve in each row, and NaN is a missing one. The times are one row, or a row
    for each curve. `settings` holds the config's options.

    For several channels, the values are a dict by name, and the times may be one too. A fourth item
    may be a dict of covariates for the methods, each with a number for every curve.

    Or return a dict with times, values, groups and any of covariates, means and mean_times. The
    true means are like the values, with a row for each group in their order.
    """
    n = settings.get("n", 60)
    times = np.linspace(0, 1, 50)
    groups = np.arange(n) % 3 + 1
    values = np.outer(rng.normal(groups, 0.2), np.sin(np.pi * times))
    return times, rng.normal(values, 0.3), groups


# The rest talks to kmodels, and needs no change. Whatever you print is kept with the data set.
def read_settings() -> dict[str, Any]:
    if "KMODELS_OPTIONS" not in os.environ and any("=" in word for word in sys.argv[1:]):
        sys.exit("let the variable KMODELS_OPTIONS reach this script")
    return dict(json.loads(os.environ.get("KMODELS_OPTIONS", "{}")))


def as_numbers(part: ArrayLike, name: str) -> NDArray[np.float64]:
    array: Any = np.ma.atleast_2d(np.ma.asarray(part))
    if array.dtype.kind not in "biuf" or array.ndim > 2:
        raise TypeError(f"draw_curves returned {part!r:.60} as the {name}; give rows of numbers")
    return np.asarray(array.astype(np.float64).filled(np.nan))


def as_lines(rows: NDArray[np.float64]) -> list[str]:
    return [" ".join(map(repr, row)) for row in rows.tolist()]


def channel_lines(seed: int, name: str, times: Any, values: Any, groups: Any) -> list[str]:
    times = times[name] if isinstance(times, dict) else times
    times, values, groups = map(as_numbers, [times, values, groups], ["times", "values", "groups"])
    if values.shape != (groups.size, times.shape[1]):
        raise ValueError(
            f"draw_curves returned {groups.size} groups and {times.shape[1]} times for values of "
            f"the shape {values.shape}; give a curve in each row"
        )
    shape = f"curves {seed} {len(values)} {values.shape[1]} {len(times)} {name}"
    return [shape, *as_lines(times), *as_lines(np.column_stack([groups.ravel(), values]))]


def mean_lines(seed: int, name: str, times: Any, means: Any) -> list[str]:
    times = as_numbers(times[name] if isinstance(times, dict) else times, "mean_times")
    means = as_numbers(means[name] if isinstance(means, dict) else means, "means")
    if times.shape != (1, means.shape[1]):
        raise ValueError(
            f"draw_curves returned means of the shape {means.shape}; give a mean in each row, and "
            "as many mean_times"
        )
    return [f"means {seed} {len(means)} {times.size}", *as_lines(times), *as_lines(means)]


def answer(seed: int, settings: dict[str, Any]) -> str:
    random.seed(seed)
    np.random.seed(seed)
    drawn = draw_curves(np.random.default_rng(seed), settings)
    parts = ["times", "values", "groups", "covariates", "means", "mean_times"]
    if isinstance(drawn, (tuple, list)) and len(drawn) in (3, 4):
        drawn = dict(zip(parts, drawn, strict=False))
    if not isinstance(drawn, dict) or not set(parts[:3]) <= drawn.keys() <= set(parts):
        raise TypeError(
            f"draw_curves returned {drawn!r:.60}; return times, values and groups, or a dict with "
            f"those and any of {', '.join(parts[3:])}"
        )
    times, values, means = drawn["times"], drawn["values"], drawn.get("means")
    covariates = drawn.get("covariates", {})
    channels = values if isinstance(values, dict) else {"": values}
    ending = "" if means is None else " means"
    lines = [f"subjects {seed} {len(channels)} {len(covariates.keys())}{ending}"]
    for name, own in channels.items():
        lines += channel_lines(seed, name, times, own, drawn["groups"])
    for name, own in covariates.items():
        lines += [f"covariate {seed} {name}", *as_lines(as_numbers(own, name).reshape(1, -1))]
    for name in [] if means is None else channels:
        lines += mean_lines(seed, name, drawn.get("mean_times", times), means)
    return "\n".join(lines)


def serve() -> None:
    settings = read_settings()
    answers, sys.stdout = sys.stdout, sys.stderr
    for request in sys.stdin:
        seed = int(request.split()[1])
        try:
            reply = answer(seed, settings)
        except Exception as error:  # noqa: BLE001 (it fails this data set alone)
            reply = " ".join(f"error {seed} {type(error).__name__}: {error}".split())
        sys.stderr.flush()
        print(reply, file=answers, flush=True)


if __name__ == "__main__":
    serve()
