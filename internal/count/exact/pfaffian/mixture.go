package pfaffian

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer/internal/base/scaled"
	"github.com/dimer-go/dimer/internal/count/exact"
)

// A mixture writes the weight of a hem as a signed sum over the twists. Any
// probability is then the same sum of what each twist's inverse says.
type mixture[T any] struct {
	reals[T]
	hem      *hem[T]
	z        scaled.Float
	share    [twists]float64 // they add up to 1
	inverses [twists][]T
}

// standInDepth is how far below the lightest pair, as a logarithm, the stand-in for
// a pivot of zero lies. It changes Z by a share of e^-50, and gives a singular twist
// a huge inverse and a tiny share, whose product is right.
const standInDepth = 50

// newMixture solves the given rows of a hem, with the given stitches.
func newMixture[T any](ctx context.Context, f reals[T], h *hem[T], rows []int, stitches []stitch[T], opt exact.Options) (*mixture[T], error) {
	x := &mixture[T]{reals: f, hem: h}
	standIn := f.from(scaled.Exp(slices.Min(h.paired) - standInDepth))
	var pfaffians [twists]scaled.Float
	err := h.eachTwist(ctx, opt, func(twist int) error {
		e, err := h.eliminate(ctx, twist, rows, stitches, standIn)
		if err != nil {
			return err
		}
		pf := scaled.One()
		for _, inverse := range e.inverses {
			pf = pf.Div(f.to(inverse))
		}
		if e.odd {
			pf = pf.Neg()
		}
		pfaffians[twist] = pf
		x.inverses[twist], err = e.invert(ctx)
		return err
	})
	if err != nil {
		return nil, err
	}
	// A class so light that rounding decides its sign is too light to matter.
	var coefficient [twists]float64
	for class := range uint8(twists) {
		var signs [twists]float64
		var sum scaled.Float
		for twist, pf := range pfaffians {
			signs[twist] = 1.0 / twists
			if flips(twist, class) {
				signs[twist] *= -1
			}
			sum = sum.Add(pf.Mul(scaled.From(signs[twist])))
		}
		x.z = x.z.Add(magnitude(sum))
		for twist, sign := range signs {
			coefficient[twist] += sign * math.Copysign(1, sum.M)
		}
	}
	for twist, pf := range pfaffians {
		x.share[twist] = coefficient[twist] * pf.Div(x.z).Float64()
	}
	return x, nil
}

func magnitude(x scaled.Float) scaled.Float {
	x.M = math.Abs(x.M)
	return x
}

// blend writes the mean of the inverses into g, and gives visit the probability of
// each stitch. The recurrence for the inverse is affine, so the earlier fronts need
// be passed only once, with this mean. For that the shares must add up to 1 in T.
func (x *mixture[T]) blend(g []T, visit func(edge int32, p T)) {
	var share [twists]T
	var total T
	for twist, s := range x.share {
		share[twist] = x.from(scaled.From(s))
		total = x.add(total, share[twist])
	}
	total, _ = x.inv(total)
	m := x.hem.m
	clear(g[:m*m])
	for twist, inverse := range x.inverses {
		share[twist] = x.mul(share[twist], total)
		for i, entry := range inverse {
			g[i] = x.add(g[i], x.mul(share[twist], entry))
		}
	}
	for _, s := range x.hem.stitches {
		var p T
		for twist, inverse := range x.inverses {
			p = x.add(p, x.mul(share[twist], x.mul(x.hem.twisted(s, twist), inverse[int(s.v)*m+int(s.u)])))
		}
		visit(s.edge, p)
	}
}

// A seamSampler draws the edges that cross the seams.
type seamSampler interface {
	draw(ctx context.Context, rng *rand.Rand, opt exact.Options) ([]int32, error)
}

