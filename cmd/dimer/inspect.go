package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/model/instance"
)

const (
	shownEdges   = 5
	shownColumns = 20 // in text, of the entries of a matrix; a screen holds no more
)

func newInspectCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Show how a file is read, without solving",
		Long: `Show how a file is read, without solving: its format, the role of each column, the
sides, the first few edges, and any other reading that fits, with its flags.

Where the file cannot be read without a flag, the error names the readings that fit.`,
		Example: `  dimer inspect costs.csv
  dimer inspect scores.xlsx --bipartite --json`,
		Args: wantArgs("FILE"),
	}
	input := addInputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		file, err := readInput(cmd.Context(), a, args[0], *input, graphio.Read)
		if err != nil {
			return err
		}
		a.printRemarks(file.Notes, file.Warnings)
		found := newInspection(file)
		found.Seconds = a.seconds()
		if a.json {
			return a.emitJSON(found)
		}
		return a.emit(func(w *bufio.Writer) error { found.writeText(w, file.Graph); return nil })
	}
	return cmd
}

// An inspection is the result of inspect.
type inspection struct {
	graphio.Reading
	Graphs     int               `json:"graphs"`
	Vertices   int               `json:"vertices"`
	Edges      int64             `json:"edges"`
	Sides      []int             `json:"sides"` // null for one side
	FirstEdges []inspectedEdge   `json:"first_edges"`
	Others     []graphio.Reading `json:"others"`
	Notes      []string          `json:"notes"`
	Seconds    *seconds          `json:"seconds,omitempty"`
}

type inspectedEdge struct {
	U    string      `json:"u"`
	V    string      `json:"v"`
	Cost json.Number `json:"cost"`
	Line int         `json:"line,omitempty"`
}

func newInspection(file *graphio.File) inspection {
	g := file.Graph
	found := inspection{
		Reading: file.Reading, Graphs: len(file.Graphs), Vertices: g.Vertices(), Edges: g.Edges(), FirstEdges: []inspectedEdge{},
		Others: append([]graphio.Reading{}, file.Others...), Notes: append([]string{}, file.Notes...),
	}
	if left := (*instance.Handle)(g).Stored().Left; left > 0 {
		found.Sides = []int{left, g.Vertices() - left}
	}
	for _, e := range file.FirstEdges(shownEdges) {
		found.FirstEdges = append(found.FirstEdges, inspectedEdge{g.Name(e.U), g.Name(e.V), json.Number(e.Cost.String()), file.Line(e.Edge)})
	}
	return found
}

func (found inspection) writeText(w *bufio.Writer, g *dimer.Graph) {
	fmt.Fprintf(w, "Format: %s\n", found.Format)
	if found.Summary != "" {
		fmt.Fprintf(w, "Read as: %s\n", found.Summary)
	}
	found.writeColumns(w)
	if found.Graphs > 1 {
		fmt.Fprintf(w, "Graphs: %d, of which the first is shown\n", found.Graphs)
	}
	fmt.Fprintf(w, "Graph: %s\n", describeGraph(g))
	if len(found.FirstEdges) > 0 {
		w.WriteString("First edges:\n")
	}
	for _, e := range found.FirstEdges {
		fmt.Fprintf(w, "  %.60q - %.60q costs %s", e.U, e.V, e.Cost)
		if e.Line > 0 {
			fmt.Fprintf(w, " (line %d)", e.Line)
		}
		w.WriteByte('\n')
	}
	for _, other := range found.Others {
		fmt.Fprintf(w, "Also fits: %s\n  say %s\n", other.Summary, strings.Join(other.Flags, " "))
		for _, reason := range other.Against {
			fmt.Fprintf(w, "  but %s\n", reason)
		}
	}
}

func (found inspection) writeColumns(w *bufio.Writer) {
	if len(found.Columns) > 0 {
		w.WriteString("Columns:\n")
	}
	hidden := false
	for j, c := range found.Columns {
		switch {
		case j >= shownColumns && c.Role == "entries":
			hidden = true
		case c.Heading == "":
			fmt.Fprintf(w, "  %d: %s\n", j+1, c.Role)
		default:
			fmt.Fprintf(w, "  %d %.60q: %s\n", j+1, c.Heading, c.Role)
		}
	}
	if hidden {
		w.WriteString("  and more of entries\n")
	}
}
