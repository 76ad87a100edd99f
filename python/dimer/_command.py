"""Runs a command of the binary on inputs in memory.

Keywords become flags by their spelling alone, so the binary checks them, and each means
what it means on the command line.
"""

import csv
import io
import json
import os
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _inputs, _rules, _worker
from ._errors import InfeasibleError, InputError, LimitError, TimeLimitError, Witness, warn
from ._keywords import Reading
from ._source import FILE, PATH, Source
from ._vertices import Vertices

# These choose where and how the result is printed, which is for the package to do.
_RESERVED = {"json", "quiet", "output", "help", "mpi"}


class Call:
    """A command line that is being put together."""

    def __init__(self, command: str, source: Source, keywords: Mapping[str, object]) -> None:
        self.command = command
        self.source = source
        self.arguments: list[str] = []
        self.flags: list[str] = []
        self._inputs: list[Source] = []
        self._outputs: list[str] = []
        self._keywords = keywords
        self.arguments.append(self.add_input(source))
        for keyword, value in {**keywords, **source.keywords}.items():
            if keyword in _RESERVED:
                raise _unexpected(command, keyword)
            if value is not None and value is not False and keyword != "weight":
                self.flags += [f"--{keyword.replace('_', '-')}={word}" for word in self._words(keyword, value)]

    def add_input(self, source: Source) -> str:
        """Return the word that stands for an input."""
        if source.kind != PATH:
            self._inputs.append(source)
        return source.name

    def add_file(self, name: str, content: bytes) -> str:
        """Return the word that stands for a file with this content."""
        return self.add_input(Source(name, FILE, Vertices(), content))

    def add_output(self, name: str) -> str:
        """Return the word that stands for a file whose content comes back."""
        self._outputs.append(name)
        return name

    def write_to(self, flag: str, path: object, name: str) -> str:
        """Point a flag at a path, or for any other value at an output of this name, and return which."""
        word = _inputs.absolute(path) if isinstance(path, str | os.PathLike) else self.add_output(name)
        self.flags.append(f"--{flag}={word}")
        return word

    def _words(self, keyword: str, value: object) -> list[str]:
        """Return the value of each flag that a keyword makes."""
        if keyword == "timeout" and not isinstance(value, str):
            seconds = value.total_seconds() if isinstance(value, timedelta) else value
            return [f"{seconds:.9f}s"]
        if keyword == "avoid":
            return self._avoid(value)
        if keyword == "capacity":
            return self._capacity(value)
        if isinstance(value, Mapping):
            value = [f"{key}={entry}" for key, entry in value.items()]
        if isinstance(value, Iterable) and not isinstance(value, str):
            return [csv_text([value]).removesuffix("\n")]
        return [str(value)]

    def _avoid(self, value: object) -> list[str]:
        items = list(_rules.to_avoid(value))
        paths = [_inputs.existing(item) for item in items if not isinstance(item, tuple)]
        pairs = [item for item in items if isinstance(item, tuple)]
        return [*paths, self.add_file("avoid=", _rules.pairs_file(pairs, self._vertices))] if pairs else paths

    def _capacity(self, value: object) -> list[str]:
        if isinstance(value, str | os.PathLike):
            return [_inputs.existing(value)]
        by_vertex = _rules.capacities(value)
        return [self.add_file("capacity=", _rules.capacities_file(by_vertex, self._vertices))] if by_vertex else []

    @cached_property
    def _vertices(self) -> Vertices:
        """The vertices, for a keyword that names some. A table must be read to know them."""
        if not hasattr(self.source.vertices, "learn"):
            return self.source.vertices
        taken = Reading.__optional_keys__ - {"avoid"}
        call = Call("inspect", self.source, {key: value for key, value in self._keywords.items() if key in taken})
        try:
            return call.run(silent=True).vertices
        except InputError:
            return self.source.vertices  # The command itself may ask less of the table, or else says what is wrong.

    def run(
        self, *, silent: bool = False, as_json: bool = True, parse_float: Callable[[str], object] = float
    ) -> "Outcome":
        """Run the command and pass on its warnings. An exit status above 1 is an exception."""
        learn = getattr(self.source.vertices, "learn", None)
        request = {
            "args": [self.command, *self.flags, f"--json={as_json}", "--", *self.arguments],
            "inputs": [source.name for source in self._inputs],
            "outputs": self._outputs,
            "vertices": learn is not None,
        }
        parts = [part for source in self._inputs for part in source.parts(named=True)]
        status, reply = _worker.ask(_worker.COMMAND, [json.dumps(request).encode(), *parts])
        stdout, stderr, vertices, *outputs = reply
        outcome = Outcome(status, stdout, stderr.decode(errors="replace"), self.source.vertices)
        outcome.outputs = dict(zip(self._outputs, outputs, strict=True))
        if status == _worker.BAD_INPUT:
            unknown = re.match(r"unknown flag: --([\w-]+)", outcome.error)
            if unknown:
                raise _unexpected(self.command, unknown[1].replace("-", "_"))
            message = re.sub(r'; see "dimer \w+ --help"$', "", outcome.error)
            raise InputError(
                in_python(message if self.source.kind == PATH else message.removeprefix(f"{self.source.name}: "))
            )
        outcome.objects = [json.loads(line, parse_float=parse_float) for line in stdout.splitlines() if as_json]
        for warning in [] if silent else outcome.remarks("warning"):
            warn(warning)
        if status == _worker.STOPPED_SHORT:
            bound = outcome.objects[0].get("bound") if outcome.objects else None
            kind = TimeLimitError if outcome.error.startswith("timed out") else LimitError
            raise kind(in_python(outcome.error), bound if bound is None or isinstance(bound, int) else float(bound))
        if learn is not None:
            outcome.vertices = learn(vertices)
        return outcome


