package main

import (
	"fmt"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// summarize says in plain words what was asked and what was found.
func (a *app) summarize(ans *answer) {
	a.sayf("Problem: %s, on %s.", describeProblem(ans.problem), describeGraph(ans.graph))
	switch pairs := counted(len(ans.Pairs), "pair", "pairs"); ans.Status {
	case dimer.Optimal:
		a.sayf("Optimal: %s, total cost %v, proven on every edge.", pairs, ans.Cost)
	case dimer.Feasible:
		a.sayf("Feasible: %s, total cost %v, not proven the best; --method exact finds the best.", pairs, ans.Cost)
	case dimer.Infeasible:
		a.sayf("Infeasible: %s.", ans.explainInfeasible())
		a.sayf("To pair as many as can be, use --match maximum.")
	}
	if ans.Bound != nil && ans.Status != dimer.Optimal {
		a.sayf("Bound: no such matching does better than %v.", ans.Bound)
	}
	if len(ans.Unmatched) > 0 && ans.hasMatching() {
		a.sayf("Left out: %s (%s).", counted(len(ans.Unmatched), "vertex", "vertices"), ans.someNames(ans.Unmatched))
	}
	if ans.isRounded() && ans.hasMatching() {
		truth := "the true optimum"
		if ans.Status != dimer.Optimal {
			truth = "the true total of these pairs"
		}
		a.sayf("Tolerance: distances are rounded, so the total is within %.2g of %s.", ans.Tolerance.Float64(), truth)
	}
	if n := len(ans.ranked); n > 0 {
		a.sayf("Listed: the best %s, from cost %v to %v.", counted(n, "matching", "matchings"), ans.Cost, ans.ranked[n-1].Cost)
	}
	if s := ans.Stats; s.LPs > 0 && ans.problem.Method != dimer.Exact {
		a.sayf("Work: %s, %s, %s, %s; %d fell back from messages to shortest paths.", counted(s.LPs, "relaxation", "relaxations"),
			counted(s.Contractions, "contraction", "contractions"), counted(s.Expansions, "expansion", "expansions"),
			counted(s.Sweeps, "sweep", "sweeps"), s.Fallbacks)
	}
}

func describeProblem(o dimer.Options) string {
	best := "the least-cost "
	if o.Maximize {
		best = "the greatest-cost "
	}
	switch o.Match {
	case dimer.Maximum:
		return best + "matching among those with the most pairs"
	case dimer.Any:
		return best + "matching of any size"
	case dimer.Exactly:
		return best + "matching with exactly " + counted(o.Pairs, "pair", "pairs")
	}
	return best + "perfect matching"
}

func describeGraph(g *dimer.Graph) string {
	in := (*instance.Handle)(g).Open()
	vertices := counted(in.N, "vertex", "vertices")
	if in.Left > 0 {
		vertices += fmt.Sprintf(" (sides of %d and %d)", in.Left, in.N-in.Left)
	}
	return vertices + " and " + counted(g.Edges(), "edge", "edges")
}

// explainInfeasible gives the simplest reason why no such matching exists.
func (ans *answer) explainInfeasible() string {
	in, p := (*instance.Handle)(ans.graph).Open(), ans.problem
	none := "there is no perfect matching, since "
	switch {
	case p.Match == dimer.Exactly:
		none = fmt.Sprintf("there is no matching with %s, since ", counted(p.Pairs, "pair", "pairs"))
		if p.Pairs > in.N/2 {
			return none + "there are too few vertices"
		}
	case in.Left > 0 && 2*in.Left != in.N:
		return none + "the two sides differ in size"
	case in.N%2 == 1:
		return none + "the number of vertices is odd"
	}
	remove, parts := ans.Witness.Remove, ans.Witness.OddComponents
	groups := fmt.Sprintf("%s of odd size with no edge to the rest: %s", counted(len(parts), "group", "groups"),
		some(parts, 4, func(part []int) string { return "{" + ans.someNames(part) + "}" }))
	over := counted(len(parts)-len(remove), "vertex stays", "vertices stay")
	if len(remove) == 0 {
		return fmt.Sprintf("%sthe graph has %s.\nEach group has a vertex to spare, so at least %s unpaired", none, groups, over)
	}
	return fmt.Sprintf("%staking out %s leaves %s.\nEach group has a vertex to spare, and only %d of those can pair with one taken out, so at least %s unpaired",
		none, ans.someNames(remove), groups, len(remove), over)
}

func (ans *answer) someNames(vertices []int) string {
	return some(vertices, 8, func(v int) string { return fmt.Sprintf("%.60q", ans.graph.Name(v)) })
}

// some lists the first few items, and counts the rest.
func some[T any](items []T, limit int, show func(T) string) string {
	var shown []string
	for _, item := range items[:min(limit, len(items))] {
		shown = append(shown, show(item))
	}
	if len(items) > limit {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(items)-limit)
	}
	return strings.Join(shown, ", ")
}

func describeRound(r dimer.Round) string {
	line := fmt.Sprintf("round %d: %d vertices, %d edges, energy %v, %d contracted, %d expanded",
		r.Number, r.Vertices, r.Edges, r.Value, r.Contractions, r.Expansions)
	if r.Sweeps > 0 {
		line += ", " + counted(r.Sweeps, "sweep", "sweeps")
	}
	if r.Fallback {
		line += ", fell back to shortest paths"
	}
	return line
}
