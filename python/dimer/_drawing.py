"""Pictures."""

from array import array
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Literal, Unpack

from . import _inputs
from ._command import Call
from ._counting import weighed
from ._errors import InputError
from ._inputs import Graph, StrPath
from ._keywords import Drawing
from ._results import Picture
from ._vertices import Labelled


def draw(
    graph: Graph,
    output: StrPath | None = None,
    *,
    pos: Mapping[Any, Sequence[float]] | None = None,
    **keywords: Unpack[Drawing],
) -> Picture:
    """Draw the best matching, or what `show` names, as a picture that a notebook shows.

    It is also written to `output`, whose name ends in .svg or .png. `pos` gives x and y for
    each vertex; by default those are the attribute "pos" of a NetworkX graph's nodes.
    """
    if keywords.get("show") == "marginals":
        source = weighed(graph, keywords)
    else:
        source = _inputs.source_of(graph, keywords.get("weight", "weight"), keywords)
    pos = _places(graph) if pos is None else pos
    if pos is not None:
        if not isinstance(source.vertices, Labelled):
            raise InputError("pos= places the vertices of a graph, an array or a list of edges, not of a table or file")
        source.places = _pack(pos, source.vertices)
    call = Call("draw", source, keywords)
    name = call.write_to("output", output, "the picture.svg")
    outcome = call.run()
    if not outcome.objects or "title" not in outcome.json:
        outcome.feasible()  # An infeasible problem has a picture too, unless its weights are to blame.
    kind: Literal["svg", "png"] = "png" if name.lower().endswith(".png") else "svg"
    return Picture(kind, outcome.file(name), outcome.json["title"], outcome.json["notes"] + outcome.notes())


def _places(graph: Any) -> dict[Hashable, Sequence[float]] | None:  # noqa: ANN401
    if not _inputs.is_instance(graph, "networkx", "Graph"):
        return None
    places = dict(graph.nodes(data="pos"))
    return places if all(hasattr(place, "__len__") and len(place) == 2 for place in places.values()) else None


def _pack(pos: Mapping[Any, Sequence[float]], vertices: Labelled) -> bytes:
    places = array("d")
    for vertex in map(vertices.single_at, range(len(vertices.labels))):
        if vertex not in pos or len(pos[vertex]) != 2 or not all(abs(x) < float("inf") for x in pos[vertex]):
            raise InputError(f"pos= must give a finite x and y for {vertex!r}")
        places.extend(pos[vertex])
    return places.tobytes()
