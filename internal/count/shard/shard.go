// Package shard runs belief propagation on a graph that no rank holds whole.
//
// Each rank starts with any share of the edges, and sends every edge to the owners
// of its ends, who hold ranges of vertex numbers (piece.go).
// Vertices with one edge come out (peel.go). The kernel of a single process then
// sweeps each piece, and only the messages between pieces travel (peers.go).
//
// Whether the graph has a perfect matching is for the caller to ask, of [Share.Ends].
package shard

import (
	"context"
	"fmt"
	"math"
	"runtime/debug"
	"unsafe"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/count/bethe"
)

// An arc is an edge as seen from u. One of log-weight −Inf only shows that u exists.
type arc struct {
	u, v      int32
	logWeight float64
}

// A Share is the edges that one rank starts with. Its exported fields are the
// options of the same names in package partition.
type Share struct {
	Weighted    bool
	Temperature float64
	Threads     int

	edges []arc
}

// Add adds an edge, unless its cost gives no weight.
func (s *Share) Add(u, v int32, cost float64) error {
	var logWeight float64
	switch {
	case u == v:
		logWeight = math.Inf(-1)
	case s.Weighted && cost < 0:
		return fmt.Errorf("edge %d-%d has the negative weight %v; for costs, give a temperature instead", u, v, cost)
	case s.Weighted:
		logWeight = math.Log(cost)
	case s.Temperature > 0:
		logWeight = -cost / s.Temperature
		if math.Abs(logWeight) > 1e250 {
			return fmt.Errorf("edge %d-%d has the cost %v, which is too large for the temperature", u, v, cost)
		}
	}
	s.edges = append(s.edges, arc{u, v, logWeight})
	return nil
}

// Ends lists the edges that have weight. Any other leaves a loop at each of its ends.
func (s *Share) Ends() (us, vs []int32) {
	us, vs = make([]int32, 0, len(s.edges)), make([]int32, 0, len(s.edges))
	for _, e := range s.edges {
		if e.absent() {
			us, vs = append(us, e.u, e.v), append(vs, e.u, e.v)
		} else {
			us, vs = append(us, e.u), append(vs, e.v)
		}
	}
	return us, vs
}

// A Graph is one rank's part of a graph. Its exported fields describe the whole.
type Graph struct {
	// Hopeless says that Z is 0 for a plain reason: an odd number of vertices, or one
	// left without an edge. False proves nothing, unless Edges is 0.
	Hopeless bool
	Mirrored bool  // every edge is listed in both directions, and counts once
	Edges    int64 // those that are left to sweep
	Crossing int64 // those of them whose ends are on two ranks

	shard    bethe.Shard
	vertices int64   // those that are left
	shift    float64 // what log Z has beyond that of the shards
	threads  int
}

// Deal makes a graph of the shares of all ranks of ctx, which must outlive it, and
// empties s. The graph has at least the vertices declared.
func (s *Share) Deal(ctx context.Context, declared int64, mirrored bool) (*Graph, error) {
	defer debug.FreeOSMemory() // or the sweeps' arrays would come on top of the lists
	comm, edges := cluster.From(ctx), s.edges
	s.edges = nil
	p, err := deal(ctx, edges)
	if err != nil {
		return nil, err
	}
	if len(p.arcs) >= 1<<30 {
		err = fmt.Errorf("rank %d would hold %d ends of edges, and the limit is 2^30: use more ranks", comm.Rank(), len(p.arcs))
	}
	if err := cluster.Agree(ctx, comm, err); err != nil {
		return nil, err
	}
	g := &Graph{Mirrored: mirrored, threads: s.Threads}
	if g.Mirrored {
		p.merge(-math.Ln2)
	} else {
		p.merge(0)
	}
	return g, g.assemble(ctx, p, declared)
}

// BytesPerSweep returns the size of the messages that cross between ranks in a sweep.
func (g *Graph) BytesPerSweep() int64 { return 2 * g.Crossing * int64(unsafe.Sizeof(bethe.Message{})) }

// assemble peels the pieces, and makes the shard unless that shows Z to be 0.
func (g *Graph) assemble(ctx context.Context, p *piece, declared int64) error {
	l, err := peel(ctx, p)
	if err != nil {
		return err
	}
	counts, top := []int64{l.vertices, l.stranded}, []float64{-math.MaxFloat64}
	if err := cluster.Sum(ctx, p.comm, counts); err != nil {
		return err
	}
	g.Hopeless = counts[0]%2 == 1 || counts[0] < declared || counts[1] > 0
	if g.Hopeless {
		return nil
	}
	for _, a := range p.arcs {
		top[0] = max(top[0], a.logWeight)
	}
	forced := []float64{l.logForced}
	(&peers{ctx: ctx, comm: p.comm}).Reduce(forced, top)
	g.shard = p.build(ctx, top[0])
	counts = []int64{int64(len(g.shard.Start) - 1), int64(len(g.shard.LogWeight)), int64(g.shard.Ghosts)}
	err = cluster.Sum(ctx, p.comm, counts)
	g.vertices, g.Edges, g.Crossing = counts[0], counts[1]/2, counts[2]/2
	g.shift = forced[0] + top[0]*(float64(g.vertices)/2)
	return err
}

// Minimise sweeps a graph that is not Hopeless, and all ranks get the same result. Its
// LogZ is log Z_γ, and its Upper a proven bound on the true log Z, converged or not.
func (g *Graph) Minimise(ctx context.Context, gamma float64, progress func(done, total int64)) (best bethe.Reading, sweeps int, err error) {
	opt := bethe.Options{Gamma: gamma, Tolerance: bethe.Converged / 2, Effort: 5e9, Threads: g.threads, Progress: progress}
	if g.Edges <= 20_000 {
		opt.Tolerance = 1e-12 // as in a single process, where digits are this cheap
	}
	best, sweeps, err = bethe.SolveShard(ctx, g.shard, g.Edges, opt)
	best.LogZ = min(best.LogZ, best.Upper) + g.shift
	// Z_γ grows with γ. It bounds Z from γ = −½ on, and before that with the factor
	// of Anari and Rezaei.
	best.Upper = best.Upper + g.shift + 1e-13*math.Abs(g.shift)
	if gamma < -0.5 {
		best.Upper += float64(g.vertices) / 4 * math.Ln2
	}
	return best, sweeps, err
}
