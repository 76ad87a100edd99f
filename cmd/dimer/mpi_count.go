package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/count"
	"github.com/dimer-go/dimer/internal/count/shard"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/byterange"
	"github.com/dimer-go/dimer/internal/solve"
	"github.com/dimer-go/dimer/partition"
)

// splitBytes is the size from which --method bp --mpi splits a file unasked.
// A smaller one gains nothing by it, and would lose the reductions and the lower bound.
const splitBytes = 1 << 20

// allowSplit lets the ranks of count --method bp --mpi each keep a part of the graph.
func (c *counting) allowSplit(cmd *cobra.Command) {
	always := cmd.Flags().Bool("split", false, "with --method bp --mpi, split even a file under 1 MiB among the ranks")
	whole := cmd.RunE
	wholeWithNote := func(args []string, note string) error {
		err := whole(cmd, args)
		if err == nil {
			c.notef("%s", note)
		}
		return err
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if c.job == nil || c.opts.Method != partition.BP || c.opts.Monomers {
			if *always {
				return errors.New("--split needs --method bp and --mpi, and takes no monomers")
			} else if c.job != nil && c.opts.Method != partition.Estimate {
				return wholeWithNote(args, "each rank held the whole graph, and only hafnians, permanents and particles were shared out; --method bp splits a graph")
			}
			return whole(cmd, args)
		}
		if err := c.settle(); err != nil {
			return err
		}
		size, err := c.sameInput(cmd.Context(), args[0], splitBytes)
		switch {
		case err != nil:
			return err
		case *always || size >= splitBytes:
			return c.runSplit(cmd.Context(), args[0], size)
		}
		return wholeWithNote(args, "a file under 1 MiB is counted whole, and not split among the ranks; --split overrides that")
	}
}

func (c *counting) runSplit(ctx context.Context, path string, size int64) error {
	for _, name := range slices.Sorted(maps.Keys(givenInputFlags(c.cmd))) {
		if name != "format" && c.cmd.Flags().Changed(name) {
			return fmt.Errorf(`--%s does not apply to a file that ranks split: give it to "dimer convert" first`, name)
		}
	}
	format := string(c.input.Format)
	if format != "" && format != "dimacs" && format != "edges" {
		return fmt.Errorf("--format %s: ranks split only dimacs and edges", format)
	}
	file, err := os.Open(path)
	if err := cluster.Agree(ctx, c.job, cannotRead(path, err)); err != nil {
		return err
	}
	defer file.Close()
	share := &shard.Share{Weighted: c.opts.Weighted, Temperature: c.opts.Temperature, Threads: c.threads}
	whole, err := byterange.Read(ctx, byterange.Input{File: file, Size: size, Name: path, Format: format}, c.threads, share.Add)
	if err != nil {
		return err
	}
	c.doneReading()
	if c.strict && len(whole.Warnings) > 0 {
		return fmt.Errorf("%s: --strict stops at a warning: %s", path, whole.Warnings[0])
	}
	c.printRemarks(nil, whole.Warnings)
	if refuted, err := c.refute(ctx, path, share, whole); refuted || err != nil {
		return err
	}
	g, err := share.Deal(ctx, whole.Vertices, whole.Mirrored)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	update, finish := c.progress("counting")
	r, err := count.Split(ctx, g, c.gamma, update)
	finish()
	if err != nil {
		return err
	}
	return c.emitSplit(g, newSplitFinding(r))
}

func newSplitFinding(r *count.Result) countFinding {
	return countFinding{method: partition.BP, result: &partition.Result{
		Source: partition.Source{Kind: partition.Kind(r.Kind), Algorithm: r.Algorithm},
		LogZ:   r.LogZ, Count: r.Count, LogLower: r.LogLower, LogUpper: r.LogUpper, Bethe: (*partition.Convergence)(r.Bethe),
	}}
}

// refute emits Z = 0 with its witness, if the shares hold no perfect matching.
func (c *counting) refute(ctx context.Context, path string, share *shard.Share, whole byterange.Summary) (refuted bool, err error) {
	defer debug.FreeOSMemory() // or the split graph would come on top of the candidates
	defer debug.SetGCPercent(debug.SetGCPercent(garbagePercent))
	us, vs := share.Ends()
	in, err := whole.Instance(ctx, us, vs)
	if err != nil {
		return false, fmt.Errorf("%s: %w", path, err)
	}
	proven, err := solve.Refute(ctx, in, dual.Problem{}, c.threads)
	if proven == nil {
		return false, err
	}
	none := &shard.Graph{Hopeless: true}
	zero, err := count.Split(ctx, none, c.gamma, nil)
	if err != nil {
		return false, err
	}
	found := newSplitFinding(zero)
	found.graph, found.result.Witness = (*dimer.Graph)(instance.Wrap(*in)), (*dimer.Witness)(proven.Witness)
	return true, c.emitSplit(none, found)
}

// splitJSON adds to a count what only a split graph has.
type splitJSON struct {
	countJSON
	FeasibilityChecked bool  `json:"feasibility_checked"`
	Ranks              int   `json:"ranks"`
	CrossingEdges      int64 `json:"crossing_edges"`
	BytesPerSweep      int64 `json:"bytes_per_sweep"`
}

func (c *counting) emitSplit(g *shard.Graph, found countFinding) error {
	r := found.result
	whole, _ := found.object(c.seconds()).(countJSON)
	out := splitJSON{whole, true, c.job.Size(), g.Crossing, g.BytesPerSweep()}
	if err := c.heed(found, ""); err != nil {
		return err
	}
	switch err := c.emitLine(found.String(), out); {
	case err != nil:
		return err
	case g.Hopeless:
		found.summarize(c.app)
		return nil
	case g.Mirrored && g.Edges > 0:
		c.notef("every edge is listed in both directions, and counts once")
	}
	c.sayHow(r.Source, r.Bethe)
	c.sayf("Split over %s: %d of %d edges cross, at %d bytes a sweep.", counted(out.Ranks, "rank", "ranks"), g.Crossing, g.Edges, out.BytesPerSweep)
	c.sayf("Proven: log Z <= %.12g.", r.LogUpper+0)
	return nil
}
