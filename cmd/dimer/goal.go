package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// This file has the flags that change what solve looks for, and the words for their results.

// goalFlags lists them.
var goalFlags = []string{"capacity", "ratio", "unmatched-cost", "bottleneck"}

func (f *solveFlags) addGoalFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.capacity, "capacity", "", "let vertices be in several pairs, by the rows of name,capacity in `FILE`; others have 1")
	flags.IntVar(&f.problem.Ratio, "ratio", 0, "give each vertex of the smaller side `K` partners, and each of the larger at most one")
	flags.StringVar(&f.unmatchedCost, "unmatched-cost", "", "allow any number of pairs, and let each vertex left out worsen the total by `C`")
	flags.BoolVar(&f.problem.Bottleneck, "bottleneck", false, "make the worst pair as good as can be, and then the total")
}

// settleGoal completes the options, and refuses the flags of a goal that conflict.
func (f *solveFlags) settleGoal(cmd *cobra.Command, opts *dimer.Options) error {
	given := cmd.Flags().Changed
	first := slices.IndexFunc(goalFlags, func(name string) bool { return given(name) && (name != "bottleneck" || opts.Bottleneck) })
	switch {
	case first < 0:
		return nil
	case opts.Method != dimer.Exact:
		return fmt.Errorf("--%s needs the exact method: leave out --method", goalFlags[first])
	case given("best"):
		return fmt.Errorf("--best ranks plain matchings, and cannot be used with --%s", goalFlags[first])
	case given("capacity") && f.capacity == "":
		return errors.New("--capacity needs the name of a file")
	case given("ratio") && (opts.Ratio < 1 || opts.Ratio > math.MaxInt32):
		return fmt.Errorf("--ratio must be from 1 to %d", math.MaxInt32)
	case given("ratio") && given("capacity"):
		return errors.New("--ratio and --capacity both set the capacities: put them all in the file, and use --match maximum to fill one side")
	case given("unmatched-cost") && (given("pairs") || given("match") && opts.Match != dimer.Any):
		return errors.New("--unmatched-cost chooses the number of pairs: leave out --match and --pairs")
	case opts.Bottleneck && (given("unmatched-cost") || opts.Match == dimer.Any):
		return errors.New("--bottleneck needs a set number of pairs, or it would make none: leave out --unmatched-cost and --match any")
	case !given("unmatched-cost"):
		return nil
	}
	price, err := dimer.ParseNumber(f.unmatchedCost)
	if err != nil || price.Cmp(dimer.Number{}) < 0 {
		return errors.New("--unmatched-cost must be a number from 0, such as 0.25: it is a penalty, also with --maximize")
	}
	opts.Match, opts.UnmatchedCost = dimer.Any, &price
	return nil
}

// fitGoal gives the options what depends on the graph. The outputs must spare the capacities.
func (f *solveFlags) fitGoal(ctx context.Context, a *app, file *graphio.File, opts *dimer.Options) (err error) {
	switch in := (*instance.Handle)(file.Graph).Stored(); {
	case opts.Ratio > 0 && in.Left == 0:
		return errors.New("--ratio needs two sides: say --bipartite, or --group COLUMN for points")
	case opts.Ratio > 1 && 2*in.Left == in.N:
		return a.warnOfGoal(fmt.Sprintf("the sides are of one size, so --ratio is for that of %.60q: to choose, use --capacity", in.Name(0)))
	case f.capacity == "":
		return nil
	}
	if len(file.Graphs) > 1 {
		return fmt.Errorf("the file holds %d graphs, and --capacity takes one", len(file.Graphs))
	}
	for _, path := range []string{a.output, f.certificate, f.annotate} {
		if err := checkDestination(path, f.capacity); err != nil {
			return err
		}
	}
	opts.Capacity, err = a.readCapacities(ctx, f.capacity, file)
	a.doneReading()
	return err
}

// readCapacities warns of names that the graph lacks, since a misspelt one is left with 1.
func (a *app) readCapacities(ctx context.Context, path string, file *graphio.File) ([]int, error) {
	r, done, err := a.open(path)
	if err != nil {
		return nil, err
	}
	defer done()
	capacities, unknown, err := graphio.ReadCapacities(ctx, r, inputName(path), file.Graph)
	if err != nil || len(unknown) == 0 {
		return capacities, cannotRead(inputName(path), err)
	}
	warning := fmt.Sprintf("%s has capacities for names that the graph lacks: %s", inputName(path),
		some(unknown, 8, func(name string) string { return fmt.Sprintf("%.60q", name) }))
	if err := a.warnOfGoal(warning); err != nil {
		return nil, err
	}
	return capacities, nil
}

// warnOfGoal gives a warning, or under --strict returns it as an error.
func (a *app) warnOfGoal(warning string) error {
	if a.strict {
		return errors.New("--strict stops at a warning: " + warning)
	}
	a.warnings = append(a.warnings, warning)
	a.warn(warning)
	return nil
}

// compareCapacities rejects a verified result unless it is for the capacities in a file.
func (a *app) compareCapacities(ctx context.Context, path string, ans *answer) error {
	if err := checkDestination(a.output, path); err != nil {
		return err
	}
	meant, err := a.readCapacities(ctx, path, ans.file)
	for v, capacity := range meant {
		if proven := ans.capacity(v); proven != capacity {
			return fault.Rejected("it is for other capacities: it gives %q %d, and not %d", ans.graph.Name(v), proven, capacity)
		}
	}
	return err
}

func (ans *answer) capacity(v int) int {
	if ans.Capacity == nil {
		return 1
	}
	return ans.Capacity[v]
}

func (ans *answer) places(vertices []int) (total int64) {
	for _, v := range vertices {
		total += int64(ans.capacity(v))
	}
	return total
}

