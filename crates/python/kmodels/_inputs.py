"""Takes apart whatever holds curves. pandas and scikit-fda are known by their attributes."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import WrongType

Floats: TypeAlias = NDArray[np.float64]


class Parts(NamedTuple):
    """A row of times and a matrix, or else a list of rows of each."""

    times: Floats | list[Floats] | None
    values: Floats | list[Floats]
    ids: Iterable[object] | None = None


def take_apart(data: Any, times: Any) -> Parts:
    """`times` take the place of any that the data has."""
    parts = _parts_of(data, has_times=times is not None)
    if isinstance(parts.values, np.ndarray) and parts.values.ndim != 2:
        raise ValueError(
            f"curves need two dimensions, with a curve in each row, not {parts.values.ndim}. "
            "Reshape your data; for one curve, give [curve]."
        )
    if times is None:
        return parts
    if _is_ragged(times):
        return parts._replace(times=[_as_times(row) for row in times], values=list(parts.values))
    times = _as_times(times)
    if times.ndim != 2:
        return parts._replace(times=times)
    if len(times) != len(parts.values):
        raise ValueError(f"there are {len(times)} rows of times for {len(parts.values)} curves")
    return _from_pairs(zip(times, parts.values, strict=True), parts.ids)


def _parts_of(data: Any, has_times: bool) -> Parts:
    if is_pandas(data, "DataFrame"):
        times = None if has_times else _times_of_columns(data.columns)
        return Parts(times, as_floats(data, "curves"), data.index)
    if hasattr(data, "dim_codomain"):
        return _from_scikit_fda(data)
    if hasattr(data, "toarray"):
        raise WrongType("curves cannot be sparse; give a dense array, as from X.toarray()")
    if isinstance(data, Mapping):
        return _parts_of(list(data.values()), has_times)._replace(ids=data.keys())
    if isinstance(data, list | tuple) and data:
        if all(is_pandas(curve, "Series") for curve in data) and not has_times:
            return _from_pairs((_times_of_columns(curve.index), curve) for curve in data)
        if all(_is_pair(curve) for curve in data):
            return _from_pairs(data)
        if _is_ragged(data):
            return Parts(None, [as_floats(curve, "curves") for curve in data])
    return Parts(None, as_floats(data, "curves"))


def is_pandas(value: object, kind: str) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, getattr(pandas, kind))


def _is_row(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1


def _is_pair(curve: Any) -> bool:
    return isinstance(curve, list | tuple) and len(curve) == 2 and all(map(_is_row, curve))


def _is_ragged(rows: Any) -> bool:
    is_list = isinstance(rows, list | tuple) and all(map(_is_row, rows))
    return is_list and len({len(row) for row in rows}) > 1


def as_floats(data: Any, what: str) -> Floats:
    try:
        if is_pandas(data, "DataFrame") or is_pandas(data, "Series"):
            # `pandas.NA` has no float.
            data = np.where(data.isna(), np.nan, data) if data.isna().any(axis=None) else data
        array = np.asarray(data)
        if array.dtype.kind == "c":
            raise ValueError("Complex data not supported")
        if array.dtype.kind in "mM":
            raise ValueError("these are dates or durations")
        floats = np.asarray(array, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise WrongType(f"{what} must be real numbers: {error}") from None
    mask = getattr(data, "_mask", None) if isinstance(data, np.ndarray) else None
    return floats if mask is None else np.where(mask, np.nan, floats)


def _as_times(times: Any) -> Floats:
    """Durations count as seconds, and dates as seconds since the first, as they do in files."""
    if isinstance(times, list | tuple) and all(map(np.isscalar, times)):
        times = np.asarray(times)
    kind = getattr(getattr(times, "dtype", None), "kind", None)
    if kind in ("m", "M") and len(times) > 0:
        durations = times - times.min() if kind == "M" else times
        return np.asarray(durations) / np.timedelta64(1, "s")
    return as_floats(times, "times")


def _times_of_columns(columns: Any) -> Floats:
    try:
        return _as_times(columns)
    except ValueError:
        odd = next((name for name in columns if not _is_number(name)), columns)
        raise ValueError(
            f"the columns must be the times, and {odd!r} is none; put a curve in each row and its "
            "id in the index, or give `times`"
        ) from None


def _is_number(name: Any) -> bool:
    try:
        float(name)
    except (TypeError, ValueError):
        return False
    return True


def _from_pairs(pairs: Iterable[Sequence[Any]], ids: Iterable[object] | None = None) -> Parts:
    all_times, all_values = [], []
    for pair in pairs:
        times, values = _as_times(pair[0]), as_floats(pair[1], "curves")
        if times.shape == values.shape and times.ndim == 1:
            is_padding = np.isnan(times) & np.isnan(values)
            times, values = times[~is_padding], values[~is_padding]
        all_times.append(times)
        all_values.append(values)
    return Parts(all_times, all_values, ids)


def _from_scikit_fda(data: Any) -> Parts:
    if (data.dim_domain, data.dim_codomain) != (1, 1):
        raise ValueError("a curve has one value at each time; pick one, as with `.coordinates[0]`")
    ids = None if None in data.sample_names else data.sample_names
    if hasattr(data, "start_indices"):
        starts = data.start_indices[1:]
        times, values = np.split(data.points[:, 0], starts), np.split(data.values[:, 0], starts)
        return _from_pairs(zip(times, values, strict=True), ids)
    grid = data if hasattr(data, "data_matrix") else data.to_grid()
    return Parts(_as_times(grid.grid_points[0]), as_floats(grid.data_matrix[..., 0], "curves"), ids)
