"""The functions of ../src. A `str` of options is JSON, and `bytes` are native doubles."""

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, TypeAlias, TypedDict

_Path: TypeAlias = str | PathLike[str]
_Named: TypeAlias = tuple[str, str, Callable[[Any], Any]]
# The methods, the generators and the metrics.
FunctionLists: TypeAlias = tuple[list[_Named], list[_Named], list[_Named]]
_Estimated: TypeAlias = tuple[float, float, float, str, str | None]
_Timed: TypeAlias = list[tuple[str, float]]

class Packed(TypedDict):
    name: str
    time_label: str | None
    value_label: str | None
    origin: float | None
    ids: list[str]
    lengths: list[int]
    times: bytes
    values: bytes

class Origin(TypedDict):
    source: str
    notes: list[str]
    warnings: list[str]

class Read(TypedDict):
    channels: list[Packed]
    origin: Origin
    truth: list[float | None] | None
    spellings: list[tuple[float, str]]

class GivenTruth(TypedDict):
    file: _Path | None
    column: str | None
    ids: list[str] | None
    texts: list[str]
    order: list[str]

class Asked(TypedDict):
    method: str
    method_options: str
    k: tuple[int, int]
    options: str
    threads: int | None
    known: GivenTruth | None
    known_scale: str

class Panel(TypedDict):
    title: str
    lines: list[tuple[bytes, str, str]]
    band: tuple[list[list[float]], str] | None
    marks: list[float]

class Drawing(TypedDict):
    x_label: str
    y_label: str
    is_log_x: bool
    is_log_y: bool
    legend: list[tuple[str, str]]
    panels: list[Panel]

class Fitted(TypedDict):
    texts: list[tuple[str, bytes]]
    drawings: list[tuple[str, Drawing]]
    choice: str
    findings: list[str]
    warnings: list[str]
    notes: list[str]

class Functions(TypedDict):
    times: list[float]
    means: list[list[float]]
    beta: list[float] | None

class Levels(TypedDict):
    model: str
    labels: list[int | None]
    scores: list[float]
    seen: list[float]
    inertia: float
    centres: list[list[float]]
    amounts: list[_Estimated | None]
    timings: list[_Timed | None]
    channels: list[Functions]
    warnings: list[str]
    notes: list[str]

class Predicted(TypedDict):
    positions: list[int | None]
    labels: list[int]
    seen: list[float] | None
    scores: list[float]
    memberships: list[list[float]] | None
    amounts: list[_Estimated] | None
    timings: list[_Timed] | None
    notes: list[str]
    warnings: list[str]

class Design(TypedDict):
    file: _Path | None
    config: str | None
    changes: str
    lacks_data: bool

class Running(TypedDict):
    folder: _Path | None
    shard: str | None
    fresh: bool
    retry_failed: bool
    threads: int | None

class Question(TypedDict):
    width: int
    values: bytes
    times: bytes
    channels: list[tuple[str, int]]
    covariates: list[tuple[str, list[float]]]
    known: list[float | None]
    k: int
    seed: int
    options: str

class Case(TypedDict):
    data: Question
    truth: list[float]
    labels: list[int]
    values: list[tuple[str, float]]
    means: list[list[float]]
    true_means: list[list[float]]
    mean_times: list[float]
    memberships: list[list[float]]

class Outcome(TypedDict):
    computed: int
    texts: list[tuple[str, bytes]]
    warnings: list[str]

VERSION: str

def run(arguments: Sequence[str]) -> int: ...
def read_curves(
    files: Sequence[_Path], options: str, truth_column: str | None, level_order: list[str]
) -> Read: ...
def role_of_heading(name: str) -> str | None: ...
def unguard_cell(text: str) -> str: ...
def fit(
    channels: list[Packed],
    asked: Asked,
    truth: GivenTruth | None,
    origin: Origin,
    folder: _Path | None,
) -> Fitted: ...
def fit_levels(channels: list[Packed], asked: Asked) -> Levels: ...
def predict(model: str, channels: list[Packed], blank: list[str]) -> Predicted: ...
def inertia(model: str, channels: list[Packed], centres: list[list[float]]) -> float: ...
def load_model(path: _Path) -> str: ...
def save_model(model: str, path: _Path) -> None: ...
def simulate(
    design: Design,
    functions: FunctionLists,
    running: Running,
    on_progress: Callable[[int, int], object] | None,
) -> Outcome: ...
def run_row(design: Design, functions: FunctionLists, cells: dict[str, str]) -> list[int]: ...
