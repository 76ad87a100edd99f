// Package partition counts perfect matchings.
//
// Give each edge a weight w. The partition function Z is the sum, over all
// perfect matchings, of the product of their weights; with every weight 1 it is
// their number. [Count] finds Z, [Marginals] the probability of each edge, and
// [Sample] draws matchings. [Loops] sums the loop series that corrects belief
// propagation. With Options.Monomers the sums are over all matchings, and
// [CountBySize] gives the matching polynomial. [Hafnian] and [Permanent] take a dense matrix in place of a graph.
//
// Every result says whether it is exact, an estimate or an
// approximation. Logarithms are natural. Errors match those of package dimer
// under [errors.Is], or the error of the context that ended the work.
package partition

import (
	"cmp"
	"context"
	"errors"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/count"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// Count returns the partition function of g. Parallel edges add their weights, and
// a point set is its complete graph, of at most 5,000,000 edges. A graph without a
// perfect matching is no error: Z is exactly 0, and the result has a witness.
func Count(ctx context.Context, g *dimer.Graph, opts Options) (*Result, error) {
	m, err := newModel(ctx, g, opts)
	if err != nil {
		return nil, err
	}
	r, err := m.Count(ctx)
	if err != nil {
		return nil, err
	}
	var witness *dimer.Witness
	if m.Refusal != nil {
		witness = (*dimer.Witness)(&m.Refusal.Witness)
	}
	return &Result{
		Source: newSource(r.Source), LogZ: r.LogZ, Count: r.Count, LogLower: r.LogLower, LogUpper: r.LogUpper,
		StdError: r.StdError, Bethe: (*Convergence)(r.Bethe), Terms: (*Terms)(r.Terms), Witness: witness,
	}, nil
}

// CountBySize returns the total weight of the matchings of g with 0, 1, 2 and more pairs, up
// to the most there can be: the coefficients of the matching polynomial, without signs. It is
// always exact, whatever the options say of monomers, and where the method is not Exact it
// refuses all but modest work, with an error that matches [dimer.ErrLimit].
func CountBySize(ctx context.Context, g *dimer.Graph, opts Options) ([]Size, error) {
	if opts.Method != Auto && opts.Method != Exact {
		return nil, fault.Invalid("counts by size are exact, which the method %v is not", opts.Method)
	}
	opts.Monomers, opts.Fugacity = true, nil
	m, err := newModel(ctx, g, opts)
	if err != nil {
		return nil, err
	}
	found, err := m.BySize(ctx)
	var sizes []Size
	for _, size := range found {
		sizes = append(sizes, Size(size))
	}
	return sizes, err
}

// Marginals returns the probability of each edge of g, when a perfect matching is
// drawn in proportion to its weight. Auto is exact wherever [Count] is, and
// otherwise runs the Markov chains. If there is no perfect matching, the error
// is a [*dimer.InfeasibleError].
func Marginals(ctx context.Context, g *dimer.Graph, opts Options) (*Probabilities, error) {
	m, err := newFeasibleModel(ctx, g, opts)
	if err != nil {
		return nil, err
	}
	r, err := m.Marginals(ctx)
	if err != nil {
		return nil, err
	}
	pairs := make([]Pair, len(r.P))
	for e := range pairs {
		pairs[e].U, pairs[e].V = m.Ends(int32(e))
	}
	return &Probabilities{newSource(r.Source), pairs, r.P, r.Potentials, (*Convergence)(r.Bethe)}, nil
}

// Sample draws k perfect matchings of g, with 100,000,000 pairs in all at most.
// Auto is exact wherever [Count] is, and otherwise runs the Markov chains, as MCMC
// always does. Exact refuses there, and Estimate approximates; the other methods cannot sample. If there is no perfect
// matching, the error is a [*dimer.InfeasibleError].
func Sample(ctx context.Context, g *dimer.Graph, k int, opts Options) (*Samples, error) {
	switch {
	case k < 0:
		return nil, fault.Invalid("%d samples: the number must not be negative", k)
	case opts.Method == BP || opts.Method == Bootstrap:
		return nil, fault.Invalid("the BP and Bootstrap methods draw no samples")
	}
	m, err := newFeasibleModel(ctx, g, opts)
	if err != nil {
		return nil, err
	}
	drawn, source, err := m.Sample(ctx, k)
	if err != nil {
		return nil, err
	}
	r := &Samples{Source: newSource(source), Matchings: make([][]Pair, k)}
	for i, edges := range drawn {
		r.Matchings[i] = pairsOf(m, edges)
	}
	return r, nil
}

// Loops sums the loop series of g at the minimum of the Bethe free energy, γ = −1.
// A series that is too long is refused at once, with an error that matches
// [dimer.ErrLimit]; Options.MaxEdges shortens it. Other errors match [ErrFrozen], or
// are a [*dimer.InfeasibleError] if there is no perfect matching.
func Loops(ctx context.Context, g *dimer.Graph, opts Options) (*Series, error) {
	if opts.gamma() != -1 || opts.Monomers {
		return nil, fault.Invalid("the loop series is for perfect matchings and gamma -1")
	}
	m, err := newFeasibleModel(ctx, g, opts)
	if err != nil {
		return nil, err
	}
	s, err := m.Loops(ctx)
	if err != nil {
		return nil, err
	}
	r := &Series{LogZBP: s.LogZBP, Loops: s.Loops, Complete: s.Complete, Sum: s.Sum, Rounding: s.Rounding, LogZ: s.LogZ}
	for edges, size := range s.BySize {
		if size.Loops > 0 {
			r.BySize = append(r.BySize, LoopSize{edges, size.Loops, size.Sum})
		}
	}
	for _, term := range s.Largest {
		r.Largest = append(r.Largest, Loop{pairsOf(m, term.Edges), term.Value})
	}
	return r, nil
}

// newFeasibleModel is newModel for a task that needs a perfect matching.
func newFeasibleModel(ctx context.Context, g *dimer.Graph, o Options) (*count.Model, error) {
	m, err := newModel(ctx, g, o)
	if err == nil && m.Refusal != nil {
		return nil, &dimer.InfeasibleError{Witness: dimer.Witness(m.Refusal.Witness), Cause: m.Refusal.Cause}
	}
	return m, err
}

func newModel(ctx context.Context, g *dimer.Graph, o Options) (*count.Model, error) {
	if err := cmp.Or(g.Err(), o.check()); err != nil {
		return nil, err
	}
	in, err := (*instance.Handle)(g).Stored().Allowed(ctx)
	if err != nil {
		return nil, err
	}
	m, err := count.NewModel(ctx, in, count.Options{
		Method: count.Method(o.Method), Weighted: o.Weighted, Temperature: o.Temperature, Gamma: o.gamma(),
		Particles: o.Particles, MaxEdges: o.MaxEdges, Threads: o.Threads, Seed: o.Seed, Memory: o.Memory, Progress: o.Progress,
		Monomers: o.fugacity() > 0, Fugacity: o.fugacity(), Steps: o.Steps,
	})
	if bad, ok := errors.AsType[*count.WeightError](err); ok {
		return nil, (*WeightError)(bad)
	}
	return m, err
}
