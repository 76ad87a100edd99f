"""Find, prove, count and sample matchings.

>>> import dimer
>>> dimer.solve([("a", "b", 5), ("b", "c", 1), ("c", "d", 4)])
Result(status='optimal', cost=9, pairs=[('a', 'b'), ('c', 'd')])

The work is done by the `dimer` binary that the package carries, and keywords are its flags.
NetworkX imports this package at its own start, so NumPy and pandas are imported only where
they are needed.
"""

from typing import TYPE_CHECKING

from ._assignment import linear_sum_assignment
from ._counting import count, loops, marginals, sample
from ._drawing import draw
from ._errors import (
    DimerError,
    DimerWarning,
    InfeasibleError,
    InputError,
    LimitError,
    RejectedError,
    TimeLimitError,
    Witness,
    WorkerError,
)
from ._hafnian import hafnian, permanent
from ._results import Certificate, Count, Marginals, Picture, Relaxation, Result, Samples
from ._solver import Solver
from ._solving import inspect, relax, solve, verify
from ._worker import close

__all__ = [
    "Certificate",
    "Count",
    "DimerError",
    "DimerWarning",
    "InfeasibleError",
    "InputError",
    "LimitError",
    "Marginals",
    "Picture",
    "RejectedError",
    "Relaxation",
    "Result",
    "Samples",
    "Solver",
    "TimeLimitError",
    "Witness",
    "WorkerError",
    "close",
    "count",
    "draw",
    "hafnian",
    "inspect",
    "linear_sum_assignment",
    "loops",
    "marginals",
    "permanent",
    "relax",
    "sample",
    "solve",
    "verify",
]

if not TYPE_CHECKING:  # or else every misspelt name would have a type

    def __getattr__(name: str) -> str:
        """Look up `__version__` on demand, which takes longer than the import."""
        if name != "__version__":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib.metadata import version

        return version("dimer-matching")


__version__: str
