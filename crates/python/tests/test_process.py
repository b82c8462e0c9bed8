"""The package as a guest in someone's process."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from typing import Any

import numpy as np
import pytest

import kmodels

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and fork")
SMALL = {"data": {"q": 0.05, "n": 40}, "methods": [{"kind": "pam"}]}


@posix
def test_ctrl_c_stops_a_study_and_the_next_call_carries_on() -> None:
    def interrupt(done: int, total: int) -> None:
        if done > 0:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        kmodels.simulate(SMALL, replicates=1_000_000, out="study", progress=interrupt, threads=1)
    assert kmodels.simulate(SMALL, replicates=1, out="study").computed == 0


@posix
def test_ctrl_c_reaches_into_a_function_and_fails_no_row() -> None:
    calls = []

    def mine(x: np.ndarray, k: int) -> np.ndarray:
        calls.append(k)
        if len(calls) == 7:
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(600)
        return np.arange(len(x)) % k

    how: dict[str, Any] = {"methods": {"mine": mine}, "versions": {"mine": "1"}, "out": "study"}
    with pytest.raises(KeyboardInterrupt):
        kmodels.simulate(SMALL, replicates=9, threads=3, **how)
    study = kmodels.simulate(SMALL, replicates=9, **how)
    assert study.computed < 18 and set(study.replicates["status"]) == {"ok"}


@posix
def test_the_gil_is_free_while_the_engine_works() -> None:
    # The study cannot end until its program has heard from a Python thread.
    os.mkfifo("pipe")
    method = {"kind": "command", "command": ["sh", "-c", "read a; cat pipe; exit 1"]}

    def answer() -> None:
        with open("pipe", "w") as pipe:
            pipe.write("from a thread\n")

    threading.Thread(target=answer, daemon=True).start()
    with pytest.warns(kmodels.KModelsWarning, match="from a thread"):
        kmodels.simulate({**SMALL, "methods": [method]}, replicates=1)


@posix
def test_workers_that_are_forked_or_spawned_after_a_fit(python: Any) -> None:
    script = """
import multiprocessing, numpy as np, kmodels
def work(seed):
    fit = kmodels.fit(np.random.default_rng(0).normal(size=(30, 20)), 3, "kmeans", resamples=5)
    study = kmodels.simulate(replicates=2, methods={"mine": lambda x, k: np.arange(len(x)) % k})
    return fit.report, study.replicates.to_csv()
if __name__ == "__main__":
    expected = work(0)
    for start in ("fork", "spawn"):
        with multiprocessing.get_context(start).Pool(2) as pool:
            print(pool.map(work, range(2)) == [expected] * 2)
"""
    assert python(script).split() == ["True", "True"]


@posix
def test_the_command_puts_itself_and_not_python_into_slurms_scripts() -> None:
    script = shutil.which("kmodels", path=sysconfig.get_path("scripts"))
    assert script
    for program in ([script], [sys.executable, "-m", "kmodels"]):
        shown = subprocess.check_output([*program, "submit", "--shards=2", "-o=x", "--dry-run"])
        assert f"kmodels={script}\n".encode() in shown


def test_importing_loads_nothing_optional(python: Any) -> None:
    script = "import sys, kmodels\nprint({'pandas', 'scipy', 'sklearn'} & set(sys.modules))"
    assert python(script) == "set()"


def test_numpy_is_enough(python: Any) -> None:
    script = """
import pickle, sys
sys.modules.update(pandas=None, sklearn=None, scipy=None)
import numpy as np, kmodels
X = np.outer([5.0, 1.1, 0.9, 5.1], np.sqrt(np.arange(30)))
model = pickle.loads(pickle.dumps(kmodels.KModels().set_params(n_clusters=2).fit(X)))
labels = kmodels.fit(kmodels.Curves(X, ids=["=a", "01", "c", "d"]), 2).labels
print(model, model.predict(X), labels["id"], labels["level"])
print(kmodels.simulate(replicates=2).summary["mean"].dtype)
"""
    assert python(script).splitlines() == [
        "KModels(n_clusters=2) [1 0 0 1] ['=a' '01' 'c' 'd'] [2 1 1 2]",
        "float64",
    ]
