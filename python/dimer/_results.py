"""What the functions return. `details` has further members of the command's JSON."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ._errors import Witness
from ._inputs import StrPath
from ._vertices import Pair

if TYPE_CHECKING:
    import pandas as pd

# A repr shows this many items of a list, and digits of a count.
_SHOWN_ITEMS = 4
_SHOWN_DIGITS = 60


def _brief(items: Sequence[object]) -> str:
    if len(items) <= _SHOWN_ITEMS:
        return repr(items)
    return f"{repr(items[:_SHOWN_ITEMS])[:-1]}, ... {len(items)} in all]"


def _frame(pairs: Sequence[Pair], **columns: Sequence[object]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame({"u": [u for u, _ in pairs], "v": [v for _, v in pairs], **columns})


@dataclass(frozen=True, repr=False)
class Certificate:
    """A proof, as the JSON that `dimer verify` reads."""

    data: bytes

    def save(self, path: StrPath) -> None:
        """Write the proof to a file."""
        Path(path).write_bytes(self.data)

    def __repr__(self) -> str:
        return f"<Certificate of {len(self.data)} bytes>"


@dataclass(repr=False)
class Result:
    """A matching, or the reason why there is none.

    A cost is an int if it is whole, and otherwise the nearest float; `exact_cost` has
    every digit. `costs` are those of `pairs`.
    """

    status: Literal["optimal", "feasible", "infeasible"]
    cost: float | None
    pairs: list[Pair]
    costs: list[float]
    unmatched: list[Any]
    exact_cost: Decimal | None = None
    bound: float | None = None
    tolerance: float = 0
    witness: Witness | None = None
    reason: str | None = None
    objective: float | None = None
    worst: float | None = None
    dropped: list[Any] = field(default_factory=list)
    annotated: "pd.DataFrame | None" = field(default=None, compare=False)
    solutions: "list[Result]" = field(default_factory=list)
    notes: list[str] = field(default_factory=list, compare=False)
    details: dict[str, Any] = field(default_factory=dict, compare=False)
    _proof: Certificate | Callable[[], Certificate | None] | None = field(default=None, compare=False)

    @property
    def certificate(self) -> Certificate | None:
        """The proof for `verify`, unless the result is unproven or comes from a Solver."""
        if callable(self._proof):
            self._proof = self._proof()
        return self._proof

    def to_frame(self) -> "pd.DataFrame":
        """Return the columns u, v and cost."""
        return _frame(self.pairs, cost=self.costs)

    @property
    def balance(self) -> "pd.DataFrame | None":
        """With `group`, each covariate's standardised mean difference before and after matching."""
        import pandas as pd

        rows = self.details.get("balance")
        return None if rows is None else pd.DataFrame.from_dict(rows, orient="index", dtype=float)

    def __repr__(self) -> str:
        if self.status == "infeasible":
            return f"Result(status='infeasible', reason={self.reason!r})"
        unmatched = f", unmatched={_brief(self.unmatched)}" if self.unmatched else ""
        return f"Result(status={self.status!r}, cost={self.cost}, pairs={_brief(self.pairs)}{unmatched})"


@dataclass(repr=False)
class Relaxation:
    """The best fractional perfect matching: each of `pairs` has a share `x` of 0.5 or 1."""

    value: float
    integral: bool
    pairs: list[Pair]
    x: list[float]
    costs: list[float]
    duals: dict[Any, float]
    half_cycles: list[list[Any]]
    notes: list[str]
    details: dict[str, Any]

    def to_frame(self) -> "pd.DataFrame":
        """Return the columns u, v, cost and x."""
        return _frame(self.pairs, cost=self.costs, x=self.x)

    def __repr__(self) -> str:
        return f"Relaxation(value={self.value}, integral={self.integral}, half_cycles={_brief(self.half_cycles)})"


@dataclass(repr=False)
class _Finding:
    kind: Literal["exact", "estimate", "approximation"]
    algorithm: str
    std_error: float | None
    notes: list[str]
    details: dict[str, Any]


@dataclass(repr=False)
class Count(_Finding):
    """The number of matchings, or their total weight Z.

    `count` is None unless it is known as a whole number. `log_lower` and `log_upper`
    are proven bounds on `log_z`.
    """

    count: int | None
    log_z: float
    log_lower: float
    log_upper: float
    by_size: list[int | Decimal] | None
    witness: Witness | None

    def __repr__(self) -> str:
        if self.count is not None and self.count < 10**_SHOWN_DIGITS:
            return f"Count(count={self.count}, kind={self.kind!r})"
        count = "" if self.count is None else f"count={Decimal(self.count):.9e}, "
        error = "" if self.std_error is None else f", std_error={self.std_error:.2g}"
        return f"Count({count}log_z={self.log_z}, kind={self.kind!r}{error})"


@dataclass(repr=False)
class Marginals(_Finding):
    """The probability `p` that each of `pairs` is matched. `marginals[u, v]` is that of one."""

    pairs: list[Pair]
    p: list[float]
    _ordered: bool = False  # whether (u, v) and (v, u) are different pairs
    _by_pair: dict[Pair, float] = field(default_factory=dict, compare=False)

    def __getitem__(self, pair: Pair) -> float:
        if not self._by_pair:
            for (u, v), p in zip(self.pairs, self.p, strict=True):
                for key in [(u, v)] if self._ordered else {(u, v), (v, u)}:
                    self._by_pair[key] = self._by_pair.get(key, 0) + p
        return self._by_pair[pair]

    def to_frame(self) -> "pd.DataFrame":
        """Return the columns u, v and p."""
        return _frame(self.pairs, p=self.p)

    def __repr__(self) -> str:
        return f"Marginals(kind={self.kind!r}, pairs={_brief(self.pairs)}, p={_brief(self.p)})"


@dataclass(repr=False)
class Samples(_Finding, Sequence[list[Pair]]):
    """Random matchings: a sequence of lists of pairs."""

    samples: list[list[Pair]]

    def __getitem__(self, index: Any) -> Any:  # noqa: ANN401
        return self.samples[index]

    def __len__(self) -> int:
        return len(self.samples)

    def to_frame(self) -> "pd.DataFrame":
        """Return the columns u, v and sample, which counts from 0."""
        numbers = [k for k, pairs in enumerate(self.samples) for _ in pairs]
        return _frame([pair for pairs in self.samples for pair in pairs], sample=numbers)

    def __repr__(self) -> str:
        first = f", the first {_brief(self.samples[0])}" if self.samples else ""
        return f"Samples(kind={self.kind!r}, {len(self)} matchings{first})"


@dataclass(repr=False)
class Picture:
    """A picture, which a notebook shows. `data` is the content of its file."""

    format: Literal["svg", "png"]
    data: bytes
    title: str
    notes: list[str]

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None

    def _repr_png_(self) -> bytes | None:
        return self.data if self.format == "png" else None

    def __repr__(self) -> str:
        return f"<Picture in {self.format.upper()}: {self.title}>"
