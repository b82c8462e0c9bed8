"""A fitted model, which the command can load too."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _engine
from ._channels import Channels, Subjects, as_subjects, by_name, pack_all
from ._curves import Curves
from ._errors import warn
from ._frames import Frame, is_frame
from ._numbers import Floats, is_of
from ._options import FilePath, Ids, checked_path, ids_in
from ._tables import Table, as_table


class Grid(NamedTuple):
    """The times that the fitted curves shared, and the names of their columns if they had any."""

    times: Floats
    columns: list[object] | None

    @classmethod
    def of(cls, curves: Curves, given: Any) -> Grid | None:
        if isinstance(curves.times, list):
            return None
        return cls(curves.times.copy(), _columns(given))

    def times_of(self, given: Any) -> Floats | None:
        """The times of a frame's columns, if those have the fitted ones' names, or no names."""
        columns = _columns(given)
        if columns is None or len(columns) != len(self.times):
            return None
        positions = {name: position for position, name in enumerate(self.columns or ())}
        if columns == self.columns:
            return self.times
        if positions.keys() == set(columns) and len(positions) == len(columns):
            return self.times[[positions[name] for name in columns]]
        return self.times if self._stand_for_nothing(given) else None

    def _stand_for_nothing(self, frame: Any) -> bool:
        """pandas' own numbering of columns does, unless the fitted times were such a numbering."""
        labels = frame.columns
        is_default = is_of(labels, "pandas", "RangeIndex") and (
            labels.start,
            labels.step,
            labels.name,
        ) == (0, 1, None)
        were_counted = np.all(np.diff(self.times) == 1) and self.columns == self.times.tolist()
        return is_default and not were_counted


def _columns(given: Any) -> list[object] | None:
    return Frame(given).labels_of_times() if is_frame(given) else None


