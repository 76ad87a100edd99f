"""The keywords that name files on the command line, as Python's objects."""

import csv
import io
import json
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

from ._errors import InputError
from ._inputs import StrPath, is_instance
from ._results import Result
from ._vertices import Pair, Vertices


def to_avoid(value: Any) -> Iterator[StrPath | Pair]:  # noqa: ANN401
    """Yield each path and each pair in the value of `avoid`."""
    if isinstance(value, str | os.PathLike):
        yield value
    elif isinstance(value, Result):
        yield from value.pairs
    elif is_instance(value, "networkx", "Graph"):
        yield from value.edges()
    elif is_instance(value, "pandas", "DataFrame"):
        yield from _frame_pairs(value)
    elif isinstance(value, Iterable):
        for item in value:
            yield from [tuple(item)[:2]] if _is_pair(item) else to_avoid(item)
    else:
        raise InputError(f"avoid= takes pairs, results, DataFrames or paths, not {value!r:.60}")


def _frame_pairs(frame: Any) -> Iterator[Pair]:  # noqa: ANN401
    ends = frame[["u", "v"]] if {"u", "v"} <= set(frame.columns) else frame
    if ends.shape[1] != 2:
        raise InputError('a DataFrame for avoid= has two columns, or columns named "u" and "v"')
    return zip(ends.iloc[:, 0].tolist(), ends.iloc[:, 1].tolist(), strict=True)


def _is_pair(item: Any) -> bool:  # noqa: ANN401
    """Tell a pair from a collection of them. It may have a cost too."""
    is_row = isinstance(item, tuple | list | set | frozenset) or is_instance(item, "numpy", "ndarray")
    if not is_row or len(item) not in (2, 3):
        return False
    return isinstance(item, tuple) or all(isinstance(end, Hashable) and not isinstance(end, tuple) for end in item)


def pairs_file(pairs: Iterable[Pair], vertices: Vertices) -> bytes:
    """Return pairs as the JSON of a result."""
    named = (vertices.names_of(u, v) for u, v in pairs)
    return json.dumps({"pairs": [{"u": u, "v": v} for u, v in named]}).encode()


def capacities(value: Any) -> Mapping[Hashable, object]:  # noqa: ANN401
    """Return the capacity of each vertex in a dict, a Series or a DataFrame of two columns."""
    if is_instance(value, "pandas", "DataFrame") and value.shape[1] == 2:
        value = value.set_index(value.columns[0]).iloc[:, 0]
    if is_instance(value, "pandas", "Series"):
        if value.groupby(level=0).nunique().gt(1).any():
            raise InputError("capacity= gives one vertex two capacities")
        value = value.to_dict()
    if not isinstance(value, Mapping):
        raise InputError("capacity= takes a dict, a Series, a DataFrame of names and capacities, or a path")
    return value


def capacities_file(by_vertex: Mapping[Hashable, object], vertices: Vertices) -> bytes:
    """Return capacities as CSV."""
    text = io.StringIO()
    rows = [(vertices.name_of(vertex), capacity) for vertex, capacity in by_vertex.items()]
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows([("name", "capacity"), *rows])
    return text.getvalue().encode()
