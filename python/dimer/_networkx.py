"""The NetworkX backend, which NetworkX finds through the entry points in pyproject.toml."""

import math
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from . import _worker
from ._edges import Edges, from_networkx
from ._errors import InfeasibleError, InputError
from ._solving import ANY, MAXIMUM, question, solve_by_command
from ._source import INT_EDGES
from ._vertices import Pair

if TYPE_CHECKING:
    import networkx as nx

_FUNCTIONS = ("max_weight_matching", "min_weight_matching", "minimum_weight_full_matching")


def describe() -> dict[str, object]:
    """Tell NetworkX what the backend has. Every import of NetworkX calls this."""
    return {
        "backend_name": "dimer",
        "project": "dimer-matching",
        "package": "dimer",
        "short_summary": "Fast weighted matchings, each checked in exact arithmetic.",
        "functions": {function: {} for function in _FUNCTIONS},
    }


def convert_from_nx(graph: "nx.Graph[Any]", *_: object, **__: object) -> "nx.Graph[Any]":
    """Return the graph itself: each call reads it afresh, so no copy can go stale."""
    # NetworkX would else keep the graph in its own cache, and warn of that at each call.
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("dimer", None)
    return graph


def convert_to_nx(result: object, *, name: str | None = None) -> object:
    """Return a result, which is in NetworkX's form already."""
    return result


def on_start_tests(_: object) -> None:
    """Let NetworkX's tests use its own code for what the backend lacks, such as is_matching."""
    import networkx as nx

    nx.config.fallback_to_nx = True


def _best(edges: Edges, match: int, *, maximize: bool, absent: float | None = None) -> list[Pair]:
    """Solve. An infinite weight is refused, unless it is `absent`, which means no edge."""
    source = edges.source()
    if source.kind != INT_EDGES:
        for weight in (math.inf, -math.inf):
            if weight != absent and weight in edges.costs:
                raise InputError(f"an edge has the weight {weight}")
    status, reply = _worker.ask(_worker.SOLVE, [question(match, maximize=maximize), *source.parts(named=False)])
    if status != _worker.ANSWER:
        return solve_by_command(source, {"match": "any" if match == ANY else "maximum", "maximize": maximize}).pairs
    return edges.vertices.pairs_at(memoryview(reply[0]).cast("q"))


def max_weight_matching(G: "nx.Graph[Any]", maxcardinality: bool = False, weight: Hashable = "weight") -> set[Pair]:
    """Return the heaviest matching, or the heaviest of the largest."""
    edges = from_networkx(G, weight)
    if maxcardinality:
        return set(_best(edges, MAXIMUM, maximize=True))
    return set(_best(edges, ANY, maximize=True, absent=-math.inf))


def min_weight_matching(G: "nx.Graph[Any]", weight: Hashable = "weight") -> set[Pair]:
    """Return the lightest of the largest matchings."""
    return set(_best(from_networkx(G, weight), MAXIMUM, maximize=False))


def minimum_weight_full_matching(
    G: "nx.Graph[Any]", top_nodes: Iterable[Hashable] | None = None, weight: Hashable = "weight"
) -> dict[Hashable, Hashable]:
    """Return the partner of each node in the lightest matching that covers the smaller side."""
    import networkx as nx

    top = set(nx.bipartite.sets(G, backend="networkx")[0] if top_nodes is None else top_nodes)
    if not top <= G.nodes.keys():
        raise nx.NetworkXError("top_nodes has a node that is not in the graph")
    edges = _across(from_networkx(G, weight, [node for node in G if node in top]), len(top))
    wanted = min(len(top), len(G) - len(top))
    pairs = _best(edges, MAXIMUM, maximize=False, absent=math.inf)
    if len(pairs) < wanted:
        raise InfeasibleError("cost matrix is infeasible", solve_by_command(edges.source(), {"pairs": wanted}).witness)
    return dict(pairs) | {v: u for u, v in pairs}


def _across(edges: Edges, left: int) -> Edges:
    """Keep what the biadjacency matrix holds: the edges from the first `left` nodes to the rest."""
    kept = [e for e in range(len(edges.costs)) if edges.ends[2 * e] < left <= edges.ends[2 * e + 1]]
    if len(kept) == len(edges.costs):
        return edges
    ends = [end for e in kept for end in edges.ends[2 * e : 2 * e + 2]]
    return Edges(edges.vertices, ends, [edges.costs[e] for e in kept])
