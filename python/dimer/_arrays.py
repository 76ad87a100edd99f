"""NumPy's arrays and SciPy's sparse matrices, as the files that the binary reads."""

import io
import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._edges import EXACT_FLOATS
from ._errors import InputError
from ._source import FILE, MATRIX, Source
from ._vertices import Labelled, Vertices

_NAME = "the matrix"


def raw(array: NDArray[Any]) -> memoryview | bytes:
    """Return the bytes of a contiguous array, without a copy."""
    return array.data.cast("B") if array.size else b""


def is_sparse(matrix: object) -> bool:
    """Tell a sparse matrix, without importing SciPy."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(matrix))


def as_file(matrix: Any, vertices: Vertices) -> Source:  # noqa: ANN401
    """Return a dense or sparse array in a format that keeps its entries exactly."""
    content = io.BytesIO()
    if is_sparse(matrix):
        stored = matrix.tocsr() if matrix.format in ("lil", "dok") else matrix
        sys.modules["scipy.sparse"].save_npz(content, stored, compressed=False)
    elif matrix.dtype != object:
        np.save(content, matrix)
    elif matrix.ndim == 2:
        content.write("".join(",".join(map(_entry_text, row)) + "\n" for row in matrix).encode())
        layout = {"format": "matrix", "header": "none", "delimiter": "comma", "decimal": "point"}
        return Source(_NAME, FILE, vertices, content.getvalue(), keywords=layout)
    else:
        raise InputError(f"an array of objects must have 2 dimensions, not {matrix.ndim}")
    return Source(_NAME, FILE, vertices, content.getvalue())


def _entry_text(entry: object) -> str:
    return "NaN" if entry is None else str(int(entry) if isinstance(entry, bool) else entry).strip("()")


def as_graph(
    matrix: Any,  # noqa: ANN401
    keywords: Mapping[str, object],
    labels: tuple[Sequence[Hashable], Sequence[Hashable]] | None = None,
) -> Source:
    """Return a matrix of costs, or points. Its rows and columns are `labels`, or else numbers."""
    if not is_sparse(matrix) and not isinstance(matrix, np.ma.MaskedArray):
        matrix = np.asarray(matrix)
    if matrix.ndim != 2:
        raise InputError(f"an array must have 2 dimensions, not {matrix.ndim}")
    for keyword in ("columns", "group", "covariates", "id", "exact", "caliper"):
        if keywords.get(keyword) is not None:
            raise InputError(f"{keyword}= names columns, which an array lacks: pass a DataFrame")
    rows, columns = labels or map(range, matrix.shape)
    is_points = keywords.get("metric") is not None or keywords.get("format") == "points"
    if not is_points and (keywords.get("bipartite") or len(rows) != len(columns)):
        vertices = Labelled([*rows, *columns], len(rows))
    else:
        vertices = Labelled(rows)
    if isinstance(matrix, np.ma.MaskedArray):
        matrix = _unmasked(matrix)
    if matrix.dtype.kind == "f" and matrix.dtype != np.float64:
        matrix = matrix.copy().astype(np.float64)  # SciPy's astype would reorder the caller's entries.
    return (
        as_file(matrix, vertices)
        if is_points or not _is_plain(matrix, vertices, keywords)
        else _floats(matrix, vertices)
    )


def _unmasked(matrix: "np.ma.MaskedArray[Any, Any]") -> NDArray[Any]:
    """Return an array that has no edge where `matrix` is masked."""
    entries, mask = np.asarray(matrix.data), np.ma.getmaskarray(matrix)
    if entries.dtype.kind == "b":
        return np.where(mask, False, entries)
    return np.where(mask, np.nan, entries if _fits_floats(entries) else entries.astype(object))


def _fits_floats(matrix: NDArray[Any]) -> bool:
    if matrix.dtype.kind in "iu":
        return not matrix.size or max(-int(matrix.min()), int(matrix.max())) < EXACT_FLOATS
    return matrix.dtype.kind == "f"


def _is_plain(matrix: Any, vertices: Labelled, keywords: Mapping[str, object]) -> bool:  # noqa: ANN401
    """Tell whether each entry is a cost as it stands, so that a reader has nothing to settle."""
    if is_sparse(matrix) or not matrix.size or not _fits_floats(matrix):
        return False
    if any(keywords.get(keyword) for keyword in ("zero_absent", "combine", "mutual", "format")):
        return False
    return vertices.left > 0 or bool(np.array_equal(matrix, matrix.T, equal_nan=True))


def _floats(matrix: NDArray[Any], vertices: Labelled) -> Source:
    # A copy, since a result makes its certificate from it later.
    return Source(_NAME, MATRIX, vertices, np.asarray(matrix, dtype=np.float64).tobytes())
