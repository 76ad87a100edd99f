package frontier

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// Order returns the vertices of g in an order that keeps the states of a sweep
// few. It depends on the numbering of g only through ties.
func Order(ctx context.Context, g *graph.Graph) ([]int32, error) { return newSearch(g).best(ctx) }

// Within reports whether a first order for g has at most so many states in all. It takes
// O(m log n) steps, where a plan may take most of a second.
func Within(ctx context.Context, g *graph.Graph, states float64) (bool, error) {
	s := newSearch(g)
	order, err := s.grow(ctx, s.roots, 0, rand.New(rand.NewPCG(1, 2)))
	return err == nil && s.score(order) <= states, err
}

// A search grows orders under several rules and keeps the cheapest.
type search struct {
	n         int
	adj       graph.Adjacency
	side      []uint8 // a two-colouring; all 0 unless bipartite
	bipartite bool
	roots     []int32   // per component, a vertex at its periphery
	logFact   []float64 // log k!
}

func newSearch(g *graph.Graph) *search {
	s := &search{n: g.N, adj: g.Adjacency(), side: make([]uint8, g.N), bipartite: true, logFact: make([]float64, g.N+1)}
	for k := 2; k <= g.N; k++ {
		s.logFact[k] = s.logFact[k-1] + math.Log(float64(k))
	}
	first, second := make([]int32, g.N), make([]int32, g.N)
	for v := range int32(g.N) {
		if first[v] == 0 {
			s.roots = append(s.roots, s.farthest(s.farthest(v, first), second))
		}
	}
	for e, u := range g.U {
		s.bipartite = s.bipartite && (u == g.V[e] || first[u] != first[g.V[e]])
	}
	if s.bipartite {
		for v, level := range first {
			s.side[v] = uint8(level & 1)
		}
	}
	return s
}

// farthest numbers the breadth-first levels from 1 at root, and returns a vertex
// of least degree in the last.
func (s *search) farthest(root int32, level []int32) int32 {
	far := root
	for _, v := range s.adj.Search(root, level, nil) {
		if level[v] > level[far] || len(s.adj.Near(v)) < len(s.adj.Near(far)) {
			far = v
		}
	}
	return far
}

// The search beyond the first round of rules may cost a small share of the sweep
// that it hopes to shorten, up to maxEffort visits to an edge.
const (
	effortShare = 0.004
	maxEffort   = 4e6
)

func (s *search) best(ctx context.Context) ([]int32, error) {
	var best []int32
	least := math.Inf(1)
	rng := rand.New(rand.NewPCG(1, 2))
	size := float64(s.n + len(s.adj.To) + 1)
	for try := 0; ; try++ {
		roots := s.roots
		if try >= int(rules) {
			if float64(try)*size > min(effortShare*least, maxEffort) {
				return s.polish(ctx, best, least, rng)
			}
			if try/int(rules)%2 == 1 {
				roots = append([]int32{rng.Int32N(int32(s.n))}, roots...)
			}
		}
		order, err := s.grow(ctx, roots, rule(try%int(rules)), rng)
		if err != nil {
			return nil, err
		}
		if score := s.score(order); best == nil || score < least {
			best, least = order, score
		}
		if least <= 4*float64(s.n) {
			return best, nil
		}
	}
}

// Polishing costs less for each visit, and pays only on small graphs whose sweep
// is within reach.
const (
	polishShare    = 0.25
	polishEffort   = 4e7
	polishVertices = 1000
	polishScore    = 1e12
)

// polish anneals an order by moving up to three vertices at a time.
func (s *search) polish(ctx context.Context, best []int32, least float64, rng *rand.Rand) ([]int32, error) {
	if s.n < 2 || s.n > polishVertices || least > polishScore {
		return best, nil
	}
	order, trial, score := slices.Clone(best), slices.Clone(best), least
	size := float64(s.n + len(s.adj.To))
	for spent := size; spent < min(polishShare*least, polishEffort); spent += size {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		copy(trial, order)
		from := rng.IntN(s.n - 1)
		stretch := trial[from : from+2+rng.IntN(s.n-1-from)]
		split := 1 + rng.IntN(min(3, len(stretch)-1))
		if rng.IntN(2) == 0 {
			split = len(stretch) - split
		}
		slices.Reverse(stretch[:split])
		slices.Reverse(stretch[split:])
		slices.Reverse(stretch)
		heat := 0.03 * (1 - spent/min(polishShare*least, polishEffort))
		if next := s.score(trial); next <= score*(1+heat*rng.ExpFloat64()) {
			order, trial, score = trial, order, next
		}
		if score < least {
			least = score
			copy(best, order)
		}
	}
	return best, nil
}

// ceiling keeps predictions finite, so that sums of them can still be compared.
const ceiling = 650

func (s *search) score(order []int32) float64 {
	sum := 0.0
	for _, b := range s.bounds(order) {
		sum += b
	}
	return sum
}

// bounds returns, for each prefix of the order, an upper bound on its states.
// Frontier vertices whose neighbours are all swept count as swept.
func (s *search) bounds(order []int32) []float64 {
	c := cut{search: s, status: make([]status, s.n), left: s.adj.Degrees()}
	bounds := make([]float64, len(order))
	for i, v := range order {
		if c.status[v] != swept {
			c.sweep(v)
			for _, u := range s.adj.Near(v) {
				if c.status[u] == frontier && c.left[u] == 0 {
					c.sweep(u)
				}
			}
		}
		bounds[i] = math.Exp(min(c.logStates(), ceiling))
	}
	return bounds
}

type status uint8

const (
	unseen status = iota
	frontier
	swept
)

// A cut tallies what lies on either side of a prefix of an order.
type cut struct {
	*search
	status []status
	left   []int32 // unswept neighbours
	outer  [2]int  // frontier vertices, by side
	behind [2]int  // swept vertices, by side
	inner  int     // swept vertices with an unswept neighbour
}

func (c *cut) sweep(v int32) {
	if c.status[v] == frontier {
		c.outer[c.side[v]]--
	}
	c.status[v] = swept
	c.behind[c.side[v]]++
	if c.left[v] > 0 {
		c.inner++
	}
	for _, u := range c.adj.Near(v) {
		c.left[u]--
		switch {
		case c.status[u] == unseen:
			c.status[u] = frontier
			c.outer[c.side[u]]++
		case c.status[u] == swept && c.left[u] == 0:
			c.inner--
		}
	}
}

// logStates bounds the matched subsets of the frontier. Their parity is fixed; on
// a bipartite graph so is the excess of one side, which by Vandermonde's identity
// leaves one binomial; and none is larger than the inner rim of the cut.
func (c *cut) logStates() float64 {
	width := c.outer[0] + c.outer[1]
	bound := float64(max(0, width-1)) * math.Ln2
	if c.bipartite {
		bound = c.logChoose(width, c.outer[0]+c.behind[0]-c.behind[1])
	}
	if k := c.inner; 2*k < width {
		bound = min(bound, c.logChoose(width, k)+math.Log(float64(width-k+1)/float64(width-2*k+1)))
	}
	return bound
}

func (s *search) logChoose(n, k int) float64 {
	if k < 0 || k > n {
		return 0
	}
	return s.logFact[n] - s.logFact[k] - s.logFact[n-k]
}
