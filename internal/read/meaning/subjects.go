package meaning

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/rules"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// This file has what a table of points needs when its rows are subjects: covariates
// that are text, missing values, and the columns that rules compare.

// maxLevels bounds the values of a text covariate, each of which becomes a coordinate.
const maxLevels = 1000

// A factor is a covariate of text. Until it is expanded, a row's coordinate is the
// number of its level.
type factor struct {
	levels  []string
	numbers map[string]int
}

func (f *factor) number(cell []byte) (float64, error) {
	number, seen := f.numbers[string(cell)]
	if !seen {
		number = len(f.levels)
		f.numbers[string(cell)], f.levels = number, append(f.levels, string(cell))
	}
	if len(f.levels) > maxLevels {
		return 0, fmt.Errorf("a covariate of text has at most %d values; names go in --id", maxLevels)
	}
	return float64(number), nil
}

// isMissing reports whether a cell lacks its value. Among words, "none" is one of them.
func isMissing(cell []byte, words bool) bool {
	kind := table.Absence(cell)
	return kind == table.Empty || kind == table.Missing && (!words || !strings.EqualFold(string(cell), "none"))
}

// startSubjects prepares the factors and the rules.
func (l *pointList) startSubjects() {
	l.factors = make([]*factor, len(l.r.axes))
	for k, j := range l.r.axes {
		if len(l.Opts.Covariates) > 0 && l.r.col(j).isText() && l.r.metric != "haversine" {
			l.factors[k] = &factor{numbers: map[string]int{}}
		}
	}
	for _, j := range l.r.exact {
		l.rules.Exact = append(l.rules.Exact, rules.Category{Name: l.heading(j)})
	}
	for k, j := range l.r.calipers {
		l.learnNumbers(l.r, j)
		l.rules.Calipers = append(l.rules.Calipers, rules.Caliper{Name: l.heading(j), Width: l.Opts.Calipers[k].Width})
	}
}

func (l *pointList) heading(j int) string {
	return cmp.Or(l.r.header.Cell(j), "column "+strconv.Itoa(j+1))
}

// lacksValue reports whether a row has a gap in any column that is in use.
func (l *pointList) lacksValue(cells [][]byte) bool {
	lacks := func(j int) bool { return j >= 0 && isMissing(cellAt(cells, j), l.r.col(j).isText()) }
	return lacks(l.group) || slices.ContainsFunc(l.r.axes, lacks) || slices.ContainsFunc(l.r.exact, lacks) || slices.ContainsFunc(l.r.calipers, lacks)
}

// addRuleCells takes the cells of a row that rules compare.
func (l *pointList) addRuleCells(cells [][]byte, line int) error {
	const gap = "column %s has no value, so %s cannot compare the row: say --missing drop to leave such rows out"
	for k, j := range l.r.exact {
		cell, c := cellAt(cells, j), &l.rules.Exact[k]
		if isMissing(cell, l.r.col(j).isText()) {
			return text.Errorf(line, gap, l.r.title(j), "--exact")
		}
		label := string(cell)
		if !l.r.col(j).isText() {
			numbers := l.Numbers // a label must teach nothing about the decimal mark
			if x, err := numbers.Parse(cell); err == nil {
				label = x.String() // 1.0 is 1
			}
		}
		c.Labels = append(c.Labels, label)
	}
	for k, j := range l.r.calipers {
		cell, c := cellAt(cells, j), &l.rules.Calipers[k]
		if isMissing(cell, false) && l.Opts.Missing != "mean" {
			return text.Errorf(line, gap, l.r.title(j), "--caliper")
		}
		var x decimal.Decimal
		var err error
		if isMissing(cell, false) {
			l.caliperGaps = append(l.caliperGaps, [2]int{k, len(c.Values)})
		} else if x, err = l.Numbers.Parse(cell); err != nil || math.IsInf(x.Float64(), 0) {
			return text.Errorf(line, "--caliper needs numbers, and column %s has %s; for categories, say --exact", l.r.title(j), text.Show(cell))
		}
		c.Values = append(c.Values, x)
	}
	return nil
}

// questionCategories warns of a category that seems to be written in two ways.
func (l *pointList) questionCategories() {
	question := func(j int, labels []string) {
		if a, b, found := text.FindAlike(labels); found {
			a, b = text.ShowApart(a, b)
			l.Warn("%s and %s are different values of %s: if they are one, write it in one way", a, b, l.r.title(j))
		}
	}
	for k, j := range l.r.exact {
		question(j, l.rules.Exact[k].Labels)
	}
	for k, f := range l.factors {
		if f != nil {
			question(l.r.axes[k], f.levels)
		}
	}
}

