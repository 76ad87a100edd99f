"""Solving, from every kind of input, against exhaustive search."""

import itertools
import math
import pickle
import random
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import dimer

Edge = tuple[Any, Any, Any]
PATH = [("a", "b", 5), ("b", "c", 1), ("c", "d", 4)]
STAR = [("hub", leaf) for leaf in (1, 2.5, ("x", 0))]


def matchings(edges: Sequence[Edge]) -> Iterator[list[Edge]]:
    yield []
    for k, (u, v, cost) in enumerate(edges):
        for rest in matchings([edge for edge in edges[k + 1 :] if not {u, v} & set(edge[:2])]):
            yield [(u, v, cost), *rest]


def best_total(edges: Sequence[Edge], vertices: int, match: str, maximize: bool) -> Fraction | None:
    found = list(matchings(edges))
    size = {"perfect": vertices / 2, "maximum": max(map(len, found))}.get(match)
    totals = [sum((Fraction(str(e[2])) for e in m), Fraction()) for m in found if size in (None, len(m))]
    return (max if maximize else min)(totals, default=None)


def forms(edges: list[Edge], n: int) -> dict[str, Any]:
    graph = nx.empty_graph(n)
    graph.add_weighted_edges_from(edges)
    dense = nx.to_numpy_array(graph, nonedge=np.inf)
    return {
        "networkx": graph,
        "multigraph": nx.MultiGraph(graph),
        "list": edges,
        "iterator": tuple(map(list, edges)),
        "dict": {(u, v): cost for u, v, cost in edges},
        "array": dense,
        "masked": np.ma.masked_invalid(dense),
        "objects": dense.astype(object),
        "sparse": nx.to_scipy_sparse_array(graph),
        "lil": scipy.sparse.lil_matrix(nx.to_scipy_sparse_array(graph)),
        "edge frame": pd.DataFrame(edges, columns=["u", "v", "cost"]),
        "matrix frame": pd.DataFrame(dense),
        "solver": dimer.Solver(graph),
    }


@pytest.mark.parametrize("seed", range(24))
def test_every_form_agrees_with_search(seed: int) -> None:
    rng = random.Random(seed)
    n = rng.randint(4, 8)
    pairs = {(rng.randrange(v), v) for v in range(1, n)} | set(rng.sample(list(itertools.combinations(range(n), 2)), 4))
    edges = [(u, v, rng.choice([-3, -1, 1, 2, 3, 7]) * (0.5 if seed % 2 else 1)) for u, v in sorted(pairs)]
    goal: dict[str, Any] = {"match": ("perfect", "maximum", "any")[seed % 3], "maximize": rng.random() < 0.5}
    want = best_total(edges, n, **goal)
    for name, graph in forms(edges, n).items():
        for keywords in (goal, {**goal, "timeout": 60}):  # directly, and as a command
            r = dimer.solve(graph, **keywords)
            assert (r.status, r.cost) == ("infeasible" if want is None else "optimal", want), name
            assert {(min(p), max(p), c) for p, c in zip(r.pairs, r.costs, strict=True)} <= set(edges), name
            assert want is None or sorted([*itertools.chain(*r.pairs), *r.unmatched]) == list(range(n)), name
            checked = dimer.verify(graph, r.certificate)
            assert (checked.status, checked.pairs) == (r.status, r.pairs), name


class Person:
    def __str__(self) -> str:
        return "someone"


LABELS: list[Sequence[Hashable]] = [
    [Person() for _ in range(4)],
    [1, "1", (1,), frozenset([1])],
    ["", " a", "a", "# b"],
    ["'=x", "=x", 'say "x", twice', "line\nbreak"],
    ["\udc80", "é", "\x00", "{1: 2}"],
    [0.5, 2.0, 1e22, -3.25],
    list(pd.date_range("2024-03-01", periods=4)),
]


