"""Counts, hafnians and permanents, against closed forms and their definitions."""

import itertools
import math
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from numpy.typing import NDArray

import dimer


def test_counts() -> None:
    board = nx.grid_2d_graph(8, 8)
    for graph in (board, nx.to_numpy_array(board), nx.to_scipy_sparse_array(board)):
        r = dimer.count(graph)
        assert (r.count, r.kind, r.std_error) == (12988816, "exact", None)
        assert r.log_z == pytest.approx(math.log(12988816))
    assert dimer.count([(0, 1, 0)]).count == 1
    assert dimer.count(nx.complete_graph(4), monomers=True, by_size=True).by_size == [1, 6, 3]
    none = dimer.count(nx.star_graph(3))
    assert (none.count, none.log_z, none.witness and none.witness.remove) == (0, -math.inf, [0])


def test_count_beyond_the_digits_that_int_reads() -> None:
    r = dimer.count([(2 * k, 2 * k + 1, 10**100) for k in range(50)], weighted=True)
    assert r.count == 10**5000
    assert "e+5000" in repr(r)


def test_estimate() -> None:
    r = dimer.count(nx.complete_graph(10), method="mcmc", steps=2e6)
    assert r.kind == "estimate" and r.std_error is not None
    assert abs(r.log_z - math.log(945)) < 5 * r.std_error


def test_marginals_and_samples() -> None:
    ladder = nx.ladder_graph(3)
    assert dimer.marginals(ladder)[3, 0] == pytest.approx(2 / 3)
    samples = dimer.sample(ladder, n=60)
    assert all(nx.is_perfect_matching(ladder, set(pairs)) for pairs in samples)
    assert len({frozenset(pairs) for pairs in samples}) == 3
    assert samples.to_frame().shape == (180, 3)
    series = dimer.loops(nx.complete_graph(4))
    assert series["log_z"] == pytest.approx(math.log(3))


def test_limits() -> None:
    with pytest.raises(dimer.LimitError):
        dimer.hafnian(np.cov(np.random.default_rng(1).random((120, 200))))
    with pytest.raises(TimeoutError):
        dimer.permanent(np.random.default_rng(1).random((40, 40)), timeout=0.05)
    with pytest.raises(OverflowError):
        dimer.permanent(np.full((3, 3), 1e200))
    with pytest.warns(dimer.DimerWarning, match="6e-600"):
        assert dimer.permanent(np.full((3, 3), 1e-200)) == 0


def hafnian_by_definition(a: list[list[Any]], rows: list[int], loop: bool) -> complex:
    if not rows:
        return 1
    first, *rest = rows
    total: complex = a[first][first] * hafnian_by_definition(a, rest, loop) if loop else 0
    for other in rest:
        total += a[first][other] * hafnian_by_definition(a, [row for row in rest if row != other], loop)
    return total


def entries(kind: str, n: int) -> NDArray[Any]:
    rng = np.random.default_rng(n)
    whole = rng.integers(0, 9, (n, n))
    special: dict[str, NDArray[Any]] = {
        "big": whole.astype(object) * 10**25,
        "fraction": whole.astype(object) * Fraction(1, 7),
        "complex128": whole + 1j * rng.random((n, n)),
        "float64": rng.normal(size=(n, n)),
    }
    return special[kind] if kind in special else whole.astype(kind)


@pytest.mark.parametrize("kind", ["bool", "int8", "uint64", "big", "fraction", "float32", "float64", "complex128"])
@pytest.mark.parametrize("n", range(7))
def test_matrix_functions(kind: str, n: int) -> None:
    a = entries(kind, n)
    s = a + a.T
    rows, order = a.tolist(), list(range(n))
    for got, want in [
        (dimer.permanent(a), sum(math.prod(map(list.__getitem__, rows, p)) for p in itertools.permutations(order))),
        (dimer.hafnian(s), hafnian_by_definition(s.tolist(), order, False)),
        (dimer.hafnian(s, loop=True, timeout=60), hafnian_by_definition(s.tolist(), order, True)),
    ]:
        if a.dtype.kind in "fc":
            assert got == pytest.approx(want, rel=1e-9)
            assert type(got) is (complex if a.dtype.kind == "c" else float)
        else:
            assert got == want
            assert type(got) in (int, Fraction)


def test_other_forms_of_matrices() -> None:
    assert dimer.permanent(np.ones((25, 25), int)) == math.factorial(25)
    assert dimer.permanent([[2**63 + 1, 0], [-1, 1]]) == 2**63 + 1
    assert dimer.permanent([[1, 2, 3], [4, 5, 6]]) == 58
    assert dimer.permanent(scipy.sparse.identity(3) * 2) == 8
    assert dimer.hafnian(np.ones((2, 4, 4), int)) == [3, 3]
    assert dimer.hafnian(np.array([[0, 1], [1 + 2e-6, 0]])) == pytest.approx(1 + 1e-6, rel=1e-12)
    for bad in ([[0, 1], [2, 0]], [[0, math.nan], [math.nan, 0]], [[0, math.inf], [math.inf, 0]], [1, 2], [[1, 2]]):
        with pytest.raises(dimer.InputError):
            dimer.hafnian(np.array(bad))


@pytest.mark.parametrize("n", range(13))
def test_agrees_with_the_walrus(n: int) -> None:
    walrus = pytest.importorskip("thewalrus")
    for kind in ("int64", "float64", "complex128"):
        a = entries(kind, n)
        # The Walrus gets floats, since it overflows on integers.
        assert dimer.permanent(a, method="ryser") == pytest.approx(walrus.perm(1.0 * a), rel=1e-7)
        for loop in (False, True):
            assert dimer.hafnian(a + a.T, loop) == pytest.approx(walrus.hafnian(1.0 * (a + a.T), loop), rel=1e-7)
