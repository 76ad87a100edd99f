package pfaffian

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer/internal/base/scaled"
	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// A system is a weighted piece, made ready for floating point.
//
// A pivot is the weight of its pair divided by that pair's probability in the
// subgraph so far. Little cancels if the matching is a typical one, as the
// heaviest under noisy weights is: at low temperature it is the ground state, and
// on an Aztec diamond it has the frozen corners. Its duals scale the weights.
type system struct {
	*piece
	*tree
	weight []scaled.Float // the true ones, times a factor for each end
	gauge  scaled.Float   // the product of the factors
	// How far blossoms push the logs of weights that matter below 0: at any one
	// vertex, and over all blossoms.
	depth, totalDepth float64
}

const (
	noise     = 3       // range of what is added to each log-weight
	costUnit  = 1.0 / 8 // of the matching problem
	costLimit = 1 << 54 // in units
	hemToll   = 1       // on a pair that would widen the hem of a torus
	deepExit  = 0.5     // a pair that leaves blossoms this deep waits for their insides
)

// balance prepares a piece whose weights are all positive. The vertices marked in
// last, if any, go into the last front.
func balance(ctx context.Context, p *piece, logWeight []float64, last []bool) (*system, error) {
	logOf := func(e int) float64 {
		if logWeight == nil {
			return 0
		}
		return logWeight[p.id[e]]
	}
	proof, err := typicalMatching(ctx, p, logOf)
	if err != nil {
		return nil, err
	}
	var nest nesting
	if p.N > 0 {
		nest = newNesting(proof.Layers[0])
	}
	s := &system{piece: p}
	if err := s.scale(nest, logOf); err != nil {
		return nil, err
	}
	s.tree, err = p.arrange(ctx, proof.Mate, last, nest)
	return s, err
}

// scale sets the weights. With the blossoms' share taken out of the duals, none
// is far above 1.
func (s *system) scale(nest nesting, logOf func(e int) float64) error {
	s.weight, s.gauge = make([]scaled.Float, len(s.U)), scaled.One()
	factor, size := make([]scaled.Float, s.N), 0.0
	for v := range factor {
		depth := nest.depthOf(nest.In[v])
		log := float64(nest.Y[v]-depth) * nest.unit
		factor[v], size = scaled.Exp(log), size+math.Abs(log)
		s.gauge, s.depth = s.gauge.Mul(factor[v]), max(s.depth, float64(depth)*nest.unit)
	}
	for _, z := range nest.Z {
		s.totalDepth += float64(z) * nest.unit
	}
	for e, u := range s.U {
		s.weight[e] = scaled.Exp(logOf(e)).Mul(factor[u]).Mul(factor[s.V[e]])
	}
	if size > scaled.Exact && size > 1e4*math.Abs(s.gauge.Log()) {
		return fmt.Errorf("%w: log-weights of over %.2g in all cancel out", exact.ErrAccuracy, float64(scaled.Exact))
	}
	return nil
}

// typicalMatching returns the heaviest perfect matching under noisy weights.
func typicalMatching(ctx context.Context, p *piece, logOf func(e int) float64) (dual.Proof, error) {
	if p.N%2 == 1 {
		return dual.Proof{}, exact.ErrNoMatching
	}
	tooLarge := fmt.Errorf("%w: a log-weight beyond ±%.2g matters", exact.ErrAccuracy, costLimit*costUnit)
	g := &graph.Graph{N: p.N, U: p.U, V: p.V, Cost: make([]int64, len(p.U))}
	rng := rand.New(rand.NewPCG(1, 2))
	hemmed := p.hemmed()
	for e := range g.Cost {
		cost := (noise*rng.Float64() - logOf(e)) / costUnit
		if hemmed != nil && hemmed[g.U[e]] != hemmed[g.V[e]] {
			cost += hemToll / costUnit
		}
		if cost < -costLimit {
			return dual.Proof{}, tooLarge
		}
		g.Cost[e] = int64(min(cost, costLimit))
	}
	proof, _, err := blossom.Solve(ctx, g, dual.Problem{})
	if err != nil {
		return proof, err
	}
	if proof.Infeasible {
		return proof, exact.ErrNoMatching
	}
	for e, cost := range g.Cost {
		if cost == costLimit && proof.Mate[g.U[e]] == g.V[e] {
			return proof, tooLarge
		}
	}
	return proof, nil
}

// A nesting is the blossoms of a dual solution.
type nesting struct {
	dual.Layer
	unit  float64 // of the duals, as a log-weight
	depth []int64 // per blossom: its Z and that of all around it
}

func newNesting(layer dual.Layer) nesting {
	n := nesting{layer, math.Ldexp(costUnit, layer.Shift), make([]int64, len(layer.Z))}
	for b, z := range slices.Backward(layer.Z) {
		n.depth[b] = z + n.depthOf(layer.Parent[b])
	}
	return n
}

func (n nesting) depthOf(b int32) int64 {
	if b < 0 {
		return 0
	}
	return n.depth[b]
}

// common returns the smallest blossom that holds two others, or -1, and the
// largest on either side that does not. Each blossom has one pair leaving it, so
// the climbs of all pairs together are linear.
func (n nesting) common(ends [2]int32) (around int32, left [2]int32) {
	left = [2]int32{-1, -1}
	for ends[0] != ends[1] {
		side := 0
		if uint32(ends[1]) < uint32(ends[0]) {
			side = 1
		}
		left[side], ends[side] = ends[side], n.Parent[ends[side]]
	}
	return ends[0], left
}

// insideFirst delays each pair that leaves deep blossoms until all pairs inside
// them are done. Taken earlier, its tiny pivot would make huge terms for the walks
// that enter a blossom and return the same way, and those must cancel exactly.
func (n nesting) insideFirst(order []int32, pairs pairing) []int32 {
	if len(n.Z) == 0 {
		return order
	}
	// Pairs and blossoms are tasks, the blossoms numbered after the pairs.
	base, vertex := int32(len(order)), graph.Places(pairs.seat)
	waits := make([]int32, len(order)+len(n.Z))
	enables := make([][]int32, len(waits))
	require := func(first, then int32) { enables[first], waits[then] = append(enables[first], then), waits[then]+1 }
	for b, parent := range n.Parent {
		if parent >= 0 {
			require(base+int32(b), base+parent)
		}
	}
	for pair := range base {
		waits[pair]++ // for its turn in the order
		ends := [2]int32{n.In[vertex[2*pair]], n.In[vertex[2*pair+1]]}
		around, left := n.common(ends)
		if around >= 0 {
			require(pair, base+around)
		}
		for side, b := range left {
			if float64(n.depthOf(ends[side])-n.depthOf(around))*n.unit > deepExit {
				require(base+b, pair)
			}
		}
	}
	delayed := make([]int32, 0, len(order))
	var stack []int32
	for _, pair := range order {
		for stack = append(stack, pair); len(stack) > 0; {
			task := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			waits[task]--
			if waits[task] > 0 {
				continue
			}
			stack = append(stack, enables[task]...)
			if task < base {
				delayed = append(delayed, task)
			}
		}
	}
	return delayed
}
