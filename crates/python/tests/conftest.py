"""The tests are of the installed package. KMODELS names a cargo-built command to compare with."""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

# Without this, scikit-learn skips one of its checks, or in 1.6 may refuse to load them.
os.environ["SCIPY_ARRAY_API"] = "1"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command() -> Callable[[str], subprocess.CompletedProcess[str]]:
    """Runs the command with some words."""
    program = [os.environ["KMODELS"]] if "KMODELS" in os.environ else [sys.executable, "-mkmodels"]
    return lambda words: subprocess.run(
        program + words.split(), capture_output=True, text=True, check=False
    )


@pytest.fixture
def python() -> Callable[[str], str]:
    """Runs a script in a new interpreter, and returns what it prints."""

    def run(script: str) -> str:
        Path("script.py").write_text(script)
        ran = subprocess.run(
            [sys.executable, "script.py"], capture_output=True, text=True, timeout=300, check=False
        )
        assert ran.returncode == 0, ran.stderr
        return ran.stdout.strip()

    return run


@pytest.fixture
def truth() -> np.ndarray:
    return np.arange(60) % 3


@pytest.fixture
def frame(truth: np.ndarray) -> pd.DataFrame:
    """Synthetic curves in three levels at uneven times, which are also in curves.csv."""
    rng = np.random.default_rng(1)
    times = np.linspace(1, 10, 30) ** 2
    values = np.outer(rng.normal(1 + truth, 0.05), 1 - np.exp(-times / 30))
    ids = pd.Index([f"spot {number}" for number in range(60)], name="id")
    curves = pd.DataFrame(rng.normal(values, 0.05), ids, times)
    curves.iloc[3, 7] = np.nan
    curves.to_csv("curves.csv")
    return curves
