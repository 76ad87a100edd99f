"""DataFrames, which the binary reads as it does any table."""

import io
import json
import numbers
from collections.abc import Collection, Hashable, Iterable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np
import pandas as pd

from . import _arrays
from ._errors import InputError
from ._source import FILE, Source
from ._vertices import Labelled, Names, Vertices

# With fewer columns, a square of numbers may as well be a list of edges.
_WIDE = 4


def as_graph(frame: pd.DataFrame, keywords: Mapping[str, object]) -> Source:
    """Return a table of edges, costs or points."""
    implied: dict[str, object] = {}
    if _is_adjacency(frame, keywords):
        frame, implied = frame.astype("Int8"), {"format": "matrix", "zero_absent": True}
    elif _is_roster(frame, keywords):
        implied = {"id": frame.columns[0]}
    keywords = {**keywords, **implied}
    if _is_matrix(frame, keywords):
        rest = {keyword: value for keyword, value in keywords.items() if keyword != "format"}
        return _arrays.as_graph(frame.to_numpy(), rest, (frame.index.tolist(), frame.columns.tolist()))
    table = Table(frame, keywords)
    layout = {"delimiter": "comma", "decimal": "point", "encoding": "utf-8", **implied, **table.picks(keywords)}
    if keywords.get("format") == "matrix":
        layout["header"] = "both"
    return Source("the table", FILE, table, table.text(), keywords=layout)


def _picks_columns(keywords: Mapping[str, object]) -> bool:
    return any(keywords.get(keyword) is not None for keyword in ("columns", "metric", "group", "covariates", "id"))


def _is_adjacency(frame: pd.DataFrame, keywords: Mapping[str, object]) -> bool:
    """Tell a matrix of booleans, whose text would pass for edges between True and False."""
    is_boolean = {kind.kind for kind in frame.dtypes} == {"b"}
    return is_boolean and keywords.get("format") in (None, "matrix") and not _picks_columns(keywords)


def _is_roster(frame: pd.DataFrame, keywords: Mapping[str, object]) -> bool:
    """Tell one column of names, whose text would pass for edges from the numbers of the rows."""
    if len(frame.columns) != 1 or frame.index.dtype.kind not in "iu" or frame.index.name is not None:
        return False
    if _picks_columns(keywords) or keywords.get("format") or keywords.get("bipartite"):
        return False
    return all(isinstance(name, str) for name in frame.iloc[:, 0].dropna())


def _is_matrix(frame: pd.DataFrame, keywords: Mapping[str, object]) -> bool:
    """Tell a matrix of costs that can cross as an array, and not as text."""
    types = set(frame.dtypes)
    if len(types) != 1 or not all(isinstance(kind, np.dtype) and kind.kind in "iuf" for kind in types):
        return False
    if _picks_columns(keywords) or not frame.index.is_unique or not frame.columns.is_unique:
        return False
    mirrored = frame.index.equals(frame.columns)
    if keywords.get("format") == "matrix":
        return bool(mirrored or keywords.get("bipartite") or len(frame) != len(frame.columns))
    return bool(keywords.get("format") is None and mirrored and len(frame) >= _WIDE)


def annotated(content: bytes, vertices: Vertices) -> pd.DataFrame:
    """Return what --annotate has written. The rows of a DataFrame keep their own cells."""
    table = pd.read_csv(
        io.BytesIO(content), dtype={"pair": "Int64"}, sep=";" if content.partition(b"\n")[0].endswith(b";pair") else ","
    )
    return vertices.annotated(table["pair"]) if isinstance(vertices, Table) else table


def _listed(value: object) -> list[Any]:
    if isinstance(value, str):
        return [value]
    return list(value) if isinstance(value, Iterable) else [] if value is None else [value]


