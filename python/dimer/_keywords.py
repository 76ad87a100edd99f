"""The keywords, which are the flags of docs/commands.md with underscores."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any, Literal, TypeAlias, TypedDict

from ._inputs import StrPath
from ._results import Result

Columns: TypeAlias = str | Sequence[Hashable]
Cost: TypeAlias = float | Decimal
Match: TypeAlias = Literal["perfect", "maximum", "any"]


class Running(TypedDict, total=False):
    """What every function takes. A `timeout` that is a number is in seconds."""

    threads: int | None
    seed: int | None
    timeout: float | timedelta | str | None
    strict: bool
    timing: bool


class Decoding(Running, total=False):
    """How a file is written."""

    format: str | None
    header: Literal["none", "top", "side", "both"] | None
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    sheet: str | None


class Reading(Decoding, total=False):
    """What the graph is. `weight` names the attribute of a NetworkX graph that holds the cost."""

    weight: Hashable
    columns: Columns | None
    metric: Literal["euclidean", "manhattan", "haversine", "mahalanobis"] | None
    group: Hashable
    bipartite: bool
    zero_absent: bool
    zero_cost: bool
    combine: Literal["sum", "mean", "min", "max"] | None
    mutual: bool
    covariates: Columns | None
    id: Hashable
    missing: Literal["drop", "mean"] | None
    limit: Cost | None
    caliper: Mapping[Any, Cost] | str | Sequence[str] | None
    exact: Columns | None
    avoid: StrPath | Result | Iterable[Any] | None


class Capacities(TypedDict, total=False):
    """How many pairs each vertex is in: a dict, a Series, a DataFrame of two columns, or a path."""

    capacity: StrPath | Iterable[Any] | None


class Verifying(Reading, Capacities, total=False):
    """The keywords of `verify`."""


class Goal(Capacities, total=False):
    """Which matching is the best."""

    match: Match | None
    pairs: int | None
    maximize: bool
    ratio: int | None
    unmatched_cost: Cost | None
    bottleneck: bool


class Solving(Reading, Goal, total=False):
    """The keywords of `solve`. A `certificate` is a path to write the proof to, and `annotate` may be."""

    annotate: bool | StrPath | None
    method: Literal["exact", "bootstrap", "bp"] | None
    lp: Literal["flow", "bp"] | None
    best: int | None
    certificate: StrPath | None
    trace: bool


class Relaxing(Reading, total=False):
    """The keywords of `relax`."""

    lp: Literal["flow", "bp"] | None
    maximize: bool


class Weighing(Reading, total=False):
    """What a matching weighs."""

    weighted: bool
    temperature: float | None


class Counting(Weighing, total=False):
    """The keywords of `count`, `marginals` and `sample`."""

    method: Literal["auto", "exact", "bp", "bootstrap", "estimate", "mcmc"] | None
    gamma: float | None
    monomers: bool
    fugacity: float | None
    steps: float | None
    particles: int | None
    memory: float | None


class Drawing(Counting, Goal, total=False):
    """The keywords of `draw`."""

    show: Literal["matching", "relaxation", "marginals", "balance"] | None
