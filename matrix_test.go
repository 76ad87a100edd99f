package dimer_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer"
)

// In floats 0.1 + 0.2 is 0.30000000000000004, which would tie.
func TestMatrixCostsAreTheirDecimals(t *testing.T) {
	for _, c := range []struct {
		costs []float64
		want  string
	}{
		{[]float64{0.30000000000000004, 0.1, 0.2, 0}, "0.3"},
		{[]float64{0.1, 0.30000000000000004, 0, 0.2}, "0.3"},
		{[]float64{1e17, 1e17, 1e-17, 2e-17}, "100000000000000000.00000000000000001"},
		{[]float64{math.Inf(1), 7, 5, math.Inf(-1)}, "12"},
	} {
		r, err := dimer.Solve(t.Context(), dimer.NewMatrix(2, 2, c.costs), dimer.Options{})
		if err != nil || r.Cost.String() != c.want || r.Tolerance.String() != "0" {
			t.Errorf("%v: %+v, %v; want %s", c.costs, r, err, c.want)
		}
	}
}

func TestBadArraysAreReported(t *testing.T) {
	floats := dimer.NewGraph(2)
	floats.AddEdgesFloat([]int{0}, []int{1}, []float64{math.NaN()})
	for name, g := range map[string]*dimer.Graph{
		"length": dimer.NewMatrix(2, 3, make([]float64, 5)), "negative": dimer.NewMatrix(-1, -1, []float64{1}),
		"asymmetric": dimer.NewSymmetricMatrix(2, []float64{0, 1, 2, 0}), "NaN": floats,
		"ends": dimer.NewEdges(2, []int{0}, nil, []int64{1}), "vertex": dimer.NewEdges(2, []int{0, 0}, []int{1, 2}, []int64{1, 1}),
	} {
		if _, err := dimer.Solve(t.Context(), g, dimer.Options{}); !errors.Is(err, dimer.ErrInvalid) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// A matrix and the list of its edges are one graph: to certificates, to every method
// and to edits.
func TestMatrixIsItsEdges(t *testing.T) {
	const n = 12
	rng, costs := rand.New(rand.NewPCG(1, 1)), make([]float64, n*n)
	var us, vs []int
	var listed []float64
	for u := range n {
		for v := u + 1; v < n; v++ {
			x := math.Inf(1)
			if rng.IntN(5) > 0 {
				x = rng.Float64()
				us, vs, listed = append(us, u), append(vs, v), append(listed, x)
			}
			costs[u*n+v], costs[v*n+u] = x, x
		}
	}
	matrix, list := dimer.NewSymmetricMatrix(n, costs), dimer.NewGraph(n)
	list.AddEdgesFloat(us, vs, listed)
	if u, v, cost := matrix.Edge(7); matrix.Edges() != list.Edges() || u != us[7] || v != vs[7] || cost.Float64() != listed[7] {
		t.Fatalf("%d edges, of which the eighth is %d-%d at %v", matrix.Edges(), u, v, cost)
	}
	for _, method := range []dimer.Method{dimer.Exact, dimer.BP} {
		for _, pair := range [][2]*dimer.Graph{{matrix, list}, {list, matrix}, {matrix, matrix}} {
			r, err := dimer.Solve(t.Context(), pair[0], dimer.Options{Method: method})
			if err != nil {
				t.Fatal(err)
			}
			var file bytes.Buffer
			if err := dimer.WriteCertificate(t.Context(), &file, pair[0], r.Certificate); err != nil {
				t.Fatal(err)
			}
			c, err := dimer.ReadCertificate(t.Context(), &file)
			if err != nil {
				t.Fatal(err)
			}
			if again, err := dimer.Verify(t.Context(), pair[1], c); err != nil || again.Cost.Cmp(r.Cost) != 0 || again.Pairs[2].Edge != r.Pairs[2].Edge {
				t.Fatalf("%v: %+v, %v", method, again, err)
			}
		}
	}
	s := dimer.NewSolver(matrix, dimer.Options{})
	if _, err := s.Solve(t.Context()); err != nil {
		t.Fatal(err)
	}
	if err := s.SetCost(3, dimer.Int(-9)); err != nil {
		t.Fatal(err)
	}
	matrix.AddEdge(us[3], vs[3], -9)
	got, err := s.Solve(t.Context())
	want, err2 := dimer.Solve(t.Context(), matrix, dimer.Options{})
	if err != nil || err2 != nil || got.Cost.Cmp(want.Cost) != 0 || got.Cost.Float64() > 0 {
		t.Errorf("after an edit: %+v, %v; want %+v, %v", got, err, want, err2)
	}
}
