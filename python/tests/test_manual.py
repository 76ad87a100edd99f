"""The manual's examples, and the package's agreement with the command line."""

import doctest
import re
import runpy
import subprocess
import typing
from pathlib import Path

import pytest

import dimer
from dimer import _keywords, _worker

ROOT = Path(__file__).parents[2]


def test_examples_in_the_manual() -> None:
    for page in ("README.md", "docs/python.md"):
        outcome = doctest.testfile(str(ROOT / page), module_relative=False)
        assert outcome.attempted and not outcome.failed
    assert not doctest.testmod(dimer).failed


def test_study_finds_the_simulated_effect(capsys: pytest.CaptureFixture[str]) -> None:
    runpy.run_path(str(ROOT / "examples/study.py"))
    effect = re.search(r"Estimated effect: (\S+)", capsys.readouterr().out)
    assert effect and float(effect[1]) == pytest.approx(-5, abs=1)


@pytest.mark.parametrize(
    ("command", "keywords", "named"),
    [
        ("solve", _keywords.Solving, set()),
        ("verify", _keywords.Verifying, set()),
        ("relax", _keywords.Relaxing, set()),
        ("count", _keywords.Counting, {"by_size"}),
        ("draw", _keywords.Drawing, set()),
    ],
)
def test_every_flag_is_a_typed_keyword(command: str, keywords: type, named: set[str]) -> None:
    usage = subprocess.run([_worker.BINARY, command, "--help"], capture_output=True, text=True, check=True).stdout
    listed = re.findall(r"^ +(?:-\w, )?--([\w-]+)", usage.partition("\nFlags:")[2], re.MULTILINE)
    flags = {flag.replace("-", "_") for flag in listed} - {"help", "json", "output", "quiet", "mpi", "split"}
    assert flags == typing.get_type_hints(keywords).keys() - {"weight"} | named
