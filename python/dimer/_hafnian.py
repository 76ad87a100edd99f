"""Hafnians and permanents."""

import json
import os
import struct
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Unpack

from . import _inputs, _worker
from ._command import Call
from ._counting import exact_number
from ._errors import InputError, warn
from ._keywords import Decoding
from ._source import PATH, Source
from ._vertices import Vertices

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

# The functions, and the types of entries that need no reader, as in cmd/dimer/worker_direct.go.
_HAFNIAN, _LOOP_HAFNIAN, _PERMANENT = range(3)
_ENTRIES = {"int64": 0, "float64": 1, "complex128": 2}


class Evaluating(Decoding, total=False):
    """The keywords of `hafnian` and `permanent`. `float` trades an exact result for speed."""

    float: bool


def hafnian(
    A: "ArrayLike | _inputs.StrPath",
    loop: bool = False,
    rtol: float = 1e-05,
    atol: float = 1e-08,
    approx: bool = False,
    num_samples: int = 1000,
    method: str = "glynn",
    **keywords: Unpack[Evaluating],
) -> Any:  # noqa: ANN401
    """Sum, over all ways to pair the rows of a symmetric matrix, the product of the pairs' entries.

    With `loop` a row may stay single, and weighs its diagonal entry. The result has the type
    of the entries: an exact int or Fraction, a float or a complex. A stack of matrices gives
    a list.

    The arguments are those of The Walrus. Mirrored floats that agree to `rtol` and `atol`
    are averaged. `approx`, `num_samples` and `method` change nothing.
    """
    function = _LOOP_HAFNIAN if loop else _HAFNIAN
    if isinstance(A, str | os.PathLike):
        return _by_command(function, Source(_inputs.existing(A), PATH, Vertices()), "", keywords)
    matrix = _as_array(A)
    if matrix.dtype.kind in "fc" and matrix.shape[-1] == matrix.shape[-2]:
        matrix = _evened(matrix, rtol, atol)
    return _evaluate(function, matrix, keywords)


def permanent(A: "ArrayLike | _inputs.StrPath", method: str = "bbfg", **keywords: Unpack[Evaluating]) -> Any:  # noqa: ANN401
    """Return the determinant without its signs, of the type that `hafnian` would.

    The matrix may be rectangular. `method` is The Walrus's, and changes nothing.
    """
    if isinstance(A, str | os.PathLike):
        return _by_command(_PERMANENT, Source(_inputs.existing(A), PATH, Vertices()), "", keywords)
    return _evaluate(_PERMANENT, _as_array(A), keywords)


def _as_array(matrix: Any) -> "NDArray[Any]":  # noqa: ANN401
    import numpy as np

    if _inputs.is_instance(matrix, "numpy.ma", "MaskedArray"):
        matrix = matrix.filled(0)  # As in a graph, a masked entry is no edge.
    array: NDArray[Any] = np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix)
    if array.dtype.kind == "f" and isinstance(matrix, list | tuple):
        # NumPy makes floats of integers that no one type of its own holds.
        entries = np.array(matrix, dtype=object)
        array = entries if entries.size and all(isinstance(x, int) for x in entries.flat) else array
    if array.ndim not in (2, 3):
        raise InputError(f"a matrix has 2 dimensions, and a stack of them 3, not {array.ndim}")
    if array.dtype.kind not in "biufcO":
        raise TypeError(f"a matrix holds numbers, not {array.dtype}")
    return array


def _evened(matrix: "NDArray[Any]", rtol: float, atol: float) -> "NDArray[Any]":
    import numpy as np

    mirror = matrix.swapaxes(-1, -2)
    if (matrix == mirror).all() or not np.allclose(matrix, mirror, rtol=rtol, atol=atol):
        return matrix
    mean: NDArray[Any] = matrix / 2 + mirror / 2
    return mean


def _evaluate(function: int, matrix: "NDArray[Any]", keywords: Mapping[str, Any]) -> Any:  # noqa: ANN401
    import numpy as np

    from . import _arrays

    kind = matrix.dtype.kind
    if kind in "fc" or np.can_cast(matrix.dtype, np.int64):
        entries = {"f": "float64", "c": "complex128"}.get(kind, "int64")
        matrix = np.ascontiguousarray(matrix, dtype=entries)
        threads = keywords.get("threads") or 0
        if matrix.ndim == 2 and keywords.keys() <= {"threads"} and isinstance(threads, int):
            head = struct.pack("5q", function, _ENTRIES[entries], *matrix.shape, threads)
            status, reply = _worker.ask(_worker.EVALUATE, [head, _arrays.raw(matrix)])
            if status == _worker.ANSWER:
                return _number(json.loads(reply[0].decode()), kind)
    if matrix.ndim == 3 and not len(matrix):
        return []
    # The reader would take whole floats for integers, which are slower to sum.
    flags = {"float": kind in "fc", **keywords}
    return _by_command(function, _arrays.as_file(matrix, Vertices()), kind, flags)


def _by_command(function: int, source: Source, kind: str, keywords: Mapping[str, object]) -> Any:  # noqa: ANN401
    command = "permanent" if function == _PERMANENT else "hafnian"
    results = Call(command, source, {**keywords, "loop": function == _LOOP_HAFNIAN}).run().objects
    values = [_number(result, kind) for result in results]
    return values[0] if results and "matrix" not in results[0] else values


def _number(result: Mapping[str, Any], kind: str) -> Fraction | complex:
    """Return a result in the type that suits entries of NumPy's `kind`."""
    if "exact" in result and kind not in ("f", "c"):
        top, _, bottom = result["exact"].partition("/")
        return Fraction(int(exact_number(top)), int(exact_number(bottom))) if bottom else int(exact_number(top))
    real, imaginary = result["re"], result["im"]
    if real is None or imaginary is None:
        message = f"the value, {result['value']:.60}, is beyond the range of a float: scale the matrix"
        if result["log_abs"] > 0:
            raise OverflowError(message)
        warn(message)
        real = imaginary = 0
    return complex(real, imaginary) if kind == "c" or imaginary else float(real)
