package check

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/dimer-go/dimer/internal/check/sift"
	"github.com/dimer-go/dimer/internal/model/metric"
)

// Work is counted in steps along an axis, in a loop over one pair. These are the steps
// that each operation takes beyond its dimensions.
const (
	siftOverhead  = 4  // the kernel's verdict on a pair
	exactOverhead = 16 // a cost or a bound, and its slack
	buildOverhead = 16 // a point's share in one level of a tree
)

// samples is how many pairs or leaves stand for all. Only speed depends on them, and
// they do not depend on the threads.
const samples = 64

// check takes the way that promises the least work. Each proves the same.
func (s *pairScan) check(ctx context.Context, kernel sift.Kernel) error {
	if s.in.Points.Kind == metric.Line {
		if decided, err := s.sweep(ctx); decided {
			return err
		}
	}
	sifting := math.Inf(1)
	if s.canSift() {
		sifting = s.siftWork(kernel)
	}
	// With its walk, a tree takes five times its building in the plane, and more with each
	// dimension. Beyond a few of those, points often fill far fewer than they have.
	n := float64(s.in.N)
	building := n * math.Log2(1+n/leafSize) * s.steps(buildOverhead)
	if sifting < building*float64(3+min(s.in.Points.SpaceDim, 6)) {
		return s.sift(ctx, kernel)
	}
	t, err := s.newTree(ctx)
	if err != nil {
		return err
	}
	spread := t.spread(s.duals)
	if s.canSift() && s.walkExceeds(ctx, t, spread, sifting) {
		return s.sift(ctx, kernel)
	}
	return s.walkTree(ctx, t, spread)
}

// newTree takes twice the mean length of a pair as the radius within which slack is in doubt.
func (s *pairScan) newTree(ctx context.Context) (fencedTree, error) {
	var sum, pairs float64
	for u := 0; u < len(s.mate) && s.rules != nil; u++ {
		if v := s.mate[u]; int(v) > u {
			sum, pairs = sum+float64(s.cost(int32(u), v)), pairs+1
		}
	}
	return newFencedTree(ctx, s.in, s.rules, &s.ruler, 2*(1+sum)/(1+pairs)/s.ruler.scale, s.threads)
}

func (s *pairScan) steps(overhead int) float64 { return float64(s.in.Points.SpaceDim + overhead) }

// siftWork estimates the work of a sieve. Tight pairs get the exact test, and among
// repeated points they can be most.
func (s *pairScan) siftWork(kernel sift.Kernel) float64 {
	if s.in.N < sift.Width { // Its panels would be mostly padding.
		return math.Inf(1)
	}
	rng, g, tight := rand.New(rand.NewPCG(1, 1)), gauge{duals: s.duals}, 0.0
	// The sieve takes each stratum alone.
	strata, apart := s.rules.ordering(false), 0.0
	for range samples {
		u, v := int32(rng.IntN(s.in.N)), int32(s.in.Left+rng.IntN(s.in.N-s.in.Left))
		if s.in.Left > 0 {
			u %= int32(s.in.Left)
		}
		if strata.compare(u, v, 0) != 0 {
			apart++
		} else if u != v && s.rules.mayMeet(u, v) && g.slack(s.cost(u, v), u, v) <= 0 {
			tight++
		}
	}
	return float64(s.in.Edges()) * ((1-apart/(samples+1))*s.steps(siftOverhead)/kernel.Speed + tight/samples*s.steps(exactOverhead))
}

// walkExceeds reports whether a walk of the tree would take more than the given work,
// to judge by a few leaves. It gives up once those have had their share of it.
func (s *pairScan) walkExceeds(ctx context.Context, t fencedTree, spread *duals, work float64) bool {
	root := t.nodes[min(s.in.Left, 1)]
	// At most one leaf in 16, so that the trial costs little beside either way.
	count, covered := min(samples, 1+(root.to-root.from)/(16*leafSize)), int32(0)
	leaves := make([]int32, count)
	for i := range leaves {
		point, leaf := root.from+(root.to-root.from)/(2*count)*int32(2*i+1), int32(min(s.in.Left, 1))
		for t.nodes[leaf].child != 0 {
			leaf = t.nodes[leaf].child
			if point >= t.nodes[leaf].to {
				leaf++
			}
		}
		leaves[i], covered = leaf, covered+t.nodes[leaf].to-t.nodes[leaf].from
	}
	w := walk{fencedTree: t, scan: s, gauge: gauge{duals: spread}}
	w.allowance = work / s.steps(exactOverhead) * float64(covered) / float64(root.to-root.from)
	for _, leaf := range leaves {
		if err := w.visit(ctx, leaf, 0); err != nil {
			return errors.Is(err, errSpent) // the walk itself will meet any other
		}
	}
	return false
}
