"""SciPy's linear_sum_assignment."""

import struct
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
    if not (costs.max() < np.inf if maximize else costs.min() > -np.inf):  # NaN fails both
        raise InputError("matrix contains invalid numeric entries")
    asked = question(PERFECT if rows == columns else MAXIMUM, maximize=bool(maximize))
    shape = struct.pack("3q", MATRIX, rows + columns, rows)
    status, reply = _worker.ask(_worker.SOLVE, [asked, shape, costs.data.cast("B"), b"", b"", b""])
    if status != _worker.ANSWER or len(reply[0]) != 16 * min(rows, columns):
        proof = solve(costs, bipartite=True, zero_cost=True, maximize=bool(maximize), pairs=min(rows, columns))
        raise InfeasibleError("cost matrix is infeasible", proof.witness)
    ends = np.frombuffer(reply[0], np.int64)
    return ends[::2].copy(), ends[1::2] - rows
