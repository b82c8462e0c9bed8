"""What all the estimators share."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _engine
from ._channels import Subjects, as_subjects, by_name, first_of, pack_all
from ._compat import Base, NotFittedError, changed_parameters
from ._curves import Curves
from ._errors import warn
from ._model import Model, in_input_order, require_times
from ._numbers import Floats
from ._options import Ids, Levels, Span, Weights, ask, ends_of, ids_in
from ._times import are_times, as_times

_Self = TypeVar("_Self", bound="CurveClusterer")

# The parameters that are not the method's own.
_GENERAL = (
    "reverse",
    "baseline",
    "blank",
    "window",
    "basis",
    "basis_size",
    "smoothing",
    "partial",
    "channel_weights",
)


@dataclass(eq=False, repr=False)
class CurveClusterer(Base):
    """Smooths curves and sorts them into levels.

    n_clusters : int, range or str, default "2..7"
        The number of levels, or a range from which the silhouette chooses.
    derivative : 0 or 1, default 0
        With 1, the curves' slopes are clustered.
    reverse : bool, default False
        Make level 0, and not the last, the one whose curves move most.
    baseline, window : pair of times, optional
        The times whose mean is subtracted from each curve, and the only ones to use.
    blank : list of ids, optional
        The curves whose mean is subtracted from every curve. An array's ids are its row numbers.
    basis : "bspline" or "fourier", default "bspline"
    basis_size : int, optional
        The number of basis functions. By default there is one per time, up to 40.
    smoothing : float, optional
        The curves' roughness penalty. By default GCV chooses it.
    partial : "auto", "complete" or "crop", default "auto"
        Whether curves that were seen on part of the time range are completed, or all are cropped.
        "auto" crops only if that loses little.
    channel_weights : "equal", "none", list or dict, default "equal"
        How much each of several channels counts: the same, by its own unit, or as given.
    random_state : int, Generator, RandomState or None, default 2026
        The seed of any random starts. The default is the command's.

    Attributes
    ----------
    labels_ : array of shape (n_curves,)
        Each curve's level from 0, or -1 for one that had to be left out.
    scores_ : array of shape (n_curves,)
        Where each curve lies in the order.
    ids_ : list of str
        The curves' ids, in the order of `labels_`.
    inertia_ : float
        The sum of the smooth curves' squared L² distances from their levels' means. A method that
        aligns curves takes its own distance.
    seen_ : array of shape (n_curves,)
        The share of the time range that each curve was seen on.
    n_clusters_ : int
        The number of levels.
    times_ : array of shape (n_times,)
        The curves' times within the window, or even ones if each curve has its own. For several
        channels, this and the next two are dicts by channel.
    means_ : array of shape (n_clusters_, n_times)
        Each level's mean curve. It is also `cluster_centers_`.
    beta_ : array of shape (n_times,) or None
        The effect, with ∫β² dt = 1. It is the first principal component for a method without
        an order of its own, and None for levels along a curved path.
    model_ : Model
        Its `save` writes the file that the command loads.
    notes_ : list of str
        What was done, and why the method chose as it did.
    """

    n_clusters: Levels = "2..7"
    _: KW_ONLY
    derivative: int = 0
    reverse: bool = False
    baseline: Span | None = None
    blank: Ids | None = None
    window: Span | None = None
    basis: str = "bspline"
    basis_size: int | None = None
    smoothing: float | None = None
    partial: str = "auto"
    channel_weights: Weights = "equal"
    random_state: int | np.random.Generator | np.random.RandomState | None = 2026

    #: The method's name in configs and on the command line.
    kind: ClassVar[str]

    def fit(self: _Self, X: Any, y: object = None, times: ArrayLike | None = None) -> _Self:
        """Finds the levels of what `Curves` or `Channels` takes. Only `GuidedKModels` uses `y`."""
        curves = as_subjects(X, times)
        _refuse_times_as_y(y, curves)
        self._fit(X, curves, self._asked(curves))
        return self

    def _asked(self, curves: Subjects) -> _engine.Asked:
        own = changed_parameters(self)
        general = {name: own.pop(name, None) for name in _GENERAL} | {"seed": self._seed()}
        general["blank"] = ids_in(self.blank)
        for name in ("n_clusters", "random_state"):
            own.pop(name, None)
        return ask(curves, self.kind, own, ends_of("n_clusters", self.n_clusters), general)

    def _fit(self, X: Any, curves: Subjects, asked: _engine.Asked) -> _engine.Levels:
        is_matrix = isinstance(curves, Curves) and isinstance(curves.times, np.ndarray)
        width = len(by_name(curves)[""].times) if is_matrix else None
        if width is not None:
            _require_two_of_each(len(curves), width)
        found = _engine.fit_levels(pack_all(curves), asked)
        warn(found["warnings"])

        labels = [-1 if label is None else label for label in found["labels"]]
        self.labels_: NDArray[np.int64] = np.array(labels, dtype=np.int64)
        self.scores_: Floats = np.array(found["scores"])
        self.ids_ = curves.ids
        self.inertia_ = found["inertia"]
        self._centres = found["centres"]
        self.seen_: Floats = np.array(found["seen"])
        names, channels = list(by_name(curves)), found["channels"]
        self.times_ = _by_channel(names, [own["times"] for own in channels])
        self.means_ = _by_channel(names, [own["means"] for own in channels])
        self.beta_ = _by_channel(names, [own["beta"] for own in channels])
        self.n_clusters_ = len(channels[0]["means"])
        self.notes_ = found["notes"]
        self.model_ = Model._of_fit(found["model"], curves, X)
        vars(self).pop("n_features_in_", None)
        if width is not None:
            self.n_features_in_ = width
        return found

    def predict(self, X: Any, times: ArrayLike | None = None) -> NDArray[np.int64]:
        """Each curve's level from 0, or -1. A bare array has the times of the fitted curves."""
        found = self._apply(X, times)
        return in_input_order(found, found["labels"], -1).astype(np.int64)

    def transform(self, X: Any, times: ArrayLike | None = None) -> Floats:
        """Each curve's score, as one column."""
        found = self._apply(X, times)
        return in_input_order(found, found["scores"], np.nan)[:, np.newaxis]

    def score(self, X: Any, y: object = None, times: ArrayLike | None = None) -> float:
        """The negative of these curves' inertia, so that higher is better. More levels raise it."""
        curves = self._as_fitted(X, times)
        _refuse_times_as_y(y, curves)
        return -_engine.inertia(self.model_._text, pack_all(curves), self._centres)

    def fit_predict(
        self, X: Any, y: object = None, times: ArrayLike | None = None
    ) -> NDArray[np.int64]:
        """Fits, and returns `labels_`."""
        return self.fit(X, y, times=times).labels_

    def fit_transform(self, X: Any, y: object = None, times: ArrayLike | None = None) -> Floats:
        """Fits, and returns `scores_` as one column."""
        return self.fit(X, y, times=times).scores_[:, np.newaxis].copy()

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """The name of `transform`'s column."""
        self._require_fitted()
        return np.array(["score"], dtype=object)

    @property
    def cluster_centers_(self) -> Any:
        """`means_`, under scikit-learn's name."""
        return self.means_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()  # type: ignore[misc]
        tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = ["float64"]
        return tags

    def _seed(self) -> object:
        state = self.random_state
        if isinstance(state, np.random.Generator):
            return state.integers(2**31)
        if state is None or isinstance(state, np.random.RandomState):
            return (state or np.random).randint(2**31 - 1)
        return state

    def _require_fitted(self) -> None:
        if not hasattr(self, "model_"):
            raise NotFittedError(f"this {type(self).__name__} is not fitted yet; call `fit` first")

    def _apply(self, X: Any, times: ArrayLike | None) -> _engine.Predicted:
        curves = self._as_fitted(X, times)
        return self.model_._apply(curves)

    def _as_fitted(self, X: Any, times: ArrayLike | None) -> Subjects:
        self._require_fitted()
        curves = self.model_._as_subjects(X, times)
        is_bare = isinstance(curves, Curves) and curves._has_made_up_times
        width = len(by_name(curves)[""].times) if is_bare else None
        if is_bare and width != getattr(self, "n_features_in_", width):
            raise ValueError(
                f"X has {width} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input; for other times, give `times`"
            )
        require_times(curves)
        return curves


