"""Tells what kind of graph the caller has passed. It imports no library to do so."""

import numbers
import os
import sys
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, TypeAlias

from . import _edges
from ._errors import InputError, warn
from ._source import PATH, Source
from ._vertices import Vertices

StrPath: TypeAlias = str | os.PathLike[str]
# A path, a NetworkX graph, a DataFrame, an array, a sparse matrix, a Solver, or edges.
Graph: TypeAlias = StrPath | Iterable[Any]


def is_instance(value: object, module: str, name: str) -> bool:
    """Tell an object of a library, which is loaded if there is one."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def existing(path: StrPath) -> str:
    """Return a path as the worker needs it, or raise what `open` would."""
    os.stat(path)
    return absolute(path)


def absolute(path: StrPath) -> str:
    """Return a path that means the same in the worker, which has its own folder."""
    return os.fspath(path) if os.path.isabs(path) else os.path.join(os.getcwd(), path)


def source_of(graph: Any, weight: Hashable, keywords: Mapping[str, object]) -> Source:  # noqa: ANN401
    """Return any graph in the worker's form."""
    if type(graph) is list and not keywords:
        return edges_of(graph, weight, keywords).source()
    if "weight" in keywords and not is_edges(graph, keywords):
        raise InputError("weight= names an attribute of NetworkX's edges: in a table, say columns=[u, v, cost]")
    if type(graph) is not list:
        if isinstance(graph, str | os.PathLike):
            return Source(existing(graph), PATH, Vertices())
        if is_instance(graph, "pandas", "DataFrame"):
            from . import _frames

            return _frames.as_graph(graph, keywords)
    if _is_array(graph, keywords):
        from . import _arrays

        return _arrays.as_graph(graph, keywords)
    return edges_of(graph, weight, keywords).source(strict=bool(keywords.get("strict")))


def _is_array(graph: object, keywords: Mapping[str, object]) -> bool:
    if keywords.get("format") == "edges":
        return False
    if isinstance(graph, list | tuple):
        return keywords.get("format") is not None or keywords.get("metric") is not None
    return (hasattr(graph, "__array__") or hasattr(graph, "tocsr")) and not is_instance(graph, "pandas", "Series")


def is_edges(graph: object, keywords: Mapping[str, object]) -> bool:
    """Tell whether `edges_of` takes a graph."""
    is_table = isinstance(graph, str | os.PathLike) or is_instance(graph, "pandas", "DataFrame")
    return not is_table and not _is_array(graph, keywords)


def edges_of(graph: Any, weight: Hashable, keywords: Mapping[str, object]) -> _edges.Edges:  # noqa: ANN401
    """Return the edges of a NetworkX graph, a Solver, a dict of costs by pair, or an iterable."""
    if type(graph) is list:
        if graph and type(graph[0]) is list and len(graph) == len(graph[0]) <= 3 and "format" not in keywords:
            warn(
                'a square list of lists is read as edges: to confirm, say format="edges", or else format="matrix"',
                strict=bool(keywords.get("strict")),
            )
    elif isinstance(graph, _edges.Editable):
        return graph._edges()
    elif is_instance(graph, "networkx", "Graph"):
        return _of_networkx(graph, weight, keywords)
    elif is_instance(graph, "networkx.classes.reportviews", "OutMultiEdgeView"):
        graph = graph()  # without the keys, which would pass for costs
    elif _maps_pairs(graph):
        graph = _edges.with_costs(graph)
    elif is_instance(graph, "numpy", "ndarray"):
        graph = graph.tolist()
    elif not isinstance(graph, Iterable):
        raise TypeError(
            "a graph is a path, a NetworkX graph, a DataFrame, an array, a sparse matrix or an iterable of edges, "
            f"not {type(graph).__name__}"
        )
    return _edges.from_tuples(graph, weight, bipartite=bool(keywords.get("bipartite")))


def _maps_pairs(graph: Any) -> bool:  # noqa: ANN401
    """Tell costs by pair. NetworkX's view of edges is a mapping too, but also a set."""
    if is_instance(graph, "pandas", "Series"):
        return bool(graph.index.nlevels == 2)
    return isinstance(graph, Mapping) and not isinstance(graph, Set)


def _of_networkx(graph: Any, weight: Hashable, keywords: Mapping[str, object]) -> _edges.Edges:  # noqa: ANN401
    """Return the edges of a graph, unless the keywords ask for what it lacks."""
    left = _edges.left_side(graph)
    if keywords.get("bipartite") and not left and graph.number_of_edges():
        raise InputError('bipartite=True needs the node attribute "bipartite": 0 on one side, and 1 on the other')
    needs_costs = weight is not None and not keywords.get("unweighted")
    if needs_costs and not any(weight in data for _, _, data in graph.edges(data=True)):
        _, _, first = next(iter(graph.edges(data=True)), (None, None, None))
        if first is not None and weight != "weight":
            raise InputError(f"no edge has the attribute {weight!r}")
        for name, value in (first or {}).items():
            if isinstance(value, numbers.Number):
                warn(
                    f'no edge has a "weight", so each costs 1: say weight={name!r}, or to confirm, weight=None',
                    strict=bool(keywords.get("strict")),
                )
                break
    return _edges.from_networkx(graph, weight, left)
