"""Calls users' code for a study: seeded, and with a failure as text."""

from __future__ import annotations

import contextlib
import functools
import os
import random
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

_MAX_FRAMES = 4

# The global generators are shared, so studies on several threads take turns.
_turn = threading.RLock()


def _renew_turn() -> None:
    global _turn
    _turn = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_turn)


@contextlib.contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seeds the global generators, and leaves Python's and NumPy's as it found them."""
    with _turn:
        python_state, numpy_state = random.getstate(), np.random.get_state()
        random.seed(seed)
        np.random.seed(seed)
        if "numba" in sys.modules:
            _numbas_seeding()(seed)
        try:
            yield
        finally:
            random.setstate(python_state)
            np.random.set_state(numpy_state)


@functools.cache
def _numbas_seeding() -> Callable[[int], None]:
    """Compiled code has generators of its own, which only compiled code can seed."""

    def seed_both(seed: int) -> None:
        random.seed(seed)
        np.random.seed(seed)

    compiled: Callable[[int], None] = sys.modules["numba"].njit(seed_both)
    return compiled


def attempt(work: Callable[[], Any], catching: bool) -> Any:
    """Its result, or the reason why its row fails."""
    if not catching:
        return work()
    try:
        return work()
    except (Exception, SystemExit) as error:
        if _comes_from_ctrl_c(error):
            raise KeyboardInterrupt from error
        return one_line(f"{type(error).__name__}: {error}{_place_of(error)}")


def _comes_from_ctrl_c(error: BaseException | None) -> bool:
    """Compiled code turns it into another error."""
    seen = []
    while error is not None and error not in seen:
        if isinstance(error, KeyboardInterrupt):
            return True
        seen.append(error)
        error = error.__cause__ or error.__context__
    return False


def _place_of(error: BaseException) -> str:
    """The first and the last frames of its traceback, without our own."""
    frames = [
        f"{frame.name} at {os.path.basename(frame.filename)}:{frame.lineno}"
        for frame in traceback.extract_tb(error.__traceback__)
        if os.path.dirname(frame.filename) != os.path.dirname(__file__)
    ]
    if len(frames) > 2 * _MAX_FRAMES:
        frames[_MAX_FRAMES:-_MAX_FRAMES] = ["…"]
    return f" (in {' > '.join(frames)})" if frames else ""


def one_line(text: str) -> str:
    return " ".join(text.encode(errors="replace").decode().split())
