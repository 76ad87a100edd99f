package dimer_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
	"github.com/dimer-go/dimer/internal/testkit"
)

// editAtRandom makes one change. A few costs refine the unit or outgrow 64 bits.
func editAtRandom(t *testing.T, rng *rand.Rand, s *dimer.Solver, n, edges int) {
	t.Helper()
	exp := 0
	if rng.IntN(40) == 0 {
		exp = []int{-1, 17, 30}[rng.IntN(3)]
	}
	cost, err := dimer.ParseNumber(fmt.Sprintf("%de%d", rng.IntN(20)-3, exp))
	switch kind := rng.IntN(3); {
	case err != nil:
	case kind == 0 || edges == 0:
		_, err = s.AddEdge(rng.IntN(n), rng.IntN(n), cost)
	case kind == 1:
		e := rng.IntN(edges)
		if u, v, _ := s.Graph().Edge(e); u != v { // not removed
			err = s.SetCost(e, cost)
		}
	default:
		err = s.RemoveEdge(rng.IntN(edges))
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestSolverAgreesWithSolvingAfresh(t *testing.T) {
	for seed := range testkit.Trials(300, 20_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 9))
		n := 2 + 2*rng.IntN(40)
		g, err := generate.Random(t.Context(), n, min(n*(n-1)/2, n<<rng.IntN(6)), generate.Options{Seed: uint64(seed), MaxCost: 1 << rng.IntN(8)})
		if err != nil {
			t.Fatal(err)
		}
		opts := dimer.Options{Match: dimer.Match(max(0, rng.IntN(6)-3)), Maximize: seed%3 == 0}
		s := dimer.NewSolver(g, opts)
		for step := range 8 {
			g = s.Graph()
			got, gotErr := s.Solve(t.Context())
			want, wantErr := dimer.Solve(t.Context(), g, opts)
			outcome(t, g, got, gotErr)
			if !errors.Is(gotErr, wantErr) || got.Cost.Cmp(want.Cost) != 0 {
				t.Fatalf("seed %d, step %d: %v (%v), want %v (%v)", seed, step, got.Cost, gotErr, want.Cost, wantErr)
			}
			for _, p := range got.Pairs {
				if u, v, cost := g.Edge(p.Edge); min(u, v) != p.U || max(u, v) != p.V || cost.Cmp(p.Cost) != 0 {
					t.Fatalf("seed %d, step %d: %+v is not its edge", seed, step, p)
				}
			}
			for range rng.IntN(6) {
				editAtRandom(t, rng, s, n, int(g.Edges()))
			}
		}
	}
}

func TestSolverRefusesUnknownEdges(t *testing.T) {
	s := dimer.NewSolver(dimer.NewGraph(2), dimer.Options{})
	_, addErr := s.AddEdge(0, 2, dimer.Int(1))
	for _, err := range []error{addErr, s.SetCost(0, dimer.Int(1)), s.RemoveEdge(-1)} {
		if !errors.Is(err, dimer.ErrInvalid) {
			t.Errorf("got %v", err)
		}
	}
}

func TestSolverRefusesTheCostOfARemovedEdge(t *testing.T) {
	g := dimer.NewGraph(2)
	g.AddEdge(0, 0, 1)
	g.AddEdge(0, 1, 2)
	g.AddEdge(0, 1, 3)
	s := dimer.NewSolver(g, dimer.Options{})
	if err := errors.Join(s.RemoveEdge(1), s.RemoveEdge(1), s.SetCost(0, dimer.Int(4)), s.SetCost(2, dimer.Int(5))); err != nil {
		t.Fatal(err)
	}
	if err := s.SetCost(1, dimer.Int(0)); !errors.Is(err, dimer.ErrInvalid) {
		t.Errorf("got %v", err)
	}
	if r, err := s.Solve(t.Context()); err != nil || r.Cost.String() != "5" {
		t.Errorf("got %+v (%v), want a cost of 5", r, err)
	}
	s.Reset(g)
	if err := errors.Join(s.RemoveEdge(2), s.SetCost(1, dimer.Int(0))); err != nil {
		t.Errorf("after Reset: %v", err)
	}
}

