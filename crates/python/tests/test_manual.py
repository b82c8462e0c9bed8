"""The docstrings' examples and the notebook work as written."""

import doctest
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest

import kmodels


@pytest.mark.filterwarnings("ignore::kmodels.KModelsWarning")
def test_every_public_name_has_a_docstring_whose_examples_hold() -> None:
    names = {name: getattr(kmodels, name) for name in kmodels.__all__ if name != "__version__"}
    runner = doctest.DocTestRunner()
    for name, public in {"kmodels": kmodels, **names}.items():
        assert public.__doc__, name
        context = {"np": np, **names}
        runner.run(doctest.DocTestParser().get_doctest(public.__doc__, context, name, None, 0))
    assert runner.failures == 0 and runner.tries > 30


def test_the_notebook_runs_and_shows_both_reports() -> None:
    notebook = nbformat.read(Path(__file__).parents[1] / "example.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, startup_timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pages = [output.get("data", {}).get("text/html", "") for output in outputs]
    assert sum(page.startswith("<iframe") for page in pages) == 2
