// Package halflp holds the half-integral relaxation of perfect matching, Eq. (3)
// of Chertkov, Gelfand and Shin: minimise Σ εx over x ≥ 0 summing to 1 at each
// node.
//
// An LP is the relaxation of a graph whose nodes are vertices or contracted odd
// cycles, with a partial solution. Three things hold between calls: no edge has
// negative slack, every edge in use has none, and the edges in use form pairs and
// disjoint odd cycles. So the solution is optimal once no node is exposed, and
// after a contraction or an expansion only the exposed nodes need work.
//
// There are two ways to cover them. [LP.Augment] finds shortest augmenting paths.
// [LP.Raise] and [LP.Walk] search for nothing, and apply what was found elsewhere.
//
// Costs are doubled on entry, which keeps every dual an integer: the vertices of
// a tight odd cycle all have duals of one parity.
package halflp

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

const (
	// MaxBits bounds the costs, which must lie within ±2^MaxBits.
	MaxBits = 51
	// maxDual bounds the duals, so that no slack or path length overflows.
	maxDual = 1 << 58
	// NoFloor is the floor of a node whose dual may be as low as it likes.
	NoFloor = math.MinInt64
)

var (
	// ErrInfeasible reports that the relaxation has no solution.
	ErrInfeasible = errors.New("the relaxation has no solution")
	// ErrRange reports a dual beyond 64 bits. Duals add up along paths, so large
	// costs on a long, thin graph can cause it. The LP is then of no further use.
	ErrRange = errors.New("a dual is too large for 64-bit arithmetic")
)

// An Arc is an edge as seen from a node.
type Arc struct {
	to   int32 // the far vertex
	Edge int32
	cost int64 // less the offset of the near vertex
}

// A place says which node holds a vertex. A node is named after one of its
// vertices, and the dual of a vertex is that of its node plus its offset.
type place struct {
	offset int64
	node   int32
}

// An LP is a relaxation and its partial solution.
type LP struct {
	// Cover is the solution, indexed by node. Callers only read it.
	Cover
	g      *graph.Graph
	place  []place // by vertex
	arcs   [][]Arc // by node; parallel arcs stay, and the least one wins
	dual   []int64 // by node
	value  sum     // the dual objective
	forest forest
	// atLeastOne relaxes the degree of a blossom from = 1 to ≥ 1.
	atLeastOne bool

	// These lists hold every exposed node, and a node of every half cycle and every
	// leaning node, among stale entries.
	exposed, irregular []int32

	seen   marks
	search search
}

// New returns the relaxation of g with every vertex exposed. If atLeastOne is
// set, a blossom may be covered more than once, and its dual is never negative.
func New(g *graph.Graph, atLeastOne bool) *LP {
	lp := &LP{
		g: g, atLeastOne: atLeastOne, forest: newForest(g.N), seen: newMarks(g.N),
		place: make([]place, g.N), arcs: make([][]Arc, g.N), dual: make([]int64, g.N), exposed: make([]int32, g.N),
	}
	lp.Reset(g.N)
	degree := make([]int32, g.N)
	for e, u := range g.U {
		degree[u]++
		degree[g.V[e]]++
	}
	all := make([]Arc, 2*len(g.U))
	for v, d := range degree {
		lp.place[v].node, lp.exposed[v] = int32(v), int32(v)
		lp.arcs[v], all = all[:0:d], all[d:]
	}
	for e, u := range g.U {
		if v := g.V[e]; u != v {
			lp.arcs[u] = append(lp.arcs[u], Arc{v, int32(e), 2 * g.Cost[e]})
			lp.arcs[v] = append(lp.arcs[v], Arc{u, int32(e), 2 * g.Cost[e]})
		}
	}
	for v, arcs := range lp.arcs {
		if len(arcs) > 0 {
			least := arcs[0].cost
			for _, a := range arcs {
				least = min(least, a.cost)
			}
			lp.setDual(int32(v), least/2)
		}
	}
	return lp
}

// Graph returns the graph before any contraction.
func (lp *LP) Graph() *graph.Graph { return lp.g }

