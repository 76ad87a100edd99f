package shard

import (
	"cmp"
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/count/bethe"
)

// peers carries the messages of the edges between ranks. Its calls fail only when
// ctx ends, which the solver sees for itself.
type peers struct {
	ctx    context.Context
	comm   cluster.Comm
	border [][]int32 // by rank: the slots whose far end it holds
	send   [][]bethe.Message
	slots  int
}

// build returns the arcs that are left as a shard, with top taken from every
// log-weight.
func (p *piece) build(ctx context.Context, top float64) bethe.Shard {
	link := &peers{ctx: ctx, comm: p.comm, border: make([][]int32, p.comm.Size()), send: make([][]bethe.Message, p.comm.Size())}
	slot := make([]int32, len(p.arcs))
	for i, a := range p.arcs {
		slot[i] = int32(link.slots)
		if !a.absent() {
			link.slots++
		}
	}
	s := bethe.Shard{LogWeight: make([]float64, link.slots), Opposite: make([]int32, link.slots), Peers: link}
	crossing, last := make([][]int, p.comm.Size()), int32(-1)
	for i, a := range p.arcs {
		if a.absent() {
			continue
		}
		if a.u != last {
			s.Start, last = append(s.Start, slot[i]), a.u
		}
		s.LogWeight[slot[i]] = a.logWeight - top
		if rank := p.owner(a.v); rank == p.comm.Rank() {
			s.Opposite[slot[i]] = slot[p.find(a.v, a.u)]
		} else {
			link.border[rank], crossing[rank] = append(link.border[rank], slot[i]), append(crossing[rank], i)
		}
	}
	s.Start = append(s.Start, int32(link.slots))
	for rank, arcs := range crossing {
		// The far rank sends in the order of its own ends, so no list need be agreed.
		slices.SortFunc(arcs, func(i, j int) int { return cmp.Or(cmp.Compare(p.arcs[i].v, p.arcs[j].v), i-j) })
		for _, i := range arcs {
			s.Opposite[slot[i]] = int32(link.slots + s.Ghosts)
			s.Ghosts++
		}
		link.send[rank] = make([]bethe.Message, len(arcs))
	}
	return s
}

func (p *peers) Exchange(messages []bethe.Message) {
	recv, ghosts := make([][]bethe.Message, len(p.border)), messages[p.slots:]
	for rank, border := range p.border {
		for k, slot := range border {
			p.send[rank][k] = messages[slot]
		}
		recv[rank], ghosts = ghosts[:len(border)], ghosts[len(border):]
	}
	_ = cluster.Exchange(p.ctx, p.comm, p.send, recv)
}

func (p *peers) Reduce(sums, maxima []float64) {
	both := slices.Concat(sums, maxima)
	_ = cluster.Reduce(p.ctx, p.comm, both, func(place int, a, b float64) float64 {
		if place < len(sums) {
			return a + b
		}
		return max(a, b)
	})
	copy(maxima, both[copy(sums, both):])
}
