"""What all the estimators share."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _engine
from ._compat import Base, NotFittedError, changed_parameters
from ._curves import as_curves, pack
from ._errors import warn
from ._inputs import Floats
from ._model import Grid, Model
from ._options import Levels, Span, ask, ends_of

_Self = TypeVar("_Self", bound="CurveClusterer")

# The parameters that are not the method's own.
_GENERAL = ("reverse", "baseline", "window", "basis", "basis_size", "smoothing")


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
    basis : "bspline" or "fourier", default "bspline"
    basis_size : int, optional
        The number of basis functions. By default there is one per time, up to 40.
    smoothing : float, optional
        The curves' roughness penalty. By default GCV chooses it.
    random_state : int, Generator, RandomState or None, default 2026
        The seed of any random starts. The default is the command's.

    Attributes
    ----------
    labels_ : array of shape (n_curves,)
        Each curve's level from 0, or -1 for one with under half the usual time range.
    scores_ : array of shape (n_curves,)
        Where each curve lies in the order.
    n_clusters_ : int
        The number of levels.
    times_ : array of shape (n_times,)
        The curves' times within the window, or even ones if each curve has its own.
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
    window: Span | None = None
    basis: str = "bspline"
    basis_size: int | None = None
    smoothing: float | None = None
    random_state: int | np.random.Generator | np.random.RandomState | None = 2026

    #: The method's name in configs and on the command line.
    kind: ClassVar[str]

    def fit(self: _Self, X: Any, y: object = None, times: ArrayLike | None = None) -> _Self:
        """Finds the levels of curves in any form that `Curves` takes. `y` is ignored."""
        curves = as_curves(X, times)
        grid = Grid.of(curves, X)
        if grid is not None:
            _require_two_of_each(len(curves), len(grid.times))
        own = changed_parameters(self)
        general = {name: own.pop(name, None) for name in _GENERAL} | {"seed": self._seed()}
        for name in ("n_clusters", "random_state"):
            own.pop(name, None)
        asked = ask(self.kind, own, ends_of("n_clusters", self.n_clusters), general)
        found = _engine.fit_levels(pack(curves), asked)
        warn(found["warnings"])

        labels = [-1 if label is None else label for label in found["labels"]]
        self.labels_: NDArray[np.int64] = np.array(labels, dtype=np.int64)
        self.scores_: Floats = np.array(found["scores"])
        self.times_: Floats = np.array(found["times"])
        self.means_: Floats = np.array(found["means"])
        self.beta_: Floats | None = None if found["beta"] is None else np.array(found["beta"])
        self.n_clusters_ = len(self.means_)
        self.notes_ = found["notes"]
        self.model_ = Model(found["model"], grid)
        vars(self).pop("n_features_in_", None)
        if grid is not None:
            self.n_features_in_ = len(grid.times)
        return self

    def predict(self, X: Any, times: ArrayLike | None = None) -> NDArray[np.int64]:
        """Each curve's level, from 0. A bare array has the times of the fitted curves."""
        return np.array(self._apply(X, times)["labels"], dtype=np.int64)

    def transform(self, X: Any, times: ArrayLike | None = None) -> Floats:
        """Each curve's score, as one column."""
        return np.array(self._apply(X, times)["scores"])[:, np.newaxis]

    def fit_predict(
        self, X: Any, y: object = None, times: ArrayLike | None = None
    ) -> NDArray[np.int64]:
        """Fits, and returns `labels_`."""
        return self.fit(X, times=times).labels_

    def fit_transform(self, X: Any, y: object = None, times: ArrayLike | None = None) -> Floats:
        """Fits, and returns `scores_` as one column."""
        return self.fit(X, times=times).scores_[:, np.newaxis].copy()

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """The name of `transform`'s column."""
        self._require_fitted()
        return np.array(["score"], dtype=object)

    @property
    def cluster_centers_(self) -> Floats:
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
        self._require_fitted()
        curves = self.model_._as_curves(X, times)
        width = len(curves.times)
        if curves._has_made_up_times and width != getattr(self, "n_features_in_", width):
            raise ValueError(
                f"X has {width} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input; for other times, give `times`"
            )
        return self.model_._apply(curves)


def _require_two_of_each(curves: int, times: int) -> None:
    """In the words that scikit-learn's users and its checks know."""
    for count, what in ((curves, "sample"), (times, "feature")):
        if count < 2:
            raise ValueError(
                f"X has {count} {what}(s) (shape={(curves, times)}) while a minimum of 2 is "
                "required. Give a curve in each row, and a time in each column."
            )
