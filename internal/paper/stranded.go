package paper

import (
	"context"
	"errors"

	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/price"
)

// refuteRelaxation returns the error that says, with a checked witness, that in has
// no fractional perfect matching.
func refuteRelaxation(ctx context.Context, in *instance.Instance) error {
	barrier, err := strandingBarrier(ctx, in)
	if err != nil {
		return err
	}
	stranded, err := check.Stranded(ctx, in, barrier)
	if flaw, ok := errors.AsType[check.Flaw](err); ok {
		return fault.Rejected("%s", flaw)
	} else if err != nil {
		return err
	}
	witness := fault.Witness{OddComponents: stranded}
	for _, v := range barrier {
		witness.Remove = append(witness.Remove, int(v))
	}
	return &fault.InfeasibleError{Witness: witness, Cause: "not even a fractional one covers every vertex"}
}

// strandingBarrier returns, in order, vertices that are the only neighbours of a greater
// number. Alternating paths in the cover lead from the unmatched first copies to a set
// X of first copies with fewer neighbours N(X). Those of X outside N(X) then have all
// their neighbours in N(X) outside X.
func strandingBarrier(ctx context.Context, in *instance.Instance) (barrier []int32, err error) {
	if in.Points != nil {
		_, barrier, _ = price.BySize(in.N, in.Left, dual.Problem{})
		return barrier, nil
	}
	cover, mate, err := matchCover(ctx, in)
	if err != nil {
		return nil, err
	}
	adjacency, reached := cover.Adjacency(), make([]bool, cover.N)
	var queue []int32
	for v := range int32(in.N) {
		if mate[v] < 0 {
			queue = append(queue, v)
		}
	}
	for i := 0; i < len(queue); i++ {
		reached[queue[i]] = true
		for _, second := range adjacency.Near(queue[i]) {
			if !reached[second] && mate[second] >= 0 {
				reached[second] = true
				queue = append(queue, mate[second])
			}
		}
	}
	for v := range in.N {
		if reached[in.N+v] && !reached[v] {
			barrier = append(barrier, int32(v))
		}
	}
	return barrier, nil
}

// matchCover returns the bipartite double cover of a list of edges, and a largest
// matching of it. That is perfect exactly if the edges have a fractional perfect one.
func matchCover(ctx context.Context, in *instance.Instance) (cover *graph.Graph, mate []int32, err error) {
	n := int32(in.N)
	cover = &graph.Graph{N: 2 * in.N}
	for e, u := range in.U {
		if v := in.V[e]; u != v {
			cover.U, cover.V = append(cover.U, u, v), append(cover.V, v+n, u+n)
		}
	}
	mate, _, err = blossom.Cardinality(ctx, cover)
	return cover, mate, err
}
