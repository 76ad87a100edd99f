package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/report/draw"
)

// maxDrawn bounds the vertices of a picture, which has about as many pixels.
const maxDrawn = 5_000_000

// viewFlags lists the flags that only some values of --show take.
var viewFlags = []struct{ shows, flags []string }{
	{[]string{"matching", "balance"}, append([]string{"match", "pairs"}, goalFlags...)},
	{[]string{"matching", "balance", "relaxation"}, []string{"maximize"}},
	{[]string{"marginals"}, []string{"weighted", "temperature", "method", "gamma", "particles", "steps", "monomers", "fugacity", "memory"}},
}

// A drawing is a run of draw.
type drawing struct {
	*counting
	show    string
	solving solveFlags
	problem dimer.Options
}

func newDrawCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "draw FILE -o OUT.svg|OUT.png",
		Short: "Draw the best matching, the relaxation or the marginals",
		Long: `Draw a graph with a result on it, as SVG or PNG; "-o -" prints SVG. Vertices
lie at the file's coordinates if it has any, and are laid out otherwise. Names and
numbers appear where there is room. A point set shows only the pairs in use.

  --show matching     as dimer solve, with --match, --pairs, --maximize and its goals
  --show relaxation   as dimer relax, with --maximize; half cycles are green
  --show marginals    as dimer marginals, with its weights and methods
  --show balance      how far the two groups differ, before and after dimer solve

If no such matching exists, the picture shows a largest one and the vertices that
it leaves out, and the exit status is 1.`,
		Example: `  dimer draw cities.csv -o pairs.svg
  dimer draw costs.csv --show relaxation -o cycles.png
  dimer draw costs.csv --show marginals --temperature 2 -o chances.svg`,
	}
	d := &drawing{counting: newCountingByAnyMethod(a, cmd)}
	choiceFlag(cmd, &d.show, "show", "the result to draw", "matching", "relaxation", "marginals", "balance")
	choiceFlag(cmd, &d.solving.problem.Match, "match", "which matchings compete", dimer.Perfect, dimer.Maximum, dimer.Any)
	cmd.Flags().IntVar(&d.solving.problem.Pairs, "pairs", 0, "draw the best matching with exactly `K` pairs")
	cmd.Flags().BoolVar(&d.solving.problem.Maximize, "maximize", false, "find the greatest total, not the least")
	d.solving.addGoalFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return d.run(cmd.Context(), args[0]) }
	return cmd
}

// settle checks the flags before a large file is read.
func (d *drawing) settle() (err error) {
	switch {
	case d.output == "":
		return errors.New("say where the picture goes: -o OUT.svg or -o OUT.png")
	case d.show == "balance" && d.input.Group == "":
		return errors.New("--show balance compares two groups: say --group COLUMN")
	case d.json && isStdout(d.output):
		return errors.New("--json and the picture would both go to standard output: give -o a file")
	}
	for _, view := range viewFlags {
		if i := slices.IndexFunc(view.flags, d.cmd.Flags().Changed); i >= 0 && !slices.Contains(view.shows, d.show) {
			return fmt.Errorf("--%s needs --show %s", view.flags[i], strings.Join(view.shows, " or --show "))
		}
	}
	d.problem, err = d.solving.options(d.app, d.cmd)
	if err == nil && d.show == "marginals" {
		err = d.counting.settle()
	}
	return cmp.Or(checkPictureName(d.output), err)
}

func (d *drawing) run(ctx context.Context, path string) error {
	if err := d.settle(); err != nil {
		return err
	}
	file, err := d.readGraph(ctx, path, d.input)
	if err == nil {
		err = d.solving.fitGoal(ctx, d.app, file, &d.problem)
	}
	switch {
	case err != nil:
		return err
	case len(file.Graphs) > 1:
		return fmt.Errorf("the file holds %d graphs, and a picture shows one", len(file.Graphs))
	case d.show == "balance":
		return d.runBalance(ctx, file)
	case file.Graph.Vertices() > maxDrawn:
		return fmt.Errorf("%w: a picture shows at most %d vertices", dimer.ErrLimit, maxDrawn)
	}
	picture, outcome := d.depict(ctx, file.Graph)
	if picture == nil {
		return d.fail(outcome, path, file)
	}
	times := d.seconds()
	if err := d.paint(ctx, picture, file); err != nil {
		return err
	}
	return cmp.Or(d.report(picture.Title, picture.Notes, times), outcome)
}

func (d *drawing) runBalance(ctx context.Context, file *graphio.File) error {
	plot, err := d.plotBalance(ctx, file)
	if err != nil {
		return err
	}
	times := d.seconds()
	if err := d.writeSheet(ctx, d.output, plot.Sheet()); err != nil {
		return err
	}
	return d.report(plot.Title, plot.Notes, times)
}

// report says what has been drawn.
func (d *drawing) report(title string, notes []string, times *seconds) (err error) {
	d.sayf("%s. %s", title, strings.Join(notes, " "))
	if d.json {
		err = d.writeJSON(d.stdout, struct {
			File    string   `json:"file"`
			Show    string   `json:"show"`
			Title   string   `json:"title"`
			Notes   []string `json:"notes"`
			Seconds *seconds `json:"seconds,omitempty"`
		}{d.output, d.show, title, notes, times})
	}
	return err
}

// paint places the vertices and writes the picture.
func (d *drawing) paint(ctx context.Context, p *draw.Picture, file *graphio.File) error {
	update, finish := d.progress("drawing")
	defer finish()
	if err := d.place(ctx, p, file, update); err != nil {
		return err
	}
	sheet, err := p.Sheet(ctx)
	if err != nil {
		return err
	}
	return d.writeSheet(ctx, d.output, sheet)
}

func isPNG(path string) bool { return strings.EqualFold(filepath.Ext(path), ".png") }

func checkPictureName(path string) error {
	if isStdout(path) || isPNG(path) || strings.EqualFold(filepath.Ext(path), ".svg") {
		return nil
	}
	return fmt.Errorf("cannot write %s: the name of a picture ends in .svg or .png", path)
}

// writeSheet writes PNG if the path asks for it, and otherwise SVG.
func (a *app) writeSheet(ctx context.Context, path string, sheet *draw.Sheet) error {
	write := sheet.WriteSVG
	if isPNG(path) {
		write = sheet.WritePNG
		if sheet.LacksGlyphs() {
			a.notef("the font for PNG lacks some characters of the names; SVG keeps them")
		}
	}
	return a.writeFile(path, func(w *bufio.Writer) error { return write(ctx, w) })
}
