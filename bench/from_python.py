"""Time the Python package beside its peers, from Python objects to Python objects.

It needs dimer, networkx, rustworkx, scipy and thewalrus, and prints a Markdown table.
Each solver first does a small problem, so no time includes a start or a compilation,
except in the row that is about that. The solvers then take turns, and their answers
must agree.
"""

import argparse
import math
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

import dimer

# A peer that takes longer runs only once.
PATIENCE = 10.0
# Calls in one run of a problem that is too small for the clock.
BATCH = 200


@dataclass
class Solver:
    """A call to time, and how to make a number of its answer afterwards."""

    call: Callable[[], Any]
    value: Callable[[Any], complex] = complex


def matching(vertices: int, seed: int, *, largest: bool) -> dict[str, Solver]:
    """A random graph of mean degree 10, with integer weights, which rustworkx needs."""
    nx, rx = import_module("networkx"), import_module("rustworkx")
    graph = nx.gnm_random_graph(vertices, 5 * vertices, seed=seed)
    weights = np.random.default_rng(seed).integers(1, 2**20, graph.size()).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    native = rx.PyGraph()
    native.extend_from_weighted_edge_list(list(graph.edges(data="weight")))

    def total(pairs: set[tuple[int, int]]) -> float:
        return sum(graph.edges[pair]["weight"] for pair in pairs) if nx.is_matching(graph, pairs) else math.nan

    return {
        "dimer": Solver(partial(nx.max_weight_matching, graph, largest, backend="dimer"), total),
        "NetworkX": Solver(partial(nx.max_weight_matching, graph, largest, backend="networkx"), total),
        "rustworkx": Solver(partial(rx.max_weight_matching, native, largest, weight_fn=int), total),
    }


def assignment(n: int, seed: int) -> dict[str, Solver]:
    """Uniform floats."""
    costs = np.random.default_rng(seed).random((n, n))
    functions = {"dimer": dimer.linear_sum_assignment, "SciPy": import_module("scipy.optimize").linear_sum_assignment}
    return {name: Solver(partial(solve, costs), lambda at: costs[at].sum()) for name, solve in functions.items()}


def hafnian(n: int, seed: int, *, unit: complex) -> dict[str, Solver]:
    """A Gaussian symmetric matrix, whose second part is multiplied by `unit`."""
    a, b = np.random.default_rng(seed).normal(size=(2, n, n))
    a = a + unit * b
    functions = {"dimer": dimer.hafnian, "The Walrus": import_module("thewalrus").hafnian}
    return {name: Solver(partial(function, a + a.T)) for name, function in functions.items()}


def edges(n: int, seed: int) -> dict[str, Solver]:
    """A cycle, as a list of tuples."""
    costs = np.random.default_rng(seed).integers(1, 100, n).tolist()
    cycle = [(v, (v + 1) % n, cost) for v, cost in enumerate(costs)]
    return {"dimer": Solver(partial(dimer.solve, cycle), lambda result: result.cost)}


@dataclass
class Case:
    """A row of the table."""

    name: str
    make: Callable[[int, int], dict[str, Solver]]
    size: int
    calls: int = 1


def cases(order: int) -> list[Case]:
    """Return the rows that are timed in this process."""
    return [
        Case("heaviest matching, 5,000 vertices", partial(matching, largest=False), 5000),
        Case("heaviest of the largest, 5,000 vertices", partial(matching, largest=True), 5000),
        Case("assignment, 300 by 300", assignment, 300, 10),
        Case("assignment, 2000 by 2000", assignment, 2000),
        Case(f"real hafnian, order {order}", partial(hafnian, unit=0), order),
        Case(f"complex hafnian, order {order}", partial(hafnian, unit=1j), order),
        Case("tiny solve, 6 edges", edges, 6, BATCH),
        Case("tiny assignment, 4 by 4", assignment, 4, BATCH),
        Case("tiny hafnian, order 6", partial(hafnian, unit=0), 6, BATCH),
    ]


FIRST_CALLS = {
    "first solve, with the import": "dimer.solve([(0, 1, 5)])",
    "first assignment, with NumPy's import too": "dimer.linear_sum_assignment([[1, 2], [3, 5]])",
}


def measure(case: Case, seed: int, runs: int, peers: str) -> dict[str, list[float]]:
    """Return the seconds of each solver's runs."""
    warm_ups = case.make(12, seed)
    solvers = case.make(case.size, seed)
    solvers = {name: solver for name, solver in solvers.items() if name == "dimer" or re.search(peers, name)}
    for name in solvers:
        warm_ups[name].call()
    times: dict[str, list[float]] = {name: [] for name in solvers}
    values = []
    for _ in range(runs):
        for name, solver in solvers.items():
            if name != "dimer" and sum(times[name][:1]) > PATIENCE:
                continue
            start = time.perf_counter()
            answers = [solver.call() for _ in range(case.calls)]
            times[name].append((time.perf_counter() - start) / case.calls)
            values.append(solver.value(answers[-1]))
            # Integer totals must be equal, and the others agree as far as The Walrus is accurate.
            tolerance = 0 if isinstance(values[0], int) else 1e-6 if isinstance(values[0], complex) else 1e-12
            if not abs(values[-1] - values[0]) <= tolerance * abs(values[0]):
                sys.exit(f"{case.name}: {name} gives {values[-1]}, and dimer {values[0]}")
    return times


def first_call(call: str) -> float:
    """Return the seconds that a fresh interpreter takes to import the package and make a call."""
    program = f"import time; t = time.perf_counter(); import dimer; {call}; print(time.perf_counter() - t)"
    return float(subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout)


def rows(name: str, times: dict[str, list[float]]) -> Iterator[str]:
    """Yield a line for each peer, or one if there is none."""
    ours = statistics.median(times.pop("dimer"))
    if not times:
        yield f"| {name} | {ours:.3g} | | | |"
    for peer, seconds in times.items():
        theirs, once = statistics.median(seconds), " (one run)" if len(seconds) == 1 else ""
        yield f"| {name} | {ours:.3g} | {peer}{once} | {theirs:.3g} | {theirs / ours:.3g} |"


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="runs of each solver; the table has their median")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", metavar="REGEXP", help="keep the rows whose names match")
    parser.add_argument("--peers", default="", metavar="REGEXP", help="time the peers whose names match")
    parser.add_argument("--order", type=int, default=36, help="of the large hafnians")
    flags = parser.parse_args()
    print("| call | dimer, seconds | peer | seconds | peer ÷ dimer |\n|---|--:|---|--:|--:|")
    for case in cases(flags.order):
        if re.search(flags.only, case.name):
            print(*rows(case.name, measure(case, flags.seed, flags.runs, flags.peers)), sep="\n", flush=True)
    for name, call in FIRST_CALLS.items():
        if re.search(flags.only, name):
            print(*rows(name, {"dimer": [first_call(call) for _ in range(flags.runs)]}), flush=True)


if __name__ == "__main__":
    main()
