package check

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/testkit"
)

// leastBound tries every barrier. By Tutte–Berge the best one is exact.
func leastBound(t *testing.T, in *instance.Instance) int {
	t.Helper()
	least := in.N
	for set := range 1 << in.N {
		var barrier []int32
		for v := range int32(in.N) {
			if set>>v&1 == 1 {
				barrier = append(barrier, v)
			}
		}
		parts, err := split(t.Context(), in, nil, barrier)
		if err != nil {
			t.Fatal(err)
		}
		least = min(least, parts.mostPairs())
	}
	return least
}

func TestTutteBerge(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for trial := range testkit.Trials(60, 3000) {
		g := testkit.SmallGraph(rng)
		most := 0
		for size, cost := range testkit.BestBySize(g) {
			if cost != testkit.None {
				most = size
			}
		}
		if got := leastBound(t, &instance.Instance{N: g.N, U: g.U, V: g.V}); got != most {
			t.Fatalf("trial %d: the best barrier allows %d pairs, want %d", trial, got, most)
		}
	}
}

func TestTutteBergeOnPoints(t *testing.T) {
	for n := range 8 {
		for left := range max(n, 1) {
			most := n / 2
			if left > 0 {
				most = min(left, n-left)
			}
			if got := leastBound(t, pointSet(t, metric.Euclidean, 1, make([]float64, n), left)); got != most {
				t.Errorf("%d points, %d on the left: the best barrier allows %d pairs, want %d", n, left, got, most)
			}
		}
	}
}

func TestOddComponents(t *testing.T) {
	// A hub, 2, with two leaves, a triangle and an even path.
	in := &instance.Instance{N: 8, U: []int32{2, 2, 2, 1, 4, 2, 5}, V: []int32{0, 7, 1, 4, 3, 5, 6}}
	report, err := Check(t.Context(), in, &dual.Proof{Infeasible: true, Barrier: []int32{2}}, 1)
	if want := [][]int{{0}, {1, 3, 4}, {7}}; err != nil || !reflect.DeepEqual(report.OddComponents, want) {
		t.Errorf("got %v, %v; want %v", report.OddComponents, err, want)
	}
}
