package pfaffian

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// A pairing is a graph with the pairs of a perfect matching contracted.
type pairing struct {
	seat []int32   // of each vertex: twice its pair, plus 0 or 1
	adj  [][]int32 // of each pair, rising
}

func pairUp(g *graph.Graph, mate []int32) pairing {
	p := pairing{seat: make([]int32, g.N), adj: make([][]int32, g.N/2)}
	next := int32(0)
	for v, u := range mate {
		if int32(v) < u {
			p.seat[v], p.seat[u], next = next, next+1, next+2
		}
	}
	contracted := graph.Graph{N: g.N / 2, U: make([]int32, len(g.U)), V: make([]int32, len(g.U))}
	for e, u := range g.U {
		contracted.U[e], contracted.V[e] = p.seat[u]/2, p.seat[g.V[e]]/2
	}
	adj := contracted.Adjacency()
	for i := range p.adj {
		near := adj.Near(int32(i))
		slices.Sort(near)
		p.adj[i] = slices.Compact(near)
	}
	return p
}

// A tree is the structure of a factorisation: its fronts, children before parents.
type tree struct {
	place  []int32 // of each vertex: its row in the matrix
	fronts []front
	hem    int // on a torus, the rows of the last front, which [factorisation.factor] leaves alone

	ops                   float64 // of one factorisation
	widest, panel         int     // the most rows of a front, and the most entries of its L
	stack, factors, fixed int     // the peak of pending updates; all entries of L; bytes of structure
}

// A front is a dense matrix: some consecutive pairs, which it eliminates, and
// then the rim of later pairs that they touch.
type front struct {
	first, pairs int32
	rim          []int32 // rising; once the tree is linked, as pairs of the parent front
	children     []int32
	entries      []entry
}

// An entry is an edge, with the rows of its ends U and V in the front of the earlier.
type entry struct{ edge, u, v int32 }

func (f *front) pivots() int { return 2 * int(f.pairs) }
func (f *front) rows() int   { return 2 * (int(f.pairs) + len(f.rim)) }

// update returns the number of entries below the diagonal on the rim.
func (f *front) update() int { return len(f.rim) * (2*len(f.rim) - 1) }

// local returns the index of a pair within the front.
func (f *front) local(pair int32) int32 {
	if pair < f.first+f.pairs {
		return pair - f.first
	}
	i, _ := slices.BinarySearch(f.rim, pair)
	return f.pairs + int32(i)
}

// newTree finds the fronts for an order of the pairs, of which the given number
// at the end form the last front.
func newTree(ctx context.Context, g *graph.Graph, pairs pairing, order []int32, last int) (*tree, error) {
	order = postorder(pairs.adj, order, len(order)-last)
	rank := graph.Places(order)
	t := &tree{place: make([]int32, g.N)}
	for v, seat := range pairs.seat {
		t.place[v] = 2*rank[seat/2] + seat%2
	}
	if err := t.findFronts(ctx, pairs.adj, order[:len(order)-last], rank); err != nil {
		return nil, err
	}
	if last > 0 {
		t.fronts = append(t.fronts, front{first: int32(len(order) - last), pairs: int32(last)})
	}
	t.link(g)
	t.measure()
	return t, nil
}

// postorder rearranges the first n of the order so that each subtree of the
// elimination tree is consecutive. That changes neither fill nor pivots.
func postorder(adj [][]int32, order []int32, n int) []int32 {
	rank, top := graph.Places(order), int32(n)
	parent, ancestor := slices.Repeat([]int32{top}, n), slices.Repeat([]int32{top}, n)
	size := slices.Repeat([]int32{1}, n)
	for j := range top {
		for _, v := range adj[order[j]] {
			for i := rank[v]; i < j; {
				above := ancestor[i]
				ancestor[i] = j
				if above == top {
					parent[i], size[j] = j, size[j]+size[i]
				}
				i = above
			}
		}
	}
	sorted := slices.Clone(order)
	end := make([]int32, n+1) // of the room left for a node's children
	end[n] = top
	for j := n - 1; j >= 0; j-- {
		end[j] = end[parent[j]] - 1
		end[parent[j]] -= size[j]
		sorted[end[j]] = order[j]
	}
	return sorted
}