@pytest.mark.parametrize("labels", LABELS)
def test_vertices_come_back_as_given(labels: Sequence[Hashable]) -> None:
    a, b, c, d = labels
    edges = [(a, b, 5), (b, c, 1), (c, d, 4)]
    points = pd.DataFrame({"x": [0.1, 0.3, 5.1, 5.4], "y": [0.5] * 4}, index=pd.Index(labels, tupleize_cols=False))
    for graph in (edges, pd.DataFrame(edges, columns=["u", "v", "cost"]), points):
        r = dimer.solve(graph, timeout=60)
        assert {frozenset(pair) for pair in r.pairs} == {frozenset((a, b)), frozenset((c, d))}
        assert {type(v) for pair in r.pairs for v in pair} == {type(label) for label in labels}


def test_two_sides_that_share_labels() -> None:
    costs = np.array([[4, 1, 9], [2, 8, 9]])
    edges = [(i, j, int(costs[i, j])) for i in range(2) for j in range(3)]
    for graph in (costs, costs.astype(object), edges, pd.DataFrame(edges, columns=["u", "v", "cost"])):
        r = dimer.solve(graph, bipartite=True, match="maximum")
        assert (r.cost, r.pairs, r.unmatched) == (3, [(0, 1), (1, 0)], [("column", 2)])
        assert dimer.verify(graph, pickle.loads(pickle.dumps(r)).certificate).cost == 3


def test_frames() -> None:
    people = pd.DataFrame({"treated": [1, 0, 1, 0], "age": [30.5, 61, 60, 29]}, index=[40, 10, 30, 20])
    by_age: dict[str, Any] = {"metric": "euclidean", "group": "treated"}
    assert {frozenset(p) for p in dimer.solve(people, **by_age).pairs} == {frozenset((40, 20)), frozenset((30, 10))}
    repeated = dimer.solve(people.set_axis([7, 8, 8, 7]), **by_age)
    assert sorted(repeated.pairs) == [(7, 7), (8, 8)]
    numbered = pd.DataFrame([(9, *edge) for edge in PATH])
    assert dimer.solve(numbered, columns=[1, 2, 3]).cost == 9
    indexed = pd.DataFrame(PATH, columns=["u", "v", "cost"]).set_index(["u", "v"])
    assert dimer.solve(indexed).to_frame().values.tolist() == [["a", "b", 5], ["c", "d", 4]]
    table = pd.DataFrame([[4, 1], [2, 8]], index=["Ann", "Bo"], columns=["cook", "drive"])
    assert dimer.solve(table, bipartite=True).pairs == [("Ann", "drive"), ("Bo", "cook")]
    assert dimer.solve(indexed.cost).cost == 9
    by_site = people[["age"]].set_axis(pd.MultiIndex.from_product([["a", "b"], [1, 50]], names=["site", "bed"]))
    assert dimer.solve(by_site, metric="euclidean").pairs == [(("a", 1), ("b", 50)), (("a", 50), ("b", 1))]
    assert dimer.solve(table.set_axis([10, 20]).set_axis([7, 8], axis=1), bipartite=True, format="matrix").pairs == [
        (10, 8),
        (20, 7),
    ]
    with pytest.raises(dimer.InputError, match="1 and '1' would be one vertex"):
        dimer.solve(pd.DataFrame({"u": [1, 2], "v": ["x", "1"]}))
    with pytest.raises(dimer.InputError, match="no column 'sex'"):
        dimer.solve(people, metric="euclidean", columns=["age", "sex"])


def test_costs_stay_exact() -> None:
    huge = 10**30
    for small in (1, 1.0, Decimal(1), Fraction(1), np.int64(1)):
        assert dimer.solve([(0, 1, huge), (2, 3, small), (1, 2, huge), (3, 0, 2)]).cost == huge + 1
    assert dimer.solve([(0, 1, 0.1), (2, 3, 0.2)]).exact_cost == Decimal("0.3")
    assert dimer.solve([(0, 1, 2**53 + 1), (2, 3, 0.5)]).exact_cost == 2**53 + Decimal("1.5")
    assert dimer.solve(np.array([[2**62 + 1, 2**62], [2**62, 2**62]]), bipartite=True).cost == 2**63
    assert dimer.solve([(0, 1, math.inf)]).status == "infeasible"


