"""The rules of a pairing, stated with Python's objects."""

from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.optimize

import dimer

PEOPLE = pd.DataFrame(
    {"treat": [1, 1, 0, 0, 0, 0, 0], "sex": list("FMMFFMF"), "age": [30, 50, 31, 37, 49, 62, np.nan]},
    index=[70, 60, 50, 40, 30, 20, 10],
)
STUDY: dict[str, Any] = {"metric": "euclidean", "group": "treat", "covariates": ["age"], "missing": "drop"}


def unordered(result: dimer.Result) -> set[frozenset[Any]]:
    return set(map(frozenset, result.pairs))


@pytest.mark.parametrize(
    ("rules", "cost"),
    [
        ({"match": "maximum"}, 1 + 1),
        ({"match": "maximum", "exact": "sex"}, 7 + 12),
        ({"match": "maximum", "exact": ["sex"], "caliper": {"age": 10}}, 7),
        ({"match": "maximum", "exact": ["sex"], "limit": 7}, 7),
        ({"match": "maximum", "avoid": [(70, 50)]}, 7 + 1),
        ({"match": "maximum", "capacity": pd.Series({70: 2})}, 1 + 7 + 1),
        ({"ratio": 2}, 1 + 7 + 1 + 12),
    ],
)
def test_study(rules: dict[str, Any], cost: int) -> None:
    r = dimer.solve(PEOPLE, **STUDY, **rules)
    assert (r.cost, r.dropped) == (cost, [10])
    assert sum(abs(PEOPLE.age[u] - PEOPLE.age[v]) for u, v in r.pairs) == cost
    assert dimer.verify(PEOPLE, r.certificate).pairs == r.pairs


def test_annotation_and_balance(tmp_path: Path) -> None:
    r = dimer.solve(PEOPLE, **STUDY, match="maximum", annotate=True)
    assert r.annotated is not None and r.balance is not None
    assert r.annotated.drop(columns="pair").equals(PEOPLE)
    assert set(map(frozenset, r.annotated.groupby("pair").groups.values())) == unordered(r)
    assert r.balance.loc["age", "after"] == pytest.approx(0)
    dimer.solve(PEOPLE, **STUDY, match="maximum", annotate=tmp_path / "rows.csv")
    assert pd.read_csv(tmp_path / "rows.csv").pair.count() == 4
    assert "age" in dimer.draw(PEOPLE, **STUDY, match="maximum", show="balance").data.decode()


def test_names_from_a_column_or_the_index() -> None:
    named = PEOPLE.rename_axis("number")
    for frame in (named, named.reset_index()):
        r = dimer.solve(frame, **STUDY, match="maximum", id="number")
        assert unordered(r) == {frozenset((70, 50)), frozenset((60, 30))}
        assert dimer.verify(frame, r.certificate).pairs == r.pairs


def test_who_cannot_be_paired() -> None:
    r = dimer.solve(PEOPLE, **STUDY, pairs=2, exact="sex", limit=7)
    assert r.status == "infeasible" and r.reason is not None and "limit=7" in r.reason
    assert 60 in r.details["blame"]["left_out"]


@pytest.mark.parametrize(
    "roster", [pd.DataFrame({"name": ["Ada", "Ben", "Cy", "Di"]}), nx.complete_graph([(0, 0), (0, 1), 1, "1"])]
)
def test_rounds_without_repeats(roster: dimer.Solver) -> None:
    first = dimer.solve(roster)
    for earlier in (first, first.pairs, [first.pairs], first.to_frame(), nx.Graph(first.pairs)):
        assert dimer.count(roster, avoid=earlier).count == 2
    second = dimer.solve(roster, avoid=first)
    third = dimer.solve(roster, avoid=[first, second])
    assert len(unordered(first) | unordered(second) | unordered(third)) == 6
    assert dimer.solve(roster, avoid=[first, second, third]).status == "infeasible"
    assert dimer.Solver(roster, avoid=[first, second]).solve().pairs == third.pairs


def test_files_and_objects_mix(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    Path("all.csv").write_text("u,v\na,b\na,c\na,d\nb,c\nb,d\nc,d\n")
    Path("week.csv").write_text("u,v\na,b\n")
    Path("room.csv").write_text("name,capacity\na,3\n")
    assert dimer.count("all.csv", avoid=["week.csv", ("c", "a")]).count == 1
    assert len(dimer.solve("all.csv", capacity="room.csv").pairs) == 3


def test_sides_that_share_labels() -> None:
    costs = np.random.default_rng(1).integers(1, 1000, (3, 7))
    edges = pd.DataFrame([(i, j, cost) for (i, j), cost in np.ndenumerate(costs)], columns=["u", "v", "cost"])
    twice = costs[[0, 0, 1, 2]]
    rows, columns = scipy.optimize.linear_sum_assignment(twice)
    for graph in (costs, edges):
        r = dimer.solve(graph, bipartite=True, match="maximum", capacity={("row", 0): 2})
        assert r.cost == twice[rows, columns].sum()
        ruled_out = [(0, j) for j in range(7) if j != 1]
        assert (0, 1) in dimer.solve(graph, bipartite=True, match="maximum", avoid=ruled_out).pairs


def test_other_goals() -> None:
    assert dimer.solve(np.array([[1, 6], [6, 9]]), bipartite=True, bottleneck=True).worst == 6
    r = dimer.solve(np.array([[0.1, 0.6], [0.6, 0.95]]), bipartite=True, unmatched_cost=0.4)
    assert (r.cost, r.objective, r.unmatched) == (0.1, 0.9, [("row", 1), ("column", 1)])
    with pytest.warns(dimer.DimerWarning, match="Bob"):
        dimer.solve([("Ann", "Bo"), ("Ann", "Cy")], capacity={"Ann": 2, "Bob": 1})
