package dimer_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/testkit"
)

// Two cheap triangles joined by a dear edge: the relaxation goes half way round each.
func ExampleRelax() {
	g := dimer.NewGraph(6)
	for v := range 3 {
		g.AddEdge(v, (v+1)%3, 1)
		g.AddEdge(3+v, 3+(v+1)%3, 1)
	}
	g.AddEdge(2, 3, 10)
	r, err := dimer.Relax(context.Background(), g, dimer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Value, r.Duals, len(r.HalfCycles))
	// Output: 3 [0.5 0.5 0.5 0.5 0.5 0.5] 2
}

// checkRelaxation checks that the shares and the duals are feasible and of equal
// value, which proves both optimal.
func checkRelaxation(g *dimer.Graph, r *dimer.Relaxation, maximize bool) error {
	degree, gap, total := make([]float64, g.Vertices()), new(big.Rat), new(big.Rat)
	halves := 0
	for _, e := range r.Edges {
		degree[e.U] += e.X
		degree[e.V] += e.X
		gap.Add(gap, new(big.Rat).Mul(e.Cost.Rat(), new(big.Rat).SetFloat64(e.X)))
		if e.X == 0.5 {
			halves++
		}
	}
	for v, y := range r.Duals {
		if total.Add(total, y.Rat()); degree[v] != 1 {
			return fmt.Errorf("vertex %d has the degree %v", v, degree[v])
		}
	}
	if gap.Abs(gap.Sub(gap, total)); total.Cmp(r.Value.Rat()) != 0 || gap.Cmp(r.Tolerance.Rat()) > 0 {
		return fmt.Errorf("the duals add up to %v, %v from the shares", total, gap)
	}
	for _, cycle := range r.HalfCycles {
		halves -= len(cycle) * (len(cycle) % 2)
	}
	if halves != 0 {
		return errors.New("the halves are not the odd cycles")
	}
	for e := range int(g.Edges()) {
		if u, v, cost := g.Edge(e); u != v {
			if over := new(big.Rat).Add(r.Duals[u].Rat(), r.Duals[v].Rat()).Cmp(cost.Rat()); over != 0 && (over > 0) != maximize {
				return fmt.Errorf("the duals overload edge %d", e)
			}
		}
	}
	return nil
}

// checkStranded checks that the witness of a refusal lists vertices whose edges all
// lead to fewer others.
func checkStranded(g *dimer.Graph, refusal error) error {
	none, ok := errors.AsType[*dimer.InfeasibleError](refusal)
	if !ok {
		return fmt.Errorf("no witness comes with %w", refusal)
	}
	remove, stranded := none.Witness.Remove, slices.Concat(none.Witness.OddComponents...)
	if len(stranded) <= len(remove) || slices.ContainsFunc(stranded, func(v int) bool { return slices.Contains(remove, v) }) {
		return fmt.Errorf("%+v strands too few", none.Witness)
	}
	for e := range int(g.Edges()) {
		u, v, _ := g.Edge(e)
		if u != v && (slices.Contains(stranded, u) && !slices.Contains(remove, v) || slices.Contains(stranded, v) && !slices.Contains(remove, u)) {
			return fmt.Errorf("edge %d escapes %+v", e, none.Witness)
		}
	}
	return nil
}

func TestRelaxRefusesSparseGraphsWithAWitness(t *testing.T) {
	rng, refused := rand.New(rand.NewPCG(27, 28)), 0
	for trial := range testkit.Trials(500, 20_000) {
		n := 1 + rng.IntN(30)
		g := dimer.NewGraph(n)
		for v := range n + rng.IntN(n) {
			g.AddEdge(v%n, rng.IntN(1+rng.IntN(n)), 1)
		}
		if _, err := dimer.Relax(t.Context(), g, dimer.Options{}); err != nil {
			refused++
			if err := checkStranded(g, err); err != nil {
				t.Fatalf("trial %d: %v", trial, err)
			}
		}
	}
	if refused == 0 {
		t.Error("every graph had a solution")
	}
}

func TestRelaxRefusesUnequalSidesWithAWitness(t *testing.T) {
	_, err := dimer.Relax(t.Context(), dimer.NewBipartitePoints(dimer.Euclidean, [][]float64{{0}, {1}}, [][]float64{{2}}), dimer.Options{})
	if none, ok := errors.AsType[*dimer.InfeasibleError](err); !ok || fmt.Sprint(none.Witness) != "{[2] [[0] [1]]}" {
		t.Errorf("got %#v", err)
	}
}

func TestRelaxProvesItself(t *testing.T) {
	rng := rand.New(rand.NewPCG(23, 24))
	for trial := range testkit.Trials(300, 20_000) {
		g, maximize := roundsGraph(t, rng), rng.IntN(3) == 0
		flow, flowErr := dimer.Relax(t.Context(), g, dimer.Options{Maximize: maximize})
		bp, bpErr := dimer.Relax(t.Context(), g, dimer.Options{Maximize: maximize, LP: dimer.Messages})
		if errors.Is(flowErr, dimer.ErrInfeasible) && errors.Is(bpErr, dimer.ErrInfeasible) {
			if err := errors.Join(checkStranded(g, flowErr), checkStranded(g, bpErr)); err != nil {
				t.Fatalf("trial %d: %v", trial, err)
			}
			continue
		}
		if flowErr != nil || bpErr != nil {
			t.Fatalf("trial %d: %v by paths, %v by messages", trial, flowErr, bpErr)
		}
		if err := errors.Join(checkRelaxation(g, flow, maximize), checkRelaxation(g, bp, maximize)); err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
	}
}

func TestRelaxPricesEveryPair(t *testing.T) {
	rng := rand.New(rand.NewPCG(25, 26))
	points := make([][]float64, 151)
	for i := range points {
		points[i] = []float64{float64(rng.IntN(50) + 1000*rng.IntN(4)), float64(rng.IntN(50))}
	}
	stored := dimer.NewGraph(len(points))
	for u, p := range points {
		for v, q := range points[:u] {
			stored.AddEdgeFloat(u, v, max(p[0]-q[0], q[0]-p[0])+max(p[1]-q[1], q[1]-p[1]))
		}
	}
	for _, opts := range []dimer.Options{{}, {Maximize: true}, {LP: dimer.Messages}} {
		r, err := dimer.Relax(t.Context(), dimer.NewPoints(dimer.Manhattan, points), opts)
		if err == nil {
			err = checkRelaxation(stored, r, opts.Maximize)
		}
		if err != nil {
			t.Errorf("%+v: %v", opts, err)
		}
	}
}
