package main

import (
	"bufio"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/model/instance"
)

func newConvertCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Write a graph in another format",
		Long: `Write a graph in another format.

The extension of OUT picks the format, unless --to does: .dimacs, .b5, .tsp, .csv,
.tsv, .xlsx, .edgelist, .npy, .mtx, .g6, .s6, .graphml, .gml or .json, then .gz or
.zst to compress. OUT may be "-" for standard output. A note says what the format
cannot keep, such as names; a format that cannot hold the edges and their costs is
refused.`,
		Example: `  dimer convert costs.xlsx costs.graphml
  dimer convert edges.csv table.csv --to matrix`,
		Args: wantArgs("IN", "OUT"),
	}
	input := addInputFlags(cmd)
	to := cmd.Flags().String("to", "", "write the format `NAME`, one of those of --format")
	completeFormat(cmd, "to")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if a.output != "" {
			return errors.New("convert writes to OUT and takes no -o")
		}
		return a.convert(cmd, args[0], input, graphio.WriteOptions{Name: args[1], Format: graphio.Format(*to)})
	}
	return cmd
}

// writeGraphs writes a file of graphs and prints the notes. A spinner shows meanwhile,
// unless the file is standard output, which may be the same terminal.
func (a *app) writeGraphs(ctx context.Context, file *graphio.File, out graphio.WriteOptions) error {
	finish := func() {}
	if !isStdout(out.Name) {
		_, finish = a.progress("writing")
	}
	var notes []string
	err := a.writeFile(out.Name, func(w *bufio.Writer) (err error) {
		notes, err = graphio.Write(ctx, w, file, out)
		return err
	})
	finish()
	if err == nil {
		a.printNotes(notes)
	}
	return err
}

func (a *app) convert(cmd *cobra.Command, in string, input *graphio.Options, out graphio.WriteOptions) error {
	if a.json && out.Name == "-" {
		return errors.New(`--json and the graph cannot share standard output; for the graph as JSON, use "--to json"`)
	}
	if err := checkDestination(out.Name, append([]string{in}, input.Avoid...)...); err != nil {
		return err
	}
	file, err := a.readGraph(cmd.Context(), in, input)
	if err != nil {
		return err
	}
	if len(file.Graphs) == 1 && file.Graph.Rules() != nil { // so that the edges are counted as written
		allowed, err := (*instance.Handle)(file.Graph).Stored().Pruned(cmd.Context())
		if err != nil {
			return err
		}
		file.Graph = (*dimer.Graph)(instance.Wrap(*allowed))
	}
	if err := a.writeGraphs(cmd.Context(), file, out); err != nil {
		return err
	}
	g, times := file.Graph, a.seconds()
	if len(file.Graphs) > 1 {
		a.sayf("Wrote %d graphs.", len(file.Graphs))
	} else {
		a.sayf("Wrote %s and %s.", counted(g.Vertices(), "vertex", "vertices"), counted(g.Edges(), "edge", "edges"))
	}
	if !a.json {
		return nil
	}
	return a.emitJSON(struct {
		From     graphio.Format `json:"from"`
		Graphs   int            `json:"graphs"`
		Vertices int            `json:"vertices"`
		Edges    int64          `json:"edges"`
		Seconds  *seconds       `json:"seconds,omitempty"`
	}{file.Format, len(file.Graphs), g.Vertices(), g.Edges(), times})
}
