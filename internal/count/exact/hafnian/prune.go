package hafnian

import "context"

// pruned returns g without the edges and loops that lie in no perfect matching,
// and whether it has one. Loops become edges between two copies of g.
//
// Edge uv lies in a perfect matching just if, with u taken out, an alternating
// path of even length leads from its mate to v. One search finds every such v.
func (g subgraph) pruned(ctx context.Context, loops bool) (_ subgraph, feasible bool, err error) {
	f := newForest(g, loops)
	for v := range f.mate {
		if err := ctx.Err(); err != nil {
			return g, false, err
		}
		if f.mate[v] < 0 && !f.search(v, -1) {
			return g, false, nil
		}
	}
	entries := make([]int, g.n*g.n)
	for u := range g.n {
		if err := ctx.Err(); err != nil {
			return g, false, err
		}
		root := f.mate[u]
		f.mate[root] = -1
		f.search(root, u)
		f.mate[root] = u
		for v := range g.n {
			entries[u*g.n+v] = -1
			if f.even[v] || (u == v && loops && f.even[g.n+u]) {
				entries[u*g.n+v] = g.entry(u, v)
			}
		}
	}
	return subgraph{n: g.n, entry: func(u, v int) int { return entries[u*g.n+v] }}, true, nil
}

// A forest is Edmonds' search for alternating paths, in its simplest form.
type forest struct {
	next         [][]int
	mate, parent []int // -1 for none
	base         []int // of the outermost blossom
	even, marked []bool
	queue        []int
}

func newForest(g subgraph, loops bool) *forest {
	n := g.n
	if loops {
		n *= 2
	}
	f := &forest{
		next: make([][]int, n), mate: make([]int, n), parent: make([]int, n), base: make([]int, n),
		even: make([]bool, n), marked: make([]bool, n),
	}
	for u := range n {
		f.mate[u] = -1
		first := u - u%g.n
		for v := range g.n {
			switch {
			case g.entry(u-first, v) < 0:
			case first+v == u:
				f.next[u] = append(f.next[u], (u+g.n)%n)
			default:
				f.next[u] = append(f.next[u], first+v)
			}
		}
	}
	return f
}

// search grows a tree from the free vertex root, avoiding one vertex. It reports
// whether it met another free vertex, and then matches both.
func (f *forest) search(root, avoid int) bool {
	for v := range f.base {
		f.base[v], f.parent[v], f.even[v] = v, -1, false
	}
	f.queue = f.queue[:0]
	f.reach(root)
	for i := 0; i < len(f.queue); i++ { //nolint:intrange // The queue grows.
		u := f.queue[i]
		for _, v := range f.next[u] {
			switch {
			case v == avoid || f.base[u] == f.base[v]:
			case f.even[v]:
				f.contract(u, v)
			case f.parent[v] >= 0:
			case f.mate[v] >= 0:
				f.parent[v] = u
				f.reach(f.mate[v])
			default:
				f.parent[v] = u
				f.augment(v)
				return true
			}
		}
	}
	return false
}

func (f *forest) reach(v int) {
	if !f.even[v] {
		f.even[v], f.queue = true, append(f.queue, v)
	}
}

func (f *forest) augment(v int) {
	for v >= 0 {
		u := f.parent[v]
		f.mate[v], f.mate[u], v = u, v, f.mate[u]
	}
}

// contract shrinks the blossom that the edge between two even vertices closes.
func (f *forest) contract(u, v int) {
	base := f.meet(u, v)
	clear(f.marked)
	for _, side := range [2][2]int{{u, v}, {v, u}} {
		for x, across := side[0], side[1]; f.base[x] != base; x = f.parent[across] {
			f.marked[f.base[x]], f.marked[f.base[f.mate[x]]] = true, true
			f.parent[x], across = across, f.mate[x]
		}
	}
	for x, b := range f.base {
		if f.marked[b] {
			f.base[x] = base
			f.reach(x)
		}
	}
}

// meet returns the base at which the paths from u and v to the root join.
func (f *forest) meet(u, v int) int {
	clear(f.marked)
	for u = f.base[u]; f.mate[u] >= 0; u = f.base[f.parent[f.mate[u]]] {
		f.marked[u] = true
	}
	f.marked[u] = true
	for v = f.base[v]; !f.marked[v]; {
		v = f.base[f.parent[f.mate[v]]]
	}
	return v
}
