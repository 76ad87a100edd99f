package main

import (
	"context"
	"errors"
	"os"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/byterange"
)

// dividedFlags are those under which solve and verify divide a graph among the ranks. Under any
// other each keeps it whole, so a new flag cannot act on a share as if that were the graph.
var dividedFlags = []string{
	"mpi", "json", "output", "threads", "seed", "timeout", "quiet", "strict", "timing",
	"method", "lp", "trace", "match", "pairs", "maximize", "certificate",
	"format", "header", "delimiter", "decimal", "encoding", "sheet", "columns", "metric", "group",
	"bipartite", "zero-absent", "zero-cost", "combine", "mutual", "covariates", "id", "missing",
}

// garbagePercent replaces the default of 100. A rank's memory is mostly long arrays without
// pointers, which cost a collection nothing, and it should not double for want of one.
const garbagePercent = 10

// undividedFlag returns a given flag that needs the whole graph, or "".
func undividedFlag(cmd *cobra.Command) (name string) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains(dividedFlags, flag.Name) {
			name = flag.Name
		}
	})
	return name
}

// workAlone makes each rank do the rest of the command as one process would.
func (a *app) workAlone(cmd *cobra.Command, why string) {
	cmd.SetContext(cluster.With(cmd.Context(), nil))
	a.notef("each rank holds the whole input and does all the work, since %s", why)
}

// readShare is readGraph, but with --mpi it returns this rank's share of the graph,
// if the problem can be divided.
func (a *app) readShare(cmd *cobra.Command, path string, opts *graphio.Options, method dimer.Method) (*graphio.File, error) {
	ctx := cmd.Context()
	if a.job == nil {
		return a.readGraph(ctx, path, opts)
	}
	if flag := undividedFlag(cmd); flag != "" || method == dimer.Bootstrap {
		file, err := a.readWhole(ctx, path, opts)
		switch {
		case err != nil:
			return nil, err
		case flag != "":
			a.workAlone(cmd, "ranks do not divide a problem with --"+flag)
		case cmd.Flag("lp").Value.String() != "bp":
			a.workAlone(cmd, "ranks share only the messages of --method bootstrap, which takes --lp bp")
		}
		return file, nil
	}
	debug.SetGCPercent(garbagePercent)
	file, err := a.readPart(ctx, path, givenInputFlags(cmd))
	why, whole := errors.AsType[byterange.Unsplit](err)
	if err == nil && method == dimer.BP {
		listEdges(file)
	}
	if !whole {
		return file, err
	}
	file, err = a.readWhole(ctx, path, opts)
	if err != nil {
		return nil, err
	}
	if len(file.Graphs) > 1 {
		a.workAlone(cmd, "the file has several graphs")
		return file, nil
	}
	if method == dimer.BP {
		listEdges(file)
	}
	a.divideWhole(file, why)
	return file, nil
}

// readWhole is readGraph on every rank, which fail together.
func (a *app) readWhole(ctx context.Context, path string, opts *graphio.Options) (*graphio.File, error) {
	file, err := a.readGraph(ctx, path, opts)
	return file, a.agree(ctx, err)
}

// listEdges replaces a matrix by its edges, which are all that messages use.
func listEdges(file *graphio.File) {
	in := (*instance.Handle)(file.Graph).Stored()
	*in = *in.Listed()
}

// divideWhole turns a graph that every rank has read into this rank's share of it.
func (a *app) divideWhole(file *graphio.File, why byterange.Unsplit) {
	in := (*instance.Handle)(file.Graph).Stored()
	first := in.Divide(a.job)
	if in.Points == nil {
		a.notef("each rank read the whole file before it kept its share of the edges, since %v", why)
		a.lineOf = func(edge int) int { return file.Line(first + edge) }
		debug.FreeOSMemory()
	}
}

// readPart reads only this rank's bytes of a file, if its form allows that.
func (a *app) readPart(ctx context.Context, path string, flags map[string]string) (*graphio.File, error) {
	size, err := a.sameInput(ctx, path, splitBytes)
	if err != nil {
		return nil, err
	}
	source, err := os.Open(path)
	if err := a.agree(ctx, cannotRead(path, err)); err != nil {
		return nil, err
	}
	defer source.Close()
	part, err := byterange.ReadPart(ctx, byterange.Input{File: source, Size: size, Name: path}, flags, a.threads)
	if err != nil {
		return nil, err
	}
	a.doneReading()
	form := "a list of numbered edges"
	if m := part.In.Matrix; m != nil && m.Symmetric {
		form = "a symmetric matrix"
	} else if m != nil {
		form = "a matrix that pairs rows with columns"
	}
	a.sayReading(form + ", in " + counted(a.job.Size(), "share", "shares"))
	a.printRemarks(part.Notes, nil)
	a.lineOf = part.Line
	g := (*dimer.Graph)(instance.Wrap(part.In))
	return &graphio.File{Graph: g, Graphs: []*dimer.Graph{g}, Format: graphio.Format(part.Format)}, nil
}

// poolLines learns the line of each pair from the rank that holds its edge.
func (a *app) poolLines(ctx context.Context, ans *answer) error {
	if a.lineOf == nil || !ans.hasMatching() {
		return nil
	}
	var mine [][2]int
	for i, p := range ans.Pairs {
		if p.Edge >= 0 {
			mine = append(mine, [2]int{p.U, a.lineOf(p.Edge)})
		}
		ans.Pairs[i].Edge = -1 // it is no edge of the file by that number
	}
	all, err := cluster.Broadcast(ctx, a.job, mine)
	ans.lines = map[int]int{}
	for _, found := range slices.Concat(all...) {
		ans.lines[found[0]] = found[1]
	}
	return err
}
