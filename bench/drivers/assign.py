"""Solve assignment problems with SciPy, lap or lapjv, as a peer of the benchmark.

    assign.py PEER KIND LEFT FILE.npy

KIND and LEFT are as for internal/arrays. Only the peer asked for is imported,
and before the clock starts.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
# Returns the column of each row. No matrix has more rows than columns.
Solver = Callable[[Matrix], NDArray[np.intp]]


def load_solver(peer: str) -> Solver:
    """Import a peer."""
    if peer == "SciPy":
        scipy = import_module("scipy.optimize").linear_sum_assignment
        return lambda costs: scipy(costs)[1]
    if peer == "lap":
        lap = import_module("lap").lapjv
        return lambda costs: lap(
            costs, extend_cost=len(costs) != costs.shape[1], return_cost=False
        )[0]
    if peer == "lapjv":
        lapjv = import_module("lapjv").lapjv
        # By default it rounds the costs to float32, which is another problem.
        return lambda costs: lapjv(costs, force_doubles=True)[0]
    sys.exit(f"no peer is named {peer}")


def main(peer: str, kind: str, left: int, path: str) -> None:
    """Print the total cost, and the mean time for a matrix."""
    solve = load_solver(peer)
    if kind in {"points", "controls"}:
        cdist = import_module("scipy.spatial.distance").cdist
    start = time.perf_counter()
    rows: Matrix = np.load(path)
    matrices = [rows]
    if kind == "stack":
        matrices = list(rows.reshape(-1, rows.shape[1], rows.shape[1]))
    loaded = time.perf_counter()
    if kind == "points":
        matrices = [cdist(rows[:left], rows[left:])]
    if kind == "controls":
        matrices = [np.repeat(cdist(rows[:left], rows[left:]), 3, axis=0)]
    answers = [solve(costs) for costs in matrices]
    solved = time.perf_counter()

    total = math.fsum(
        costs[np.arange(len(costs)), answers[k]].sum()
        for k, costs in enumerate(matrices)
    )
    seconds = {"read": loaded - start, "solve": (solved - loaded) / len(matrices)}
    print(json.dumps({"cost": total, "seconds": seconds}))


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), sys.argv[4])
