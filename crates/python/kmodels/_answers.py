"""What a user's method returns, in the form that the engine takes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._labels import by_row
from ._numbers import as_floats

_PARTS = ("values", "means", "mean_times", "memberships")


def as_reply(answer: Any, count: int) -> dict[str, Any]:
    """From labels for so many curves, or a dict of them and more."""
    is_rich = isinstance(answer, Mapping) and any(part in answer for part in ("labels", *_PARTS))
    given = dict(answer) if is_rich else {"labels": answer}
    if not {"labels"} <= given.keys() <= {"labels", *_PARTS}:
        raise ValueError(f"the answer has {list(given)}; give labels, and any of {list(_PARTS)}")
    means, mean_times, memberships = (_rows(given.get(part), part, count) for part in _PARTS[1:])
    values = {} if given.get("values") is None else given["values"]
    places = len(means) or len(memberships[0] if memberships else [])
    return {
        "labels": _numbered(given["labels"], count, places),
        "values": [
            (str(name), np.nan if own is None else as_number(own, f"`{name}`"))
            for name, own in values.items()
        ],
        "means": means,
        "mean_times": [time for row in mean_times for time in row],
        "memberships": memberships,
    }


def as_number(value: Any, what: str) -> float:
    if np.ndim(value) != 0 or np.asarray(value).dtype.kind not in "biuf":
        raise ValueError(f"{what} must be one number, not {value!r:.60}")
    return float(value)


def _rows(given: Any, part: str, count: int) -> list[list[float]]:
    if given is None:
        return []
    matrix = np.atleast_2d(as_floats(given, f"the {part}"))
    if matrix.ndim > 2:
        raise ValueError(f"the {part} have the shape {matrix.shape}; give a matrix")
    if part == "memberships" and hasattr(given, "assign"):
        # A frame's index says which curve each row is of, as the labels' does.
        order, _ = by_row(given.assign(_row=range(len(given)))["_row"], count, "the memberships")
        matrix = matrix[np.asarray(order)]
    rows: list[list[float]] = matrix.tolist()
    return rows


def _numbered(labels: Any, count: int, places: int) -> list[int]:
    """Clusters from 1 in the order of their labels, and 0 for -1.

    Where the estimates have more `places` than there are clusters, the label 0 has the first.
    """
    ordered, categories = by_row(labels, count, "the labels")
    is_masked = isinstance(labels, np.ma.MaskedArray)
    array = labels.astype(object).filled(-1) if is_masked else np.asarray(ordered)
    if array.ndim == 0 or array.size != len(array):
        raise ValueError(f"give a label for each curve, not {labels!r:.60}")
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise ValueError("a label is NaN; -1 leaves a curve unassigned")
    values = array.ravel().tolist()
    clusters = sorted(set(values) - {-1}, key=categories.index if categories else None)
    if places > len(clusters):
        if not set(clusters) <= set(range(places)):
            raise ValueError(f"the labels must be from 0 to {places - 1}, to name the estimates")
        clusters = list(range(places))
    numbers = {label: number for number, label in enumerate(clusters, 1)}
    return [numbers.get(label, 0) for label in values]
