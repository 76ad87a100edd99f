package check

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/check/sift"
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
	case metric.Euclidean, metric.Manhattan:
		dim += 70 * rng.IntN(3) / 2 * rng.IntN(2)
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
	if kind == metric.Euclidean || kind == metric.Manhattan { // of any size, anywhere
		scale, offset := math.Pow10([]int{0, -125, 135}[rng.IntN(3)]), float64(rng.IntN(2))*1e9
		for i, x := range coords {
			coords[i] = (x + offset) * scale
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

// tightDuals draws blossoms, or none, and raises every Y until a pair is tight.
func tightDuals(rng *rand.Rand, in *instance.Instance) *dual.Proof {
	p := &dual.Proof{Problem: dual.Problem{Maximize: rng.IntN(3) == 0}, Layers: []dual.Layer{plantForest(rng, in.N, 1+in.Points.Cost(0, in.N-1))}}
	l := &p.Layers[0]
	l.Shift = -2
	if rng.IntN(3) == 0 {
		clear(l.Z)
	}
	rng.Shuffle(in.N, func(i, j int) { l.In[i], l.In[j] = l.In[j], l.In[i] })
	for _, share := range []int64{2, 2, 1} {
		for _, u := range rng.Perm(in.N) {
			l.Y[u] += room(in, p, u) / share
		}
	}
	return p
}

// ways lists each way to check the pairs of s that applies to them.
func ways(ctx context.Context, s *pairScan) map[string]func() error {
	list := map[string]func() error{
		"chosen": func() error { return s.check(ctx, sift.Kernels()[0]) },
		"tree": func() error {
			t, err := s.newTree(ctx)
			if err != nil {
				return err
			}
			return s.walkTree(ctx, t, t.spread(s.duals))
		},
	}
	for _, kernel := range sift.Kernels() {
		if s.canSift() {
			list[kernel.Name] = func() error { return s.sift(ctx, kernel) }
		}
	}
	return list
}

// Every way must accept tight duals, and must notice one quarter more at any vertex.
func TestWaysAgreeWithAllPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for trial := range testkit.Trials(400, 10_000) {
		n := 2 + rng.IntN(160)
		if trial%100 == 0 {
			n += 1100 // enough for several tasks
		}
		in := randomPoints(t, rng, n)
		p := tightDuals(rng, in)
		if trial%5 == 1 {
			p.Layers = append(p.Layers, dual.Layer{Shift: 90, Y: make([]int64, n)}) // forces wide arithmetic
		}
		for name, way := range ways(t.Context(), newScan(t, in, p)) {
			if err := way(); err != nil {
				t.Fatalf("trial %d, %s: %v", trial, name, err)
			}
		}
		for range 8 {
			u := rng.IntN(n)
			step := room(in, p, u) + 1
			p.Layers[0].Y[u] += step
			for name, way := range ways(t.Context(), newScan(t, in, p)) {
				if way() == nil {
					t.Fatalf("trial %d, %s: negative slack at %d was missed", trial, name, u)
				}
			}
			p.Layers[0].Y[u] -= step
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

// Near antipodes, and at gaps of a few bits, a bound has the least room.
func TestRulerBoundsEveryCost(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for trial := range testkit.Trials(20_000, 1_000_000) {
		in := randomPoints(t, rng, 2)
		if points := in.Points; points.SpaceDim != points.Dim && trial%2 == 0 {
			lat, lon, margin := points.Coords[0], points.Coords[1], math.Pow(10, -16*rng.Float64())
			other := [][2]float64{{lat, lon}, {-lat, lon + 180}}[rng.IntN(2)]
			in = pointSet(t, points.Kind, 2, []float64{lat, lon, other[0] + margin*rng.Float64(), other[1] + margin*rng.Float64()}, 0)
		}
		in.Left = 0
		s := pairScan{in: in, mate: []int32{1, 0}, ruler: newRuler(in.Points)}
		if _, err := s.total(); err != nil {
			t.Fatalf("kind %d on %v: %v", in.Points.Kind, in.Points.Coords, err)
		}
	}
}

// Of two sides that lie apart on a line, every pair is tight.
func TestSweepDecidesWhereAllPairsAreTight(t *testing.T) {
	const n = 100_000
	rng := rand.New(rand.NewPCG(9, 9))
	coords, y := make([]float64, n), make([]int64, n)
	for v := range coords {
		coords[v] = rng.Float64() + float64(2*v/n)
	}
	in := pointSet(t, metric.Euclidean, 1, coords, n/2)
	for v := range y {
		y[v] = in.Points.Position(v) * int64(2*v/n*2-1)
	}
	for _, excess := range []int64{0, 1} {
		y[n/3] += excess
		s := newScan(t, in, &dual.Proof{Layers: []dual.Layer{{Y: y}}})
		if decided, err := s.sweep(t.Context()); !decided || (err != nil) != (excess > 0) {
			t.Errorf("excess %d: decided %t, error %v", excess, decided, err)
		}
	}
}

func newScan(t testing.TB, in *instance.Instance, p *dual.Proof) *pairScan {
	t.Helper()
	d := new(duals)
	if err := d.read(t.Context(), in.N, p); err != nil {
		t.Fatal(err)
	}
	return &pairScan{in: in, mate: p.Mate, duals: d, ruler: newRuler(in.Points), threads: 2}
}
