"""The numbers are the command's, to the last bit, and each opens the other's files."""

import io
import pickle
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import kmodels

pytestmark = pytest.mark.filterwarnings("ignore::kmodels.KModelsWarning")


def read(file: Any) -> pd.DataFrame:
    with warnings.catch_warnings():
        # From pandas 3.1 this is the default, and deprecated.
        warnings.simplefilter("ignore")
        return pd.read_csv(
            file, float_precision="round_trip", dtype={"message": str, "shift": float}
        )


def assert_same(table: pd.DataFrame, file: Any) -> None:
    pd.testing.assert_frame_equal(table, read(file), check_exact=True)


@pytest.mark.parametrize(
    ("estimator", "flags"),
    [
        (kmodels.KModels(), ""),
        (kmodels.KModels(4, scale="log", reverse=True), "-k 4 --scale log --reverse"),
        (
            kmodels.KModels(5, init="random", starts=2, beta_penalty=1e-3, random_state=7),
            "-k 5 --set init=random --set starts=2 --set lambda=1e-3 --seed 7",
        ),
        (
            kmodels.KModels(baseline=(0, 5), window="9..", basis="fourier", basis_size=7),
            "--baseline 0..5 --window 9.. --basis fourier --basis-size 7",
        ),
        (kmodels.AdaptiveKModels(smoothing=1e-5), "--smoothing 1e-5"),
        (kmodels.PathKModels(4, sizes="equal"), "-k 4 --set sizes=equal"),
        (kmodels.AutoKModels(range(2, 5)), "-k 2..4"),
        (kmodels.KMeans(5, derivative=1), "-k 5 --set derivative=1"),
        (kmodels.PAM(), ""),
        (kmodels.FPCAKMeans(6, variance=0.999), "-k 6 --set variance=0.999"),
        (kmodels.Mixture(3), "-k 3"),
        (kmodels.Ward(4), "-k 4"),
        (kmodels.KShape(3, values="smooth", points=50), "-k 3 --set values=smooth --set points=50"),
        (kmodels.DTWKMeans("2..4", band=0.1), "-k 2..4 --set band=0.1"),
        (kmodels.AlignedKMeans(3, distance="l2"), "-k 3 --set distance=l2"),
    ],
    ids=str,
)
def test_an_estimators_labels_and_scores(
    estimator: Any, flags: str, frame: pd.DataFrame, command: Any
) -> None:
    command(f"fit curves.csv --method {estimator.kind} --resamples 0 {flags}").check_returncode()
    expected = read("kmodels-fit/labels.csv")
    estimator.fit(frame)
    assert np.array_equal(estimator.labels_ + 1, expected["level"])
    assert np.array_equal(estimator.scores_, expected["score"])

    estimator.model_.save("model.json")
    predicted = command("predict model.json curves.csv").stdout
    assert_same(kmodels.Model.load("kmodels-fit").predict(frame), io.StringIO(predicted))
    new = read(io.StringIO(predicted))
    assert np.array_equal(estimator.predict(frame.to_numpy()) + 1, new["level"])
    assert np.array_equal(estimator.transform(frame), new[["score"]])
    if hasattr(estimator, "distances_"):
        assert np.array_equal(estimator.distances_, expected["distance"])
        assert np.isclose(estimator.inertia_, np.sum(expected["distance"] ** 2))
        assert np.isclose(estimator.score(frame), -estimator.inertia_)
    if estimator.kind == "aligned-kmeans":
        assert np.array_equal(estimator.shifts_, expected["shift"])
        assert np.array_equal(estimator.stretches_, expected["stretch"])
    if estimator.kind == "mixture":
        assert np.array_equal(estimator.predict_proba(frame), new.filter(like="membership"))


@pytest.mark.parametrize(
    ("method", "has", "lacks"), [("kmodels", "beta", "path"), ("kmodels-path", "path", "beta")]
)
def test_a_fits_tables(
    method: str, has: str, lacks: str, frame: pd.DataFrame, truth: np.ndarray, command: Any
) -> None:
    known = pd.Series(truth, frame.index, name="level")
    known.to_csv("truth.csv")
    flags = f"--truth truth.csv --method {method} -k 2..4 --resamples 20"
    command(f"fit curves.csv {flags}").check_returncode()
    for curves, given in [("curves.csv", "truth.csv"), (frame, known[::-1]), (frame, truth)]:
        fit = kmodels.fit(curves, range(2, 5), method, truth=given, resamples=20, out="from-python")
        fit = pickle.loads(pickle.dumps(fit))
        for name in ("labels", "levels", "selection", "means", has):
            assert_same(getattr(fit, name), f"kmodels-fit/{name}.csv")
    assert fit.k == 3 and getattr(fit, lacks) is None
    assert Path("from-python/levels.svg").read_text() == Path("kmodels-fit/levels.svg").read_text()


