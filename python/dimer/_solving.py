"""Solving, verifying and relaxing."""

import json
import os
import struct
import sys
from collections.abc import Mapping
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from . import _inputs, _worker
from ._command import Call, Outcome, prepare
from ._errors import InputError, RejectedError
from ._inputs import Graph, StrPath
from ._keywords import Reading, Relaxing, Solving, Verifying
from ._results import Certificate, Relaxation, Result
from ._source import FILE, Source
from ._vertices import Labelled

# The values of dimer.Match in Go.
PERFECT, MAXIMUM, ANY, EXACTLY = range(4)
_MATCHES = {None: PERFECT, "perfect": PERFECT, "maximum": MAXIMUM, "any": ANY}
# With no other keywords than these, a graph in memory needs no command line.
_PLAIN = frozenset(("match", "maximize", "pairs", "threads", "weight", "bipartite"))
# The members of the JSON that a Result has as its own fields, with the caller's objects.
_FIELDS = ("pairs", "solutions", "unmatched", "witness", "dropped")
_PROOF = "the certificate"
_ROWS = "the annotated rows"
# Unlike json.loads, its raw_decode looks for no blanks around a reply.
_DECODER = json.JSONDecoder()


def question(match: int, *, maximize: bool, pairs: int = 0, threads: int = 0, costs: bool = False) -> bytes:
    """Return what is asked of a graph, as cmd/dimer/worker_direct.go takes it."""
    return struct.pack("5q", match, pairs, maximize, threads, costs)


_DEFAULT_QUESTION = question(PERFECT, maximize=False, costs=True)


def plain_question(keywords: Mapping[str, Any]) -> bytes | None:
    """Return the question that keywords ask, unless it takes a command to answer or refuse them."""
    if not keywords:
        return _DEFAULT_QUESTION
    match, pairs, threads = keywords.get("match"), keywords.get("pairs"), keywords.get("threads") or 0
    maximize = keywords.get("maximize", False)
    if not keywords.keys() <= _PLAIN or match not in _MATCHES or maximize not in (True, False):
        return None
    if pairs is not None and match is not None:
        return None
    try:
        kind = _MATCHES[match] if pairs is None else EXACTLY
        return question(kind, maximize=bool(maximize), pairs=pairs or 0, threads=threads, costs=True)
    except struct.error:
        return None


def solve(graph: Graph, **keywords: Unpack[Solving]) -> Result:
    """Find the cheapest perfect matching, or the best of another kind, and prove it.

    `graph` is a path, a NetworkX graph, a DataFrame, a 2-D array, a sparse matrix, or an
    iterable of (u, v) or (u, v, cost). The keywords are the flags of `dimer solve`, such as
    match="maximum", maximize=True or metric="euclidean".

    If no such matching exists, the status is "infeasible", with a witness and a reason.
    """
    source = _inputs.source_of(graph, keywords.get("weight", "weight"), keywords)
    asked, vertices = plain_question(keywords), source.vertices
    if (
        asked
        and source.kind > FILE
        and isinstance(vertices, Labelled)
        and (vertices.left or not keywords.get("bipartite"))
    ):
        status, reply = _worker.ask(_worker.SOLVE, [asked, *source.parts(named=False)])
        if status == _worker.ANSWER:
            result = optimum(reply, vertices)
            result._proof = partial(_prove, source, keywords)
            return result
    return solve_by_command(source, keywords)


def optimum(reply: list[bytes], vertices: Labelled) -> Result:
    """Return the result in the reply to a question."""
    ends, unmatched, total, costs, notes = reply
    cost = float(total) if b"." in total else int(total)
    return Result(
        "optimal",
        cost,
        vertices.pairs_at(memoryview(ends).cast("q")),
        _DECODER.raw_decode(costs.decode())[0],
        list(map(vertices.single_at, memoryview(unmatched).cast("q"))) if unmatched else [],
        exact_cost=Decimal(total.decode()),
        bound=cost,
        notes=notes.decode().splitlines(),
    )


def _prove(source: Source, keywords: Mapping[str, object]) -> Certificate | None:
    """Solve again, for the certificate: writing it down can take longer than solving."""
    return solve_by_command(source, keywords).certificate


def solve_by_command(source: Source, keywords: Mapping[str, Any]) -> Result:
    """Run `dimer solve`."""
    call = Call("solve", source, {**keywords, "certificate": None, "annotate": None})
    name = call.write_to("certificate", keywords.get("certificate"), _PROOF)
    if keywords.get("annotate"):
        call.write_to("annotate", keywords["annotate"], _ROWS)
    outcome = call.run(parse_float=Decimal)
    if keywords.get("trace"):
        print(outcome.stderr, end="", file=sys.stderr)
    result = _result(outcome)
    if result.status != "feasible":
        result._proof = Certificate(outcome.file(name))
    if outcome.outputs.get(_ROWS):
        from . import _frames

        result.annotated = _frames.annotated(outcome.outputs[_ROWS], source.vertices)
    return result


