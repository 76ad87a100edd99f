package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A table is rows of cells; the first row is the header.
type table [][]string

// print writes a table as Markdown, padded so that it also reads in a terminal.
func (b *bench) print(title string, t table) {
	if len(t) < 2 {
		return
	}
	rule := make([]string, len(t[0]))
	for j := range rule {
		width := 3
		for _, row := range t {
			width = max(width, utf8.RuneCountInString(row[j]))
		}
		rule[j] = strings.Repeat("-", width-1) + ":"
	}
	rule[0] = strings.Repeat("-", len(rule[0]))
	b.printf("%s\n\n", title)
	for _, row := range slices.Concat(t[:1], table{rule}, t[1:]) {
		b.printf("| %-*s |", len(rule[0]), row[0])
		for j := 1; j < len(row); j++ {
			b.printf(" %*s |", len(rule[j]), row[j])
		}
		b.printf("\n")
	}
	b.printf("\n")
}

// number shows three digits, or all those before the point. NaN, which any figure
// derived from a failed run becomes, shows as "failed", and infinity as a dash.
func number(x float64) string {
	switch {
	case math.IsNaN(x):
		return "failed"
	case math.IsInf(x, 0):
		return string(absent)
	case x <= 0 || x >= 100:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'f', 2-int(math.Floor(math.Log10(1.0005*x))), 64) // 9.999 rounds to 10.0
}

func numbers(label string, values ...float64) []string {
	row := []string{label}
	for _, x := range values {
		row = append(row, number(x))
	}
	return row
}

// table shows one figure for every instance and solver, then the best peer's figure
// over each of ours. It ends with the geometric mean of each column, and with the row
// where that ratio is worst.
func (c comparison) table(f figure) table {
	t := table{c.header()}
	columns := make([][]float64, len(t[0])-1)
	for i, in := range c.instances {
		var values []float64
		for _, s := range c.results[i] {
			values = append(values, s.median(f))
		}
		for j := range c.rivals() {
			values = append(values, slices.Min(values[c.rivals():len(c.solvers)])/values[j])
		}
		for j, x := range values {
			columns[j] = append(columns[j], x)
		}
		row := c.row(in.name, values)
		for j, s := range c.results[i] {
			switch s.mark() {
			case once:
				row[1+j] += " " + string(once)
			case stopped:
				row[1+j] = string(stopped)
			}
		}
		t = append(t, row)
	}
	if len(c.instances) < 2 {
		return t
	}
	t = append(t, c.means(columns))
	if c.rivals() == 0 {
		return t
	}
	ratios := columns[len(c.solvers)]
	least := slices.Min(ratios) // NaN if a run failed
	worst := slices.Clone(t[1+slices.IndexFunc(ratios, func(x float64) bool { return x == least || math.IsNaN(x) })])
	worst[0] = "worst: " + worst[0]
	return append(t, worst)
}

// means has no figure for a solver that lacks one in some row. The mean of a ratio is
// over the rows that have a peer, and says so if those are not all.
func (c comparison) means(columns [][]float64) []string {
	means, counts := make([]float64, len(columns)), make([]int, len(columns))
	for j, column := range columns {
		for _, x := range column {
			if j < len(c.solvers) || !math.IsInf(x, 1) {
				means[j] += math.Log(x)
				counts[j]++
			}
		}
		means[j] = math.Exp(means[j] / float64(counts[j]))
	}
	row := c.row("geometric mean", means)
	for j, count := range counts {
		if count < len(c.instances) {
			row[1+j] += fmt.Sprintf(" (%d of %d rows)", count, len(c.instances))
		}
	}
	return row
}

// rivals counts the solvers of ours, or is 0 if they have no peer.
func (c comparison) rivals() int {
	return max(0, slices.IndexFunc(c.solvers, func(s solver) bool { return s.peer }))
}

func (c comparison) header() []string {
	header := []string{"instance"}
	for _, s := range c.solvers {
		header = append(header, s.name)
	}
	for _, s := range c.solvers[:c.rivals()] {
		header = append(header, "best peer ÷ "+s.name)
	}
	return header
}

// row follows the figure of each solver but the first with its ratio to the first.
func (c comparison) row(label string, values []float64) []string {
	row := numbers(label, values...)
	for j := 1; j < len(c.solvers); j++ {
		if ratio := values[j] / values[0]; !math.IsNaN(ratio) && !math.IsInf(ratio, 0) {
			row[1+j] += " (" + number(ratio) + "×)"
		}
	}
	return row
}

// report prints the three tables that most suites end with.
func (b *bench) report(c comparison) {
	b.print("Solve time, in seconds:", c.table(solveSeconds))
	b.reportProcess(c)
}

func (b *bench) reportProcess(c comparison) {
	b.print("Whole process, in seconds:", c.table(wallSeconds))
	b.print("Peak memory, in MB:", c.table(peakMB))
}

// growth prints how many times each figure grows from one instance to another, if
// both were measured.
func (b *bench) growth(c comparison, from, to instance, seconds figure) {
	find := func(want instance) int {
		return slices.IndexFunc(c.instances, func(in instance) bool { return in.name == want.name })
	}
	small, large := find(from), find(to)
	if small < 0 || large < 0 {
		return
	}
	t := table{{"solver", "time", "peak memory"}}
	for j, s := range c.solvers {
		before, after := c.results[small][j], c.results[large][j]
		t = append(t, numbers(s.name, after.median(seconds)/before.median(seconds), after.median(peakMB)/before.median(peakMB)))
	}
	b.print("Growth from "+from.name+" to "+to.name+", as a factor:", t)
}