class Model:
    """Fitted levels, as a rule that gives new curves theirs: the command's `model.json`.

    It comes from `Model.load`, a `Fit`'s `model` or an estimator's `model_`.

    Examples
    --------
    >>> import numpy as np, kmodels
    >>> times = np.arange(30)
    >>> X = np.outer([5.0, 1.1, 0.9, 5.1], np.sqrt(times))
    >>> kmodels.KModels(2).fit(X, times=times).model_.save("model.json")
    >>> Model.load("model.json").predict([4 * np.sqrt(times)], times)["level"].tolist()
    [2]
    """

    #: For several channels: the times of those whose curves shared them, and an array's axis.
    _channel_times: dict[str, Floats] | None = None
    _channel_axis: int | None = None

    def __init__(self, text: str, grid: Grid | None = None) -> None:
        self._text = text
        self._grid = grid

    @classmethod
    def _of_fit(cls, text: str, subjects: Subjects, given: Any) -> Model:
        if isinstance(subjects, Curves):
            return cls(text, Grid.of(subjects, given))
        model = cls(text)
        grids = {name: Grid.of(curves, None) for name, curves in by_name(subjects).items()}
        model._channel_times = {name: grid.times for name, grid in grids.items() if grid}
        model._channel_axis = subjects._axis
        return model

    @classmethod
    def load(cls, path: FilePath) -> Model:
        """Reads a model's file, or the one in a fit's folder."""
        return cls(_engine.load_model(checked_path("path", path)))

    def save(self, path: FilePath) -> None:
        """Writes the file that `kmodels predict` takes."""
        _engine.save_model(self._text, checked_path("path", path))

    @property
    def k(self) -> int:
        """The number of levels."""
        return int(json.loads(self._text)["k"])

    @property
    def method(self) -> str:
        """The kind of method that found them."""
        return str(json.loads(self._text)["method"])

    def predict(
        self, curves: Any, times: ArrayLike | None = None, *, blank: Ids | None = None
    ) -> Table:
        """The table of `kmodels predict`: `id`, `level` from 1, `score` and any memberships.

        The curves may be in any form that `Curves` or `Channels` takes. One that has too little of
        the model's times gets NaN, and a warning. A bare array has the fitted curves' times, which
        a model from a file does not know.

        A model with known samples adds `estimate`, `lower`, `upper` and `flag`. One with blanks
        subtracts the curves of the same ids, or those of `blank`. One that aligns curves adds
        `distance`, and any `shift` and `stretch`.
        """
        subjects = self._as_subjects(curves, times)
        found = self._apply(subjects, blank)
        columns = {
            "id": subjects.ids,
            "level": in_input_order(found, np.add(found["labels"], 1), np.nan),
            "score": in_input_order(found, found["scores"], np.nan),
        }
        for level, memberships in enumerate(np.transpose(found["memberships"] or []), 1):
            columns[f"membership_{level}"] = in_input_order(found, memberships, np.nan)
        if found["seen"] is not None:
            columns["seen"] = in_input_order(found, found["seen"], np.nan)
        if (timings := found["timings"]) is not None:
            for name, values in timing_columns(timings).items():
                columns[name] = in_input_order(found, values, np.nan)
        if (amounts := found["amounts"]) is not None:
            columns |= amount_columns(
                [None if at is None else amounts[at] for at in found["positions"]]
            )
        return as_table(columns)

    def _as_subjects(self, given: Any, times: Any) -> Subjects:
        """Curves that say nothing of their times get the fitted ones, if those are as many."""
        grid = self._grid
        if grid and (times is None or _are_equal(times, grid.times)):
            by_name_of_column = grid.times_of(given)
            times = times if by_name_of_column is None else by_name_of_column
        subjects = as_subjects(given, times, self._channel_axis if times is None else None)
        if isinstance(subjects, Curves):
            return _at_times(subjects, grid.times if grid else None)
        known = self._channel_times or {}
        channels = by_name(subjects).items()
        return Channels({name: _at_times(own, known.get(name)) for name, own in channels})

    def _apply(self, subjects: Subjects, blank: Ids | None = None) -> _engine.Predicted:
        require_times(subjects)
        found = _engine.predict(self._text, pack_all(subjects), ids_in(blank))
        warn(found["warnings"] + found["notes"])
        return found

    def __repr__(self) -> str:
        return f"<Model of {self.k} levels, by {self.method}>"


def _are_equal(given: Any, times: Floats) -> bool:
    return not isinstance(given, Mapping) and np.array_equal(given, times)


def require_times(subjects: Subjects) -> None:
    if any(curves._has_made_up_times for curves in by_name(subjects).values()):
        raise ValueError("the model does not know these curves' times; give `times`")


def _at_times(curves: Curves, fitted: Floats | None) -> Curves:
    if fitted is not None and curves._has_made_up_times and len(curves.times) == len(fitted):
        return Curves(curves, fitted)
    return curves


def in_input_order(found: _engine.Predicted, values: ArrayLike, absent: float) -> NDArray[Any]:
    """The values of the curves that have a level, and `absent` for the others."""
    known = np.asarray(values)
    if None not in found["positions"]:
        return known
    return np.array([absent if at is None else known[at] for at in found["positions"]])


def timing_columns(timings: Sequence[_engine._Timed | None]) -> dict[str, Floats]:
    """A curve that has no level gets NaN."""
    rows = [dict(own or ()) for own in timings]
    return {name: np.array([row.get(name, np.nan) for row in rows]) for name in max(rows, key=len)}


def amount_columns(amounts: list[_engine._Estimated | None]) -> dict[str, NDArray[Any]]:
    """A curve that has no level gets NaN, and empty texts."""
    rows = [own or (np.nan, np.nan, np.nan, "", None) for own in amounts]
    names = ("estimate", "lower", "upper", "flag", "nearest")
    columns = {name: np.array([row[at] for row in rows]) for at, name in enumerate(names)}
    if not any(columns["nearest"]):
        del columns["nearest"]
    return columns