// describeGoal adds the goal to the words for a kind of matching.
func describeGoal(o dimer.Options, matching string) string {
	places := int64(0)
	for _, capacity := range o.Capacity {
		places += int64(capacity)
	}
	partners, left := counted(o.Ratio, "partner", "partners"), "vertex left out"
	switch {
	case o.Ratio > 0 && o.Match == dimer.Perfect:
		matching = "matching with " + partners + " for each vertex of the smaller side"
	case o.Ratio > 0:
		matching, left = matching+", with up to "+partners+" for each vertex of the smaller side", "place left empty"
	case o.Capacity != nil && o.Match == dimer.Perfect:
		matching = fmt.Sprintf("matching that fills every capacity (%s in all)", counted(places, "place", "places"))
	case o.Capacity != nil:
		matching, left = fmt.Sprintf("%s, within capacities (%s in all)", matching, counted(places, "place", "places")), "place left empty"
	}
	if o.UnmatchedCost != nil {
		matching += fmt.Sprintf(", at %v for each %s", o.UnmatchedCost, left)
	}
	if o.Bottleneck {
		matching += " whose worst pair is as good as can be"
	}
	return matching
}

// sayGoal says what an answer with pairs has reached of its goal.
func (a *app) sayGoal(ans *answer) {
	if ans.Worst != nil {
		a.sayf("Worst pair: %v, and no such matching does better.", ans.Worst)
	}
	if ans.Objective != nil {
		a.sayf("Objective: %v, with the penalties.", ans.Objective)
	}
	if short := ans.belowCapacity(); len(short) > 0 {
		a.sayf("Below capacity: %s with some pairs (%s).", counted(len(short), "vertex", "vertices"), someNames(ans.graph, short))
	}
}

// belowCapacity lists the vertices that are in some pairs, and could be in more.
func (ans *answer) belowCapacity() (vertices []int) {
	if ans.Capacity == nil {
		return nil
	}
	taken := make([]int, len(ans.Capacity))
	for _, p := range ans.Pairs {
		taken[p.U]++
		taken[p.V]++
	}
	for v, count := range taken {
		if 0 < count && count < ans.Capacity[v] {
			vertices = append(vertices, v)
		}
	}
	return vertices
}

// explainShortage says who cannot be served.
func (ans *answer) explainShortage() string {
	s, g := ans.Shortage, ans.graph
	all := make([]int, g.Vertices())
	for v := range all {
		all[v] = v
	}
	left, places := (*instance.Handle)(g).Stored().Left, ans.places(all)
	limit := fmt.Sprintf("that takes %s, and there can be at most %d", counted(s.Wanted, "pair", "pairs"), s.Most)
	first, fillsAll := ans.places(all[:left]), ans.problem.Match == dimer.Perfect && ans.problem.Ratio == 0
	switch {
	case left > 0 && fillsAll && 2*first != places:
		return fmt.Sprintf("the sides have %d and %d places, so they cannot both be filled", first, places-first)
	case left > 0 && min(first, places-first) < s.Wanted:
		return fmt.Sprintf("that takes %s, and the sides have %d and %d places", counted(s.Wanted, "pair", "pairs"), first, places-first)
	case fillsAll && places%2 == 1:
		return fmt.Sprintf("each pair fills two places, and their number, %d, is odd", places)
	case len(s.Short) == 0:
		return fmt.Sprintf("%s among %s, since no pair is made twice", limit, counted(g.Vertices(), "vertex", "vertices"))
	}
	lines := []string{limit, fmt.Sprintf("Too few partners are open to %s, with %s to fill", someNames(g, s.Short), counted(ans.places(s.Short), "place", "places"))}
	if len(s.Full) > 0 {
		lines[1] += fmt.Sprintf(", even given the %s of %s", counted(ans.places(s.Full), "place", "places"), someNames(g, s.Full))
	}
	return strings.Join(lines, ".\n")
}

// writeGoal writes the members of "problem" that state a goal, each with a comma after it.
func (ans *answer) writeGoal(w *bufio.Writer) {
	p := ans.problem
	if p.Capacity != nil {
		w.WriteString(`"capacity":{`)
		separator := ""
		for v, capacity := range ans.Capacity {
			if capacity != 1 {
				w.WriteString(separator)
				writeJSONString(w, ans.graph.Name(v))
				fmt.Fprintf(w, ":%d", capacity)
				separator = ","
			}
		}
		w.WriteString("},")
	}
	if p.Ratio > 0 {
		fmt.Fprintf(w, `"ratio":%d,`, p.Ratio)
	}
	if p.UnmatchedCost != nil {
		fmt.Fprintf(w, `"unmatched_cost":%v,`, p.UnmatchedCost)
	}
	if p.Bottleneck {
		w.WriteString(`"bottleneck":true,`)
	}
}

// writeReached writes the members that only the answer to a goal has.
func (ans *answer) writeReached(w *bufio.Writer) {
	if ans.Objective != nil {
		fmt.Fprintf(w, `,"objective":%v`, ans.Objective)
	}
	if ans.Worst != nil {
		fmt.Fprintf(w, `,"worst":%v`, ans.Worst)
	} else if ans.problem.Bottleneck {
		w.WriteString(`,"worst":null`)
	}
	if ans.Capacity != nil && ans.hasMatching() {
		w.WriteString(`,"below_capacity":`)
		ans.writeNames(w, ans.belowCapacity())
	}
	if s := ans.Shortage; s != nil {
		fmt.Fprintf(w, `,"shortage":{"wanted":%d,"most":%d,"short":`, s.Wanted, s.Most)
		ans.writeNames(w, s.Short)
		w.WriteString(`,"full":`)
		ans.writeNames(w, s.Full)
		w.WriteByte('}')
	}
}
