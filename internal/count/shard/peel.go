package shard

import (
	"context"
	"math"

	"github.com/dimer-go/dimer/internal/base/cluster"
)

// A notice tells u that its edge to v is in every perfect matching, or in none.
type notice struct {
	u, v   int32
	forced bool
}

// A peeler takes out the edge of each vertex that has only one, with both its ends,
// for as long as there are such vertices. The kernel cannot do with them.
type peeler struct {
	*piece
	// degree and mate are kept at the place of a vertex's first arc.
	degree, mate []int32
	outbox       [][]notice

	vertices  int64   // before peeling
	stranded  int64   // vertices that can have no mate
	logForced float64 // half the log-weight of a forced edge for each of its ends
}

const single = -1

// peel leaves absent every arc that it settles.
func peel(ctx context.Context, p *piece) (*peeler, error) {
	l := &peeler{piece: p, degree: make([]int32, len(p.arcs)), mate: make([]int32, len(p.arcs)), outbox: make([][]notice, p.comm.Size())}
	for i := 0; i < len(p.arcs); {
		first := i
		for l.mate[first] = single; i < len(p.arcs) && p.arcs[i].u == p.arcs[first].u; i++ {
			if !p.arcs[i].absent() {
				l.degree[first]++
			}
		}
		l.vertices++
		l.review(first)
	}
	for {
		// A chain within one rank needs no exchange.
		for own := &l.outbox[p.comm.Rank()]; len(*own) > 0; {
			last := (*own)[len(*own)-1]
			*own = (*own)[:len(*own)-1]
			l.heed(last)
		}
		pending := []int64{0}
		for _, notices := range l.outbox {
			pending[0] += int64(len(notices))
		}
		if err := cluster.Sum(ctx, p.comm, pending); err != nil || pending[0] == 0 {
			return l, err
		}
		got, err := cluster.Deal(ctx, p.comm, l.outbox)
		if err != nil {
			return nil, err
		}
		clear(l.outbox)
		for _, notices := range got {
			for _, n := range notices {
				l.heed(n)
			}
		}
	}
}

// review looks at a single vertex whose degree is new.
func (l *peeler) review(first int) {
	switch l.degree[first] {
	case 0:
		l.stranded++
	case 1:
		only := first
		for l.arcs[only].absent() {
			only++
		}
		l.match(first, only)
	}
}

// match settles all the arcs of a vertex, and tells their far ends.
func (l *peeler) match(first, chosen int) {
	l.mate[first] = l.arcs[chosen].v
	l.logForced += l.arcs[chosen].logWeight / 2
	for i := first; i < len(l.arcs) && l.arcs[i].u == l.arcs[first].u; i++ {
		if a := &l.arcs[i]; !a.absent() {
			l.outbox[l.owner(a.v)] = append(l.outbox[l.owner(a.v)], notice{a.v, a.u, i == chosen})
			a.logWeight = math.Inf(-1)
		}
	}
}

func (l *peeler) heed(n notice) {
	switch first, i := l.find(n.u, 0), l.find(n.u, n.v); {
	case l.mate[first] != single:
		if n.forced != (l.mate[first] == n.v) {
			l.stranded++
		}
	case n.forced:
		l.match(first, i)
	default:
		l.arcs[i].logWeight = math.Inf(-1)
		l.degree[first]--
		l.review(first)
	}
}
