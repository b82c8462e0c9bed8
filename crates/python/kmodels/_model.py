"""A fitted model, which the command can load too."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._curves import Curves, as_curves, pack
from ._errors import warn
from ._inputs import Floats, is_pandas
from ._options import FilePath, checked_path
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

    def names(self, given: Any) -> bool:
        """Whether a DataFrame's columns stand for these times, whatever they look like."""
        columns = _columns(given)
        return columns is not None and columns in (self.columns, list(range(len(self.times))))


def _columns(given: Any) -> list[object] | None:
    return list(given.columns) if is_pandas(given, "DataFrame") else None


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

    def __init__(self, text: str, grid: Grid | None = None) -> None:
        self._text = text
        self._grid = grid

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

    def predict(self, curves: Any, times: ArrayLike | None = None) -> Table:
        """The table of `kmodels predict`: `id`, `level` from 1, `score` and any memberships.

        The curves, in any form that `Curves` takes, must cover the model's time range. A bare
        array has the fitted curves' times, which a model from a file does not know.
        """
        curves = self._as_curves(curves, times)
        found = self._apply(curves)
        columns = {"id": curves.ids, "level": np.add(found["labels"], 1), "score": found["scores"]}
        for level, memberships in enumerate(np.transpose(found["memberships"] or []), 1):
            columns[f"membership_{level}"] = memberships
        return as_table(columns)

    def _as_curves(self, given: Any, times: ArrayLike | None) -> Curves:
        """Curves that say nothing of their times get the fitted ones, if those are as many."""
        grid = self._grid
        if grid and times is None and grid.names(given):
            times = grid.times
        curves = as_curves(given, times)
        if grid and curves._has_made_up_times and len(curves.times) == len(grid.times):
            return Curves(curves.values, grid.times, curves.ids)
        return curves

    def _apply(self, curves: Curves) -> _engine.Predicted:
        if curves._has_made_up_times:
            raise ValueError("the model does not know these curves' times; give `times`")
        found = _engine.predict(self._text, pack(curves))
        warn(found["warnings"])
        return found

    def __repr__(self) -> str:
        return f"<Model of {self.k} levels, by {self.method}>"
