package minsum

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// arcsToShare is the least region whose sweeps are split among ranks. Each rank
// sweeps a smaller one whole, which is quicker than the exchanges.
const arcsToShare = 1 << 15

// A team splits the sweeps of a run among ranks. Every rank keeps the shape of the
// whole region and wakes the same edges, but the terms and the signal of a vertex
// are current only on its owner until the run ends.
type team struct {
	comm    cluster.Comm
	threads int
	home    []int32 // the rank of each LP node

	owner    []int32 // by vertex of the region
	known    []int32 // how many arcs of each vertex the borders account for
	own      []int32
	out, in  [][]int32 // by rank: the vertices whose signals go to it and come from it
	bordered map[[2]int32]bool
}

// homes cuts a breadth-first order of g into equal stretches, so that most edges
// stay within one.
func homes(g *graph.Graph, ranks int) []int32 {
	adj, level := g.Adjacency(), make([]int32, g.N)
	var order []int32
	for root := range int32(g.N) {
		if level[root] == 0 {
			order = append(order, adj.Search(root, level, nil)...)
		}
	}
	home := graph.Places(order)
	for v, place := range home {
		home[v] = int32(int64(place) * int64(ranks) / int64(g.N))
	}
	return home
}

// survey brings the owners and the borders up to date with what has woken.
func (t *team) survey(r *region) {
	me := int32(t.comm.Rank())
	if len(t.owner) == 0 {
		t.out, t.in = make([][]int32, t.comm.Size()), make([][]int32, t.comm.Size())
		t.bordered = make(map[[2]int32]bool)
	}
	for i := len(t.owner); i < len(r.names); i++ {
		t.owner, t.known = append(t.owner, t.home[r.names[i]]), append(t.known, 0)
		if t.owner[i] == me {
			t.own = append(t.own, int32(i))
		}
	}
	for i, from := range t.owner {
		arcs := r.nodes[i].arcs
		for _, a := range arcs[t.known[i]:] {
			to := t.owner[a.to]
			if from == to || from != me && to != me || t.bordered[[2]int32{int32(i), to}] {
				continue
			}
			t.bordered[[2]int32{int32(i), to}] = true
			if from == me {
				t.out[to] = append(t.out[to], int32(i))
			} else {
				t.in[from] = append(t.in[from], int32(i))
			}
		}
		t.known[i] = int32(len(arcs))
	}
}

// sweep fetches the signals across the borders, updates this rank's vertices and
// stirs the restless ones of all ranks, in the order of a single process.
func (t *team) sweep(ctx context.Context, r *region) error {
	if len(t.owner) == 0 {
		t.survey(r)
	}
	if err := t.exchange(ctx, r.old); err != nil {
		return err
	}
	found := make([][]int32, t.threads)
	err := par.Ranges(ctx, t.threads, len(t.own), arcsPerThread/4, func(worker, from, to int) {
		for _, i := range t.own[from:to] {
			found[worker] = sweep(r.nodes, r.old, r.next, i, i+1, found[worker])
		}
	})
	if err != nil {
		return err
	}
	r.old, r.next = r.next, r.old
	found, err = cluster.Broadcast(ctx, t.comm, slices.Concat(found...))
	if err != nil {
		return err
	}
	arcs := r.arcs
	for _, i := range slices.Sorted(slices.Values(slices.Concat(found...))) {
		r.stir(i)
	}
	if r.arcs > arcs {
		t.survey(r)
	}
	return nil
}

func (t *team) exchange(ctx context.Context, signals []signal) error {
	send, recv := make([][]signal, len(t.out)), make([][]signal, len(t.in))
	for rank, border := range t.out {
		send[rank], recv[rank] = make([]signal, len(border)), make([]signal, len(t.in[rank]))
		for k, i := range border {
			send[rank][k] = signals[i]
		}
	}
	if err := cluster.Exchange(ctx, t.comm, send, recv); err != nil {
		return err
	}
	for rank, border := range t.in {
		for k, i := range border {
			signals[i] = recv[rank][k]
		}
	}
	return nil
}

// finish gives every rank all the signals and terms, for rounding.
func (t *team) finish(ctx context.Context, r *region) error {
	var mine []int64
	for _, i := range t.own {
		mine = append(mine, r.old[i].first, r.old[i].second, int64(r.old[i].best))
		for _, a := range r.nodes[i].arcs {
			mine = append(mine, a.term)
		}
	}
	all, err := cluster.Broadcast(ctx, t.comm, mine)
	if err != nil {
		return err
	}
	for i, rank := range t.owner {
		words, arcs := all[rank], r.nodes[i].arcs
		r.old[i] = signal{words[0], words[1], int32(words[2])}
		for k := range arcs {
			arcs[k].term = words[3+k]
		}
		all[rank] = words[3+len(arcs):]
	}
	t.owner, t.known, t.own = t.owner[:0], t.known[:0], t.own[:0]
	return nil
}
