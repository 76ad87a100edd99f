package minsum

import (
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/paper/halflp"
)

// maxPrice bounds prices and messages, so that no term overflows.
const maxPrice = 1 << 60

// A scale turns slacks into the fixed-point prices that messages carry. Integers
// keep the sweeps exact and the same on every machine.
type scale struct {
	shift   int    // bits after the point
	typical int64  // the price of a middling edge
	spread  int64  // the range of the costs
	ceiling int64  // no dual needs to move further than this
	inertia int64  // the mean noise
	salt    uint64 // picks the noise
}

func newScale(lp *halflp.LP) scale {
	g := lp.Graph()
	spread := int64(1)
	if len(g.Cost) > 0 {
		spread += 2 * (slices.Max(g.Cost) - slices.Min(g.Cost))
	}
	// The bits after the point hold the noise. The spread must stay below maxPrice/2.
	s := scale{shift: min(20, 59-bits.Len64(uint64(spread)))}
	s.spread = s.price(spread)
	s.ceiling = s.price(min(spread, maxPrice/int64(g.N+1)) * int64(g.N+1))
	sample := []int64{1} // of up to 256 slacks, since only their median's size matters
	for i := 0; i < g.N; i += 1 + g.N/256 {
		if arcs := lp.Arcs(int32(i)); len(arcs) > 0 {
			_, slack := lp.Follow(int32(i), arcs[i%len(arcs)])
			sample = append(sample, max(1, slack))
		}
	}
	slices.Sort(sample)
	s.typical = s.price(sample[len(sample)/2])
	return s
}

func (s *scale) price(slack int64) int64 { return min(slack, maxPrice/2>>s.shift) << s.shift }

// noise returns the surcharge on an edge that is not in use. It breaks ties, and
// lives only in the messages: the test of their rounding uses the true costs.
func (s *scale) noise(edge int32) int64 {
	// Odd multipliers scramble the number of the edge, and lose none of its bits.
	h := (uint64(edge) + s.salt) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32) * 0xd6e8feb86659fd93
	part, _ := bits.Mul64(h, uint64(s.inertia))
	return s.inertia/2 + int64(part)
}

// leaning returns the surcharge for covering a blossom twice, which makes an
// expansion the last choice among equals: no edge's noise exceeds 1.5 × inertia.
func (s *scale) leaning() int64 { return 4 * s.inertia }
