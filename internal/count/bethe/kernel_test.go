package bethe

import (
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

func wholeShard(g *graph.Graph, logWeight []float64) Shard {
	return (&solver{g: g, adj: g.Adjacency(), logWeight: logWeight}).shard()
}

func TestUpperHoldsAtAnyState(t *testing.T) {
	rng, g := rand.New(rand.NewPCG(1, 2)), counttest.Complete(6)
	for range 300 {
		gamma, w := max(-1, 3*rng.Float64()-2), make([]float64, len(g.U))
		for e := range w {
			w[e] = 2 * rng.NormFloat64()
		}
		want := solve(t, g, w, Options{Gamma: gamma, Tolerance: 1e-12}).LogZ
		k := newKernel(wholeShard(g, w), gamma, 1)
		for i := range k.Logit {
			k.Logit[i] = 3 * rng.NormFloat64()
		}
		for sweep := range 20 {
			if got := k.Sweep().Upper; got < want-1e-10 {
				t.Fatalf("gamma %v, sweep %d: the bound %v is below %v", gamma, sweep, got, want)
			}
			k.Advance()
		}
	}
}

// A wire is the Peers of one of two shards.
type wire struct {
	send         []int32 // the slots that the other shard has as ghosts
	out, in      chan []Message
	tell, listen chan []float64
}

func (w *wire) Exchange(messages []Message) {
	var boundary []Message
	for _, i := range w.send {
		boundary = append(boundary, messages[i])
	}
	w.out <- boundary
	ghosts := <-w.in
	copy(messages[len(messages)-len(ghosts):], ghosts)
}

func (w *wire) Reduce(sums, maxima []float64) {
	w.tell <- append(append([]float64(nil), sums...), maxima...)
	other := <-w.listen
	for i := range sums {
		sums[i] += other[i]
	}
	for i := range maxima {
		maxima[i] = max(maxima[i], other[len(sums)+i])
	}
}

func TestTwoShardsAgreeWithOne(t *testing.T) {
	g := counttest.Grid(4, 4, 3)
	whole := wholeShard(g, make([]float64, len(g.U)))
	run := func(s Shard) Reading {
		k := newKernel(s, -1, 1)
		m := newMixer(k)
		for range 8 {
			k.Sweep()
			m.Advance()
		}
		return k.Sweep()
	}
	wires := [2]*wire{{}, {}}
	for i, w := range wires {
		w.out, w.tell = make(chan []Message, 1), make(chan []float64, 1)
		wires[1-i].in, wires[1-i].listen = w.out, w.tell
	}
	var shards [2]Shard
	for i, start := range [2][]int32{whole.Start[:21], whole.Start[20:]} {
		lo, hi := start[0], start[len(start)-1]
		s := Shard{LogWeight: whole.LogWeight[lo:hi], Peers: wires[i]}
		for _, slot := range start {
			s.Start = append(s.Start, slot-lo)
		}
		for _, far := range whole.Opposite[lo:hi] {
			if lo <= far && far < hi {
				s.Opposite = append(s.Opposite, far-lo)
				continue
			}
			s.Opposite = append(s.Opposite, hi-lo+int32(s.Ghosts))
			s.Ghosts++
			wires[1-i].send = append(wires[1-i].send, far-int32(1-i)*whole.Start[20])
		}
		shards[i] = s
	}
	want := run(whole)
	var wg sync.WaitGroup
	for _, s := range shards {
		wg.Go(func() {
			if got := run(s); math.Abs(got.LogZ-want.LogZ) > 1e-9 || math.Abs(got.Residual-want.Residual) > 1e-7 {
				t.Errorf("a shard reads %+v, the whole graph %+v", got, want)
			}
		})
	}
	wg.Wait()
}

func BenchmarkSweep(b *testing.B) {
	g := largestPart(200000)
	k := newKernel(wholeShard(g, make([]float64, len(g.U))), -1, 1)
	for b.Loop() {
		k.Sweep()
		k.Advance()
	}
}