class Table(Vertices):
    """The vertices of a DataFrame, which are known once the worker has read it."""

    def __init__(self, frame: pd.DataFrame, keywords: Mapping[str, object]) -> None:
        self._names = Names()
        self._frame = frame
        self._index = frame.index.tolist()
        picked = [
            column
            for keyword in ("columns", "id", "group", "covariates", "exact", "caliper")
            for column in _listed(keywords.get(keyword))
        ]
        levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
        holds_ends = len(levels) == 2 and len(frame.columns) <= 1 and keywords.get("metric") is None
        as_columns = len(levels) == frame.index.nlevels and (holds_ends or any(name in picked for name in levels))
        if as_columns:
            frame = frame.reset_index()
        self._headings = frame.columns.tolist()
        self._columns = [frame.iloc[:, k] for k in range(len(self._headings))]
        # Labels that repeat cannot name the rows, so numbers take their place.
        # Beside a lone column of names, only rising numbers are read as an index.
        is_roster = len(self._columns) == 1 and keywords.get("id") is not None
        side = frame.index.to_flat_index() if frame.index.is_unique and not is_roster else pd.RangeIndex(len(frame))
        self._side = pd.Series(side)

    def picks(self, keywords: Mapping[str, object]) -> dict[str, object]:
        """Return the keywords that pick columns, with each label as the worker knows it."""
        picks: dict[str, object] = {}
        for keyword in ("columns", "covariates", "exact", "id", "group", "caliper"):
            value = keywords.get(keyword)
            if isinstance(value, Mapping):
                picks[keyword] = {self._pick(label): width for label, width in value.items()}
            elif value is not None and keyword != "caliper" and (not isinstance(value, str) or value in self._headings):
                labels = [self._pick(label) for label in _listed(value)]
                picks[keyword] = labels[0] if keyword in ("id", "group") else labels
        return picks

    def _pick(self, label: Hashable) -> str:
        if label not in self._headings:
            raise InputError(f"the table has no column {label!r}; it has {self._headings!r:.200}")
        # Any number would be taken for a position, and those count the index.
        return self._names[label] if isinstance(label, str) else str(self._headings.index(label) + 2)

    def _cells(self, column: "pd.Series[Any]") -> "pd.Series[Any]":
        if column.dtype.kind == "f":
            return pd.Series(column.to_numpy(np.float64, na_value=np.nan))
        if column.dtype.kind in "iufb":
            return column.reset_index(drop=True)
        codes, distinct = pd.factorize(column)
        labels = distinct.tolist()
        # These may be costs, so they keep their text even if a string has taken it.
        are_numbers = all(isinstance(label, numbers.Real | Decimal) for label in labels)
        names = np.array([*map(str if are_numbers else self._names.__getitem__, labels), ""], dtype=object)
        return pd.Series(names[codes])  # The code of a missing value is -1.

    def text(self) -> bytes:
        """Return the table as CSV, with its index under an empty heading."""
        table = pd.concat([self._cells(column) for column in (self._side, *self._columns)], axis=1)
        header = ["", *(self._names[heading] for heading in self._headings)]
        return str(table.to_csv(index=False, header=header, lineterminator="\n")).encode()

    def name_of(self, label: Hashable) -> str:
        return self._names[label]

    def annotated(self, pairs: "pd.Series[Any]") -> pd.DataFrame:
        """Return the frame with one more column, which has an entry for each row."""
        earlier = "pair"
        while earlier in self._frame.columns:
            earlier = f"earlier_{earlier}"
        return self._frame.rename(columns={"pair": earlier}).assign(pair=pairs.array)

    def learn(self, description: bytes) -> Labelled:
        """Find the objects behind the names that the worker has read."""
        read = json.loads(description)
        names, left = read["names"], read["left"] or len(read["names"])
        roles = [column["role"] for column in read["columns"] or []]
        if read["format"] == "edges":
            first, second = (self._finder(roles.index(end)) for end in ("first end", "second end"))
            sides = [first, second] if read["left"] else [second | first] * 2
            if read["left"]:
                _check_apart(first.items(), left)
                _check_apart(second.items(), len(names) - left)
            else:
                _check_apart([*first.items(), *second.items()], len(names))
        else:
            by_row = {str(k + 1): label for k, label in enumerate(self._index)}
            rows = self._finder(roles.index("name")) if "name" in roles else by_row
            columns = {self._names[heading]: heading for heading in self._headings}
            sides = [rows, columns] if read["format"] == "matrix" and read["left"] else [rows, rows]
        labels = _look_up(names[:left], sides[0], "r") + _look_up(names[left:], sides[1], "c")
        vertices = Labelled(labels, read["left"])
        vertices.names = names
        vertices.dropped = _look_up(read["dropped"] or [], sides[0], "r")
        return vertices

    def _finder(self, position: int) -> dict[str, Hashable]:
        """Return the objects in a column of the text, by their cells."""
        column = self._columns[position - 1] if position else self._side
        labels = column.tolist() if position else self._index
        return dict(zip(map(str, self._cells(column).tolist()), labels, strict=True))


def _check_apart(cells: Collection[tuple[str, Hashable]], vertices: int) -> None:
    """Refuse objects that differ, but were read as one vertex."""
    distinct = len({label for _, label in cells})
    if distinct <= vertices and len(set(cells)) == len(dict(cells)):
        return
    seen: dict[Decimal | str, Hashable] = {}
    for cell, label in cells:
        other = seen.setdefault(_value(cell), label)
        if other != label:
            raise InputError(f"{other!r} and {label!r} would be one vertex: write it in one way, or pass tuples")


def _look_up(names: list[str], objects: dict[str, Hashable], mark: str) -> list[Hashable]:
    """Undo what a reader does to names: it marks their side, and writes 7.0 as 7."""
    by_value: dict[Decimal | str, Hashable] = {}
    for prefix in ("", mark + ":", mark):
        if not all(name.startswith(prefix) for name in names):
            continue
        cells = [name.removeprefix(prefix) for name in names]
        if all(cell in objects for cell in cells):
            return [objects[cell] for cell in cells]
        by_value = by_value or {_value(cell): label for cell, label in objects.items()}
        if all(_value(cell) in by_value for cell in cells):
            return [by_value[_value(cell)] for cell in cells]
    raise InputError(f"the table was read with vertices that it does not hold, such as {names[0]!r}: see dimer.inspect")


def _value(cell: str) -> Decimal | str:
    try:
        return Decimal(cell) if Decimal(cell).is_finite() else cell
    except InvalidOperation:
        return cell
