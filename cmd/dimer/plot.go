package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/dimer-go/dimer/internal/report/draw"
	"github.com/dimer-go/dimer/internal/report/reproduce"
)

// checkPlotPath refuses a bad --plot before the experiments run.
func (a *app) checkPlotPath(path string) error {
	if path != "" && sameDestination(path, a.output) {
		return errors.New("the plot and the tables would go to the same place: change --plot or -o")
	}
	return cmp.Or(checkPictureName(path), checkDestination(path))
}

// plotTables charts the rows of reproduce against the paper's.
func plotTables(rows []reproduce.Summary, method string) *draw.Sheet {
	chart := draw.Chart{
		Title: "Method " + method + " against the tables of Chertkov, Gelfand and Shin",
		Note: fmt.Sprintf("Each row gives a family and its vertices. Dots are means and lines are ranges, over %s of ours and 100 of the paper's.",
			counted(rows[0].Instances, "instance", "instances")),
		Panels: []draw.Panel{{Title: "correct, %", Percent: true}, {Title: "LPs"}, {Title: "blossoms"}},
	}
	only := func(x float64) draw.Range { return draw.Range{Mean: x, Min: x, Max: x} }
	spread := func(s reproduce.Spread) draw.Range {
		return draw.Range{Mean: s.Mean, Min: float64(s.Min), Max: float64(s.Max)}
	}
	for _, r := range rows {
		chart.Rows = append(chart.Rows, draw.Row{Group: r.Family, Name: strconv.Itoa(r.Vertices)})
		for i, both := range [][2]draw.Range{
			{only(100 * float64(r.Correct) / float64(r.Instances)), only(float64(r.Paper.Correct))},
			{spread(r.LPs), spread(r.Paper.LPs)},
			{spread(r.Blossoms), spread(r.Paper.Blossoms)},
		} {
			p := &chart.Panels[i]
			p.Ours, p.Paper = append(p.Ours, both[0]), append(p.Paper, both[1])
		}
	}
	return chart.Sheet()
}
