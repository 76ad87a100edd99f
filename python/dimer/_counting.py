"""Counting, marginals, samples and the loop series."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Unpack

from . import _inputs
from ._command import Call, Outcome
from ._inputs import Graph
from ._keywords import Counting, Weighing
from ._results import Count, Marginals, Samples
from ._source import Source
from ._vertices import Labelled


def weighed(graph: Graph, keywords: Mapping[str, object]) -> Source:
    """Return a graph to count on. Without a temperature, a zero in a matrix is no edge."""
    by_default = keywords.get("temperature") is None and not keywords.get("zero_cost")
    reading = {**keywords, "zero_absent": keywords.get("zero_absent") or by_default}
    if "weight" not in keywords and not keywords.get("weighted") and keywords.get("temperature") is None:
        reading["unweighted"] = True
    return _inputs.source_of(graph, keywords.get("weight", "weight"), reading)


def _run(command: str, graph: Graph, keywords: Mapping[str, object]) -> Outcome:
    return Call(command, weighed(graph, keywords), keywords).run()


def _finding(outcome: Outcome) -> tuple[Any, str, float | None, list[str], dict[str, Any]]:
    found = outcome.feasible()
    return found["kind"], found["algorithm"], found.get("std_error"), outcome.notes(), found


def exact_number(digits: str) -> int | Decimal:
    """Read a number of any length, which `int` refuses beyond 4,300 digits."""
    return int(Decimal(digits)) if digits.lstrip("-").isdigit() else Decimal(digits)


def count(graph: Graph, *, by_size: bool = False, **keywords: Unpack[Counting]) -> Count:
    """Count the perfect matchings, or with monomers=True all matchings.

    With weighted=True or a temperature, find their total weight. The result is exact
    where that is affordable, and its `kind` says whether it is.
    """
    outcome = _run("count", graph, {**keywords, "by_size": by_size})
    found = outcome.feasible()
    log_z = -math.inf if found["log_z"] is None else found["log_z"]
    unbounded = -math.inf if found["log_z"] is None else math.inf
    return Count(
        *_finding(outcome),
        count=int(exact_number(found["count"])) if "count" in found else None,
        log_z=log_z,
        log_lower=-math.inf if found["log_lower"] is None else found["log_lower"],
        log_upper=unbounded if found["log_upper"] is None else found["log_upper"],
        by_size=[exact_number(digits) for digits in found["by_size"]] if "by_size" in found else None,
        witness=outcome.witness(),
    )


def marginals(graph: Graph, **keywords: Unpack[Counting]) -> Marginals:
    """Find the probability that each edge is matched, or raise InfeasibleError."""
    outcome = _run("marginals", graph, keywords)
    edges, vertices = outcome.feasible().pop("edges"), outcome.vertices
    pairs = [vertices.pair(edge["u"], edge["v"]) for edge in edges]
    ordered = isinstance(vertices, Labelled) and vertices.shared
    return Marginals(*_finding(outcome), pairs, [float(edge["p"]) for edge in edges], ordered)


def sample(graph: Graph, n: int = 1, **keywords: Unpack[Counting]) -> Samples:
    """Draw `n` matchings, each in proportion to its weight, or raise InfeasibleError.

    The same `seed`, by default 1, gives the same draws.
    """
    outcome = _run("sample", graph, {"samples": n, **keywords})
    samples = [[outcome.vertices.pair(u, v) for u, v in pairs] for pairs in outcome.feasible().pop("samples")]
    return Samples(*_finding(outcome), samples)


def loops(graph: Graph, *, max_edges: int | None = None, **keywords: Unpack[Weighing]) -> dict[str, Any]:
    """Sum the loop series that corrects BP, and return the JSON of `dimer loops`."""
    return _run("loops", graph, {**keywords, "max_edges": max_edges}).feasible()