def test_files_and_certificates(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    dimer.solve(PATH)  # The worker starts in another folder.
    monkeypatch.chdir(tmp_path)
    Path("-costs.csv").write_text("u,v,cost\na,b,5\nb,c,1\nc,d,4\n")
    r = dimer.solve("-costs.csv", certificate="proof.json")
    assert r.pairs == [("a", "b"), ("c", "d")]
    assert dimer.verify(PATH, "proof.json").cost == 9
    assert dimer.verify(Path("-costs.csv"), dimer.solve(PATH).certificate).cost == 9
    assert dimer.inspect("-costs.csv")["edges"] == 3
    with pytest.raises(dimer.RejectedError):
        dimer.verify([("a", "b", 6), *PATH[1:]], r.certificate)
    with pytest.raises(FileNotFoundError):
        dimer.solve("absent.csv")


def test_certificate_is_for_the_graph_as_it_was() -> None:
    costs = np.array([[1.0, 5], [5, 1]])
    before, r = costs.copy(), dimer.solve(costs, bipartite=True)
    costs[0, 0] = 99
    assert dimer.verify(before, r.certificate).cost == 2


def test_witness() -> None:
    r = dimer.solve(STAR)
    assert r.witness == (["hub"], [[1], [2.5], [("x", 0)]])
    assert "infeasible" in repr(r)
    for function in (dimer.relax, dimer.marginals, dimer.sample):
        with pytest.raises(dimer.InfeasibleError) as caught:
            function(STAR)
        assert pickle.loads(pickle.dumps(caught.value)).witness.remove == ["hub"]


@pytest.mark.parametrize(
    ("graph", "keywords", "kind", "message"),
    [
        (PATH, {"colour": 1}, TypeError, "unexpected keyword argument 'colour'"),
        (PATH, {"output": "x"}, TypeError, "unexpected keyword argument 'output'"),
        (PATH, {"match": "most"}, dimer.InputError, "perfect, maximum, any"),
        (PATH, {"match": "any", "pairs": 1}, dimer.InputError, "pairs= and match="),
        (PATH, {"pairs": -1}, dimer.InputError, "negative"),
        (7, {}, TypeError, "not int"),
        (["ab", "cd"], {}, dimer.InputError, "an edge is"),
        ([(0, 1), (2, 3, 4)], {}, dimer.InputError, "some have none"),
        ([(0, 1, math.nan)], {}, dimer.InputError, r"\(0, 1\): the cost is NaN"),
        ([(0, 1, "5")], {}, dimer.InputError, "not a real number"),
        ({0: {1: 5}}, {}, dimer.InputError, "a dict must"),
        (np.arange(4.0), {}, dimer.InputError, "2 dimensions"),
        (np.arange(16).reshape(4, 4), {}, dimer.InputError, "bipartite=True"),
        ([[0, 1], [1, 0]], {"strict": True}, dimer.InputError, "list of lists"),
    ],
)
def test_bad_input(graph: dimer.Solver, keywords: dict[str, Any], kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        dimer.solve(graph, **keywords)


def test_warnings_point_at_the_caller(tmp_path: Path) -> None:
    short = tmp_path / "short.dimacs"
    short.write_text("p edge 2 5\ne 1 2 3\n")
    for graph in (short, [(0, 1, Fraction(1, 3))]):
        with pytest.warns(dimer.DimerWarning) as caught:
            dimer.solve(graph)
        assert [warning.filename for warning in caught] == [__file__]
        with pytest.raises(dimer.InputError):
            dimer.solve(graph, strict=True)


def test_zeros_of_an_adjacency_matrix() -> None:
    adjacency = nx.to_numpy_array(nx.path_graph(6))
    with pytest.warns(dimer.DimerWarning, match="zero_absent=True"):
        assert dimer.solve(adjacency).cost == 0
    assert dimer.solve(adjacency, zero_absent=True).cost == 3
    assert dimer.solve(adjacency, zero_cost=True).cost == 0
    assert adjacency[dimer.linear_sum_assignment(adjacency)].sum() == 0


def test_best_and_relax() -> None:
    square = [*PATH, ("d", "a", 20)]
    assert [r.cost for r in dimer.solve(square, best=5).solutions] == [9, 21]
    r = dimer.relax(nx.cycle_graph(3))
    assert (r.value, r.x, sum(r.duals.values())) == (1.5, [0.5] * 3, 1.5)
    assert set(r.half_cycles[0]) == set(r.duals) == {0, 1, 2}


def test_directions() -> None:
    arcs = nx.DiGraph([(0, 1, {"like": 3}), (1, 0, {"like": 4}), (2, 3, {"like": 9})])
    assert dimer.solve(arcs, weight="like", combine="sum").cost == 16
    assert dimer.solve(arcs, weight="like", combine="min", mutual=True, match="maximum").cost == 3


@pytest.mark.parametrize("bipartite", [False, True])
def test_solver_follows_edits(bipartite: bool) -> None:
    rng = random.Random(1)
    costs = {(u, v): rng.randint(1, 50) for u in range(0, 8, 2) for v in range(1, 8, 2)}
    solvers = [dimer.Solver(costs, bipartite=bipartite), dimer.Solver(costs, bipartite=bipartite, match="maximum")]
    for step in range(150):
        for _ in range(rng.randint(0, 3)):
            pair = 2 * rng.randrange(4 + step // 100), 2 * rng.randrange(4 + step // 100) + 1
            if pair in costs and rng.random() < 0.6:
                del costs[pair]
                for solver in solvers:
                    solver.remove_edge(*pair)
            else:
                costs[pair] = rng.randint(1, 50)
                for solver in solvers:
                    solver.add_edge(*pair, costs[pair])
        if step == 70:
            dimer.close()
        edges = [(u, v, cost) for (u, v), cost in costs.items()]
        r = solvers[1].solve()
        assert r.cost == best_total(edges, 0, "maximum", False)
        assert solvers[0].solve().cost == (None if r.unmatched else r.cost)
    with pytest.raises(KeyError):
        solvers[0].set_cost(0, 2, 1)


def test_pictures(tmp_path: Path) -> None:
    svg = dimer.draw([("Ann & Bo", "b", 1)], pos={"Ann & Bo": (0, 0), "b": (1, 1)})._repr_svg_()
    assert svg is not None and "Ann &amp; Bo" in svg
    png = dimer.draw(nx.grid_2d_graph(2, 3), tmp_path / "p.png", show="marginals")._repr_png_()
    assert png == (tmp_path / "p.png").read_bytes() and png.startswith(b"\x89PNG")
    assert dimer.draw(STAR).title == "Infeasible"


@pytest.mark.parametrize("writeable", [True, False])
@pytest.mark.parametrize("maximize", [True, False])
def test_an_assignment_refuses_nan_and_the_wrong_infinity_anywhere(writeable: bool, maximize: bool) -> None:
    forbidden = -np.inf if maximize else np.inf
    for place in range(3 * 40):
        for entry in (np.nan, -forbidden, forbidden):
            costs = np.ones((3, 40))
            costs.flat[place] = entry
            costs.flags.writeable = writeable
            if entry == forbidden:
                assert costs[dimer.linear_sum_assignment(costs, maximize)].sum() == 3
            else:
                with pytest.raises(ValueError, match="invalid numeric entries"):
                    dimer.linear_sum_assignment(costs, maximize)
