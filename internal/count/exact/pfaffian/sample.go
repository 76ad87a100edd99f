package pfaffian

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// smallPiece is the size up to which a piece is sampled whole.
const smallPiece = 128

func sampleBytes(n, k int) float64 { return float64(k) * float64(2*n+24) }

// Sample implements [exact.Plan], by nested dissection (Wilson, 1997). It matches
// the vertices of a separator one by one, from their exact conditional
// probabilities. What is left falls into independent pieces, for which the
// orientation still holds, and each is factorised afresh. On a torus the edges
// across the seams are drawn first, which leaves pieces of the plane.
func (p *Plan) Sample(ctx context.Context, logWeight []float64, k int, seed uint64, opt exact.Options) ([][]int32, error) {
	live, err := p.positive(logWeight)
	if err != nil {
		return nil, err
	}
	k = max(k, 0)
	each, held := p.tree.bytes(8, true), sampleBytes(p.g.N, k)
	if err := opt.Afford(2*each + held); err != nil {
		return nil, err
	}
	if live.N == 0 {
		return slices.Repeat([][]int32{{}}, k), nil
	}
	room := opt.Cap() - held
	draw, shared, err := p.sampler(ctx, live, logWeight, exact.Options{Threads: opt.Threads, Memory: int64(min(room, 1<<62))})
	if err != nil {
		return nil, err
	}
	room -= shared
	workers := int(max(1, min(float64(min(opt.Workers(), k)), room/(2*each))))
	share := exact.Options{Threads: max(1, opt.Workers()/workers), Memory: int64(min(max(1, room/float64(workers)), 1<<62))}
	samples, tick := make([][]int32, k), opt.Ticker(k)
	err = par.Try(ctx, workers, k, func(_, i int) (err error) {
		defer tick()
		samples[i], err = draw(exact.Stream(seed, i), share)
		return err
	})
	return samples, err
}

// A drawing returns one matching.
type drawing func(rng *rand.Rand, opt exact.Options) ([]int32, error)

// sampler does the work that all samples share, and says how many bytes that holds.
func (p *Plan) sampler(ctx context.Context, live *piece, logWeight []float64, opt exact.Options) (drawing, float64, error) {
	if live.seam == nil {
		top, err := newCut(ctx, live, logWeight, opt)
		if err != nil {
			return nil, 0, err
		}
		return func(rng *rand.Rand, opt exact.Options) ([]int32, error) {
			edges, err := top.inverse.draw(ctx, top, rng)
			if err != nil {
				return nil, err
			}
			return top.complete(ctx, live, edges, logWeight, rng, opt)
		}, top.inverse.size(), nil
	}
	live, whole, err := p.weigh(ctx, logWeight, opt, func(s solution) error { return judge(s.worst, maxDefect/10) })
	if err != nil {
		return nil, 0, err
	}
	flat := &cut{piece: live.only(func(id int32) bool { return live.seam[id] == 0 })}
	flat.adj = flat.Adjacency()
	return func(rng *rand.Rand, opt exact.Options) ([]int32, error) {
		edges, err := whole.seams.draw(ctx, rng, opt)
		if err != nil {
			return nil, err
		}
		return flat.complete(ctx, live, edges, logWeight, rng, opt)
	}, 8 * (1 + twists) * float64(p.tree.hem) * float64(p.tree.hem), nil
}

// A cut is a piece with some vertices to match, and the inverse around them.
type cut struct {
	*piece
	adj      graph.Adjacency
	vertices []int32
	inverse  inverse
}

func newCut(ctx context.Context, p *piece, logWeight []float64, opt exact.Options) (*cut, error) {
	c := &cut{piece: p, adj: p.Adjacency()}
	s, err := balance(ctx, p, logWeight, c.choose())
	if err != nil {
		return nil, err
	}
	return c, s.escalate(func(a arithmetic) (err error) {
		c.inverse, err = a.invertLast(ctx, s, opt)
		if err != nil {
			return err
		}
		return judge(c.inverse.defect(c), maxDefect/10)
	})
}

// choose picks the middle level of a breadth-first search, and marks it and its
// neighbours. Where hubs make those too many, it takes any vertices that fit; a
// planar graph always has some of low degree.
func (c *cut) choose() []bool {
	marked, level := make([]bool, c.N), make([]int32, c.N)
	room := max(smallPiece+6, int(16*math.Sqrt(float64(c.N))))
	take := func(v int32) bool {
		fresh := slices.DeleteFunc(append([]int32{v}, c.adj.Near(v)...), func(u int32) bool { return marked[u] })
		if len(fresh) > room {
			return false
		}
		for _, u := range fresh {
			marked[u] = true
		}
		c.vertices, room = append(c.vertices, v), room-len(fresh)
		return true
	}
	separated := c.N > smallPiece
	if separated {
		found := c.adj.Search(0, level, nil)
		clear(level)
		found = c.adj.Search(found[len(found)-1], level, nil)
		for _, v := range found {
			separated = (level[v] != level[found[len(found)/2]] || take(v)) && separated
		}
	}
	for v := int32(0); !separated && int(v) < c.N; v++ {
		take(v)
	}
	return marked
}

// complete extends some edges of a piece, which has the vertices of c, to a matching
// whose other edges are those of c.
func (c *cut) complete(ctx context.Context, from *piece, edges []int32, logWeight []float64, rng *rand.Rand, opt exact.Options) (_ []int32, err error) {
	matching := make([]int32, 0, c.N/2)
	var todo []*piece
	for {
		for _, e := range edges {
			matching = append(matching, from.id[e])
		}
		for _, p := range c.without(from, edges) {
			if p.N == 2 {
				matching = append(matching, p.id[0])
			} else {
				todo = append(todo, p)
			}
		}
		if len(todo) == 0 {
			slices.Sort(matching)
			return matching, nil
		}
		from, todo = todo[len(todo)-1], todo[:len(todo)-1]
		c, err = newCut(ctx, from, logWeight, opt)
		if err != nil {
			return nil, err
		}
		edges, err = c.inverse.draw(ctx, c, rng)
		if err != nil {
			return nil, err
		}
	}
}

// without returns the components that remain when the edges of from are matched.
func (c *cut) without(from *piece, edges []int32) (pieces []*piece) {
	level, name := make([]int32, c.N), make([]int32, c.N)
	for _, e := range edges {
		level[from.U[e]], level[from.V[e]] = -1, -1
	}
	owner := make([]*piece, c.N)
	for root := range int32(c.N) {
		if level[root] == 0 {
			p := new(piece)
			for _, v := range c.adj.Search(root, level, nil) {
				owner[v], name[v] = p, int32(p.N)
				p.N++
			}
			pieces = append(pieces, p)
		}
	}
	for e, u := range c.U {
		if v := c.V[e]; owner[u] != nil && owner[v] != nil {
			owner[u].join(name[u], name[v], c.id[e])
		}
	}
	return pieces
}
