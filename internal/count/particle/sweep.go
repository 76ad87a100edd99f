package particle

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A particle stands for the partial matchings that cover one set of vertices.
type particle struct {
	logMass, logGuide float64 // the guide is ψ(S)/ψ(∅)
	hash              uint64
	first             int32 // free vertex; for a child, the vertex just matched to it
	parent, edge      int32
}

// A link is the last edge of a particle's matching, and its place a step earlier.
type link struct{ parent, edge int32 }

type sweep struct {
	*Model
	size    int
	rng     *rand.Rand
	thinned bool

	living, children, spare []particle
	// The set of living[i] is words bits from sets[i*words], of which the first is
	// the vertex first&^63. Earlier vertices are covered, and later ones free.
	sets, spareSets []uint64
	table           []int32 // open addressing: 1 + an index into children
	priority        []float64
	history         [][]link // kept only for drawing a matching

	// The particle being extended, with its first vertex covered.
	set   []uint64
	base  int32
	rows  []row
	stamp int
}

// A row sums the free edges of a vertex.
type row struct {
	belief       float64
	edges, stamp int
}

func (m *Model) newSweep(size int, seed, stream uint64) *sweep {
	return &sweep{
		Model: m, size: size, rng: rand.New(rand.NewPCG(seed, stream)), living: []particle{{}},
		sets: make([]uint64, m.words), set: make([]uint64, m.words), rows: make([]row, len(m.key)),
	}
}

// A Batch is the outcome of one sweep.
type Batch struct {
	// LogZ is the logarithm of an unbiased estimate of Z; -Inf if every particle died.
	LogZ float64
	// Edges, if asked for, is a perfect matching, unless every particle died. Its law
	// is the true one when weighted by that estimate, or as the particles grow many.
	Edges []int32
	// Whole says that no particle was thinned out, so that LogZ is exact.
	Whole bool
}

// Sweep runs one batch of at most size particles. Batches that differ in seed or
// stream are independent.
func (m *Model) Sweep(ctx context.Context, size int, seed, stream uint64, draw bool) (Batch, error) {
	s := m.newSweep(size, seed, stream)
	if err := s.run(ctx, draw); err != nil || len(s.living) == 0 {
		return Batch{LogZ: math.Inf(-1)}, err
	}
	b := Batch{LogZ: s.living[0].logMass, Whole: !s.thinned}
	var at int32
	for _, links := range slices.Backward(s.history) {
		b.Edges, at = append(b.Edges, links[at].edge), links[at].parent
	}
	return b, nil
}

func (s *sweep) run(ctx context.Context, remember bool) error {
	for range len(s.key) / 2 {
		s.children = s.children[:0]
		for i := range s.living {
			if i%16 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			s.extend(int32(i))
		}
		s.merge()
		s.thin()
		s.adopt()
		if remember {
			links := make([]link, len(s.living))
			for i, p := range s.living {
				links[i] = link{p.parent, p.edge}
			}
			s.history = append(s.history, links)
		}
	}
	return nil
}

func (s *sweep) free(v int32) bool {
	i := v - s.base
	return i >= 0 && (int(i>>6) >= len(s.set) || s.set[i>>6]>>(i&63)&1 == 0)
}

func (s *sweep) row(v int32) *row {
	r := &s.rows[v]
	if r.stamp != s.stamp {
		s.fill(r, v)
	}
	return r
}

func (s *sweep) fill(r *row, v int32) {
	*r = row{stamp: s.stamp}
	arcs := s.arcsOf(v)
	for i := range arcs {
		if s.free(arcs[i].to) {
			r.belief += arcs[i].belief
			r.edges++
		}
	}
}

// extend adds the children of a particle that leave no vertex without an edge.
func (s *sweep) extend(i int32) {
	p := s.living[i]
	u := p.first
	copy(s.set, s.sets[int(i)*s.words:])
	s.base, s.stamp = u&^63, s.stamp+1
	s.set[0] |= 1 << (u & 63)

	// First ψ loses u. A neighbour that has no other edge must be its mate.
	without, needy := product{value: 1 / s.row(u).belief}, int32(-1)
	for _, a := range s.arcsOf(u) {
		if !s.free(a.to) {
			continue
		}
		r := s.row(a.to)
		if r.edges == 0 {
			if needy >= 0 {
				return
			}
			needy, r.belief = a.to, 1 // its empty sum would cancel in lose
			without.times(a.odds / a.belief)
			continue
		}
		without.times(a.odds * r.belief / (r.belief + a.belief))
	}
	for _, a := range s.arcsOf(u) {
		if !s.free(a.to) || needy >= 0 && a.to != needy {
			continue
		}
		if change, alive := s.lose(a.to, without); alive {
			s.children = append(s.children, particle{
				logMass: p.logMass + a.logWeight, logGuide: p.logGuide + change,
				hash: p.hash ^ s.key[u] ^ s.key[a.to], first: a.to, parent: i, edge: a.edge,
			})
		}
	}
}