def test_the_files_own_names_label_the_figures(frame: pd.DataFrame) -> None:
    long = frame.rename_axis(columns="Time (min)").stack().rename("Response (RU)")
    long.to_csv("long.csv")
    report = kmodels.fit("long.csv", 3, resamples=0).report
    assert "Time (min)" in report and "Response (RU)" in report


def test_levels_in_the_curves_own_file(frame: pd.DataFrame, truth: np.ndarray) -> None:
    frame.insert(0, "dose", truth)
    frame.to_csv("doses.csv")
    fit = kmodels.fit("doses.csv", 3, truth_column="dose", resamples=0)
    assert fit.selection["ari"].tolist() == [1]


def test_ids_stay_text_in_tables_and_in_the_notebook(frame: pd.DataFrame) -> None:
    ids = ["=1+1", "007", "NA", '"><script>', *frame.index[4:]]
    frame.iloc[3] *= 30
    with pytest.warns(kmodels.KModelsWarning, match="outlier"):
        fit = kmodels.fit(frame.set_axis(ids), 3, resamples=0)
    assert fit.labels["id"].tolist() == ids
    assert "&lt;script&gt;" in fit.report and str(fit._repr_html_()).count("<") == 2


def test_a_studys_rows_and_folder(command: Any) -> None:
    config = {"replicates": 4, "data": {"q": np.array([0.025, 0.2]), "n": 60}}
    Path("study.toml").write_text("replicates = 4\n[data]\nq = [0.025, 0.2]\nn = 60\n")
    command("sim study.toml --out theirs").check_returncode()
    for study in (kmodels.simulate(config), kmodels.simulate("study.toml", out="ours")):
        for name in ("replicates", "summary", "differences"):
            assert_same(getattr(study, name), f"theirs/{name}.csv")

    assert "Computed 8 rows, and kept 32" in command("sim study.toml -o ours --reps 5").stderr
    assert kmodels.simulate(config, replicates=5, out="theirs").computed == 8
    assert_same(kmodels.Study("ours").replicates, "theirs/replicates.csv")


def test_shards_are_merged_by_the_command(command: Any) -> None:
    for part in (1, 2):
        kmodels.simulate(replicates=2, shard=f"{part}/2", out=f"part{part}")
    command("merge part1 part2 --out whole").check_returncode()
    assert_same(kmodels.simulate(replicates=2).replicates, "whole/replicates.csv")


def test_words_have_no_order_until_they_are_given_one(
    frame: pd.DataFrame, truth: np.ndarray
) -> None:
    order = ["mild", "severe", "critical"]
    words = np.array(order)[truth]
    pd.Series(words, frame.index, name="level").to_csv("truth.csv")
    frame.assign(grade=words).to_csv("graded.csv")

    def scores(curves: Any, **how: Any) -> list[float]:
        fit = kmodels.fit(curves, 3, resamples=0, **how)
        assert ">critical<" in fit.report
        return [fit.selection[name][0] for name in ["correlation", "ari"]]

    read = kmodels.read_curves("graded.csv", truth_column="grade")
    for curves, how in [
        (frame, {"truth": words}),
        (frame, {"truth": "truth.csv"}),
        ("graded.csv", {"truth_column": "grade"}),
        (read[::-1], {}),
    ]:
        assert np.array_equal(scores(curves, **how), [np.nan, 1], equal_nan=True)
        assert scores(curves, level_order=order, **how) == [1, 1]
    assert scores(frame, truth=pd.Categorical(words, order, ordered=True)) == [1, 1]
    with pytest.raises(ValueError, match='curve "spot 0": the level "5\\?" is not a number'):
        kmodels.fit(frame, truth=["5?", *(5 * truth[1:] + 5)])
