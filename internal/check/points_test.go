package check

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/testkit"
)

func pointSet(t testing.TB, kind metric.Kind, dim int, coords []float64, left int) *instance.Instance {
	t.Helper()
	points, err := metric.New(kind, dim, coords)
	if err != nil {
		t.Fatal(err)
	}
	return &instance.Instance{N: points.N, Points: points, Left: left}
}

// randomPoints draws scattered, repeated, collinear or clustered points.
func randomPoints(t testing.TB, rng *rand.Rand, n int) *instance.Instance {
	kind, dim, shape := metric.Kind(rng.IntN(int(metric.GEO)+1)), 1+rng.IntN(5), rng.IntN(4)
	switch kind {
	case metric.GEO, metric.Haversine, metric.ChordHaversine:
		dim = 2
	case metric.Line:
		dim = 1
	}
	coords := make([]float64, n*dim)
	for i := range coords {
		coords[i] = 170*rng.Float64() - 85
		switch shape {
		case 1:
			coords[i] = float64(rng.IntN(3)) * 40
		case 2:
			coords[i] = coords[i-i%dim]
		case 3:
			coords[i] = coords[i]/40 + float64(i/dim*3/n)*40
		}
	}
	return pointSet(t, kind, dim, coords, rng.IntN(2)*rng.IntN(n))
}

// room returns the least slack at u, in quarters, over all pairs.
func room(in *instance.Instance, p *dual.Proof, u int) int64 {
	l, least := &p.Layers[0], int64(math.MaxInt64)
	around := make([]bool, len(l.Z))
	for b := l.In[u]; b >= 0; b = l.Parent[b] {
		around[b] = true
	}
	for v := range in.N {
		if v == u || in.Left > 0 && (u < in.Left) == (v < in.Left) {
			continue
		}
		slack := 4 * in.Points.Cost(u, v)
		if p.Problem.Maximize {
			slack = -slack
		}
		for b := l.In[v]; b >= 0; b = l.Parent[b] {
			if around[b] {
				slack += 2 * l.Z[b]
			}
		}
		least = min(least, slack-l.Y[u]-l.Y[v])
	}
	return least
}

func scanPoints(ctx context.Context, in *instance.Instance, p *dual.Proof, threads int) error {
	d := new(duals)
	err := d.read(ctx, in.N, p)
	if err == nil {
		_, err = checkPoints(ctx, in, nil, d, threads)
	}
	return err
}

// With every Y raised until a pair is tight, the tree must accept the duals, and
// must notice one quarter more at any vertex.
func TestTreeAgreesWithAllPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for trial := range testkit.Trials(300, 10_000) {
		n := 2 + rng.IntN(120)
		if trial%100 == 0 {
			n += 1100 // enough for several tasks
		}
		in := randomPoints(t, rng, n)
		scale := 1 + in.Points.Cost(0, n-1)
		p := &dual.Proof{Problem: dual.Problem{Maximize: rng.IntN(3) == 0}, Layers: []dual.Layer{plantForest(rng, n, scale)}}
		l := &p.Layers[0]
		l.Shift = -2
		for _, share := range []int64{2, 2, 1} {
			for _, u := range rng.Perm(n) {
				l.Y[u] += room(in, p, u) / share
			}
		}
		if trial%10 == 1 {
			p.Layers = append(p.Layers, dual.Layer{Shift: 90, Y: make([]int64, n)}) // forces wide arithmetic
			l = &p.Layers[0]
		}
		if err := scanPoints(t.Context(), in, p, 2); err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
		for range 8 {
			u := rng.IntN(n)
			step := room(in, p, u) + 1
			if l.Y[u] += step; scanPoints(t.Context(), in, p, 2) == nil {
				t.Fatalf("trial %d: negative slack at %d was missed", trial, u)
			}
			l.Y[u] -= step
		}
	}
}

func TestPairWithinOneSide(t *testing.T) {
	in := pointSet(t, metric.Manhattan, 1, make([]float64, 4), 2)
	if _, err := Check(t.Context(), in, &dual.Proof{Mate: []int32{2, 3, 0, 1}}, 1); err != nil {
		t.Error(err)
	}
	if _, err := Check(t.Context(), in, &dual.Proof{Mate: []int32{1, 0, 3, 2}}, 1); err == nil {
		t.Error("accepted a pair within one side")
	}
}

// pollCounter counts the pairs of leaves that a walk opens, as each polls once.
type pollCounter struct {
	context.Context
	polls int
}

func (c *pollCounter) Err() error {
	c.polls++
	return nil
}

// twoClusters makes each half of n points a blossom with a huge dual.
func twoClusters(t testing.TB, kind metric.Kind, n int, radius float64) (*instance.Instance, *dual.Proof) {
	rng := rand.New(rand.NewPCG(6, 6))
	coords, l := make([]float64, 0, 2*n), dual.Layer{Shift: -1, In: make([]int32, n), Parent: []int32{-1, -1}}
	for v := range n {
		l.In[v] = int32(v % 2)
		coords = append(coords, float64(v%2)*50+radius*rng.Float64(), radius*rng.Float64())
	}
	gap := pointSet(t, kind, 2, append(coords, radius, 0, 50, 0), 0).Points.Cost(n, n+1)
	l.Y, l.Z = slices.Repeat([]int64{gap}, n), []int64{gap, gap}
	return pointSet(t, kind, 2, coords, 0), &dual.Proof{Layers: []dual.Layer{l}}
}

func TestOddClustersTakeLinearWork(t *testing.T) {
	const n = 40_002
	for _, c := range []struct {
		kind   metric.Kind
		radius float64
	}{{metric.Euclidean, 1}, {metric.Euclidean, 0}, {metric.Haversine, 0}, {metric.GEO, 0}} {
		in, p := twoClusters(t, c.kind, n, c.radius)
		ctx := &pollCounter{Context: t.Context()}
		if err := scanPoints(ctx, in, p, 1); err != nil || ctx.polls > n {
			t.Errorf("%+v: opened %d pairs of leaves, error %v", c, ctx.polls, err)
		}
	}
}

func BenchmarkPoints(b *testing.B) {
	in, p := twoClusters(b, metric.Euclidean, 1_000_002, 1)
	for b.Loop() {
		if err := scanPoints(b.Context(), in, p, 1); err != nil {
			b.Fatal(err)
		}
	}
}
