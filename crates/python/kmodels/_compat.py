"""scikit-learn's base classes where it is installed, and the little that we need of them if not."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any, TypeVar

_Self = TypeVar("_Self", bound="Standalone")


class Standalone:
    """Parameters as scikit-learn handles them, for a dataclass."""

    def get_params(self: Any, deep: bool = True) -> dict[str, Any]:
        """The parameters, by name."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def set_params(self: _Self, **parameters: Any) -> _Self:
        """Changes parameters, and returns the estimator."""
        known = self.get_params()
        for name, value in parameters.items():
            if name not in known:
                raise ValueError(f"unknown parameter `{name}`; the choices are {', '.join(known)}")
            setattr(self, name, value)
        return self

    def __repr__(self) -> str:
        changed = (f"{name}={value!r}" for name, value in changed_parameters(self).items())
        return f"{type(self).__name__}({', '.join(changed)})"


def changed_parameters(estimator: Any) -> dict[str, Any]:
    """Those that differ from their defaults, and whose value may be anything."""
    values = {field: getattr(estimator, field.name) for field in dataclasses.fields(estimator)}
    return {
        field.name: value
        for field, value in values.items()
        if type(value) is not type(field.default) or value != field.default
    }


class NotFittedError(ValueError, AttributeError):
    """The estimator was used before `fit`."""


Base = Standalone

if not TYPE_CHECKING:
    try:
        from sklearn.base import BaseEstimator, ClusterMixin, TransformerMixin
        from sklearn.exceptions import NotFittedError  # noqa: F401
    except ImportError:
        pass
    else:

        class Base(ClusterMixin, TransformerMixin, BaseEstimator):
            """A clusterer that also transforms."""
