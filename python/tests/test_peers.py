"""The functions that stand in for NetworkX's and SciPy's, under those packages' own tests."""

import math
import os
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.optimize

import dimer

# Runs pytest on the arguments, and fails unless the tests have asked the worker something.
RUN = """
import sys, pytest, scipy.optimize, dimer
scipy.optimize.linear_sum_assignment = dimer.linear_sum_assignment
status = pytest.main(["-q", "-p", "no:cacheprovider", *sys.argv[1:]])
sys.exit(status or not dimer._worker._idle)
"""


def run_installed_tests(folder: Path, *arguments: str, **environment: str) -> str:
    command = [sys.executable, "-c", RUN, *arguments]
    run = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout.splitlines()[-1]


def test_networkx_own_tests(tmp_path: Path) -> None:
    modules = [f"networkx.algorithms.{package}tests.test_matching" for package in ("", "bipartite.")]
    verdict = run_installed_tests(tmp_path, "--pyargs", *modules, NETWORKX_TEST_BACKEND="dimer")
    assert "xfailed" not in verdict


def test_scipy_own_tests(tmp_path: Path) -> None:
    run_installed_tests(tmp_path, "--noconftest", "--pyargs", "scipy.optimize.tests.test_linear_assignment")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(20))
def test_backend_agrees_with_networkx(seed: int) -> None:
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(25, 50, seed=seed)
    sides = nx.bipartite.random_graph(6, 9, 0.7, seed=seed)
    for _ in range(2):  # The second round finds any stale copy.
        for _, _, data in [*graph.edges(data=True), *sides.edges(data=True)]:
            data["w"] = rng.randint(-5, 20) / (4 if seed % 2 else 1)
        for function, keywords in [
            (nx.max_weight_matching, {}),
            (nx.max_weight_matching, {"maxcardinality": True}),
            (nx.min_weight_matching, {}),
        ]:
            ours, theirs = (function(graph, weight="w", backend=name, **keywords) for name in ("dimer", "networkx"))
            assert nx.is_matching(graph, ours)
            assert graph.edge_subgraph(ours).size("w") == graph.edge_subgraph(theirs).size("w")
        ours, theirs = (
            nx.bipartite.minimum_weight_full_matching(sides, range(6), "w", backend=name).items()
            for name in ("dimer", "networkx")
        )
        assert sides.edge_subgraph(ours).size("w") == sides.edge_subgraph(theirs).size("w")


def test_backend_refuses_infinite_weights() -> None:
    with pytest.raises(ValueError, match="weight inf"):
        nx.max_weight_matching(nx.Graph([(0, 1, {"weight": math.inf})]), backend="dimer")


@pytest.mark.parametrize("maximize", [False, True])
def test_assignment_agrees_with_scipy(maximize: bool) -> None:
    rng = np.random.default_rng(1)
    for trial in range(400):
        costs = rng.normal(size=rng.integers(0, 12, 2)) * 10.0 ** rng.integers(-30, 30)
        costs[rng.random(costs.shape) < trial % 4 / 4] = -np.inf if maximize else np.inf
        costs = costs.T if trial % 3 else costs
        try:
            want = scipy.optimize.linear_sum_assignment(costs, maximize)
        except ValueError:
            with pytest.raises(dimer.InfeasibleError, match="cost matrix is infeasible") as caught:
                dimer.linear_sum_assignment(costs, maximize)
            assert caught.value.witness is not None
        else:
            for ours, theirs in zip(dimer.linear_sum_assignment(costs, maximize), want, strict=True):
                np.testing.assert_array_equal(ours, theirs, strict=True)


def test_assignment_converts_a_list_as_scipy_does() -> None:
    costs = [["10", "9"]]
    np.testing.assert_array_equal(dimer.linear_sum_assignment(costs), scipy.optimize.linear_sum_assignment(costs))


def test_assignment_larger_than_a_pipe() -> None:
    costs = np.random.default_rng(1).random((500, 600))
    np.testing.assert_array_equal(dimer.linear_sum_assignment(costs), scipy.optimize.linear_sum_assignment(costs))
