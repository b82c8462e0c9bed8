"""All that `kmodels sim` gives."""

from __future__ import annotations

import csv
import io
import json
import os
from collections.abc import Callable, Mapping
from contextlib import closing
from functools import cached_property, partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._errors import WrongType, warn
from ._functions import Generator, Method, Metric
from ._options import FilePath, checked_path, checked_threads, to_json
from ._progress import Bar, is_watched
from ._tables import Files, Table

_TABLES = ("replicates", "summary", "differences", "timings", "messages")
_FILES = (*(f"{name}.csv" for name in _TABLES), "report.html")
_Functions: TypeAlias = tuple[dict[str, Method], dict[str, Generator], dict[str, Metric]]


class Study:
    """The finished study in a folder, from `simulate` or from the command.

    A notebook shows its report. The tables are DataFrames, or without pandas dicts of arrays.

    Attributes
    ----------
    folder : Path or None
        Where its files are, if they were kept.
    manifest : dict
        The resolved config, the inputs' digests and the build.
    computed : int
        The number of rows that `simulate` had to compute.
    """

    #: What `simulate` was given, for `rerun`.
    _given: tuple[_engine.Design, _Functions] | None = None

    def __init__(self, folder: FilePath) -> None:
        path = Path(checked_path("folder", folder))
        try:
            others = [own for name in _FILES if (own := path / name).exists()]
            self._take([(own.name, own.read_bytes()) for own in (path / "manifest.json", *others)])
        except (OSError, ValueError) as error:
            raise ValueError(f"{path} holds no finished study: {error}") from None
        self.folder: Path | None = path

    def _take(self, texts: list[tuple[str, bytes]]) -> None:
        self._files = Files(texts)
        self.manifest: dict[str, Any] = json.loads(self._files.text("manifest"))
        self.folder = None
        self.computed = 0

    def __getstate__(self) -> dict[str, Any]:
        """Functions often cannot be pickled."""
        return {**vars(self), "_given": None}

    def rerun(self, row: int | None = None) -> NDArray[np.int64]:
        """Computes a row of `replicates` again, by default the first that failed.

        Its functions get the same data and seed, and what they raise is raised here, for the
        debugger. It returns each curve's cluster from 0, or -1. Nothing is stored.
        """
        if self._given is None:
            raise ValueError(
                "a study that was opened has no functions; run `simulate` on its folder"
            )
        rows = list(csv.DictReader(io.StringIO(self._files.text("replicates"), newline="")))
        failed = [position for position, own in enumerate(rows) if own["status"] == "failed"]
        if row is None and not failed:
            raise ValueError("no row failed; give the position of one in `replicates`")
        if row is not None and row not in range(len(rows)):
            raise ValueError(f"`row` must be a position in `replicates`, from 0 to {len(rows) - 1}")
        design, functions = self._given
        raising = _listed(functions, lambda _, own: ("", partial(own, catching=False)))
        labels = _engine.run_row(design, raising, rows[failed[0] if row is None else row])
        return np.array(labels, dtype=np.int64) - 1

    @cached_property
    def replicates(self) -> Table:
        """A row for each scenario, replicate and method, with its status and metrics."""
        return self._files.table("replicates")

    @cached_property
    def summary(self) -> Table:
        """Each scenario, method and metric: the mean, its standard error and the quartiles."""
        return self._files.table("summary")

    @cached_property
    def differences(self) -> Table:
        """The paired differences between methods, with their 95% intervals."""
        return self._files.table("differences")

    @cached_property
    def timings(self) -> Table:
        """Each method's mean seconds for a data set."""
        return self._files.table("timings")

    @cached_property
    def messages(self) -> Table:
        """What was done to data sets, and what methods said on rows that succeeded; or None."""
        return self._files.table("messages")

    @property
    def report(self) -> str:
        """The report, as one self-contained HTML page. A shard has none."""
        return self._files.text("report")

    def __repr__(self) -> str:
        methods = ", ".join(method["name"] for method in self.manifest["methods"])
        return f"<Study of {methods}{f' in {self.folder}' if self.folder else ''}>"

    def _repr_html_(self) -> str | None:
        return self._files.framed_report()


