"""A graph in the form that the worker takes."""

import json
import struct
from collections.abc import Mapping
from dataclasses import dataclass, field

from ._vertices import Labelled, Vertices
from ._worker import Part

# What the data of a source is, as in cmd/dimer/internal/wire/input.go.
FILE, INT_EDGES, FLOAT_EDGES, DECIMAL_EDGES, MATRIX = range(5)
# The worker opens the file itself.
PATH = -1


@dataclass
class Source:
    """What stands for the FILE of a command."""

    name: str  # for messages; of a PATH, that path
    kind: int
    vertices: Vertices
    data: Part = b""
    ends: Part = b""
    places: Part = b""
    # Keywords that the data implies.
    keywords: Mapping[str, object] = field(default_factory=dict)

    def parts(self, *, named: bool) -> list[Part]:
        """Return the parts of a message. The names of the vertices take time to make."""
        count, left, names = 0, 0, b""
        if isinstance(self.vertices, Labelled):
            count, left = len(self.vertices.labels), self.vertices.left
            if named:
                names = json.dumps(self.vertices.names).encode()
        return [struct.pack("3q", self.kind, count, left), self.data, self.ends, names, self.places]