// expandFactors replaces each factor by an indicator for each of its levels, in the order
// of their text, and names all coordinates.
func (l *pointList) expandFactors() {
	type source struct {
		axis  int
		level float64 // NaN for a number
	}
	var sources []source
	for k, j := range l.r.axes {
		f := l.factors[k]
		if f == nil {
			sources, l.Subjects.Covariates = append(sources, source{k, math.NaN()}), append(l.Subjects.Covariates, l.heading(j))
			continue
		}
		for _, level := range slices.Sorted(slices.Values(f.levels)) {
			sources = append(sources, source{k, float64(f.numbers[level])})
			l.Subjects.Covariates = append(l.Subjects.Covariates, l.heading(j)+"="+level)
		}
	}
	if !slices.ContainsFunc(l.factors, func(f *factor) bool { return f != nil }) {
		return
	}
	values := make([]float64, 0, l.count*len(sources))
	for row := range slices.Chunk(l.values, len(l.r.axes)) {
		for _, s := range sources {
			switch x := row[s.axis]; {
			case math.IsNaN(s.level) || math.IsNaN(x):
				values = append(values, x)
			case x == s.level:
				values = append(values, 1)
			default:
				values = append(values, 0)
			}
		}
	}
	l.values = values
}

// fillGaps puts each column's mean where a value is missing.
func (l *pointList) fillGaps() error {
	dim, column := len(l.Subjects.Covariates), make([]float64, l.count)
	for axis, name := range l.Subjects.Covariates {
		for v := range column {
			column[v] = l.values[v*dim+axis]
		}
		mean, err := l.meanOf(name, column)
		if err != nil {
			return err
		}
		for at := axis; at < len(l.values); at += dim {
			if math.IsNaN(l.values[at]) {
				l.values[at] = mean
			}
		}
	}
	for k, c := range l.rules.Calipers {
		for v, x := range c.Values {
			column[v] = x.Float64()
		}
		gaps := slices.DeleteFunc(slices.Clone(l.caliperGaps), func(gap [2]int) bool { return gap[0] != k })
		for _, gap := range gaps {
			column[gap[1]] = math.NaN()
		}
		mean, err := l.meanOf(c.Name, column)
		if err != nil {
			return err
		}
		for _, gap := range gaps {
			c.Values[gap[1]], _ = decimal.FromFloat(mean) // it is finite
		}
	}
	return nil
}

// meanOf returns the mean of the values that are not NaN, and notes those that are. It
// sorts them, so that the order of the rows cannot change it.
func (l *pointList) meanOf(name string, values []float64) (float64, error) {
	slices.Sort(values)
	gaps := slices.IndexFunc(values, func(x float64) bool { return !math.IsNaN(x) })
	if gaps < 0 {
		return 0, text.Errorf(0, "%s has no value in any row, and so no mean", text.Show(name))
	}
	mean := 0.0
	for _, x := range values[gaps:] {
		mean += x
	}
	mean /= float64(len(values) - gaps)
	if math.IsInf(mean, 0) || math.IsNaN(mean) {
		return 0, text.Errorf(0, "the values of %s are too large to have a mean", text.Show(name))
	}
	if gaps > 0 {
		l.Note("the mean of %s, %.6g, fills %s", text.Show(name), mean, text.Plural(gaps, "gap"))
	}
	return mean, nil
}

func (l *pointList) noteDropped() {
	const most = 8 // names, which fill a line
	dropped := l.Subjects.Dropped
	var shown []string
	for _, name := range dropped[:min(most, len(dropped))] {
		shown = append(shown, text.Show(name))
	}
	if len(dropped) > most {
		shown = append(shown, fmt.Sprintf("and %d more, which solve --json lists", len(dropped)-most))
	}
	if len(dropped) > 0 {
		l.Note("left out %s with a missing value: %s", text.Plural(len(dropped), "row"), strings.Join(shown, ", "))
	}
}

// findRuleColumns gives r the columns that --id, --exact and --caliper name.
func (v *verdict) findRuleColumns(r *reading) error {
	if v.opts.ID != "" {
		columns, err := v.pickFor("--id", r.view, []string{v.opts.ID})
		if err != nil {
			return err
		}
		if r.roles[columns[0]] == group {
			return text.Errorf(0, "--id and --group name the same column")
		}
		r.roles[columns[0]] = label
	}
	for k, name := range v.opts.RuleColumns() {
		flag, list := "--exact", &r.exact
		if k >= len(v.opts.Exact) {
			flag, list = "--caliper", &r.calipers
		}
		columns, err := v.pickFor(flag, r.view, []string{name})
		switch {
		case err != nil:
			return err
		case r.roles[columns[0]] == group:
			return text.Errorf(0, "--group pairs rows that differ in %s, and %s rows that agree there: drop one of them", r.title(columns[0]), flag)
		}
		*list = append(*list, columns[0])
	}
	return nil
}

// pickFor is pick, with the flag named in any fault.
func (v *verdict) pickFor(flag string, w *view, names []string) ([]int, error) {
	columns, err := v.pick(w, names)
	if fault, ok := errors.AsType[*text.Error](err); ok {
		fault.Cause = flag + ": " + strings.TrimPrefix(fault.Cause, "--columns ")
	}
	return columns, err
}

func (v *verdict) covariates(r *reading) ([]int, error) {
	if len(v.opts.Columns) > 0 {
		return nil, text.Errorf(0, "--covariates and --columns both pick the coordinates: give one of them, and the names with --id")
	}
	columns, err := v.pickFor("--covariates", r.view, v.opts.Covariates)
	for _, j := range columns {
		if r.roles[j] == group || r.roles[j] == label {
			return nil, text.Errorf(0, "--covariates: %s is taken by --group or --id", r.title(j))
		}
	}
	return columns, err
}