func TestSolverFollowsManyEditsOfALargeGraph(t *testing.T) {
	for seed := range testkit.Trials(4, 200) {
		rng := rand.New(rand.NewPCG(uint64(seed), 11))
		g, err := generate.Delaunay(t.Context(), 1500, generate.Options{Seed: uint64(seed)})
		if err != nil {
			t.Fatal(err)
		}
		opts := dimer.Options{Maximize: seed%4 == 3}
		s := dimer.NewSolver(g, opts)
		for step := range 60 {
			e := rng.IntN(int(g.Edges()))
			u, v, old := g.Edge(e)
			cost := dimer.Int(int64(old.Float64() * 2 * rng.Float64()))
			switch {
			case step%6 == 0 || u == v:
				err = s.RemoveEdge(e)
			case step%6 == 1:
				_, err = s.AddEdge(v, u, cost)
			default:
				err = s.SetCost(e, cost)
			}
			g = s.Graph()
			got, gotErr := s.Solve(t.Context())
			if outcome(t, g, got, errors.Join(err, gotErr)) == testkit.None {
				continue
			}
			if want, _ := dimer.Verify(t.Context(), g, got.Certificate); !reflect.DeepEqual(got.Pairs, want.Pairs) {
				t.Fatalf("seed %d, step %d: the pairs are not those of the certificate", seed, step)
			}
			slices.Reverse(got.Pairs) // a caller may do as it likes with a result
		}
	}
}

func TestRepeatedSmallSolvesAllocateNothing(t *testing.T) {
	for _, size := range [][2]int{{20, 60}, {60, 1500}, {400, 1600}} {
		g, err := generate.Random(t.Context(), size[0], size[1], generate.Options{})
		if err != nil {
			t.Fatal(err)
		}
		s, ctx := dimer.NewSolver(g, dimer.Options{}), t.Context()
		allocations := testing.AllocsPerRun(5, func() {
			s.Reset(g)
			for e := range 20 {
				if _, err := s.Solve(ctx); err != nil || s.SetCost(e, dimer.Int(int64(e))) != nil {
					t.Fatal(err)
				}
			}
		})
		if allocations > 0 {
			t.Errorf("%d vertices, %d edges: %v allocations in 20 solves", size[0], size[1], allocations)
		}
	}
}

func BenchmarkSolverAfterEdits(b *testing.B) {
	g, err := generate.Delaunay(b.Context(), 100_000, generate.Options{})
	if err != nil {
		b.Fatal(err)
	}
	s, rng := dimer.NewSolver(g, dimer.Options{Threads: 1}), rand.New(rand.NewPCG(1, 13))
	for b.Loop() {
		for range 10 {
			e := rng.IntN(int(g.Edges()))
			_, _, old := g.Edge(e)
			err = errors.Join(err, s.SetCost(e, dimer.Int(int64(old.Float64()*(0.5+rng.Float64())))))
		}
		if _, solveErr := s.Solve(b.Context()); solveErr != nil || err != nil {
			b.Fatal(err, solveErr)
		}
	}
}

// A dense graph is solved on candidates, which must follow the edits too.
func TestSolverForgetsRemovedEdgesOfADenseGraph(t *testing.T) {
	const n = 40
	g := dimer.NewGraph(n)
	for u := range n {
		for v := u + 1; v < n; v++ {
			g.AddEdge(u, v, int64(v-u))
		}
	}
	s := dimer.NewSolver(g, dimer.Options{})
	for round := range 5 {
		r, err := s.Solve(t.Context())
		if cost := outcome(t, s.Graph(), r, err); round == 0 && cost != n/2 {
			t.Fatalf("cost %d, want %d", cost, n/2)
		}
		for _, p := range r.Pairs {
			if err := s.RemoveEdge(p.Edge); err != nil {
				t.Fatal(err)
			}
		}
	}
}