def simulate(
    config: FilePath | Mapping[str, Any] | None = None,
    *,
    methods: Mapping[str, Any] | None = None,
    generators: Mapping[str, Callable[..., Any]] | None = None,
    metrics: Mapping[str, Callable[..., Any]] | None = None,
    out: FilePath | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    versions: Mapping[str, str] | None = None,
    fresh: bool = False,
    retry_failed: bool = False,
    shard: str | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], object] | bool | None = None,
) -> Study:
    """Runs a simulation study, or carries on with one. This is `kmodels sim`.

    Ctrl-C stops it, and the rows so far stay in `out`. A function that has been edited, or whose
    globals have changed, has its rows computed again.

    Parameters
    ----------
    config
        A file, or a dict with the same keys. Without one, it is the paper's study.
    methods
        Further kinds of method, by name: scikit-learn clusterers, or functions `(x, k)` that
        return a label for each row of `x`. A function also gets `rng`, `seed`, `times`,
        `channels`, `covariates` and `known` if it names them, and its table's `options`. It may
        return a dict of `labels` and any of `values`, `means`, `mean_times` and `memberships`.
    generators
        Further kinds of data, by name: functions `(rng, **options)` that return the times, the
        values and each curve's true group. The values may be a dict of channels by name, and a
        fourth item a dict of covariates. A dict of `times`, `values` and `groups` may also have
        `covariates`, and the true `means` with their `mean_times`.
    metrics
        Custom metrics, by name: functions `(x, truth, answer)` that return a number. The answer
        is a dict like a method's, with labels from 0. A function also gets `true_means` and what
        a method does, if it names them. A `custom_metrics` table of its name may say more.
    out
        The study's folder. Without it, nothing is kept to carry on from.
    replicates, seed, set
        Changes to the config. `set` has dotted keys, as in `{"data.n": [100, 400]}`.
    versions
        By name, a text that stands for a function in place of its digest. Change it when the
        function changes.
    fresh, retry_failed
        Compute every row again, or those that failed.
    shard
        Such as "2/8", to be joined by `kmodels merge`.
    threads
        One per core by default, but one with `methods`, whose calls take turns and would be
        timed while they wait. The rows are the same on any number.
    progress
        A function of the rows done and the rows to do, or whether to show a bar. By default a
        notebook or a terminal gets one after a second.

    Examples
    --------
    >>> def by_first_coordinate(x, k):
    ...     return x[:, 0].argsort().argsort() * k // len(x)
    >>> config = {"replicates": 3, "data": {"q": 0.05}, "methods": [{"kind": "kmodels"}]}
    >>> study = simulate(config, methods={"mine": by_first_coordinate})
    >>> study
    <Study of kmodels, mine>
    >>> len(study.replicates["ari"])
    6
    """
    own_methods = {name: Method(name, each) for name, each in _table("methods", methods).items()}
    own_generators = {
        name: Generator(name, each) for name, each in _table("generators", generators).items()
    }
    own_metrics = {name: Metric(name, each) for name, each in _table("metrics", metrics).items()}
    functions = own_methods, own_generators, own_metrics
    versions = _table("versions", versions)
    if unknown := versions.keys() - {*own_methods, *own_generators, *own_metrics}:
        raise ValueError(
            f"`versions` names `{min(unknown)}`, which is no method or generator, and no metric"
        )
    if not isinstance(progress, bool | None) and not callable(progress):
        raise WrongType(
            "`progress` must be True, False, or a function of the rows done and the rows to do"
        )

    def versioned(name: str, function: Method | Generator | Metric) -> tuple[str, Any]:
        return _version(name, function.subject, versions, is_kept=out is not None), function

    shorthands = {"replicates": replicates, "seed": seed}
    changes = _table("set", set) | {key: n for key, n in shorthands.items() if n is not None}
    design = _design(config, changes)
    running: _engine.Running = {
        "folder": None if out is None else checked_path("out", out),
        "shard": None if shard is None else str(shard),
        "fresh": bool(fresh),
        "retry_failed": bool(retry_failed),
        "threads": 1 if threads is None and own_methods else checked_threads(threads),
    }
    bar = Bar(is_asked=progress is True)
    has_bar = is_watched() if progress is None else progress
    on_progress = progress if callable(progress) else bar if has_bar else None
    with closing(bar):
        outcome = _engine.simulate(design, _listed(functions, versioned), running, on_progress)
    if out is None:
        study = Study.__new__(Study)
        study._take(outcome["texts"])
    else:
        study = Study(out)
    study.computed = outcome["computed"]
    study._given = design, functions
    warn([doubt for own in own_methods.values() for doubt in own.doubts])
    warn(outcome["warnings"])
    return study


def _listed(
    functions: _Functions, versioned: Callable[[str, Any], tuple[str, Any]]
) -> _engine.FunctionLists:
    methods, generators, metrics = (
        [(name, *versioned(name, own)) for name, own in kind.items()] for kind in functions
    )
    return methods, generators, metrics


def _table(name: str, table: Mapping[str, Any] | None) -> dict[str, Any]:
    if table is None:
        return {}
    if not isinstance(table, Mapping) or not all(isinstance(key, str) for key in table):
        raise WrongType(f"`{name}` must be a dict whose keys are names")
    return dict(table)


def _design(config: Any, changes: Mapping[str, Any]) -> _engine.Design:
    is_table = isinstance(config, Mapping)
    return {
        "file": None if is_table or config is None else checked_path("config", config),
        "config": to_json(config) if is_table else None,
        "changes": to_json(changes),
        "lacks_data": config is None or (is_table and "data" not in config),
    }


def _version(name: str, subject: object, versions: Mapping[str, str], is_kept: bool) -> str:
    if name in versions:
        return str(versions[name])
    if not is_kept:
        return "not kept"
    # Only a study in a folder pays for importing this.
    from ._digest import Opaque, digest

    try:
        return digest(subject)
    except Opaque as reason:
        message = (
            f"An edit of `{name}` could go unnoticed ({reason}), so its rows are computed on every "
            f"run. To keep them, give versions={{{name!r}: '1'}}, and change that when it changes."
        )
        warn(message)
        return f"unknown {os.urandom(16).hex()}"
