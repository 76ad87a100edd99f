"""SciPy's linear_sum_assignment."""

import math
import struct
from functools import lru_cache
from typing import TYPE_CHECKING

from . import _worker
from ._errors import InfeasibleError, InputError
from ._solving import MAXIMUM, PERFECT, question, solve
from ._source import MATRIX

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


def linear_sum_assignment(
    cost_matrix: "ArrayLike", maximize: bool = False
) -> "tuple[NDArray[np.intp], NDArray[np.intp]]":
    """Give each row its own column, or each column its own row, at the best total.

    This is scipy.optimize.linear_sum_assignment: it returns the rows in order and the column
    of each. An entry of inf (-inf, if maximising) forbids its pair. It raises ValueError for
    NaN, for the other infinity, and if there is no such assignment.
    """
    import numpy as np

    costs = np.asarray(cost_matrix)
    if costs.dtype.kind in "OSU" and not isinstance(cost_matrix, np.ndarray):
        costs = np.asarray(cost_matrix, dtype=np.float64)
    costs = costs.astype(np.float64, order="C", casting="safe", copy=False)
    if costs.ndim != 2:
        raise InputError(f"expected a matrix (2-D array), got a {costs.ndim} array")
    rows, columns = costs.shape
    if not costs.size:
        return np.empty(0, np.intp), np.empty(0, np.intp)
    if not _is_valid(costs, maximize=bool(maximize)):
        raise InputError("matrix contains invalid numeric entries")
    asked, shape = _request(rows, columns, bool(maximize))
    status, reply = _worker.ask(_worker.SOLVE, [asked, shape, costs.data.cast("B"), b"", b"", b""])
    if status != _worker.ANSWER or len(reply[0]) != 16 * min(rows, columns):
        proof = solve(costs, bipartite=True, zero_cost=True, maximize=bool(maximize), pairs=min(rows, columns))
        raise InfeasibleError("cost matrix is infeasible", proof.witness)
    ends = np.frombuffer(reply[0], np.int64)
    return ends[::2].copy(), ends[1::2] - rows


def _is_valid(costs: "NDArray[np.float64]", *, maximize: bool) -> bool:
    """Tell whether no entry is NaN, or infinitely good. NumPy takes a NaN for the best."""
    if costs.flags.writeable:  # Else argmin would copy the matrix. It starts in a third of the time of min.
        best = costs.item(costs.argmax() if maximize else costs.argmin())
    else:
        best = costs.max() if maximize else costs.min()
    return bool(best < math.inf if maximize else best > -math.inf)


@lru_cache
def _request(rows: int, columns: int, maximize: bool) -> tuple[bytes, bytes]:
    """Return the question and the shape."""
    asked = question(PERFECT if rows == columns else MAXIMUM, maximize=maximize)
    return asked, struct.pack("3q", MATRIX, rows + columns, rows)