// lose returns the logarithm of ratio times the change in ψ from covering v too,
// and whether every neighbour keeps an edge.
func (s *sweep) lose(v int32, ratio product) (float64, bool) {
	ratio.times(1 / s.row(v).belief)
	arcs := s.arcsOf(v)
	for i := range arcs {
		if a := &arcs[i]; s.free(a.to) {
			r := s.row(a.to)
			if r.edges == 1 {
				return 0, false
			}
			ratio.times(a.odds * max(r.belief-a.belief, 1e-12) / r.belief)
		}
	}
	return ratio.log + math.Log(ratio.value), true
}

// A product is value·exp(log). It takes logarithms only to stay in range.
type product struct{ value, log float64 }

func (p *product) times(x float64) {
	p.value *= x
	if p.value < 1e-200 || p.value > 1e200 {
		p.value, p.log = 1, p.log+math.Log(p.value)
	}
}

// merge joins children with equal sets. The matching of one, picked by mass,
// stands for them all.
func (s *sweep) merge() {
	slots := 2 << bits.Len(uint(len(s.children)))
	s.table = slices.Grow(s.table[:0], slots)[:slots]
	clear(s.table)
	distinct := s.children[:0]
	for _, c := range s.children {
		slot := c.hash & uint64(slots-1)
		for s.table[slot] != 0 && distinct[s.table[slot]-1].hash != c.hash {
			slot = (slot + 1) & uint64(slots-1)
		}
		if s.table[slot] == 0 {
			distinct = append(distinct, c)
			s.table[slot] = int32(len(distinct))
			continue
		}
		twin := &distinct[s.table[slot]-1]
		if c.logMass > twin.logMass {
			c, *twin = *twin, c
		}
		sum := 1 + math.Exp(c.logMass-twin.logMass)
		logMass := twin.logMass + math.Log(sum)
		if s.rng.Float64()*sum > 1 {
			*twin = c
		}
		twin.logMass = logMass
	}
	s.children = distinct
}

// thin keeps each child with probability min(1, priority/cut), and divides its
// mass by that. The cut leaves size of them.
func (s *sweep) thin() {
	if len(s.children) <= s.size {
		return
	}
	s.thinned = true
	top := math.Inf(-1)
	for _, c := range s.children {
		top = max(top, c.logMass+c.logGuide)
	}
	s.priority = s.priority[:0]
	for _, c := range s.children {
		s.priority = append(s.priority, math.Exp(max(c.logMass+c.logGuide-top, -600)))
	}
	cut := math.Inf(1)
	for before := -1; ; {
		sure, rest := 0, 0.0
		for _, p := range s.priority {
			if p >= cut {
				sure++
			} else {
				rest += p
			}
		}
		if sure <= before || sure >= s.size {
			break
		}
		before, cut = sure, rest/float64(s.size-sure)
	}
	s.pick(cut)
}

// pick is pivotal sampling (Deville and Tillé, 1998): neighbours in the list duel
// for their joint chance. It spreads the survivors as evenly as systematic sampling
// does, which on a regular graph would keep the same child of every parent.
func (s *sweep) pick(cut float64) {
	kept := s.children[:0]
	var holder particle
	held := 0.0
	for i, c := range s.children {
		chance := s.priority[i] / cut
		if chance >= 1 {
			kept = append(kept, c)
			continue
		}
		c.logMass -= math.Log(chance)
		draw, sum := s.rng.Float64(), held+chance
		switch {
		case sum < 1:
			held = sum
			if draw*sum < chance {
				holder = c
			}
		case draw*(2-sum) < 1-chance:
			kept, holder, held = append(kept, holder), c, sum-1
		default:
			kept, held = append(kept, c), sum-1
		}
	}
	if s.rng.Float64() < held {
		kept = append(kept, holder)
	}
	s.children = kept
}

// adopt makes the children the living particles, and builds their sets.
func (s *sweep) adopt() {
	next, sets := s.spare[:0], s.spareSets[:0]
	for _, c := range s.children {
		u := s.living[c.parent].first
		base := u &^ 63
		copy(s.set, s.sets[int(c.parent)*s.words:])
		s.set[0] |= 1 << (u & 63)
		s.set[(c.first-base)>>6] |= 1 << (c.first & 63)
		full := 0
		for full < s.words && s.set[full] == math.MaxUint64 {
			full++
		}
		at := len(sets)
		sets = append(append(sets, s.set[full:]...), make([]uint64, full)...)
		c.first = base + int32(64*full+bits.TrailingZeros64(^sets[at]))
		next = append(next, c)
	}
	s.living, s.spare, s.sets, s.spareSets = next, s.living, sets, s.sets
}
