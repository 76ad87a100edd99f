package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
)

func newRelaxCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "relax FILE",
		Short: "Solve the linear relaxation: the cheapest fractional perfect matching",
		Long: `Give each edge a share x, so that the shares at each vertex add up to 1, at the
least total cost. No perfect matching is cheaper. Each x is 0, 0.5 or 1, and the
halves form odd cycles; without any, the result is an optimal perfect matching.

The edges in use are printed as CSV. --json adds the duals and the half cycles.
A file with several graphs gives one result a line.`,
		Example: `  dimer relax costs.csv
  dimer relax cities.tsp --lp bp --json`,
		Args: wantArgs("FILE"),
	}
	var lp string
	choiceFlag(cmd, &lp, "lp", "solve it by shortest paths or by messages", "flow", "bp")
	maximize := cmd.Flags().Bool("maximize", false, "find the greatest total, not the least")
	input := addInputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		file, err := a.readGraph(cmd.Context(), args[0], input)
		if err != nil {
			return err
		}
		opts := dimer.Options{Maximize: *maximize, Threads: a.threads, Seed: a.seed}
		if lp == "bp" {
			opts.LP = dimer.Messages
		}
		if len(file.Graphs) > 1 {
			return a.relaxEach(cmd.Context(), file.Graphs, opts)
		}
		return a.relaxOne(cmd.Context(), file.Graph, opts)
	}
	return cmd
}

// A relaxed is what Relax returned for a graph.
type relaxed struct {
	*dimer.Relaxation
	err   error
	graph *dimer.Graph
}

func relax(ctx context.Context, g *dimer.Graph, opts dimer.Options) relaxed {
	r, err := dimer.Relax(ctx, g, opts)
	return relaxed{r, err, g}
}

func (r relaxed) status() string {
	switch {
	case r.err == nil:
		return "solved"
	case errors.Is(r.err, dimer.ErrInfeasible):
		return string(dimer.Infeasible)
	}
	return string(dimer.Unknown)
}

func (a *app) relaxOne(ctx context.Context, g *dimer.Graph, opts dimer.Options) error {
	var finish func()
	opts.Progress, finish = a.progress("relaxing")
	r := relax(ctx, g, opts)
	finish()
	if exitStatus(r.err) == exitUsage {
		return r.err
	}
	var err error
	switch times := a.seconds(); {
	case a.json && (exitStatus(r.err) != exitUnknown || isStdout(a.output)):
		err = a.emit(func(w *bufio.Writer) error { r.writeJSON(a, w, times); return nil })
	case r.err == nil:
		err = a.emit(func(w *bufio.Writer) error { r.writeCSV(w); return nil })
	}
	if err == nil && (r.Relaxation != nil || witnessOf(r.err) != nil) {
		a.summarizeRelaxation(r, opts)
	}
	return cmp.Or(err, r.err)
}

// relaxEach prints a line for each graph of a file.
func (a *app) relaxEach(ctx context.Context, graphs []*dimer.Graph, opts dimer.Options) error {
	var infeasible error
	err := a.emitEach("relaxing", []string{"status", "value", "half_cycles"}, graphs, func(w *bufio.Writer, number int, g *dimer.Graph) error {
		r := relax(ctx, g, opts)
		if errors.Is(r.err, dimer.ErrInfeasible) {
			infeasible = cmp.Or(infeasible, fmt.Errorf("graph %d: %w", number, r.err))
		} else if r.err != nil {
			return r.err
		}
		switch {
		case a.json:
			r.writeJSON(a, w, a.seconds())
		case r.err != nil:
			writeCSV(w, strconv.Itoa(number), r.status(), "", "")
		default:
			writeCSV(w, strconv.Itoa(number), r.status(), r.Value.String(), strconv.Itoa(len(r.HalfCycles)))
		}
		return nil
	})
	a.seconds()
	return cmp.Or(err, infeasible)
}

func (r relaxed) writeCSV(w *bufio.Writer) {
	writeCSV(w, "u", "v", "cost", "x")
	for _, e := range r.Edges {
		writeCSV(w, r.graph.Name(e.U), r.graph.Name(e.V), e.Cost.String(), strconv.FormatFloat(e.X, 'f', -1, 64))
	}
}

func (r relaxed) writeJSON(a *app, w *bufio.Writer, times *seconds) {
	fmt.Fprintf(w, `{"status":%q,`, r.status())
	switch {
	case r.err == nil:
		r.writeSolution(w)
	case r.Relaxation != nil:
		fmt.Fprintf(w, `"value":null,"bound":%v`, r.Value)
	default:
		w.WriteString(`"value":null`)
	}
	if witness := witnessOf(r.err); witness != nil {
		w.WriteString(`,"witness":`)
		writeWitness(w, r.graph, witness)
	}
	if r.Relaxation != nil {
		fmt.Fprintf(w, `,"stats":{"lps":%d,"contractions":0,"expansions":0,"sweeps":%d,"fallbacks":%d}`, r.Stats.LPs, r.Stats.Sweeps, r.Stats.Fallbacks)
	}
	if times != nil {
		fmt.Fprintf(w, `,"seconds":{"read":%.9f,"solve":%.9f}`, times.Read, times.Solve)
	}
	w.WriteString(a.objectEnd() + "\n")
}

func (r relaxed) writeSolution(w *bufio.Writer) {
	name := func(v int) { writeJSONString(w, r.graph.Name(v)) }
	fmt.Fprintf(w, `"value":%v,"integral":%t,`, r.Value, len(r.HalfCycles) == 0)
	if r.Tolerance.Cmp(dimer.Number{}) != 0 {
		fmt.Fprintf(w, `"tolerance":%v,`, r.Tolerance)
	}
	w.WriteString(`"edges":`)
	writeList(w, r.Edges, func(e dimer.Share) {
		w.WriteString(`{"u":`)
		name(e.U)
		w.WriteString(`,"v":`)
		name(e.V)
		fmt.Fprintf(w, `,"x":%g,"cost":%v}`, e.X, e.Cost)
	})
	w.WriteString(`,"duals":{`)
	for v, y := range r.Duals {
		if v > 0 {
			w.WriteByte(',')
		}
		name(v)
		w.WriteByte(':')
		w.WriteString(y.String())
	}
	w.WriteString(`},"half_cycles":`)
	writeList(w, r.HalfCycles, func(cycle []int) { writeList(w, cycle, name) })
}

func (a *app) summarizeRelaxation(r relaxed, opts dimer.Options) {
	a.sayf("Problem: the relaxation of %s, on %s.", describeProblem(opts), describeGraph(r.graph))
	switch witness := witnessOf(r.err); {
	case witness != nil:
		a.sayf("Infeasible: %s.", explainStranded(r.graph, witness))
		return
	case r.err != nil:
		a.sayf("Bound: the relaxation does no better than %v.", r.Value)
		return
	case len(r.HalfCycles) == 0:
		a.sayf("Value: %v. The solution is a perfect matching.", r.Value)
	default:
		a.sayf("Value: %v, with %s. No perfect matching does better.", r.Value, counted(len(r.HalfCycles), "half cycle", "half cycles"))
	}
	if r.Tolerance.Cmp(dimer.Number{}) != 0 {
		a.sayf("Tolerance: costs are rounded, so the value is within %.2g of the true one.", r.Tolerance.Float64())
	}
	if opts.LP == dimer.Messages {
		a.sayf("Work: %s; %d fell back from messages to shortest paths.", counted(r.Stats.Sweeps, "sweep", "sweeps"), r.Stats.Fallbacks)
	}
}
