package price

import (
	"math"
	"math/rand/v2"

	"github.com/dimer-go/dimer/internal/base/vec"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/rules"
)

// A Filter keeps the pairs that rules forbid out of every search of one problem: a table
// blanks them, and a tree passes over them. A nil Filter allows all pairs.
type Filter struct {
	*rules.Filter
	// The costs allowed, before any negation: the entries of a matrix, or units of distance.
	low, high float64
	// AnySize lets a solve settle for the largest matching, if it has fewer pairs than asked for.
	AnySize bool
	// Fills is set if the smaller of two sides is known to find partners.
	Fills bool
	// Size is set once the largest matching has been sought.
	Size *Size
}

// NewFilter returns the filter for a matrix or a point set, or nil if it has nothing to do.
func NewFilter(f *rules.Filter, in *instance.Instance) *Filter {
	if f.AllowsAll() && !HasGaps(in) {
		return nil
	}
	filter := &Filter{Filter: f}
	filter.low, filter.high = f.Floats()
	if in.Points != nil && filter.limits() {
		low, high := f.Units(in.Exp())
		filter.low, filter.high = float64(low), float64(high) // exact wherever a distance reaches
	}
	return filter
}

// HasGaps reports whether in is a matrix of two sides that lacks some entries.
func HasGaps(in *instance.Instance) bool { return in.Matrix != nil && in.Left > 0 && in.Matrix.Absent }

func (f *Filter) limits() bool { return !math.IsInf(f.low, -1) || !math.IsInf(f.high, 1) }

// signed returns the range of the costs that are minimised.
func (f *Filter) signed(maximize bool) (low, high float64) {
	if maximize {
		return -f.high, -f.low
	}
	return f.low, f.high
}

func (f *Filter) admits(u, v int32) bool { return f == nil || f.Admits(u, v) }

func (f *Filter) affords(distance int64) bool {
	return f == nil || f.low <= float64(distance) && float64(distance) <= f.high
}

// AllowsPair reports whether two points may pair, at a distance.
func (f *Filter) AllowsPair(u, v int32, distance int64) bool {
	return f.admits(u, v) && f.affords(distance)
}

// Along splits the rules for points that lie on a line in some order. Those of near hold for
// any two points between two that pass them. The others are the bands across the line, and
// those of rest, which is nil if there is none.
func (f *Filter) Along(order []int32) (near func(u, v int32, distance int64) bool, across [][]rules.Band, rest func(u, v int32, distance int64) bool) {
	along, across, avoiding := f.Split(order)
	near = func(u, v int32, distance int64) bool { return float64(distance) <= f.high && along.Admits(u, v) }
	if f.low > 0 || !avoiding.AllowsAll() {
		rest = func(u, v int32, distance int64) bool { return float64(distance) >= f.low && avoiding.Admits(u, v) }
	}
	return near, across, rest
}

// blindsTrees reports whether the rules that ignore distance leave a row so few columns
// that a tree would look at much of the set to find its list.
func (f *Filter) blindsTrees(s Sides) bool {
	const (
		trials  = 1024
		perList = 400 // a tree takes as long over one list's worth of points as a table over so many
	)
	if f == nil || f.Bands == nil {
		return false
	}
	rng, admitted := rand.New(rand.NewPCG(1, 1)), 0
	for range trials {
		if f.Admits(s.FirstRow+int32(rng.IntN(s.Rows)), s.FirstColumn+int32(rng.IntN(s.Columns))) {
			admitted++
		}
	}
	return admitted*s.Columns < perList*trials
}

// Restrict applies a filter to the table, until it is set anew.
func (t *Table) Restrict(f *Filter) {
	t.filter, t.ranks = f, t.ranks[:0]
	if f == nil {
		return
	}
	for _, bands := range f.Bands {
		for _, b := range bands[t.FirstColumn:][:t.Columns] {
			t.ranks = append(t.ranks, float64(b.Rank))
		}
	}
}

// blank writes the costs of row i to out, with NaN for each pair that the filter forbids.
func (t *Table) blank(out, costs []float64, i int) {
	f, u := t.filter, t.FirstRow+int32(i)
	switch low, high := f.signed(t.sign < 0); {
	case !f.limits():
	case t.tiles != nil:
		vec.Blank(out, costs, costs, low, high)
		costs = out
	default:
		vec.Blank(out, costs, t.values[i*t.Columns:], f.low, f.high)
		costs = out
	}
	for k, bands := range f.Bands {
		vec.Blank(out, costs, t.ranks[k*t.Columns:], float64(bands[u].Low), float64(bands[u].High))
		costs = out
	}
	if &costs[0] != &out[0] {
		copy(out, costs)
	}
	for _, v := range f.Avoided(u) {
		if j := v - t.FirstColumn; j >= 0 && int(j) < t.Columns {
			out[j] = math.NaN()
		}
	}
}

// A fence lets a search pass over the nodes of a tree that hold no allowed partner.
type fence struct {
	*Filter
	vertex []int32 // of each point of the tree
	// ranks has the least and greatest rank in each node, by band and by level from 1 on.
	ranks [][][]span
}

func newFence(f *Filter, t *tree, vertex []int32) *fence {
	if f == nil {
		return nil
	}
	fe := &fence{Filter: f, vertex: vertex}
	for _, bands := range f.Bands {
		levels := make([][]span, len(t.levels))
		for _, v := range vertex {
			levels[0] = append(levels[0], span{bands[v].Rank, bands[v].Rank})
		}
		for level := 1; level < len(levels); level++ {
			for k, child := range levels[level-1] {
				if k%fan == 0 {
					levels[level] = append(levels[level], child)
				}
				node := &levels[level][k/fan]
				*node = span{min(node.from, child.from), max(node.to, child.to)}
			}
		}
		levels[0] = nil
		fe.ranks = append(fe.ranks, levels)
	}
	return fe
}

// shutsOut reports whether the vertex that s searches from has no partner in a node.
func (s *search) shutsOut(level, k int) bool {
	f := s.fence
	for band, levels := range f.ranks {
		if b, node := f.Bands[band][s.vertex], levels[level][k]; node.to < b.Low || node.from > b.High {
			return true
		}
	}
	if !s.rough { // the limit's own probe has been as sharp
		return false
	}
	// While the bar is below the limit, the probe has already ruled out more than it would.
	_, high := f.signed(s.maximize)
	return s.probe.Bar-s.tariff.lowest[level][k] > high && float64(s.tree.leastCost(s.probe.X, level, k, s.maximize)) > high
}

// aimAtLimit readies the probe that marks what may lie within the limit, whatever its price.
func (s *search) aimAtLimit() {
	s.limited = false
	if s.fence == nil {
		return
	}
	_, high := s.fence.signed(s.maximize)
	s.limited, s.limit = !math.IsInf(high, 1), s.probe
	s.limit.Floor, s.limit.Bar = 0, high+1+s.leastMargin+float64(s.blur*math.Abs(high))
}

// admits reports whether point v of the tree passes the rules that ignore distance.
func (s *search) admits(v int32) bool {
	return s.fence == nil || s.fence.Admits(s.vertex, s.fence.vertex[v])
}

func (s *search) affords(distance int64) bool { return s.fence == nil || s.fence.affords(distance) }
