"""Lists of edges and NetworkX graphs, as arrays."""

import math
import numbers
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Context, Decimal
from typing import TYPE_CHECKING, Any

from ._errors import InputError, warn
from ._source import DECIMAL_EDGES, FLOAT_EDGES, INT_EDGES, Source
from ._vertices import Labelled

if TYPE_CHECKING:
    import networkx as nx

# Every integer below this is the shortest decimal of its float.
EXACT_FLOATS = 2**53
# The command line takes no number with more digits.
_FRACTIONS = Context(prec=800)


class Edges:
    """Numbered vertices, and the two ends and the cost of each edge."""

    def __init__(self, vertices: Labelled, ends: list[int], costs: list[Any]) -> None:
        self.vertices = vertices
        self.ends = ends
        self.costs = costs

    def source(self, *, strict: bool = False) -> Source:
        """Return the edges as bytes, with their costs in the quickest form that is exact."""
        kind, data = self._pack(strict)
        return Source("the graph", kind, self.vertices, data, array("i", self.ends).tobytes())

    def _pack(self, strict: bool) -> tuple[int, bytes]:
        costs = self.costs
        try:
            return INT_EDGES, array("q", costs).tobytes()
        except (TypeError, OverflowError):
            pass
        types = set(map(type, costs))
        exact = all(issubclass(kind, float | int) for kind in types) and (
            all(issubclass(kind, float) for kind in types)
            or all(abs(cost) < EXACT_FLOATS for cost in costs if isinstance(cost, int))
        )
        if exact and not any(map(math.isnan, costs)):
            return FLOAT_EDGES, array("d", costs).tobytes()
        words = []
        for e, cost in enumerate(costs):
            try:
                words.append(cost_text(cost, strict=strict))
            except InputError as error:
                [pair] = self.vertices.pairs_at(self.ends[2 * e : 2 * e + 2])
                raise InputError(f"the edge {pair!r}: {error}") from None
        return DECIMAL_EDGES, " ".join(words).encode()


class Editable:
    """A graph that the package itself holds."""

    def _edges(self) -> Edges:
        raise NotImplementedError


def cost_text(cost: object, *, strict: bool = False) -> str:
    """Return a cost in decimal, or "inf" for no edge."""
    if isinstance(cost, numbers.Rational):
        top, bottom = int(cost.numerator), int(cost.denominator)
        if 10 ** bottom.bit_length() % bottom == 0:
            return str(_FRACTIONS.divide(top, bottom))
        warn("a fraction that no decimal equals is rounded: multiply the costs by their denominator", strict=strict)
    elif not isinstance(cost, numbers.Real | Decimal) and getattr(cost, "dtype", None) != "bool":
        raise InputError(f"the cost {cost!r} is not a real number")
    number = cost if isinstance(cost, Decimal) else Decimal(repr(float(cost)))  # type: ignore[arg-type]
    if number.is_nan():
        raise InputError("the cost is NaN; for no edge, use inf")
    return "inf" if number.is_infinite() else str(number)


def from_tuples(edges: Iterable[Sequence[Any]], weight: Hashable, *, bipartite: bool) -> Edges:
    """Number the ends of (u, v) or (u, v, cost). With two sides, each u is on the left."""
    rows: dict[Hashable, int] = {}
    columns: dict[Hashable, int] = {} if bipartite else rows
    ends, costs, width = [], [], 0
    for edge in edges:
        if type(edge) is not tuple or len(edge) != width or not width:
            edge = _check_edge(edge, width)
            width = len(edge)
        ends.append(rows.setdefault(edge[0], len(rows)))
        ends.append(columns.setdefault(edge[1], len(columns)))
        costs.append(edge[2] if width == 3 else 1)
    if weight is None:
        costs = [1] * len(costs)
    elif costs and isinstance(costs[0], dict):
        costs = [data.get(weight, 1) if isinstance(data, dict) else data for data in costs]
    if not bipartite:
        return Edges(Labelled(list(rows)), ends, costs)
    ends[1::2] = [len(rows) + column for column in ends[1::2]]
    return Edges(Labelled([*rows, *columns], len(rows)), ends, costs)


def with_costs(costs: Mapping[Any, object]) -> Iterable[tuple[object, ...]]:
    """Yield the edges of a dict from pairs to costs."""
    for pair, cost in costs.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or isinstance(cost, Iterable):
            raise InputError(f"a dict must map (u, v) to a cost, not {pair!r:.40} to {cost!r:.40}")
        yield (*pair, cost)


def _check_edge(edge: object, width: int) -> tuple[Any, ...]:
    is_row = isinstance(edge, Iterable) and not isinstance(edge, str | bytes | Mapping)
    cells = tuple(edge) if is_row else ()  # type: ignore[arg-type]
    if len(cells) not in (2, 3):
        raise InputError(f"an edge is (u, v) or (u, v, cost), not {edge!r:.60}; a matrix must be a NumPy array")
    if width not in (0, len(cells)):
        raise InputError(f"some edges have a cost and some have none, as at {edge!r:.60}")
    return cells


def from_networkx(graph: "nx.Graph[Any]", weight: Hashable, left: Iterable[Hashable] = ()) -> Edges:
    """List the edges of any kind of graph. One that lacks `weight` costs 1, as in NetworkX."""
    index = {node: v for v, node in enumerate(left)}
    count = len(index)
    for node in graph:
        index.setdefault(node, len(index))
    ends: list[int] = []
    costs = []
    directed, multiple = graph.is_directed(), graph.is_multigraph()
    for node, neighbours in graph.adjacency():
        u = index[node]
        for other, data in neighbours.items():
            v = index[other]
            if v <= u and not directed:
                continue
            if multiple:
                ends += (u, v) * len(data)
                costs += [parallel.get(weight, 1) for parallel in data.values()]
            else:
                ends += (u, v)
                costs.append(data.get(weight, 1))
    return Edges(Labelled(list(index), count if count < len(index) else 0), ends, costs)


def left_side(graph: "nx.Graph[Any]") -> list[Hashable]:
    """Return the nodes whose attribute "bipartite" is 0, if it divides the graph."""
    sides = {}
    for node, side in graph.nodes(data="bipartite"):
        if side not in (0, 1):
            return []
        sides[node] = side
    if any(sides[u] == sides[v] for u, v in graph.edges()):
        return []
    return [node for node, side in sides.items() if side == 0]
