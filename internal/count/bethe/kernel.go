package bethe

import (
	"context"
	"math"

	"github.com/dimer-go/dimer/internal/base/par"
)

// A Message is what a vertex tells one neighbour in a sweep.
type Message struct {
	// Field is the logarithm of the sum-product message.
	Field float64
	// Belief is the sender's probability that their edge is matched.
	Belief float64
	// Price is the sender's half of the edge's reduced gradient.
	Price float64
}

// Peers links a Shard to the holders of the other vertices. Every holder makes
// the same calls in the same order.
type Peers interface {
	// Exchange sends what others need of this shard's messages, which come first
	// in the slice, and fills in the ghost messages that follow them.
	Exchange(messages []Message)
	// Reduce replaces each of sums by its total over all shards, added in a fixed
	// order, and each of maxima by its greatest value.
	Reduce(sums, maxima []float64)
}

// alone is the Peers of a shard that holds the whole graph.
type alone struct{}

func (alone) Exchange([]Message)    {}
func (alone) Reduce(_, _ []float64) {}

// A Shard is some of the vertices, each with a slot for each of its edges.
type Shard struct {
	// Vertex v has the slots Start[v] to Start[v+1]-1, at least two.
	Start []int32
	// LogWeight is that of each slot's edge.
	LogWeight []float64
	// Opposite is the slot at the edge's other end. Where another shard holds that
	// end, it is one of the Ghosts indices that follow this shard's slots.
	Opposite []int32
	Ghosts   int
	Peers    Peers
}

// A kernel runs damped sum-product sweeps over a Shard, in logarithms.
//
// Its state is a logit x for each slot. Vertex i believes b = exp(x − L_i) of a
// slot, where L_i = −μ_i/T makes its beliefs sum to 1. A sweep moves x half way to
//
//	log w − L_j + γ log(1 − b),
//
// with b the far end's belief if γ < 0 and the near end's otherwise; that choice
// makes the two ends agree at a fixed point, which is then Eq. (23). At
// γ = −1 this is belief propagation, and at γ = 0 Sinkhorn scaling.
type kernel struct {
	Shard
	Logit []float64 // x, per slot
	Step  []float64 // the move that the last Sweep proposes, per slot
	Norm  []float64 // L, per vertex
	// Vacancy is log(1 − b) per slot, accurate even where b rounds to 1.
	Vacancy  []float64
	Messages []Message

	gradient []float64 // the reduced gradient of each slot's edge
	gamma    float64
	threads  int
	blocks   []int32 // ranges of vertices that do not depend on threads
	tallies  []tally
}

// A Reading is what a sweep learns about the state that it starts from.
type Reading struct {
	// LogZ is the Lagrangian, whose error is of second order in the residual.
	LogZ float64
	// Upper is at least log Z_γ, however far the state is from converged.
	Upper float64
	// Residual measures the optimality conditions. It is the greater of the most
	// by which two ends disagree on a belief, and the largest share that a vertex
	// has in Upper − LogZ.
	Residual float64
	// Drift is the longest step. Where it is small, even the least beliefs have
	// settled to that relative accuracy. It stays large at a frozen minimum.
	Drift float64
}

type tally struct{ logZ, gap, size, residual, drift float64 }

// blockSlots is the work that a thread takes at a time.
const blockSlots = 1 << 13

// newKernel returns a kernel whose messages are all 1.
func newKernel(s Shard, gamma float64, threads int) *kernel {
	slots, n := len(s.LogWeight), len(s.Start)-1
	k := &kernel{
		Shard: s, gamma: gamma, threads: threads, blocks: []int32{0},
		Logit: append([]float64(nil), s.LogWeight...), Step: make([]float64, slots), Norm: make([]float64, n),
		Vacancy: make([]float64, slots), gradient: make([]float64, slots), Messages: make([]Message, slots+s.Ghosts),
	}
	for v := 1; v <= n; v++ {
		if v == n || s.Start[v]-s.Start[k.blocks[len(k.blocks)-1]] >= blockSlots {
			k.blocks = append(k.blocks, int32(v))
		}
	}
	k.tallies = make([]tally, len(k.blocks)-1)
	return k
}

// Sweep computes all messages from Logit, and Step from the messages.
//
// The free energy is a sum over vertices of functions that are convex on each
// vertex's simplex. Their tangent planes at the present beliefs bound it below
// by a linear function, whose coefficient on an edge is the reduced gradient r.
// No choice of beliefs beats the least r at each vertex: that gives Upper.
func (k *kernel) Sweep() Reading {
	k.eachBlock(func(b int) {
		for v := k.blocks[b]; v < k.blocks[b+1]; v++ {
			k.emit(v)
		}
	})
	k.Peers.Exchange(k.Messages)
	k.eachBlock(func(b int) {
		t := k.absorb(k.span(b))
		for v := k.blocks[b]; v < k.blocks[b+1]; v++ {
			k.account(v, &t)
		}
		k.tallies[b] = t
	})
	var sums [3]float64
	var worst [2]float64
	for _, t := range k.tallies {
		sums[0], sums[1], sums[2] = sums[0]+t.logZ, sums[1]+t.gap, sums[2]+t.size
		worst[0], worst[1] = max(worst[0], t.residual), max(worst[1], t.drift)
	}
	k.Peers.Reduce(sums[:], worst[:])
	const rounding = 1e-13 // of the size of the terms added
	return Reading{LogZ: sums[0], Upper: sums[0] + sums[1] + rounding*sums[2], Residual: worst[0], Drift: worst[1]}
}