def _by_channel(names: list[str], values: list[Any]) -> Any:
    """An array for the only channel, and a dict of them for several."""
    if values[0] is None:
        return None
    arrays = [np.array(own) for own in values]
    return arrays[0] if len(names) == 1 else dict(zip(names, arrays, strict=True))


def _refuse_times_as_y(y: Any, subjects: Subjects) -> None:
    """`predict` takes its times second, and scikit-learn has `fit` take its targets there."""
    curves = first_of(subjects)
    shape = getattr(y, "shape", (len(y),) if isinstance(y, list | tuple | range) else None)
    if not isinstance(curves.values, np.ndarray) or shape not in (
        curves.values.shape,
        curves.values.shape[1:],
    ):
        return
    remedy = "give times by name, as in times=times"
    if shape[0] != len(curves):
        raise ValueError(f"`y` has a value for each time, and not for each curve; {remedy}")
    if curves._has_made_up_times and are_times(np.ravel(y)):
        times = as_times(y)
        if np.all(times[..., :-1] < times[..., 1:]):
            warn(f"`y` is ignored. If it is the times, {remedy}.")


def _require_two_of_each(curves: int, times: int) -> None:
    """In the words that scikit-learn's users and its checks know."""
    for count, what in ((curves, "sample"), (times, "feature")):
        if count < 2:
            raise ValueError(
                f"X has {count} {what}(s) (shape={(curves, times)}) while a minimum of 2 is "
                "required. Give a curve in each row, and a time in each column."
            )
