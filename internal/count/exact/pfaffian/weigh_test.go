package pfaffian

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/base/scaled"
	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

// Every arithmetic gives the same answer, and the defect of a coarse one is no
// smaller than its real error.
func TestDefectMeasuresError(t *testing.T) {
	g, count := aztec(10)
	s := must(balance(t.Context(), &plan(t, g).whole, nil, nil))
	for i, a := range []arithmetic{
		over[float64]{plain{}}, over[double]{doubled{}}, over[scaled.Float]{ranged{}},
		over[*big.Float]{precise(128)}, over[*big.Float]{precise(20)},
	} {
		got := must(a.solve(t.Context(), s, exact.Options{}))
		miss := math.Abs(got.logZ - logOf(count))
		if coarse := i == 4; miss > got.mean*float64(g.N)+1e-12 || coarse != (judge(got.mean, meanDefect) != nil) {
			t.Errorf("arithmetic %d: error %g, mean defect %g", i, miss, got.mean)
		}
	}
}

// Two triangles joined by a very light edge, which the order is made to take first.
func TestPrecisionRisesUntilItSuffices(t *testing.T) {
	g := &graph.Graph{N: 6, U: []int32{0, 0, 0, 1, 3, 3, 4}, V: []int32{3, 1, 2, 2, 4, 5, 5}}
	p := plan(t, g)
	for _, bridge := range []float64{-15, -100, -400, -1e6} {
		s := must(balance(t.Context(), &p.whole, []float64{bridge, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7}, nil))
		s.tree = must(newTree(t.Context(), &s.Graph, pairUp(g, []int32{3, 2, 1, 0, 5, 4}), []int32{0, 1, 2}, 0))
		var got solution
		err := s.escalate(func(a arithmetic) (err error) {
			if got, err = a.solve(t.Context(), s, exact.Options{}); err != nil {
				return err
			}
			return judge(got.mean, meanDefect)
		})
		if refused := bridge == -1e6 && errors.Is(err, exact.ErrAccuracy); !refused && (err != nil || math.Abs(got.logZ-bridge-1) > 1e-9) {
			t.Errorf("bridge %v: log Z = %v, %v", bridge, got.logZ, err)
		}
	}
}

func TestForbiddingWeights(t *testing.T) {
	p := plan(t, counttest.Grid(2, 2))
	wantLogZ(t, p, []float64{-1e24, 0, 1, 2}, 3)
	if _, err := p.Marginals(t.Context(), []float64{-1e24, 0, -1e24, 2}, exact.Options{}); !errors.Is(err, exact.ErrAccuracy) {
		t.Errorf("when every matching is forbidden: %v", err)
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	p := plan(t, counttest.Triangular(rand.New(rand.NewPCG(1, 1)), 100, 100))
	if !slices.Equal(must(p.Marginals(t.Context(), nil, exact.Options{Threads: 1})), must(p.Marginals(t.Context(), nil, exact.Options{Threads: 3}))) {
		t.Error("the marginals differ")
	}
}
