"""Objects that are easy to take for another problem than they state."""

from collections.abc import Hashable, Sequence
from types import MappingProxyType

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import dimer

COMPLETE = ~np.eye(4, dtype=bool)


@pytest.mark.parametrize("dtype", ["bool", "boolean"])
@pytest.mark.parametrize("labels", [range(4), list("abcd")])
def test_frame_of_booleans_is_a_matrix(dtype: str, labels: Sequence[Hashable]) -> None:
    frame = pd.DataFrame(COMPLETE, index=labels, columns=labels).astype(dtype)
    assert dimer.count(frame).count == 3
    assert dimer.count(frame, bipartite=True).count == 9  # derangements
    frame.iloc[0, 1] = frame.iloc[1, 0] = False
    result = dimer.solve(frame)
    assert dimer.verify(frame, result.certificate).cost == 2
    assert dimer.count(frame.iloc[:, ::-1]).count == 2


@pytest.mark.parametrize("heading", ["name", "team", 0])
def test_one_column_of_names_is_a_roster(heading: Hashable) -> None:
    roster = pd.DataFrame({heading: ["Ann", "Bo", "Cy", "Di"]}, index=[7, 2, 5, 0])
    result = dimer.solve(roster, avoid=[("Ann", "Bo"), ("Ann", "Cy")])
    assert result.pairs == [("Ann", "Di"), ("Bo", "Cy")]
    assert dimer.verify(roster, dimer.solve(roster).certificate).cost == 0
    assert dimer.count(roster).count == 3


def test_masked_entries_are_no_edges() -> None:
    mask = np.zeros((4, 4), bool)
    mask[0, 1] = mask[1, 0] = True
    assert dimer.hafnian(np.ma.masked_array(COMPLETE * 2, mask)) == 8
    assert dimer.solve(np.ma.masked_array(np.eye(4, dtype=bool), mask), bipartite=True).cost == 4
    assert dimer.solve(np.ma.masked_array(np.ones((2, 2), int), True)).status == "infeasible"


@pytest.mark.parametrize("dtype", ["object", "category"])
def test_costs_that_read_like_names(dtype: str) -> None:
    frame = pd.DataFrame({"u": ["1", "3"], "v": ["2", "4"], "cost": pd.Series([4, 1], dtype=dtype)})
    assert dimer.solve(frame).cost == 5


@pytest.mark.filterwarnings("ignore::dimer.DimerWarning")
def test_number_and_string_are_never_one_vertex() -> None:
    with pytest.raises(dimer.InputError, match="would be one vertex"):
        dimer.solve(pd.DataFrame({"u": [2, 1], "v": [1, "2"], "cost": [3, 4]}))
    with pytest.raises(dimer.InputError, match="would be one vertex"):
        dimer.solve(pd.DataFrame({"u": [1, 2], "v": ["1", 1], "cost": [3, 4]}))


def test_every_float32_is_widened() -> None:
    tenth = np.array([[0.1]], np.float32)
    frame = pd.DataFrame({"u": ["a"], "v": ["b"], "cost": pd.array(tenth[0], "Float32")})
    for graph in (tenth, scipy.sparse.csr_array(tenth), frame):
        assert dimer.solve(graph, bipartite=True).cost == float(tenth[0, 0])


def test_weight_is_never_ignored() -> None:
    frame = pd.DataFrame({"u": ["a"], "v": ["b"], "cost": [5], "time": [7]})
    with pytest.raises(dimer.InputError, match="columns="):
        dimer.solve(frame, weight="time")
    graph = nx.Graph([(0, 1, {"time": 7})])
    with pytest.raises(dimer.InputError, match="no edge has the attribute 'tiem'"):
        dimer.solve(graph, weight="tiem")
    with pytest.warns(dimer.DimerWarning, match="weight='time'"):
        assert dimer.solve(graph).cost == 1
    assert dimer.solve(graph, weight=None).cost == 1
    assert dimer.count(graph).count == 1


def test_sides_are_never_ignored() -> None:
    with pytest.raises(dimer.InputError, match="node attribute"):
        dimer.solve(nx.DiGraph([(0, 1), (1, 0)]), bipartite=True)
    for first in ([], [(0, 1, 3)]):
        solver = dimer.Solver(first, bipartite=True)
        solver.add_edge(0, 1, 3)
        solver.add_edge(1, 0, 4)
        assert solver.solve().pairs == [(0, 1), (1, 0)]
        assert dimer.solve(solver).cost == 7


def test_views_and_mappings() -> None:
    assert dimer.solve(MappingProxyType({(1, 2): 7})).cost == 7
    assert dimer.solve(nx.MultiGraph([(0, 1), (0, 1)]).edges).cost == 1
    assert dimer.solve(nx.path_graph(2).edges).cost == 1
