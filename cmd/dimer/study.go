package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/report/draw"
)

// This file has what a matched study asks of a result: its rows, and its balance.

func (f *solveFlags) checkAnnotatePath(a *app, input string) error {
	switch ext := strings.ToLower(filepath.Ext(f.annotate)); {
	case f.annotate == "":
		return nil
	case sameDestination(f.annotate, a.output) || f.certificate != "" && sameDestination(f.annotate, f.certificate):
		return errors.New("--annotate would write to the same place as the result or the certificate: give each its own file")
	case slices.Contains([]string{".xlsx", ".xls", ".gz", ".zst", ".json", ".npy"}, ext):
		return fmt.Errorf("--annotate writes plain text, and no %s file: name a .csv or .tsv file", ext)
	}
	return checkDestination(f.annotate, input)
}

func (f *solveFlags) writeAnnotated(a *app, ans *answer) error {
	if f.annotate == "" || !ans.hasMatching() || a.job != nil && a.job.Rank() > 0 {
		return nil
	}
	delimiter := map[string]byte{".tsv": '\t', ".tab": '\t'}[strings.ToLower(filepath.Ext(f.annotate))]
	return a.writeFile(f.annotate, func(w *bufio.Writer) error { return ans.file.Annotate(w, ans.Pairs, delimiter) })
}

func (ans *answer) balance() []graphio.Balance {
	if ans.file == nil || !ans.hasMatching() {
		return nil
	}
	return ans.file.Balance(ans.Pairs)
}

func (ans *answer) writeBalance(w *bufio.Writer) {
	table := ans.balance()
	if table == nil {
		return
	}
	number := func(x float64) string {
		if math.IsNaN(x) {
			return "null"
		}
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	separator := `,"balance":{`
	for _, b := range table {
		w.WriteString(separator)
		writeJSONString(w, b.Covariate)
		fmt.Fprintf(w, `:{"before":%s,"after":%s}`, number(b.Before), number(b.After))
		separator = ","
	}
	w.WriteByte('}')
}

// sayBalance prints the table of balance.
func (a *app) sayBalance(ans *answer) {
	const mostRows = 30 // a screen
	table := ans.balance()
	if table == nil || len(ans.Pairs) == 0 {
		return
	}
	lines := []string{fmt.Sprintf("Balance: standardised mean differences, %s.", describeGroups(ans.file)), "  before   after"}
	for _, b := range table[:min(len(table), mostRows)] {
		lines = append(lines, fmt.Sprintf("%8.3f%8.3f  %.60q", b.Before, b.After, b.Covariate))
	}
	if len(table) > mostRows {
		lines = append(lines, fmt.Sprintf("  and %d more, which --json lists", len(table)-mostRows))
	}
	a.sayf("%s", strings.Join(lines, "\n"))
}

func describeGroups(file *graphio.File) string {
	groups := file.Groups()
	return fmt.Sprintf("group %.30q less group %.30q", groups[0], groups[1])
}

// plotBalance solves, and returns the plot of --show balance.
func (d *drawing) plotBalance(ctx context.Context, file *graphio.File) (*draw.Balance, error) {
	var finish func()
	d.problem.Progress, finish = d.progress("solving")
	ans, err := d.solving.solve(ctx, file.Graph, d.problem)
	finish()
	if ans != nil && (ans.Witness != nil || ans.Shortage != nil) {
		err = fmt.Errorf("%w: %s; to pair as many as can be, use --match maximum", err, ans.explainInfeasible())
	}
	if err != nil {
		return nil, err
	}
	plot := &draw.Balance{Title: "Balance before and after matching", Notes: []string{
		fmt.Sprintf("Standardised mean differences, %s.", describeGroups(file)),
		fmt.Sprintf("%s, on %s.", counted(len(ans.Pairs), "pair", "pairs"), describeGraph(file.Graph)),
	}}
	for _, b := range file.Balance(ans.Pairs) {
		plot.Covariates = append(plot.Covariates, draw.Covariate{Name: b.Covariate, Before: b.Before, After: b.After})
	}
	if len(plot.Covariates) == 0 {
		return nil, errors.New("--show balance needs covariates, and the table has none")
	}
	return plot, nil
}