// Arcs returns the arcs that leave node i.
func (lp *LP) Arcs(i int32) []Arc { return lp.arcs[i] }

// Follow returns the far node of an arc of node i, and the arc's slack.
func (lp *LP) Follow(i int32, a Arc) (far int32, slack int64) {
	p := lp.place[a.to]
	return p.node, a.cost - p.offset - lp.dual[p.node] - lp.dual[i]
}

// Dual returns the dual of node i, in halves of a unit of cost.
func (lp *LP) Dual(i int32) int64 { return lp.dual[i] }

// Floor returns the least dual that node i may have.
func (lp *LP) Floor(i int32) int64 {
	if b := lp.forest.outer[i]; lp.atLeastOne && b >= 0 {
		return lp.forest.blossoms[b].floor
	}
	return NoFloor
}

// Value returns the sum of all duals, those inside blossoms too, in halves of a
// unit of cost. With no node exposed it is the value of the relaxation plus all
// that contractions have subtracted.
func (lp *LP) Value() *big.Int { return lp.value.big() }

// Bounds reports whether no blossom has a negative dual, in which case Value is
// a lower bound on the cost of every perfect matching.
func (lp *LP) Bounds() bool { return lp.forest.negative == 0 }

// Size returns the number of nodes and of edges between them.
func (lp *LP) Size() (nodes, edges int) {
	for v, p := range lp.place {
		if p.node == int32(v) {
			nodes++
			edges += len(lp.arcs[v])
		}
	}
	return nodes, edges / 2
}

// Exposed returns the nodes that the solution does not cover. The slice is valid
// until the LP changes.
func (lp *LP) Exposed() []int32 {
	lp.seen.clear()
	lp.exposed = slices.DeleteFunc(lp.exposed, func(i int32) bool {
		return lp.place[i].node != i || !lp.IsExposed(i) || !lp.seen.add(i)
	})
	return lp.exposed
}

// Defects returns what keeps a full solution from being a perfect matching: its
// half cycles, each in order, and its leaning nodes.
func (lp *LP) Defects() (cycles [][]int32, leaning []int32) {
	lp.seen.clear()
	lp.irregular = slices.DeleteFunc(lp.irregular, func(i int32) bool {
		if lp.place[i].node != i || lp.IsExposed(i) || lp.IsPaired(i) || lp.seen.has(i) {
			return true
		}
		var cycle []int32
		for j := i; lp.seen.add(j); j = lp.Next[j] {
			cycle = append(cycle, j)
		}
		if len(cycle) == 1 {
			leaning = append(leaning, i)
		} else {
			cycles = append(cycles, cycle)
		}
		return false
	})
	return cycles, leaning
}

// Release exposes the leaning node i, and returns the blossom that it leant on.
func (lp *LP) Release(i int32) (host int32) {
	e := lp.Edge[i]
	lp.expose(i)
	return lp.place[lp.g.U[e]].node ^ lp.place[lp.g.V[e]].node ^ i
}

func (lp *LP) expose(i int32) {
	lp.Expose(i)
	lp.exposed = append(lp.exposed, i)
}

// uncover exposes node i, which does not lean, and its mate if it has one.
func (lp *LP) uncover(i int32) {
	if lp.IsPaired(i) {
		lp.expose(lp.Next[i])
	} else {
		lp.Open(i)
	}
	lp.expose(i)
}

// cost returns what the duals of the two nodes that edge e joins may add up to.
func (lp *LP) cost(e int32) int64 {
	return 2*lp.g.Cost[e] - lp.place[lp.g.U[e]].offset - lp.place[lp.g.V[e]].offset
}

// setDual reports whether the new dual is within range.
func (lp *LP) setDual(i int32, y int64) bool {
	if b := lp.forest.outer[i]; b >= 0 {
		floor := lp.forest.blossoms[b].floor
		if lp.dual[i] < floor {
			lp.forest.negative--
		}
		if y < floor {
			lp.forest.negative++
		}
	}
	lp.value.add(y - lp.dual[i])
	lp.dual[i] = y
	return -maxDual < y && y < maxDual
}