// findFronts gives each pair its rim, and merges it into the front of its last
// child where that pads the front with few zeros.
func (t *tree) findFronts(ctx context.Context, adj [][]int32, order, rank []int32) error {
	waiting := make([][]int32, len(rank)) // the fronts whose rim starts at each pair
	seen := make([]int32, len(rank))
	var rim []int32
	zeros := 0
	for j := range int32(len(order)) {
		if j%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		rim = rim[:0]
		add := func(i int32) {
			if i > j && seen[i] != j+1 {
				seen[i], rim = j+1, append(rim, i)
			}
		}
		for _, c := range slices.Backward(waiting[j]) {
			for _, i := range t.fronts[c].rim {
				add(i)
			}
		}
		for _, v := range adj[order[j]] {
			add(rank[v])
		}
		slices.Sort(rim)
		at := len(t.fronts)
		if k := len(waiting[j]); k > 0 && int(waiting[j][k-1]) == at-1 {
			f := &t.fronts[at-1]
			zeros += int(f.pairs) * (len(rim) + 1 - len(f.rim))
			if zeros <= 4+int(f.pairs)*len(rim)/8 {
				at--
			}
		}
		if at == len(t.fronts) {
			t.fronts, zeros = append(t.fronts, front{first: j}), 0
		}
		f := &t.fronts[at]
		f.pairs, f.rim = f.pairs+1, append(f.rim[:0], rim...)
		if len(rim) > 0 {
			waiting[rim[0]] = append(waiting[rim[0]], int32(at))
		}
	}
	return nil
}

// link hands each edge to its front, and each front to its parent.
func (t *tree) link(g *graph.Graph) {
	owner := make([]int32, 0, g.N/2)
	for i, f := range t.fronts {
		for range f.pairs {
			owner = append(owner, int32(i))
		}
	}
	for e := range g.U {
		u, v := t.place[g.U[e]], t.place[g.V[e]]
		f := &t.fronts[owner[min(u, v)/2]]
		f.entries = append(f.entries, entry{int32(e), 2*f.local(u/2) + u%2, 2*f.local(v/2) + v%2})
	}
	for i, f := range t.fronts {
		if len(f.rim) > 0 {
			parent := &t.fronts[owner[f.rim[0]]]
			parent.children = append(parent.children, int32(i))
			for j, pair := range f.rim {
				f.rim[j] = parent.local(pair)
			}
		}
	}
}

// Relative costs, in multiply-adds, of moving an entry and of starting a row.
const (
	entryOps = 6
	rowOps   = 30
)

func (f *front) ops() float64 {
	k, r, m := float64(f.pivots()), float64(2*len(f.rim)), float64(f.rows())
	return k*k*k/6 + k*r*m/2 + entryOps*m*m + rowOps*m*k/2
}

func (t *tree) measure() {
	pending := 0
	for i := range t.fronts {
		f := &t.fronts[i]
		for _, c := range f.children {
			pending -= t.fronts[c].update()
		}
		pending += f.update()
		t.ops, t.stack, t.factors = t.ops+f.ops(), max(t.stack, pending), t.factors+f.rows()*f.pivots()
		t.widest, t.panel = max(t.widest, f.rows()), max(t.panel, f.rows()*f.pivots())
		t.fixed += 128 + 4*len(f.rim) + 80*len(f.entries)
	}
}

// plainFronts returns the fronts that need no pivoting: all but a hem.
func (t *tree) plainFronts() []front {
	if t.hem > 0 {
		return t.fronts[:len(t.fronts)-1]
	}
	return t.fronts
}

// bytes returns the memory of a factorisation, which keeps L if an inverse is to follow.
func (t *tree) bytes(perEntry int, keep bool) float64 {
	entries := float64(t.widest)*float64(t.widest) + float64(t.panel+t.stack+4*len(t.place))
	if keep {
		entries += float64(t.factors)
	}
	entries += (1 + 3*twists) * float64(t.hem) * float64(t.hem) // each twist holds three matrices
	return entries*float64(perEntry) + float64(t.fixed)
}