// Advance takes the step that the last Sweep proposed.
func (k *kernel) Advance() {
	k.eachBlock(func(b int) {
		lo, hi := k.span(b)
		for i := lo; i < hi; i++ {
			k.Logit[i] += k.Step[i]
		}
	})
}

// emit writes the messages of v.
func (k *kernel) emit(v int32) {
	lo, hi := k.Start[v], k.Start[v+1]
	x, out, vacancy := k.Logit[lo:hi], k.Messages[lo:hi], k.Vacancy[lo:hi]
	// The largest term is kept apart, so that 1 − b never comes from cancellation.
	top, first, second := 0, x[0], math.Inf(-1)
	for j := 1; j < len(x); j++ {
		if x[j] > first {
			top, first, second = j, x[j], first
		} else if x[j] > second {
			second = x[j]
		}
	}
	rest := 0.0
	for j := range x {
		if j != top {
			out[j].Belief = exp(x[j] - second)
			rest += out[j].Belief
		}
	}
	ratio := exp(second - first)
	sum := 1 + ratio*rest
	logSum, scale := math.Log(sum), ratio/sum
	norm, far := first+logSum, min(k.gamma, 0)
	k.Norm[v] = norm
	for j := range x {
		var c float64
		b := out[j].Belief * scale
		switch {
		case j == top:
			b, c = 1/sum, second-first+math.Log(rest)-logSum
		case b < 1e-4:
			c = -b * (1 + b*(0.5+b*(1.0/3)))
		default:
			c = math.Log(1 - b)
		}
		vacancy[j] = c
		out[j] = Message{Field: far*c - norm, Belief: b, Price: (x[j] + norm - k.gamma*c) / 2}
	}
}

// exp is math.Exp for x ≤ 0, with what is too small to matter made zero.
func exp(x float64) float64 {
	if x < -300 {
		return 0
	}
	return math.Exp(x)
}

// absorb reads the messages to the slots lo to hi-1. The reads are scattered; with
// no branch among them, the processor has many under way at once.
func (k *kernel) absorb(lo, hi int32) tally {
	near, messages := max(k.gamma, 0), k.Messages
	own, weight, vacancy, logit := messages[lo:hi], k.LogWeight[lo:hi], k.Vacancy[lo:hi], k.Logit[lo:hi]
	step, gradient := k.Step[lo:hi], k.gradient[lo:hi]
	var clash, drift uint64 // the bits of floats that are not negative, which sort alike
	for i, far := range k.Opposite[lo:hi] {
		in := &messages[far]
		step[i] = (weight[i] + in.Field + near*vacancy[i] - logit[i]) / 2
		gradient[i] = own[i].Price + in.Price - weight[i]
		clash = max(clash, math.Float64bits(own[i].Belief-in.Belief)&math.MaxInt64)
		drift = max(drift, math.Float64bits(step[i])&math.MaxInt64)
	}
	return tally{residual: math.Float64frombits(clash), drift: math.Float64frombits(drift)}
}

// account adds the share of v to a tally.
func (k *kernel) account(v int32, t *tally) {
	lo, hi := k.Start[v], k.Start[v+1]
	mean, least, vacancy, size := 0.0, math.Inf(1), 0.0, 0.0
	for i := lo; i < hi; i++ {
		own, r := &k.Messages[i], k.gradient[i]
		if r < least {
			least, size = r, 2*math.Abs(own.Price)+math.Abs(k.LogWeight[i])
		}
		mean += own.Belief * r
		vacancy += k.Vacancy[i]
	}
	t.logZ += k.Norm[v] - (k.gamma*vacancy+mean)/2
	t.gap += (mean - least) / 2
	t.size += 1 + size + math.Abs(least) + math.Abs(k.Norm[v]) - vacancy
	t.residual = max(t.residual, (mean-least)/2) // a NaN spreads through mean
}

// span returns the slots of a block.
func (k *kernel) span(b int) (lo, hi int32) { return k.Start[k.blocks[b]], k.Start[k.blocks[b+1]] }

// eachBlock never stops early: a sweep is short, and its callers poll between sweeps.
func (k *kernel) eachBlock(work func(b int)) {
	_ = par.For(context.Background(), max(k.threads, 1), len(k.tallies), func(_, b int) { work(b) })
}
