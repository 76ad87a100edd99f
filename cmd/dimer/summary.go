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
		a.sayGoal(ans)
	case dimer.Feasible:
		a.sayf("Feasible: %s, total cost %v, not proven the best; --method exact finds the best.", pairs, ans.Cost)
	case dimer.Infeasible:
		a.sayf("Infeasible: %s.", ans.explainInfeasible())
		if ans.diagnosis != nil {
			a.sayDiagnosis(ans.graph, ans.diagnosis)
		}
		a.sayf("To pair as many as can be, use --match maximum.")
	}
	if ans.Bound != nil && ans.Status != dimer.Optimal {
		a.sayf("Bound: no such matching does better than %v.", ans.Bound)
	}
	if len(ans.Unmatched) > 0 && ans.hasMatching() {
		a.sayf("Left out: %s (%s).", counted(len(ans.Unmatched), "vertex", "vertices"), someNames(ans.graph, ans.Unmatched))
	}
	if ans.isRounded() && ans.hasMatching() {
		rounded, truth := "distances", "the true optimum"
		if ans.Status != dimer.Optimal {
			rounded, truth = "costs", "the true total of these pairs"
		}
		a.sayf("Tolerance: %s are rounded, so the total is within %.2g of %s.", rounded, ans.Tolerance.Float64(), truth)
	}
	a.sayBalance(ans)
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
	matching := "perfect matching"
	switch o.Match {
	case dimer.Maximum:
		matching = "matching among those with the most pairs"
	case dimer.Any:
		matching = "matching of any size"
	case dimer.Exactly:
		matching = "matching with exactly " + counted(o.Pairs, "pair", "pairs")
	case dimer.Perfect:
	}
	return best + describeGoal(o, matching)
}

func describeGraph(g *dimer.Graph) string {
	in := (*instance.Handle)(g).Stored()
	vertices := counted(in.N, "vertex", "vertices")
	if in.Left > 0 {
		vertices += fmt.Sprintf(" (sides of %d and %d)", in.Left, in.N-in.Left)
	}
	edges := counted(g.Edges(), "edge", "edges")
	if rules := g.Rules(); rules != nil {
		edges += ", less those ruled out by " + strings.Join(spellRules(rules), ", ")
	}
	return vertices + " and " + edges
}

// explainInfeasible gives the simplest reason why no such matching exists.
func (ans *answer) explainInfeasible() string {
	p := ans.problem
	if ans.Shortage != nil {
		return ans.explainShortage()
	}
	if p.Match != dimer.Exactly {
		return explainImperfect(ans.graph, ans.Witness)
	}
	none := fmt.Sprintf("there is no matching with %s, since ", counted(p.Pairs, "pair", "pairs"))
	if p.Pairs > ans.graph.Vertices()/2 {
		return none + "there are too few vertices"
	}
	return none + explainWitness(ans.graph, ans.Witness)
}

func someNames(g *dimer.Graph, vertices []int) string {
	return some(vertices, 8, func(v int) string { return fmt.Sprintf("%.60q", g.Name(v)) })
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
