"""Ordered clustering of curves, and simulation studies of it.

* `KModels` and the other estimators follow scikit-learn's conventions.
* `read_curves`, `fit` and `simulate` give all that the `kmodels` command gives.

>>> import numpy as np, kmodels
>>> X = np.outer([5.0, 1.1, 0.9, 5.1], np.sqrt(np.arange(30)))
>>> kmodels.KModels(n_clusters=2).fit(X).labels_
array([1, 0, 0, 1])
"""

import importlib
from typing import TYPE_CHECKING

from ._channels import Channels, from_long
from ._curves import Curves
from ._engine import VERSION as __version__
from ._errors import KModelsWarning
from ._fit import Fit, fit
from ._model import Model
from ._reading import read_curves
from ._study import Study, simulate

__all__ = [
    "PAM",
    "AdaptiveKModels",
    "AlignedKMeans",
    "AutoKModels",
    "Channels",
    "Curves",
    "DTWKMeans",
    "FPCAKMeans",
    "Fit",
    "GuidedKModels",
    "KMeans",
    "KModels",
    "KModelsWarning",
    "KShape",
    "Mixture",
    "Model",
    "PathKModels",
    "Study",
    "Ward",
    "__version__",
    "fit",
    "from_long",
    "read_curves",
    "simulate",
]

if TYPE_CHECKING:
    from ._methods import (
        PAM,
        AdaptiveKModels,
        AlignedKMeans,
        AutoKModels,
        DTWKMeans,
        FPCAKMeans,
        GuidedKModels,
        KMeans,
        KModels,
        KShape,
        Mixture,
        PathKModels,
        Ward,
    )
else:
    # The estimators inherit from scikit-learn, which is slow to import, so they load on first use.
    def __getattr__(name: str) -> type:
        if name not in __all__:
            raise AttributeError(f"module 'kmodels' has no attribute {name!r}")
        return getattr(importlib.import_module("kmodels._methods"), name)

    def __dir__() -> list[str]:
        return __all__
