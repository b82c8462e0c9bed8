"""The estimators behave as scikit-learn's do."""

import json
import pickle
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator, parametrize_with_checks

import kmodels

CLASSES = [each for name in kmodels.__all__ if hasattr(each := getattr(kmodels, name), "kind")]


@pytest.mark.filterwarnings("ignore::kmodels.KModelsWarning")
@parametrize_with_checks([estimator() for estimator in CLASSES])
def test_scikit_learns_checks(estimator: Any, check: Any) -> None:
    check(estimator)


@pytest.mark.filterwarnings("ignore::kmodels.KModelsWarning")
@pytest.mark.parametrize("estimator", [kmodels.KShape, kmodels.AlignedKMeans])
def test_methods_that_ignore_size_pass_all_other_checks(estimator: Any, monkeypatch: Any) -> None:
    monkeypatch.setattr(estimator, "_suits_common_checks", True)
    results = check_estimator(estimator(), on_fail=None)
    failed = {own["check_name"] for own in results if own["status"] == "failed"}
    assert failed == {"check_clustering"}


@pytest.mark.parametrize("estimator", CLASSES)
def test_pickling_after_curves_with_gaps(estimator: Any, frame: pd.DataFrame) -> None:
    fitted = estimator().fit(frame)
    joblib.dump(fitted, "fitted.joblib")
    for copy in (pickle.loads(pickle.dumps(fitted)), joblib.load("fitted.joblib", mmap_mode="r")):
        assert np.array_equal(copy.predict(frame.to_numpy()), fitted.labels_)
        assert np.array_equal(copy.transform(frame), fitted.transform(frame))


def test_every_method_has_an_estimator(command: Any) -> None:
    listed = command("fit x --method none").stderr.split("values: ")[1].split("]")[0]
    assert sorted(listed.split(", ")) == sorted(estimator.kind for estimator in CLASSES)


@pytest.mark.parametrize("estimator", CLASSES)
def test_the_parameters_are_the_engines_with_its_defaults(estimator: Any, frame: Any) -> None:
    estimator(3).fit(frame).model_.save("model.json")
    options = json.loads(Path("model.json").read_text())["options"]
    own = estimator().get_params()
    for shared in kmodels.PAM().get_params():
        del own[shared]
    own.pop("sizes", None)
    assert {name.replace("beta_penalty", "lambda"): own[name] for name in own} == options


def test_pipelines_searches_and_pickles(frame: pd.DataFrame, truth: np.ndarray) -> None:
    pipeline = make_pipeline(kmodels.KModels(3), LinearRegression())
    pipeline.fit(frame.to_numpy(), truth, kmodels__times=frame.columns)
    assert pickle.loads(pickle.dumps(pipeline)).score(frame.to_numpy(), truth) > 0.98

    grid = {"n_clusters": [2, 3, 4]}
    search = GridSearchCV(kmodels.KModels(), grid, scoring="adjusted_rand_score", cv=2, n_jobs=2)
    assert search.fit(frame, truth).best_params_ == {"n_clusters": 3}

    scores = clone(kmodels.PAM(3)).set_output(transform="pandas").fit_transform(frame)
    assert list(scores.columns) == ["score"] and scores.index.equals(frame.index)


def test_one_level_has_scores_and_a_model(frame: pd.DataFrame, command: Any) -> None:
    one = kmodels.KMeans(1).fit(frame)
    assert not one.labels_.any() and not one.predict(frame).any()
    assert np.allclose(np.abs(one.scores_), np.abs(kmodels.KMeans(3).fit(frame).scores_))
    one.model_.save("model.json")
    assert command("predict model.json curves.csv").returncode == 0
