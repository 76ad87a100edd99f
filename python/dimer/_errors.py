"""The exceptions and the warning of the package."""

import sys
import warnings
from collections.abc import Hashable
from types import FrameType
from typing import NamedTuple


class Witness(NamedTuple):
    """Why a matching cannot be large.

    Once `remove` is taken out, each of `odd_components` has a vertex to spare, and
    each vertex of `remove` can take only one of those.
    """

    remove: list[Hashable]
    odd_components: list[list[Hashable]]


class DimerError(Exception):
    """The base of the package's own exceptions."""


class InputError(DimerError, ValueError):
    """The graph, the matrix or a keyword's value is wrong."""


class InfeasibleError(DimerError, ValueError):
    """No such matching exists; `witness` shows why."""

    def __init__(self, message: str, witness: Witness | None = None) -> None:
        super().__init__(message)
        self.witness = witness


class RejectedError(DimerError):
    """A certificate does not prove its claim."""


class LimitError(DimerError):
    """The work stopped short, at a limit or at a dead end of a heuristic.

    `bound` is a total that no matching beats, if one is known.
    """

    def __init__(self, message: str, bound: float | None = None) -> None:
        super().__init__(message)
        self.bound = bound


class TimeLimitError(LimitError, TimeoutError):
    """The time that `timeout` allowed is up."""


class WorkerError(DimerError, RuntimeError):
    """The worker process could not start, or died at its work."""


class DimerWarning(UserWarning):
    """The answer may be to another problem than yours, or less than you asked for."""


def warn(message: str, *, strict: bool = False) -> None:
    """Warn at the line that called the package, or if `strict` raise."""
    if strict:
        raise InputError(f"strict=True stops at a warning: {message}")
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    warnings.warn(message, DimerWarning, stacklevel=level)
