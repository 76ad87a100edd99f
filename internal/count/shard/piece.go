package shard

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
)

// stretches is how finely the vertex numbers are cut before ranks get their ranges.
const stretches = 1 << 12

// A ruler maps a range of vertex numbers, in order, onto a few equal stretches.
type ruler struct {
	low   int32
	shift int
}

func newRuler(low, high int32, most int) ruler {
	r := ruler{low: low}
	for high > low && r.of(high) >= most {
		r.shift++
	}
	return r
}

func (r ruler) of(v int32) int { return int(v-r.low) >> r.shift }

// A piece is one rank's vertices with all their arcs.
type piece struct {
	comm   cluster.Comm
	coarse ruler
	owners [stretches]int32

	arcs   []arc // ordered by their ends
	fine   ruler
	starts []int // where each stretch of fine begins in arcs
}

func (p *piece) owner(v int32) int { return int(p.owners[p.coarse.of(v)]) }

// find returns the place of the arc from u to v, or else of the first after it.
func (p *piece) find(u, v int32) int {
	s := p.fine.of(u)
	i, _ := slices.BinarySearchFunc(p.arcs[p.starts[s]:p.starts[s+1]], arc{u: u, v: v}, byEnds)
	return p.starts[s] + i
}

func byEnds(a, b arc) int {
	return cmp.Compare(int64(a.u)<<32|int64(a.v), int64(b.u)<<32|int64(b.v))
}

// deal gives each rank a range of vertex numbers with about as many arcs as any
// other, and sends it those arcs.
func deal(ctx context.Context, edges []arc) (*piece, error) {
	p := &piece{comm: cluster.From(ctx)}
	span := []int32{-math.MaxInt32, 0}
	for _, e := range edges {
		span[0], span[1] = max(span[0], -e.u, -e.v), max(span[1], e.u, e.v)
	}
	if err := cluster.Reduce(ctx, p.comm, span, func(_ int, a, b int32) int32 { return max(a, b) }); err != nil {
		return nil, err
	}
	p.coarse = newRuler(-span[0], span[1], stretches)
	mine := make([]int64, stretches+1) // and last their total
	for _, e := range edges {
		mine[p.coarse.of(e.u)]++
		mine[p.coarse.of(e.v)]++
	}
	mine[stretches] = 2 * int64(len(edges))
	all := slices.Clone(mine)
	if err := cluster.Sum(ctx, p.comm, all); err != nil {
		return nil, err
	}
	sizes, before := make([]int64, p.comm.Size()), int64(0)
	for s := range p.owners {
		p.owners[s] = int32((before + all[s]/2) * int64(len(sizes)) / (all[stretches] + 1))
		sizes[p.owners[s]] += mine[s]
		before += all[s]
	}
	send := make([][]arc, len(sizes))
	for rank, size := range sizes {
		send[rank] = make([]arc, 0, size)
	}
	for _, e := range edges {
		a, b := p.owner(e.u), p.owner(e.v)
		send[a] = append(send[a], e)
		send[b] = append(send[b], arc{e.v, e.u, e.logWeight})
	}
	got, err := cluster.Deal(ctx, p.comm, send)
	if err == nil {
		p.arrange(got)
	}
	return p, err
}

// arrange sorts the arcs. Parallel ones go by weight, so that both ends add them
// in the same order.
func (p *piece) arrange(lists [][]arc) {
	low, high, total := int32(math.MaxInt32), int32(0), 0
	for _, list := range lists {
		for _, a := range list {
			low, high = min(low, a.u), max(high, a.u)
		}
		total += len(list)
	}
	count := total/2 + 1
	p.fine, p.arcs, p.starts = newRuler(low, high, count), make([]arc, total), make([]int, count+2)
	for _, list := range lists {
		for _, a := range list {
			p.starts[p.fine.of(a.u)+2]++
		}
	}
	for s := range count {
		p.starts[s+2] += p.starts[s+1]
	}
	for _, list := range lists {
		for _, a := range list {
			next := &p.starts[p.fine.of(a.u)+1]
			p.arcs[*next] = a
			*next++
		}
	}
	for s := range count {
		slices.SortFunc(p.arcs[p.starts[s]:p.starts[s+1]], func(a, b arc) int {
			if order := byEnds(a, b); order != 0 {
				return order
			}
			return cmp.Compare(a.logWeight, b.logWeight)
		})
	}
}

func (a arc) absent() bool { return math.IsInf(a.logWeight, -1) }

// merge adds up parallel arcs in the first of them, adds shift to its log-weight,
// and leaves the others absent.
func (p *piece) merge(shift float64) {
	for i := 0; i < len(p.arcs); {
		first := &p.arcs[i]
		for i++; i < len(p.arcs) && byEnds(*first, p.arcs[i]) == 0; i++ {
			if next := &p.arcs[i]; !next.absent() {
				first.logWeight = max(first.logWeight, next.logWeight) + math.Log1p(math.Exp(-math.Abs(first.logWeight-next.logWeight)))
				next.logWeight = math.Inf(-1)
			}
		}
		first.logWeight += shift
	}
}
