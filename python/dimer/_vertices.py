"""The way between the caller's objects and the names that the binary knows them by."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from ._errors import InputError

# The caller knows the type of its own vertices.
Pair: TypeAlias = tuple[Any, Any]


class Names:
    """Gives each object a name: its text, changed only as far as it must be to stay
    distinct and to pass through a table as it is."""

    def __init__(self) -> None:
        self._given: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def __getitem__(self, label: Hashable) -> str:
        name = self._given.get(label)
        if name is None:
            name = stem = _plain(str(label))
            while name in self._taken:
                name = f"{stem}~{len(self._taken) + len(name)}"
            self._given[label] = name
            self._taken.add(name)
        return name


def _plain(text: str) -> str:
    """A reader trims blanks, skips remarks, and drops an apostrophe that guards a formula."""
    if not text.isprintable():
        text = ascii(text)[1:-1]
    if not text or text != text.strip() or text[0] in "#%'{":
        return f"<{text}>"
    return text


class Vertices:
    """The vertices of a file, which are their names."""

    def label(self, name: str) -> Hashable:
        """Return the object behind a name."""
        return name

    def pair(self, u: str, v: str) -> Pair:
        """Return the objects at the ends of an edge."""
        return u, v

    def single(self, name: str) -> Hashable:
        """Return the object of a vertex that stands alone."""
        return name

    def name_of(self, label: Hashable) -> str:
        """Return the name of an object that a keyword mentions."""
        return str(label)

    def names_of(self, u: Hashable, v: Hashable) -> tuple[str, str]:
        """Return the names of a pair that a keyword mentions."""
        return self.name_of(u), self.name_of(v)


class Labelled(Vertices):
    """Vertices that are the caller's objects, in the order of their numbers.

    If there are two sides, the first `left` are one. A pair then has its left end first.
    If the sides share a label, a vertex that stands alone is ("row", label) or
    ("column", label).
    """

    def __init__(self, labels: Sequence[Hashable], left: int = 0) -> None:
        self.labels = labels
        self.left = left
        self.dropped: Sequence[Hashable] = ()  # the rows of a table that are no vertices

    @cached_property
    def shared(self) -> bool:
        """Whether the two sides share a label."""
        return self.left > 0 and not set(self.labels[: self.left]).isdisjoint(self.labels[self.left :])

    @cached_property
    def names(self) -> list[str]:
        """The name of each vertex."""
        names = Names()
        return [names[self._marked(v)] for v in range(len(self.labels))]

    def _marked(self, v: int) -> Hashable:
        if not self.shared:
            return self.labels[v]
        return _Sided("row" if v < self.left else "column", self.labels[v])

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: v for v, name in enumerate(self.names)}

    def pairs_at(self, ends: Iterable[int]) -> list[Pair]:
        """Return the pairs whose ends have these numbers, two by two."""
        objects = map(self.labels.__getitem__, ends)
        return list(zip(objects, objects, strict=True))

    def single_at(self, v: int) -> Hashable:
        """Return the object of the vertex with a number."""
        label = self._marked(v)
        return tuple(label) if isinstance(label, _Sided) else label

    def label(self, name: str) -> Hashable:
        return self.labels[self._numbers[name]]

    def pair(self, u: str, v: str) -> Pair:
        i, j = sorted((self._numbers[u], self._numbers[v]))
        return self.labels[i], self.labels[j]

    def single(self, name: str) -> Hashable:
        return self.single_at(self._numbers[name])

    @cached_property
    def _named(self) -> dict[Hashable, str]:
        named = {self._marked(v): name for v, name in enumerate(self.names)}
        if len(named) < len(self.names):
            raise InputError("labels of the rows repeat, so a keyword cannot name a row: reset the index")
        return named

    def name_of(self, label: Hashable) -> str:
        name = self._named.get(label)
        if name is None:
            name = _plain(str(label))
            while name in self._numbers:  # It must not pass for another object that reads alike.
                name = f"{name} ({type(label).__name__})"
        return name

    def names_of(self, u: Hashable, v: Hashable) -> tuple[str, str]:
        return super().names_of(("row", u), ("column", v)) if self.shared else super().names_of(u, v)


class _Sided(tuple[str, Hashable]):
    """A label with its side. It equals the plain tuple, and reads as on the command line."""

    __slots__ = ()

    def __new__(cls, side: str, label: Hashable) -> "_Sided":
        return super().__new__(cls, (side, label))

    def __getnewargs__(self) -> tuple[str, Hashable]:
        return self[0], self[1]

    def __str__(self) -> str:
        return f"{self[0][0]}:{self[1]}"
