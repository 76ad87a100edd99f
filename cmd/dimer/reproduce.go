package main

import (
	"bufio"
	"fmt"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/report/reproduce"
)

const maxInstances = 100_000

func newReproduceCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reproduce [random|delaunay|triangles]",
		Short: "Repeat the experiments of the paper, and print its tables beside ours",
		Long: `Repeat the experiments of Chertkov, Gelfand and Shin: all 21 rows of their three
tables, or the rows of one. Each count is a mean with its least and greatest
value. An instance is correct if its cost is that of the exact method.

--method bp runs the same instances with the expand step, which the paper lacks.`,
		Example: `  dimer reproduce --plot tables.svg
  dimer reproduce delaunay --instances 10 --method bp`,
		ValidArgs: []string{"random", "delaunay", "triangles"},
	}
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		if !slices.Contains(cmd.ValidArgs, args[0]) {
			return fmt.Errorf("unknown table %q: choose from random, delaunay, triangles", args[0])
		}
		return wantArgs("TABLE")(cmd, args)
	}
	var method dimer.Method
	choiceFlag(cmd, &method, "method", "the algorithm", dimer.Bootstrap, dimer.BP)
	instances := cmd.Flags().Int("instances", 100, "solve `N` instances of each row")
	plot := cmd.Flags().String("plot", "", "draw ours against the paper's in `FILE`, which ends in .svg or .png")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *instances < 1 || *instances > maxInstances {
			return fmt.Errorf("--instances %d: give a number from 1 to %d", *instances, maxInstances)
		}
		if err := a.begin(cmd.Context(), a.checkPlotPath(*plot)); err != nil {
			return err
		}
		plan := reproduce.Plan{Rows: reproduce.Rows(append(args, "")[0]), Instances: *instances, Method: method, Seed: a.seed}
		update, finish := a.progress("reproducing")
		trials, err := plan.Run(cmd.Context(), a.threads, update)
		finish()
		if err != nil {
			return err
		}
		rows, times := plan.Summarize(trials), a.seconds()
		if a.json {
			err = a.emitJSON(newTablesJSON(method.String(), rows, times))
		} else {
			err = a.emit(func(w *bufio.Writer) error { return writeTables(w, rows, plan.Method) })
		}
		if err == nil && *plot != "" {
			err = a.writeSheet(cmd.Context(), *plot, plotTables(rows, method.String()))
		}
		if err == nil {
			a.summarizeTables(rows, method)
		}
		return err
	}
	return cmd
}

func writeTables(w *bufio.Writer, rows []reproduce.Summary, method dimer.Method) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "family\tvertices\tedges\tcorrect\tpaper\tLPs\tpaper\tblossoms\tpaper")
	if method == dimer.BP {
		fmt.Fprint(table, "\texpansions\tfell back")
	}
	show := func(s reproduce.Spread) string { return fmt.Sprintf("%.1f [%d,%d]", s.Mean, s.Min, s.Max) }
	for _, r := range rows {
		fmt.Fprintf(table, "\n%s\t%d\t%.0f\t%d/%d\t%d/100\t%s\t%s\t%s\t%s", r.Family, r.Vertices, r.Edges,
			r.Correct, r.Instances, r.Paper.Correct, show(r.LPs), show(r.Paper.LPs), show(r.Blossoms), show(r.Paper.Blossoms))
		if method == dimer.BP {
			fmt.Fprintf(table, "\t%s\t%d", show(r.Expansions), r.FellBack)
		}
	}
	fmt.Fprintln(table)
	return table.Flush()
}

func (a *app) summarizeTables(rows []reproduce.Summary, method dimer.Method) {
	var all reproduce.Summary
	for _, r := range rows {
		all.Instances += r.Instances
		all.Correct += r.Correct
		all.Proven += r.Proven
		all.DeadEnds += r.DeadEnds
		all.FellBack += r.FellBack
	}
	a.sayf("Method %s was correct on %d of %d instances and proved %d; %d reached a dead end, and %d needed a fallback.",
		method, all.Correct, all.Instances, all.Proven, all.DeadEnds, all.FellBack)
}

type tablesJSON struct {
	Method  string    `json:"method"`
	Rows    []rowJSON `json:"rows"`
	Seconds *seconds  `json:"seconds,omitempty"`
}

type rowJSON struct {
	Family   string `json:"family"`
	Vertices int    `json:"vertices"`
	figuresJSON
	Expansions float64     `json:"expansions"`
	Proven     int         `json:"proven"`
	DeadEnds   int         `json:"dead_ends"`
	FellBack   int         `json:"fell_back"`
	Paper      figuresJSON `json:"paper"`
}

// figuresJSON holds what both we and the paper report of a row.
type figuresJSON struct {
	Edges       float64 `json:"edges"`
	Instances   int     `json:"instances"`
	Correct     int     `json:"correct"`
	LPs         float64 `json:"lps"`
	LPsMin      int     `json:"lps_min"`
	LPsMax      int     `json:"lps_max"`
	Blossoms    float64 `json:"blossoms"`
	BlossomsMin int     `json:"blossoms_min"`
	BlossomsMax int     `json:"blossoms_max"`
}

func newTablesJSON(method string, rows []reproduce.Summary, times *seconds) tablesJSON {
	figures := func(edges float64, instances, correct int, lps, blossoms reproduce.Spread) figuresJSON {
		return figuresJSON{edges, instances, correct, lps.Mean, lps.Min, lps.Max, blossoms.Mean, blossoms.Min, blossoms.Max}
	}
	out := tablesJSON{Method: method, Seconds: times}
	for _, r := range rows {
		out.Rows = append(out.Rows, rowJSON{
			Family: r.Family, Vertices: r.Vertices, figuresJSON: figures(r.Edges, r.Instances, r.Correct, r.LPs, r.Blossoms),
			Expansions: r.Expansions.Mean, Proven: r.Proven, DeadEnds: r.DeadEnds, FellBack: r.FellBack,
			Paper: figures(float64(r.Paper.Edges), 100, r.Paper.Correct, r.Paper.LPs, r.Paper.Blossoms),
		})
	}
	return out
}
