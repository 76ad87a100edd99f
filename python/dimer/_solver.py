"""A solver that takes edits."""

import json
import struct
import threading
import time
from array import array
from collections.abc import Hashable
from decimal import Decimal
from itertools import count
from typing import Any, Unpack

from . import _inputs, _worker
from ._command import prepare
from ._edges import Edges, Editable, cost_text
from ._errors import InputError, WorkerError
from ._inputs import Graph
from ._keywords import Match, Reading
from ._results import Result
from ._solving import optimum, plain_question, solve_by_command
from ._vertices import Labelled


class Solver(Editable):
    """Solves a graph again and again as its edges change, going on from the last solution.

    A pair has at most one edge: of parallel ones, the best is kept. With two sides, name
    the left end first. A Solver is also a graph for the other functions, so
    `dimer.solve(solver)` gives a certificate.
    """

    def __init__(
        self,
        graph: Graph = (),
        *,
        match: Match | None = None,
        pairs: int | None = None,
        maximize: bool = False,
        **keywords: Unpack[Reading],
    ) -> None:
        self._goal = {"match": match, "pairs": pairs, "maximize": maximize, "threads": keywords.get("threads")}
        asked = plain_question(self._goal)
        if asked is None:
            raise InputError('give match="perfect", "maximum" or "any", or else a number of pairs')
        if keywords.get("limit") is not None:
            raise InputError("a Solver takes no limit=, since edits could cross it: remove those edges")
        self._question = asked
        edges = _read(graph, keywords)
        self._vertices = edges.vertices
        # Whether a label's place in a pair tells its side, as it does in a list of edges.
        self._ordered = bool(keywords.get("bipartite")) or self._vertices.shared
        self._index_vertices()
        # The graph as it now is, by the numbers of each edge's ends, lower first.
        self._costs: dict[tuple[int, int], Any] = {}
        best = max if maximize else min
        edges.source()  # It refuses a cost that is no number.
        for u, v, cost in zip(edges.ends[::2], edges.ends[1::2], edges.costs, strict=True):
            key = min(u, v), max(u, v)
            if u != v and abs(cost) != float("inf"):
                self._costs[key] = best(cost, self._costs.get(key, cost))
        # The worker that has it, its numbers for the edges, and the pairs changed since.
        self._holder: _worker.Worker | None = None
        self._numbers: dict[tuple[int, int], int] = {}
        self._next_number = 0
        self._changed: dict[tuple[int, int], str] = {}
        self._lock = threading.Lock()

    def _index_vertices(self) -> None:
        labels, left = self._vertices.labels, self._vertices.left
        self._rows = {label: v for v, label in enumerate(labels[: left or len(labels)])}
        self._columns = {label: v for v, label in enumerate(labels[left:], left)} if left else self._rows

    def _key(self, u: Hashable, v: Hashable) -> tuple[int, int] | None:
        for first, second in ((u, v), (v, u))[: 1 if self._ordered else 2]:
            if first in self._rows and second in self._columns:
                i, j = self._rows[first], self._columns[second]
                return min(i, j), max(i, j)
        return None

    def _add_vertices(self, u: Hashable, v: Hashable) -> None:
        """Make room for an edge with a new end. The next solve starts afresh."""
        labels, left = list(self._vertices.labels), self._vertices.left
        if left and not self._ordered and (u in self._columns or v in self._rows):
            raise InputError(f"{u!r} must be on the left, and {v!r} on the right")
        if u not in self._rows and (left or self._ordered):
            labels.insert(left, u)
            left += 1
            self._costs = {(i, j + 1): cost for (i, j), cost in self._costs.items()}
        elif u not in self._rows:
            labels.append(u)
        if v not in self._columns:
            labels.append(v)
        self._vertices, self._holder = Labelled(labels, left), None
        self._index_vertices()

    def add_edge(self, u: Hashable, v: Hashable, cost: float | Decimal = 1) -> None:
        """Join u and v, or change their cost. A vertex that is new is added."""
        text = cost_text(cost)
        with self._lock:
            if u == v and not self._ordered:
                raise InputError(f"{u!r} cannot pair with itself")
            while (key := self._key(u, v)) is None:
                self._add_vertices(u, v)
            self._change(key, cost, text)

    def set_cost(self, u: Hashable, v: Hashable, cost: float | Decimal) -> None:
        """Change the cost of an edge, or raise KeyError if there is none."""
        text = cost_text(cost)
        with self._lock:
            key = self._key(u, v)
            if key is None or key not in self._costs:
                raise KeyError((u, v))
            self._change(key, cost, text)

    def remove_edge(self, u: Hashable, v: Hashable) -> None:
        """Remove an edge but not its ends, or raise KeyError if there is none."""
        self.set_cost(u, v, float("inf"))

    def _change(self, key: tuple[int, int], cost: object, text: str) -> None:
        self._changed[key] = text
        if text == "inf":
            self._costs.pop(key, None)
        else:
            self._costs[key] = cost

    def _edges(self) -> Edges:
        return Edges(self._vertices, [end for key in self._costs for end in key], list(self._costs.values()))

    def solve(self) -> Result:
        """Return the best matching of the graph as it now is, checked as by `dimer.solve`."""
        with self._lock:
            while True:
                worker, asked = _worker.borrow(self._holder), time.monotonic()
                try:
                    status, reply = self._ask(worker)
                    break
                except WorkerError:
                    if not _worker.died_idle(worker, asked):
                        raise
                except BaseException:
                    worker.stop()  # or else it would stay, lent to nobody
                    raise
            _worker.give_back(worker, status)
            if status == _worker.ANSWER:
                return optimum(reply, self._vertices)
            return solve_by_command(self._edges().source(), self._goal)

    def _ask(self, worker: _worker.Worker) -> _worker.Reply:
        holder, self._holder = self._holder, None  # until the worker has taken every edit
        if self not in worker.solvers:
            taken = set(worker.solvers.values())
            worker.solvers[self] = next(number for number in count() if number not in taken)
        number = struct.pack("q", worker.solvers[self])
        if worker is not holder:
            reply = worker.ask(_worker.LOAD, [number, self._question, *self._edges().source().parts(named=False)])
            if reply[0] != _worker.ANSWER:
                return reply
            self._numbers = {key: edge for edge, key in enumerate(self._costs)}
            self._next_number, self._changed = len(self._costs), {}
        reply = worker.ask(_worker.EDIT, [number, *self._take_edits()])
        if reply[0] in (_worker.ANSWER, _worker.NO):
            self._holder = worker
        return reply

    def _take_edits(self) -> tuple[bytes, bytes]:
        edits, words = array("q"), []
        for key, text in self._changed.items():
            edge = self._numbers.get(key, -1)
            if text == "inf" and self._numbers.pop(key, None) is None:
                continue
            if edge < 0:
                self._numbers[key] = self._next_number
                self._next_number += 1
            edits.extend((edge, *key))
            words.append(text)
        self._changed = {}
        return edits.tobytes(), " ".join(words).encode()

    def __iter__(self) -> Any:  # noqa: ANN401
        """Yield each edge as (u, v, cost)."""
        labels = self._vertices.labels
        return ((labels[u], labels[v], cost) for (u, v), cost in self._costs.items())

    def __repr__(self) -> str:
        return f"<Solver of {len(self._vertices.labels)} vertices and {len(self._costs)} edges>"


def _read(graph: Graph, keywords: Reading) -> Edges:
    """Return the edges of any graph. Those that take a reader come back from `dimer convert`."""
    if _inputs.is_edges(graph, keywords) and keywords.keys() <= {"weight", "threads"}:
        return _inputs.edges_of(graph, keywords.get("weight", "weight"), keywords)
    call = prepare("convert", graph, keywords)
    call.arguments.append(call.add_output("the graph.json"))
    outcome = call.run()
    read = json.loads(outcome.outputs["the graph.json"], parse_float=Decimal)
    names = [str(node["id"]) for node in read["nodes"]]
    left = sum(node.get("bipartite") == 0 for node in read["nodes"])
    index = {name: v for v, name in enumerate(names)}
    ends = [index[str(edge[end])] for edge in read["edges"] for end in ("source", "target")]
    labels = [outcome.vertices.label(name) for name in names]
    return Edges(Labelled(labels, left), ends, [edge.get("weight", 1) for edge in read["edges"]])
