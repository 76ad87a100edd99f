// Package check checks a solver's claim against the input, in exact
// arithmetic. It shares no code with the solvers and trusts nothing in a proof.
//
// A matching is proven the best in four steps (see [dual.Layer]):
//
//  1. It is a matching, of the size asked for (check.go, barrier.go).
//  2. The blossoms are nested odd sets, and no Z is negative (layer.go).
//  3. No edge has negative slack (edges.go), nor any pair of points (points.go,
//     and choice.go for the three ways to go through them).
//  4. The bound that the duals then give equals its cost (duals.go).
//
// Under rules, only the pairs that they allow are edges (rules.go). On a cluster,
// each rank takes step 3 on its share of them (share.go).
//
// The work is O(n + m log n) at worst, and close to one pass over the edges.
package check

import (
	"context"
	"fmt"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// A Flaw is the reason why a proof does not hold.
type Flaw string //nolint:errname // The field's word for it reads better.

func (f Flaw) Error() string { return string(f) }

func flawf(format string, args ...any) error { return Flaw(fmt.Sprintf(format, args...)) }

// A Report is what a sound proof has established.
type Report struct {
	// Edges has the best edge of each pair, in the order of the pairs' lower
	// vertices; of equal ones, the first. It is nil for a point set.
	Edges []int32
	// Costs replaces Edges for a matrix, and comes with them for a share of a list.
	Costs []decimal.Decimal
	Cost  decimal.Decimal
	// OddComponents are those that the barrier of an infeasible proof leaves, in
	// the order of their lowest vertices.
	OddComponents [][]int
}

// A Checker checks one proof after another, reusing its memory. The edges of a
// report last until its next check. The zero value is ready.
type Checker struct {
	proof  *dual.Proof // the last one that held
	duals  duals
	scan   edgeScan
	matrix matrixScan
	gauge  gauge
}

// Check returns a [Flaw] unless p proves its claim about in. Its only other
// errors are those of ctx. The outcome does not depend on threads.
func Check(ctx context.Context, in *instance.Instance, p *dual.Proof, threads int) (Report, error) {
	return new(Checker).Check(ctx, in, p, threads)
}

// Check is like the function [Check].
func (c *Checker) Check(ctx context.Context, in *instance.Instance, p *dual.Proof, threads int) (Report, error) {
	c.proof = nil
	if err := ctx.Err(); err != nil {
		return Report{}, err
	}
	if err := checkSameProof(ctx, in, p); err != nil {
		return Report{}, err
	}
	if p.Problem.Match > dual.Exactly || p.Problem.Pairs < 0 || p.Evidence != nil {
		return Report{}, Flaw("it states no known problem")
	}
	rules := newReferee(in)
	if p.Infeasible {
		return checkInfeasible(ctx, in, rules, p)
	}
	unmatched, err := checkMates(in, p.Mate)
	if err != nil {
		return Report{}, err
	}
	if err := checkSize(ctx, in, rules, p, unmatched); err != nil {
		return Report{}, err
	}
	d := &c.duals
	if err := d.read(ctx, in.N, p); err != nil {
		return Report{}, err
	}
	d.rules = rules
	var report Report
	switch {
	case in.Points != nil:
		report, err = checkPoints(ctx, in, p.Mate, d, threads)
	case in.Matrix != nil:
		report, err = c.matrix.check(ctx, in, p.Mate, d, threads)
	default:
		report, err = c.scan.check(ctx, in, p.Mate, d, threads)
	}
	if err != nil {
		return Report{}, err
	}
	c.gauge.duals = d
	bound, err := c.gauge.bound(ctx, in, p.Problem.Match, unmatched)
	if err != nil {
		return Report{}, err
	}
	if bound.Cmp(report.Cost) != 0 {
		return Report{}, flawf("the matching costs %v, but the duals prove only the bound %v", report.Cost, bound)
	}
	c.proof = p
	return report, nil
}

// checkMates checks that mate pairs vertices off, and counts those left out.
func checkMates(in *instance.Instance, mate []int32) (unmatched int, err error) {
	if len(mate) != in.N {
		return 0, flawf("it gives mates for %d vertices, and the graph has %d", len(mate), in.N)
	}
	for u, v := range mate {
		switch {
		case v == -1:
			unmatched++
		case v < 0 || int(v) >= in.N || int(v) == u:
			return 0, flawf("the mate of %q is no other vertex", in.Name(u))
		case int(mate[v]) != u:
			return 0, flawf("%q is paired with %q, but not the other way round", in.Name(u), in.Name(int(v)))
		}
	}
	return unmatched, nil
}

// checkSize checks that the matching is one of those that compete.
func checkSize(ctx context.Context, in *instance.Instance, rules *referee, p *dual.Proof, unmatched int) error {
	pairs := (in.N - unmatched) / 2
	switch {
	case p.Problem.Match == dual.Perfect && unmatched > 0:
		return flawf("the matching is not perfect: it leaves out %q", in.Name(slices.Index(p.Mate, -1)))
	case p.Problem.Match == dual.Exactly && pairs != p.Problem.Pairs:
		return flawf("the number of pairs is %d, not %d", pairs, p.Problem.Pairs)
	case p.Problem.Match != dual.Maximum:
		return nil
	case unmatched <= 1 && len(p.Barrier) == 0:
		return nil // An odd number of vertices always leaves an odd component.
	}
	parts, err := split(ctx, in, rules, p.Barrier)
	if err != nil {
		return err
	}
	if most := parts.mostPairs(); pairs < most {
		return flawf("the number of pairs is %d, but the barrier allows %d", pairs, most)
	}
	return nil
}
