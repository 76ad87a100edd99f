package generate

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/testkit"
)

// simple returns a function that opens a generator's result, and fails the test
// unless that is a graph without self-loops or parallel edges.
func simple(t *testing.T) func(*dimer.Graph, error) *graph.Graph {
	return func(g *dimer.Graph, err error) *graph.Graph {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		in := (*instance.Handle)(g).Open()
		seen := map[[2]int32]bool{}
		for e, u := range in.U {
			v := in.V[e]
			if u < 0 || u >= v || int(v) >= in.N || seen[[2]int32{u, v}] {
				t.Fatalf("edge %d-%d is out of range, out of order or repeated", u, v)
			}
			seen[[2]int32{u, v}] = true
		}
		return &graph.Graph{N: in.N, U: in.U, V: in.V, Cost: in.Costs.Units}
	}
}

func hasPerfectMatching(g *graph.Graph) bool {
	return g.N%2 == 0 && testkit.BestBySize(g)[g.N/2] != testkit.None
}

// families makes graphs of about n vertices.
var families = map[string]func(ctx context.Context, n int, opt Options) (*dimer.Graph, error){
	"random":   func(ctx context.Context, n int, opt Options) (*dimer.Graph, error) { return Random(ctx, n, 3*n, opt) },
	"delaunay": Delaunay,
	"triangles": func(ctx context.Context, n int, opt Options) (*dimer.Graph, error) {
		return Triangles(ctx, n, 3, opt)
	},
	"grid": func(ctx context.Context, n int, opt Options) (*dimer.Graph, error) {
		return Grid(ctx, []int{n / 10, 10}, opt)
	},
}

// The digests pin the promise that a seed means the same graph for ever.
func TestSeedsAreStable(t *testing.T) {
	want := map[string]uint64{"random": 0x51d525338470810b, "delaunay": 0x81f5e81489a50d58, "triangles": 0xc91c2dd32f484538, "grid": 0x528f32ca0a8dbfcf}
	for name, family := range families {
		digest := func(seed uint64) uint64 {
			h := fnv.New64a()
			fmt.Fprint(h, *simple(t)(family(t.Context(), 500, Options{Seed: seed, MaxCost: 1000})))
			return h.Sum64()
		}
		if got := digest(1); got != want[name] || got == digest(2) {
			t.Errorf("%s: seed 1 gives %#x and seed 2 %#x; want %#x and another", name, got, digest(2), want[name])
		}
	}
}

func TestCancelMidway(t *testing.T) {
	for name, family := range families {
		ctx, cancel := context.WithCancel(t.Context())
		g, err := family(ctx, 200_000, Options{Progress: func(_, _ int64) { cancel() }})
		cancel()
		if g != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got error %v", name, err)
		}
	}
}

func TestBadArguments(t *testing.T) {
	ctx, none := t.Context(), Options{}
	failure := func(_ *dimer.Graph, err error) error { return err }
	for want, list := range map[error][]error{
		dimer.ErrInvalid: {
			failure(Random(ctx, -2, 0, none)),
			failure(Random(ctx, 2, -1, none)),
			failure(Random(ctx, 4, 7, none)),
			failure(Random(ctx, 4, 2, Options{MaxCost: -1})),
			failure(Delaunay(ctx, math.MinInt, none)),
			failure(Triangles(ctx, math.MinInt, 1, none)),
			failure(Triangles(ctx, 2, 2, none)),
			failure(Grid(ctx, nil, none)),
			failure(Grid(ctx, []int{3, 0}, none)),
		},
		dimer.ErrLimit: {
			failure(Random(ctx, math.MaxInt, 1, none)),
			failure(Random(ctx, 1_000_000, 2_000_000_000, none)),
			failure(Delaunay(ctx, math.MaxInt, none)),
			failure(Triangles(ctx, math.MaxInt, 1, none)),
			failure(Grid(ctx, []int{1 << 16, 1 << 16, 1 << 16, 1 << 16}, none)),
			failure(Grid(ctx, []int{750, 750, 750}, none)),
		},
	} {
		for i, err := range list {
			if !errors.Is(err, want) {
				t.Errorf("case %d: got %v, want %v", i, err, want)
			}
		}
	}
}
