package byterange

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/count"
	"github.com/dimer-go/dimer/internal/count/shard"
	"github.com/dimer-go/dimer/partition"
)

// onRanks returns rank 0's result.
func onRanks(ctx context.Context, file string, ranks int, gamma float64) (result *count.Result, err error) {
	errs := cluster.Simulate(ctx, ranks, func(ctx context.Context) error {
		share := &shard.Share{Weighted: true}
		whole, err := Read(ctx, Input{File: strings.NewReader(file), Size: int64(len(file)), Name: "f"}, 0, share.Add)
		if err != nil {
			return err
		}
		g, err := share.Deal(ctx, whole.Vertices, whole.Mirrored)
		if err != nil {
			return err
		}
		r, err := count.Split(ctx, g, gamma, nil)
		if cluster.From(ctx).Rank() == 0 {
			result = r
		}
		return err
	})
	if errs[0] == nil {
		return result, errors.Join(errs...)
	}
	return result, errs[0]
}

// randomFile is a clique with forced tails, repeated edges, a loop and a weight of
// 0, under shuffled numbers.
func randomFile(rng *rand.Rand, table, mirrored bool) string {
	core, n := 6+2*rng.IntN(2), 8+2*rng.IntN(6)
	file, row, step := fmt.Sprintf("c x\np edge %d 0\n", n), "e %d %d %v\n", 1
	if table {
		file, row, step = "u,v,weight\r\n", "%d,%d,%v\r\n", 1000003
	}
	name := rng.Perm(n)
	add := func(u, v int, w float64) {
		u, v = 1+step*name[u], 1+step*name[v]
		if file += fmt.Sprintf(row, u, v, w); mirrored {
			file += fmt.Sprintf(row, v, u, w)
		}
	}
	for v := range n {
		for u := range v {
			if v < core || u == v-1 {
				add(u, v, 1+float64(rng.IntN(8))/4)
			}
		}
	}
	add(1, 0, 0.5)
	add(2, 2, 3)
	add(0, n-1, 0)
	return strings.TrimSpace(file)
}

func TestRanksEqualOneProcess(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 16 {
		file, gamma := randomFile(rng, i%2 == 0, i%3 == 0), []float64{-1, -0.5, 0, 1}[i/2%4]
		whole, err := graphio.Read(t.Context(), strings.NewReader(file), "f", graphio.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want, errBP := partition.Count(t.Context(), whole.Graph, partition.Options{Weighted: true, Method: partition.BP, Gamma: &gamma})
		exact, err := partition.Count(t.Context(), whole.Graph, partition.Options{Weighted: true})
		if err := errors.Join(errBP, err); err != nil {
			t.Fatal(err)
		}
		for _, ranks := range []int{1, 2, 3, 4, 5 + 14*(i/15)} {
			got, err := onRanks(t.Context(), file, ranks, gamma)
			if err != nil || !(math.Abs(got.LogZ-want.LogZ) <= 1e-9) || got.Bethe.Sweeps > 1000 || got.LogUpper < exact.LogZ {
				t.Fatalf("%d ranks, gamma %v: %+v, %v; want %v and a bound on %v\n%s", ranks, gamma, got, err, want.LogZ, exact.LogZ, file)
			}
		}
	}
}

func TestPeelingSettlesForests(t *testing.T) {
	none := math.Inf(-1)
	for file, want := range map[string]float64{
		"p edge 0 0\n":                           0,
		"p edge 4 3\ne 1 2 2\ne 2 3\ne 3 4 3e0":  math.Log(6),
		"p edge 4 3\ne 1 2\ne 1 3\ne 1 4\n":      none,
		"p edge 4 1\ne 1 2\n":                    none,
		"p edge 2000000000 1\ne 1 2000000000\n":  none,
		"u v\n0 1\n1 2\n2 0\n":                   none,
		"u,v,cost\n0,1,1\n2,3,0\n":               none,
		"u,v\n0,1\n1,2\n2,3\n2,4\n4,5\n3,6\n4,7": none,
	} {
		for ranks := 1; ranks <= 9; ranks++ {
			if got, err := onRanks(t.Context(), file, ranks, -1); err != nil || got.LogZ != want && !(math.Abs(got.LogZ-want) < 1e-12) {
				t.Errorf("%q on %d ranks: %v, %v; want %v", file, ranks, got, err, want)
			}
		}
	}
}

func TestFirstFaultIsReportedWithItsLine(t *testing.T) {
	good := strings.Repeat("e 1 2 1\n", 20)
	for _, bad := range []string{"e 1 9", "e 1 2 -1", "e 1 x", "e 1 2 x", "e 1", "q", "e 1 2 1e999"} {
		for ranks := 1; ranks <= 5; ranks++ {
			_, err := onRanks(t.Context(), "c\np edge 2 41\n"+good+bad+"\n"+good+"e 0 0\n", ranks, -1)
			if err == nil || !strings.HasPrefix(err.Error(), "f: line 23: ") {
				t.Errorf("%q on %d ranks: %v", bad, ranks, err)
			}
		}
	}
	for _, file := range []string{"", "1 2\n", "x,y\n1,2\n", "p sp 2 1\na 1 2 1\n", "\x1f\x8b\x08"} {
		if _, err := onRanks(t.Context(), file, 2, -1); !errors.Is(err, errNotPlain) {
			t.Errorf("%q: %v", file, err)
		}
	}
}