def prepare(command: str, graph: _inputs.Graph, keywords: Mapping[str, object]) -> Call:
    """Start a command line for any graph."""
    return Call(command, _inputs.source_of(graph, keywords.get("weight", "weight"), keywords), keywords)


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Return rows as CSV."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _unexpected(command: str, keyword: str) -> TypeError:
    return TypeError(f"{command}() got an unexpected keyword argument {keyword!r}")


class Outcome:
    """What a command has printed."""

    def __init__(self, status: int, stdout: bytes, stderr: str, vertices: Vertices) -> None:
        self.status = status
        self.stdout = stdout
        self.stderr = stderr
        self.vertices = vertices
        self.objects: list[dict[str, Any]] = []
        self.outputs: dict[str, bytes] = {}

    @property
    def error(self) -> str:
        """The message that the command ended with."""
        return ("\n" + self.stderr).partition("\ndimer: ")[2].strip()

    @property
    def json(self) -> dict[str, Any]:
        """The one result."""
        if len(self.objects) != 1:
            raise InputError(f"the file holds {len(self.objects)} graphs, and a call takes one")
        return self.objects[0]

    def file(self, name: str) -> bytes:
        """Return what the command has written, to memory or to a path."""
        return self.outputs[name] if name in self.outputs else Path(name).read_bytes()

    def remarks(self, kind: str) -> list[str]:
        """Return the lines of standard error that start with a word and a colon."""
        return [in_python(line) for line in re.findall(rf"^{kind}: (.*)", self.stderr, re.MULTILINE)]

    def notes(self) -> list[str]:
        """Return how the input was read, and what was ignored or assumed."""
        return [f"read as {line.removesuffix('.')}" for line in self.remarks("Read")] + self.remarks("note")

    def reason(self) -> str:
        """Return why there is no such matching."""
        return in_python(self.stderr.partition("Infeasible: ")[2].partition("\ndimer: ")[0].strip() or self.error)

    def singles(self, names: Sequence[str]) -> list[Hashable]:
        """Return the objects behind names."""
        return [self.vertices.single(name) for name in names]

    def witness(self) -> Witness | None:
        """Return the witness of the result, if it has one."""
        found = self.json.get("witness")
        if found is None:
            return None
        return Witness(self.singles(found["remove"]), [self.singles(part) for part in found["odd_components"]])

    def feasible(self) -> dict[str, Any]:
        """Return the result, or raise if there is no such matching."""
        if self.status == _worker.NO:
            raise InfeasibleError(self.reason(), self.witness() if len(self.objects) == 1 else None)
        return self.json


_SWITCHES = "bipartite|zero-absent|zero-cost|mutual|maximize|weighted|monomers|by-size|loop|strict|bottleneck|trace"
_CHOICES = (
    "perfect|maximum|any|exact|bootstrap|bp|estimate|mcmc|flow|sum|mean|min|max|drop|edges|matrix|points|"
    "none|top|side|both|euclidean|manhattan|haversine|mahalanobis|matching|relaxation|marginals"
)
_FLAG = (
    rf"(?<![\w/-])--(?!help)(?:({_SWITCHES})\b|([a-z]+(?:-[a-z]+)*)"
    rf"(?: (\w+(?:,\w+)+|{_CHOICES})\b| (-?\d+(?:\.\d+)?)(?!\w|,\d))?)"
)


def in_python(message: str) -> str:
    """Spell the flags in a message as keywords."""

    def keyword(flag: re.Match[str]) -> str:
        switch, name, choice, number = flag.groups()
        value = "True" if switch else f'"{choice}"' if choice else number or ""
        return f"{(switch or name).replace('-', '_')}={value}"

    return re.sub(_FLAG, keyword, message) if "--" in message else message
