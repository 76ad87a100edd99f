package dimer

import (
	"context"
	"errors"
	"slices"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/rules"
)

// A Rule describes one of the rules of a graph.
type Rule struct {
	// Kind is "exact", "caliper", "limit" or "avoid". All pairs to avoid are one rule.
	Kind string
	// Name is that of a category or a caliper.
	Name string
	// Value is a caliper's width, or the greatest cost, or else the least.
	Value Number
}

// Rules lists the rules of g.
func (g *Graph) Rules() []Rule { return publicRules(g.data().Rules.Each()) }

func publicRules(each []*rules.Rules) (list []Rule) {
	for _, r := range each {
		switch {
		case r.Exact != nil:
			list = append(list, Rule{Kind: "exact", Name: r.Exact[0].Name})
		case r.Calipers != nil:
			list = append(list, Rule{Kind: "caliper", Name: r.Calipers[0].Name, Value: Number(r.Calipers[0].Width)})
		case r.Most != nil:
			list = append(list, Rule{Kind: "limit", Value: Number(*r.Most)})
		case r.Least != nil:
			list = append(list, Rule{Kind: "limit", Value: Number(*r.Least)})
		default:
			list = append(list, Rule{Kind: "avoid"})
		}
	}
	return list
}

// A Diagnosis says why the rules of a graph leave a problem no answer.
type Diagnosis struct {
	// Conflict is some rules that leave no answer by themselves, and would with any one of
	// them gone. It is empty if there is no answer even without rules.
	Conflict []Rule
	// Cures are the rules of which it is enough to drop one.
	Cures []Rule
	// Largest is the best of the matchings with the most pairs, under all the rules. Its
	// Unmatched are vertices that may have to stay out.
	Largest *Result
}

// Diagnose finds the rules to blame when [Solve] reports [ErrInfeasible]. It returns nil if
// the problem has an answer. For r rules it solves up to 2r + 3 problems.
func Diagnose(ctx context.Context, g *Graph, opts Options) (*Diagnosis, error) {
	if err := g.Err(); err != nil {
		return nil, err
	}
	opts.Method, opts.Trace = Exact, nil
	var failure error
	solvable := func(each []*rules.Rules) bool {
		in := *g.data()
		in.Rules = rules.Join(each)
		_, err := Solve(ctx, (*Graph)(instance.Wrap(in)), opts)
		if err != nil && !errors.Is(err, ErrInfeasible) {
			failure = err
		}
		return err == nil
	}
	all := g.data().Rules.Each()
	if solvable(all) || failure != nil {
		return nil, failure
	}
	conflict, cures := all, []*rules.Rules(nil)
	for _, rule := range all {
		without := func(each []*rules.Rules) []*rules.Rules {
			return slices.DeleteFunc(slices.Clone(each), func(r *rules.Rules) bool { return r == rule })
		}
		switch {
		case solvable(without(all)):
			cures = append(cures, rule)
		case len(conflict) == len(all) || !solvable(without(conflict)):
			conflict = without(conflict)
		}
	}
	opts.Match, opts.Pairs = Maximum, 0
	largest, err := Solve(ctx, g, opts)
	if err := errors.Join(failure, err); err != nil {
		return nil, err
	}
	return &Diagnosis{publicRules(conflict), publicRules(cures), largest}, nil
}
