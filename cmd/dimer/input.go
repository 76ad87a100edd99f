package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer/graphio"
)

// addInputFlags adds the flags that say how a graph is read. A counting command
// sets ZeroAbsent and CostsUnused in the options before it calls readGraph.
func addInputFlags(cmd *cobra.Command) *graphio.Options {
	opts := addMatrixFlags(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&opts.Columns, "columns", nil, "take the columns `U,V[,COST]` of an edge list, or [NAME,]X,Y... of points, by name or position")
	flags.StringVar(&opts.Metric, "metric", "", "read a table of points, at the distance `NAME`: euclidean, manhattan, haversine or mahalanobis")
	flags.StringVar(&opts.Group, "group", "", "pair points only across the two values of `COLUMN`")
	flags.BoolVar(&opts.Bipartite, "bipartite", false, "pair the rows of a matrix with its columns, or the first column of an edge list with the second")
	flags.BoolVar(&opts.ZeroAbsent, "zero-absent", false, "take a zero in a matrix as no edge")
	flags.BoolVar(&opts.ZeroCost, "zero-cost", false, "take a zero in a matrix as a cost, however many there are")
	flags.StringVar(&opts.Combine, "combine", "", "make one cost of the two directions of a pair, by `RULE`: sum, mean, min or max")
	flags.BoolVar(&opts.Mutual, "mutual", false, "keep only the pairs that are given in both directions")
	addRuleFlags(cmd, opts)
	completeFlag(cmd, "combine", "sum", "mean", "min", "max")
	completeFlag(cmd, "metric", "euclidean", "manhattan", "haversine", "mahalanobis")
	return opts
}

// addMatrixFlags adds the flags that say how any file is read.
func addMatrixFlags(cmd *cobra.Command) *graphio.Options {
	opts := new(graphio.Options)
	flags := cmd.Flags()
	flags.StringVar((*string)(&opts.Format), "format", "",
		"read the format `NAME`: dimacs, blossom5, tsplib, edges, matrix, points, mtx, assignment, graph6, graphml, gml or json")
	flags.StringVar(&opts.Header, "header", "", "say `WHERE` a table has names: none, top, side or both")
	flags.StringVar(&opts.Delimiter, "delimiter", "", "split a table at `NAME`: comma, semicolon, tab, pipe or space")
	flags.StringVar(&opts.Decimal, "decimal", "", "take `MARK` as a table's decimal mark: point or comma")
	flags.StringVar(&opts.Encoding, "encoding", "", "decode text as `NAME`, such as windows-1250")
	flags.StringVar(&opts.Sheet, "sheet", "", "read the sheet `NAME` of a workbook, or that array of an .npz file")
	completeFormat(cmd, "format")
	completeFlag(cmd, "header", "none", "top", "side", "both")
	completeFlag(cmd, "delimiter", "comma", "semicolon", "tab", "pipe", "space")
	completeFlag(cmd, "decimal", "point", "comma")
	return opts
}

func completeFormat(cmd *cobra.Command, flag string) {
	completeFlag(cmd, flag, "dimacs", "blossom5", "tsplib", "edges", "matrix", "points", "mtx", "assignment", "graph6", "graphml", "gml", "json")
}

// readGraph reads a FILE argument, says how, and ends the reading time.
// The file may hold several graphs.
func (a *app) readGraph(ctx context.Context, path string, opts *graphio.Options) (*graphio.File, error) {
	if err := checkAvoidKept(opts, a.output); err != nil {
		return nil, err
	}
	file, err := readInput(ctx, a, path, *opts, graphio.Read)
	if err == nil {
		a.sayReading(file.Reading.Summary)
		a.printRemarks(file.Notes, file.Warnings)
	}
	return file, err
}

// readMatrix is readGraph for a MATRIX argument.
func (a *app) readMatrix(ctx context.Context, path string, opts *graphio.Options) (*graphio.Stack, error) {
	stack, err := readInput(ctx, a, path, *opts, graphio.ReadStack)
	if err == nil && len(stack.Matrices) > 0 {
		m := stack.Matrices[0]
		a.sayReading(m.Summary)
		a.printRemarks(m.Notes, m.Warnings)
	}
	return stack, err
}

func (a *app) sayReading(summary string) {
	if summary != "" {
		a.sayf("Read: %s.", summary)
	}
}

// printRemarks prints what reading the input raised, and keeps the warnings for JSON.
func (a *app) printRemarks(notes, warnings []string) {
	a.printNotes(notes)
	a.warnings = append([]string{}, warnings...)
	for _, warning := range warnings {
		a.warn(warning)
	}
	if line := a.standby.Load(); line != nil {
		a.standby.Store(new(strings.TrimSuffix(*line, "}") + a.objectEnd()))
	}
}

func (a *app) printNotes(notes []string) {
	for _, note := range notes {
		a.notef("%s", note)
	}
}

func readInput[T graphio.File | graphio.Stack](ctx context.Context, a *app, path string, opts graphio.Options,
	read func(context.Context, io.Reader, string, graphio.Options) (*T, error),
) (*T, error) {
	if a.job != nil {
		for _, path := range append([]string{path}, opts.Avoid...) {
			if _, err := a.sameInput(ctx, path, math.MaxInt64); err != nil {
				return nil, err
			}
		}
	}
	r, done, err := a.open(path)
	if err != nil {
		return nil, err
	}
	defer done()
	update, finish := a.progress("reading")
	defer finish()
	defer a.doneReading()
	opts.Threads, opts.Progress, opts.Strict = a.threads, update, a.strict
	opts.Open = a.memory.open
	result, err := read(ctx, r, inputName(path), opts)
	if file, ok := any(result).(*graphio.File); ok {
		a.memory.graph.Store(file)
	}
	if other, ok := errors.AsType[*fs.PathError](err); ok && slices.Contains(opts.Avoid, other.Path) {
		path = other.Path
	}
	return result, cannotRead(inputName(path), err)
}

// open opens a file argument, which may be "-".
func (a *app) open(path string) (r io.Reader, done func(), err error) {
	if path == "-" {
		return a.stdin, func() {}, nil
	}
	if input, ok := a.memory.inputs[path]; ok {
		given, err := input.Open()
		return given, func() {}, err
	}
	file, err := os.Open(path)
	return file, func() { file.Close() }, cannotRead(path, err)
}

// inputName names a file argument for messages.
func inputName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// cannotRead words an error of the file system, and passes any other on.
func cannotRead(name string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot read %s: %w", name, inner.Err)
	}
	return err
}