def _floats(value: Any) -> Any:  # noqa: ANN401
    """Return JSON with floats in the place of its decimals."""
    if isinstance(value, dict):
        return {key: _floats(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_floats(entry) for entry in value]
    return float(value) if isinstance(value, Decimal) else value


def _matching(outcome: Outcome, found: Mapping[str, Any], status: Any) -> Result:  # noqa: ANN401
    pairs = [outcome.vertices.pair(pair["u"], pair["v"]) for pair in found["pairs"]]
    costs = [_floats(pair["cost"]) for pair in found["pairs"]]
    exact = None if found["cost"] is None else Decimal(found["cost"])
    return Result(status, _floats(found["cost"]), pairs, costs, outcome.singles(found.get("unmatched", [])), exact)


def _name_objects(outcome: Outcome, details: dict[str, Any]) -> None:
    """Put the caller's objects in the lists of vertices that tell of rules and capacities."""
    blame, shortage = details.get("blame", {}), details.get("shortage", {})
    for holder, key in ((details, "below_capacity"), (blame, "left_out"), (shortage, "short"), (shortage, "full")):
        if key in holder:
            holder[key] = outcome.singles(holder[key])


def _result(outcome: Outcome) -> Result:
    found = outcome.json
    result = _matching(outcome, found, found["status"])
    result.details = {key: _floats(value) for key, value in found.items() if key not in _FIELDS}
    result.bound, result.tolerance = result.details["bound"], result.details.get("tolerance", 0)
    result.objective, result.worst = result.details.get("objective"), result.details.get("worst")
    result.dropped = (
        list(outcome.vertices.dropped) if isinstance(outcome.vertices, Labelled) else found.get("dropped", [])
    )
    _name_objects(outcome, result.details)
    result.witness, result.notes = outcome.witness(), outcome.notes()
    if result.status == "infeasible":
        result.reason = outcome.reason()
    for rank, solution in enumerate(found.get("solutions", [])):
        result.solutions.append(_matching(outcome, solution, "feasible" if rank else result.status))
    return result


def verify(graph: Graph, certificate: Certificate | StrPath | bytes | None, **keywords: Unpack[Verifying]) -> Result:
    """Check a certificate against a graph, without solving, and return what it proves.

    The certificate records the keywords of `solve`, all but `weight`. If it does not
    hold, this raises RejectedError.
    """
    if certificate is None:
        raise InputError("there is no certificate: the result was not proven, or came from a Solver")
    if isinstance(certificate, Certificate):
        data = certificate.data
    else:
        data = certificate if isinstance(certificate, bytes) else Path(certificate).read_bytes()
    recorded = {} if isinstance(graph, str | os.PathLike) else _recorded(data)
    source = _inputs.source_of(graph, keywords.get("weight", "weight"), recorded | dict(keywords))
    call = Call("verify", source, keywords)
    call.arguments.append(call.add_file(_PROOF, data))
    outcome = call.run(parse_float=Decimal)
    if outcome.status == _worker.NO:
        raise RejectedError(outcome.json["reason"])
    result = _result(outcome)
    result._proof = Certificate(data)
    return result


def _recorded(certificate: bytes) -> dict[str, object]:
    """Return the reading flags in a certificate, which decide what an array or a list means."""
    try:
        flags = json.loads(certificate, parse_int=str)["input"]
        return {flag.replace("-", "_"): value for flag, value in flags.items()}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}  # The worker says what is wrong with it, if anything is.


def relax(graph: Graph, **keywords: Unpack[Relaxing]) -> Relaxation:
    """Find the best fractional perfect matching, or raise InfeasibleError."""
    outcome = prepare("relax", graph, keywords).run()
    found = outcome.feasible()
    edges = found.pop("edges")
    return Relaxation(
        value=found["value"],
        integral=found["integral"],
        pairs=[outcome.vertices.pair(edge["u"], edge["v"]) for edge in edges],
        x=[edge["x"] for edge in edges],
        costs=[edge["cost"] for edge in edges],
        duals={outcome.vertices.single(name): dual for name, dual in found.pop("duals").items()},
        half_cycles=[outcome.singles(cycle) for cycle in found.pop("half_cycles")],
        notes=outcome.notes(),
        details=found,
    )


def inspect(graph: Graph, **keywords: Unpack[Reading]) -> dict[str, Any]:
    """Return how a file or a DataFrame is read, as the JSON of `dimer inspect`."""
    return prepare("inspect", graph, keywords).run().json
