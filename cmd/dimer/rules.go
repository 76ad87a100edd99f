package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
)

// addRuleFlags adds the input flags that say which pairs exist, and what the rows of a
// table of subjects mean.
func addRuleFlags(cmd *cobra.Command, opts *graphio.Options) {
	flags := cmd.Flags()
	flags.StringSliceVar(&opts.Covariates, "covariates", nil, "measure distance on these `COLUMNS`; one of text becomes a 0/1 indicator for each value")
	flags.StringVar(&opts.ID, "id", "", "take the names of the points from `COLUMN`")
	flags.StringVar(&opts.Missing, "missing", "", "say `HOW` to treat a missing covariate: drop the row, or fill in the mean")
	flags.Var(limitFlag{opts}, "limit", "rule out the pairs that cost more than `C`, or less with --maximize")
	flags.Var(newCaliperFlag(&opts.Calipers), "caliper", "pair two rows only if they differ by at most W in `COLUMN=W`; repeatable")
	flags.StringSliceVar(&opts.Exact, "exact", nil, "pair two rows only if they agree on these `COLUMNS`")
	flags.StringArrayVar(&opts.Avoid, "avoid", nil, "rule out the pairs in `FILE`, such as an earlier result; repeatable")
	completeFlag(cmd, "missing", "drop", "mean")
	cmd.PreRun = func(cmd *cobra.Command, _ []string) {
		if maximize, _ := cmd.Flags().GetBool("maximize"); maximize { // some commands have no such flag
			opts.MaxCost, opts.MinCost = nil, opts.MaxCost
		}
	}
}

// A limitFlag sets the greatest cost, which --maximize then makes the least.
type limitFlag struct{ opts *graphio.Options }

func (limitFlag) Type() string { return "number" }

func (f limitFlag) String() string {
	switch {
	case f.opts.MaxCost != nil:
		return f.opts.MaxCost.String()
	case f.opts.MinCost != nil:
		return f.opts.MinCost.String()
	}
	return ""
}

func (f limitFlag) Set(text string) error {
	if text == "" {
		f.opts.MaxCost = nil
		return nil
	}
	limit, err := dimer.ParseNumber(text)
	switch {
	case err != nil:
		return errors.New("it must be a number, such as 0.25")
	case f.opts.MaxCost != nil && f.opts.MaxCost.Cmp(limit) != 0:
		return fmt.Errorf("it contradicts --limit %v", f.opts.MaxCost)
	}
	f.opts.MaxCost = &limit
	return nil
}

// A caliperFlag is a list of strings, each of which must be COLUMN=W.
type caliperFlag struct {
	pflag.Value
	pflag.SliceValue
	calipers *[]graphio.Caliper
}

func newCaliperFlag(calipers *[]graphio.Caliper) *caliperFlag {
	var flags pflag.FlagSet
	flags.StringSlice("list", nil, "")
	list := flags.Lookup("list").Value
	slice, _ := list.(pflag.SliceValue) // it is one
	return &caliperFlag{list, slice, calipers}
}

// String is empty for no caliper, so that the help shows no default.
func (f *caliperFlag) String() string {
	if len(*f.calipers) == 0 {
		return ""
	}
	return f.Value.String()
}

func (f *caliperFlag) Set(text string) error {
	if err := f.Value.Set(text); err != nil {
		return err
	}
	*f.calipers = nil
	for _, item := range f.GetSlice() {
		at := strings.LastIndexByte(item, '=')
		width, err := dimer.ParseNumber(strings.TrimSpace(item[at+1:]))
		if at < 1 || err != nil {
			return errors.New("write COLUMN=W, such as age=5, with a decimal point in W; for the distance itself, use --limit")
		}
		*f.calipers = append(*f.calipers, graphio.Caliper{Column: item[:at], Width: width})
	}
	return nil
}

// spellRules names each rule by its flag.
func spellRules(rules []dimer.Rule) []string {
	words := make([]string, len(rules))
	for i, r := range rules {
		name := r.Name
		if strings.ContainsFunc(name, func(c rune) bool { return !unicode.IsGraphic(c) || c == ' ' }) {
			name = strconv.Quote(name)
		}
		switch words[i] = "--" + r.Kind; r.Kind {
		case "exact":
			words[i] += " " + name
		case "caliper":
			words[i] += fmt.Sprintf(" %s=%v", name, r.Value)
		case "limit":
			words[i] += " " + r.Value.String()
		}
	}
	return words
}

// diagnose finds the rules to blame for an infeasible answer, if anyone will be told. The
// answer is proven already, so it stands if this is cut short.
func (ans *answer) diagnose(ctx context.Context, a *app) {
	if ans.Status != dimer.Infeasible || ans.graph.Rules() == nil || a.quiet && !a.json {
		return
	}
	opts := ans.problem
	opts.Progress = nil
	var err error
	if ans.diagnosis, err = dimer.Diagnose(ctx, ans.graph, opts); err != nil {
		a.notef("the rule to blame was not found: %v", err)
	}
}

func (a *app) sayDiagnosis(g *dimer.Graph, d *dimer.Diagnosis) {
	conflict, cures := spellRules(d.Conflict), spellRules(d.Cures)
	cure := "Dropping no single rule gives an answer."
	if len(cures) > 0 {
		cure = "Without " + strings.Join(cures, ", or without ") + ", there is an answer."
	}
	switch len(conflict) {
	case 0:
		a.sayf("No rule is to blame: there is no answer without them either.")
	case 1:
		a.sayf("To blame: %s. %s", conflict[0], cure)
	default:
		a.sayf("To blame: %s, together. %s", strings.Join(conflict, " and "), cure)
	}
	if out := d.Largest.Unmatched; len(out) > 0 {
		a.sayf("The rules allow at most %s; the best such matching leaves out %s.", counted(len(d.Largest.Pairs), "pair", "pairs"), someNames(g, out))
	}
}

// writeRules writes the members of an answer's JSON that tell of rules and subjects.
func (ans *answer) writeRules(w *bufio.Writer) {
	texts := func(key string, items []string) {
		w.WriteString(key)
		writeList(w, items, func(text string) { writeJSONString(w, text) })
	}
	if rules := ans.graph.Rules(); rules != nil {
		texts(`,"rules":`, spellRules(rules))
	}
	if d := ans.diagnosis; d != nil {
		texts(`,"blame":{"rules":`, spellRules(d.Conflict))
		texts(`,"cures":`, spellRules(d.Cures))
		w.WriteString(`,"left_out":`)
		ans.writeNames(w, d.Largest.Unmatched)
		w.WriteByte('}')
	}
	if ans.file != nil && ans.file.Dropped != nil {
		texts(`,"dropped":`, ans.file.Dropped)
	}
	ans.writeBalance(w)
}

// takeCertifiedRules gives a graph the rules that only a whole certificate tells: which way
// the limit points, and the pairs to avoid, unless the user has named them.
func takeCertifiedRules(g *dimer.Graph, proof *dimer.Certificate, limit *dimer.Number, avoidGiven bool) {
	if limit != nil && proof.Problem().Maximize {
		g.SetMinCost(*limit)
	} else if limit != nil {
		g.SetMaxCost(*limit)
	}
	if !avoidGiven {
		g.Avoid(proof.Avoided(g)...)
	}
}

// checkAvoidKept refuses to write over a file of pairs to avoid.
func checkAvoidKept(opts *graphio.Options, destinations ...string) error {
	if len(opts.Avoid) == 0 {
		return nil
	}
	for _, path := range destinations {
		if err := checkDestination(path, opts.Avoid...); err != nil {
			return err
		}
	}
	return nil
}
