package blossom

import (
	"errors"
	"math"
)

const (
	// CostBits bounds the costs that the engine takes: they lie within ±2^CostBits.
	// That leaves a dual room for four of them, doubled, within dualLimit.
	CostBits = 56
	// Shift is the binary exponent of the engine's unit. It doubles every cost,
	// which keeps all duals whole.
	Shift = -1

	// Sums of a few values within dualLimit cannot overflow.
	dualLimit = 1 << 59
	never     = math.MaxInt64
	none      = -1
)

// ErrOverflow reports duals that outgrew 64 bits. It takes costs near the limit
// and long alternating paths; narrower costs cure it.
var ErrOverflow = errors.New("the duals outgrew 64 bits")

// A node's sign is the rate at which its dual changes.
const (
	minus   = -1 // at odd depth in a tree
	neutral = 0  // in no tree
	plus    = 1  // at even depth in a tree
)

// A link is an edge as seen from a node: near lies inside it and far outside.
type link struct{ near, far int32 }

func (l link) reversed() link { return link{l.far, l.near} }

// A vertex fills one cache line with all that a search reads. A node, which is a
// lone vertex or an outermost blossom, is named by one of its vertices, its head,
// and keeps its state there.
type vertex struct {
	offset      int64 // the vertex's dual less its head's
	due         int64 // the time of its next visit, or never
	first, last int32 // its arcs
	head        int32
	border      uint8 // the lowest tier at which its neighbours are all in its group

	// The fields of a node.
	sign    int8
	dual    int64 // the head's dual is dual + sign·now
	match   link  // from its base to its mate, which is none if it is unmatched
	parent  link  // of a minus node: towards the root
	tree    int32
	blossom int32 // none for a lone vertex
}

// base returns the one vertex of a node that is not matched inside it.
func (node *vertex) base() int32 { return node.match.near }

// mate returns the vertex that a node's base is matched to, or none.
func (node *vertex) mate() int32 { return node.match.far }

// Stats count the work done since a graph was loaded.
type Stats struct {
	Contractions, Expansions int
	Visits                   int // scans of a vertex's arcs
}

func (s *Stats) add(t Stats) {
	s.Contractions += t.Contractions
	s.Expansions += t.Expansions
	s.Visits += t.Visits
}

// state is what all searches share. Between searches every node is neutral, no
// slack is negative, and matched edges and blossom cycles are tight.
type state struct {
	vertices []vertex
	members  []member
	blossoms []blossom
	pools    []pool // per region
	ceiling  int64  // on every dual; never if all vertices must be matched
	arcs     []arc
	// wide holds the cost of each arc, once one does not fit in its arc.
	wide []int64
}

// dualOf returns the dual of v, with those of the blossoms around it, while
// every node is neutral.
func (s *state) dualOf(v int32) int64 {
	x := &s.vertices[v]
	return x.offset + s.vertices[x.head].dual
}