// draw takes or refuses each stitch with its probability, given the choices before.
// When rounding builds up it solves what is left of the hem afresh.
func (x *mixture[T]) draw(ctx context.Context, rng *rand.Rand, opt exact.Options) (edges []int32, err error) {
	h := x.hem
	gone := make([]bool, h.m)
	now := x.conditional(len(h.stitches))
	for i, s := range h.stitches {
		if gone[s.u] || gone[s.v] {
			continue
		}
		p, sound := now.chance(s)
		if !sound {
			fresh, err := newMixture(ctx, x.reals, h, h.rows(gone), h.stitches[i:], opt)
			if err != nil && ctx.Err() != nil {
				return nil, err
			}
			if err == nil {
				now = fresh.conditional(len(h.stitches) - i)
				p, sound = now.chance(s)
			}
		}
		if !sound {
			return nil, fmt.Errorf("%w: the Pfaffians of the torus are too ill-conditioned to sample", exact.ErrAccuracy)
		}
		taken := rng.Float64() < p
		now.settle(s, taken, p)
		if taken {
			edges = append(edges, s.edge)
			gone[s.u], gone[s.v] = true, true
		}
	}
	return edges, ctx.Err()
}

// A conditional is a mixture after some stitches have been settled. Each changes
// every inverse by a matrix of rank 2, and the changes are kept as their factors.
type conditional[T any] struct {
	*mixture[T]
	rank, stride int
	terms        [twists]term[T]
	spoilt       bool
}

// A term is the state of one twist.
type term[T any] struct {
	share, least float64 // least is the smallest that the share has been in size
	left, right  []T     // the change to entry (i, j) is row i of left times row j of right
	u, v         []T     // the rows of the inverse at the stitch in hand
}

// maxRecovery limits the factor by which a share may grow. While it was small its
// inverse was large, and the rounding of those entries stays when they cancel.
const maxRecovery = 300

func (x *mixture[T]) conditional(stitches int) *conditional[T] {
	c, m := &conditional[T]{mixture: x, stride: 2 * stitches}, x.hem.m
	for twist, share := range x.share {
		c.terms[twist] = term[T]{share, math.Abs(share), make([]T, m*c.stride), make([]T, m*c.stride), make([]T, m), make([]T, m)}
	}
	return c
}

// chance returns the probability of a stitch, and whether rounding has spared it.
func (c *conditional[T]) chance(s stitch[T]) (p float64, sound bool) {
	if c.spoilt {
		return 0, false
	}
	m, u, v, largest := c.hem.m, int(s.u), int(s.v), 0.0
	for twist := range c.terms {
		t := &c.terms[twist]
		copy(t.u, c.inverses[twist][u*m:])
		copy(t.v, c.inverses[twist][v*m:])
		c.addDots(t.u, t.left[u*c.stride:][:c.rank], t.right, c.stride)
		c.addDots(t.v, t.left[v*c.stride:][:c.rank], t.right, c.stride)
		p += t.share * c.value(c.mul(c.hem.twisted(s, twist), t.v[u]))
		for i, left := range t.left[v*c.stride:][:c.rank] {
			largest = max(largest, math.Abs(t.share*c.value(c.mul(c.mul(left, t.right[u*c.stride+i]), s.weight))))
		}
	}
	return p, largest <= maxTerm && -maxDefect <= p && p <= 1+maxDefect
}

func (c *conditional[T]) value(x T) float64 { return c.to(x).Float64() }

// settle conditions on the stitch whose chance p was found last. Taking it removes
// its ends, and refusing it sets its weight to zero.
func (c *conditional[T]) settle(s stitch[T], taken bool, p float64) {
	for twist := range c.terms {
		t, weight := &c.terms[twist], c.hem.twisted(s, twist)
		// The twist's own chance of the outcome is ±pivot.
		pivot, outcome := c.mul(weight, t.u[s.v]), -p
		if !taken {
			pivot, outcome = c.add(pivot, c.from(scaled.One())), 1-p
		}
		t.share *= c.value(pivot) / outcome
		t.least = min(t.least, math.Abs(t.share))
		inverse, ok := c.inv(pivot)
		if !ok || !(math.Abs(t.share) <= maxRecovery*t.least) {
			c.spoilt = true
			return
		}
		inverse = c.mul(inverse, weight)
		for r := range c.hem.m {
			at := r*c.stride + c.rank
			t.left[at], t.left[at+1] = c.mul(t.v[r], inverse), c.neg(c.mul(t.u[r], inverse))
			t.right[at], t.right[at+1] = t.u[r], t.v[r]
		}
	}
	c.rank += 2
}
