// Package byterange reads a file of numbered edges, or a matrix, over the ranks of a job. Each
// rank reads one range of its bytes, so none ever holds the whole graph.
package byterange

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/text"
)

// An Input is a file that every rank has open.
type Input struct {
	File   io.ReaderAt
	Size   int64
	Name   string
	Format string // "dimacs", "edges", or "" if the header is to tell
}

// A reader hands on the edges of one rank's lines.
type reader struct {
	layout
	take    func(u, v int32, cost float64) error
	refused error // in a run, part of which is taken twice while line looks for the fault
	// tilt sums a hash of each edge less that of its reverse. Over all ranks it is 0
	// if every edge is listed both ways, and otherwise but for a chance of 2^-64.
	tilt   int64
	listed int64
}

// A Summary describes the whole file.
type Summary struct {
	Vertices int64 // as a DIMACS header declares, or 0
	Mirrored bool  // every edge is listed in both directions
	Warnings []string
}

// Read gives take each edge in this rank's share of the lines. A fault in any share,
// or an edge that take refuses, fails all ranks, and what they took is then void.
func Read(ctx context.Context, in Input, threads int, take func(u, v int32, cost float64) error) (Summary, error) {
	r := &reader{take: take}
	var failure error
	r.layout, failure = readLayout(io.NewSectionReader(in.File, 0, in.Size), in.Format)
	lines := 0
	if failure == nil {
		lines, failure = r.scan(ctx, in, threads, edgescan.Sink{Run: r.run, Line: r.line})
	}
	if _, err := r.settle(ctx, in, lines, cmp.Or(failure, r.refused)); err != nil {
		return Summary{}, err
	}
	sums := []int64{r.tilt, r.listed}
	err := cluster.Sum(ctx, cluster.From(ctx), sums)
	whole := Summary{Vertices: r.vertices, Mirrored: sums[0] == 0}
	if warning := build.CutShort(int(r.promised), int(sums[1])); warning != "" {
		whole.Warnings = []string{warning}
	}
	return whole, err
}

// scan hands this rank's lines to the sink, numbered from 1, and counts them.
func (l layout) scan(ctx context.Context, in Input, threads int, sink edgescan.Sink) (count int, err error) {
	comm := cluster.From(ctx)
	from, errFrom := l.cut(in.File, in.Size, comm.Rank(), comm.Size())
	to, errTo := l.cut(in.File, in.Size, comm.Rank()+1, comm.Size())
	if err := cmp.Or(errFrom, errTo); err != nil {
		return 0, err
	}
	lines := text.NewLines(io.NewSectionReader(in.File, from, to-from))
	err = l.syntax.Stream(lines, threads, edgescan.Sink{
		Run:  func(run edgescan.Run, first int) bool { return ctx.Err() == nil && sink.Run(run, first) },
		Line: func(line []byte, number int) error { return cmp.Or(ctx.Err(), sink.Line(line, number)) },
	})
	return lines.Number, err
}

// settle fails all ranks if the scan of one has. It returns how many lines of the file
// come before this rank's.
func (l layout) settle(ctx context.Context, in Input, lines int, failure error) (before int, err error) {
	comm := cluster.From(ctx)
	counts, err := cluster.Gather(ctx, comm, lines)
	if err != nil {
		return 0, err
	}
	before = l.lines
	for _, n := range counts[:comm.Rank()] {
		before += n
	}
	if bad, ok := errors.AsType[*text.Error](failure); ok && bad.Line > 0 {
		// Only the lowest rank's fault is shown, and all before it read to their ends.
		failure = fmt.Errorf("%s: line %d: %w", in.Name, before+bad.Line, failure)
	} else if failure != nil {
		failure = fmt.Errorf("%s: %w", in.Name, failure)
	}
	return before, cluster.Agree(ctx, comm, failure)
}

// run takes plain lines, unless one has a fault, which is for line to find again.
func (r *reader) run(run edgescan.Run, _ int) bool {
	for i, u := range run.U {
		if err := r.add(int64(u), int64(run.V[i]), float64(run.Units[i])/math.Pow10(int(run.Places[i]))); err != nil {
			r.refused = err
			return false
		}
	}
	return true
}

func (r *reader) line(line []byte, number int) error {
	line = bytes.TrimSpace(line)
	if len(line) == 0 || line[0] == '#' || r.dimacs() && bytes.ContainsAny(line[:1], "cC") {
		return nil
	}
	cells := split(line, r.syntax.Sep)
	if r.dimacs() {
		if tag := string(cells[0]); len(tag) == 1 && bytes.ContainsAny(cells[0], "nvdx") {
			return nil // about vertices, and of no use in counting
		} else if tag != "e" && tag != "a" {
			return text.Errorf(number, "a line starts with e, a, n or c, not with %s", text.Show(tag))
		}
		cells = cells[1:]
	}
	if len(cells) < 2 || len(cells) > 3 || !r.dimacs() && len(cells) != r.syntax.Fields {
		return text.Errorf(number, "%s has too few or too many fields for an edge of this file", text.Show(line))
	}
	var ends [2]int64
	for k := range ends {
		var ok bool
		ends[k], ok = text.Whole(cells[k])
		if !ok || ends[k] > math.MaxInt32 {
			return text.Errorf(number, "%s is not the number of a vertex, which a split file needs", text.Show(cells[k]))
		}
	}
	cost := 1.0
	if len(cells) == 3 {
		d, err := decimal.Parse(cells[2])
		if err != nil {
			return text.Errorf(number, "the cost %s: %v", text.Show(cells[2]), err)
		}
		cost = d.Float64()
		if d.Sign() != 0 && (math.Abs(cost) < 1e-300 || math.Abs(cost) > 1e300) {
			return text.Errorf(number, "the cost %s is beyond the floats that a split file is read as", text.Show(cells[2]))
		}
	}
	if err := r.add(ends[0], ends[1], cost); err != nil {
		return text.Errorf(number, "%v", err)
	}
	return nil
}

func (r *reader) add(u, v int64, cost float64) error {
	if r.dimacs() && (min(u, v) < 1 || max(u, v) > r.vertices) {
		return fmt.Errorf("edge %d-%d: the header allows the vertices 1 to %d", u, v, r.vertices)
	}
	r.listed++
	r.tilt += tiltOf(u, v, int64(math.Float64bits(cost)))
	return r.take(int32(u), int32(v), cost)
}

func tiltOf(u, v, cost int64) int64 {
	salt := scramble(cost)
	return scramble((u<<32|v)^salt) - scramble((v<<32|u)^salt)
}

func scramble(x int64) int64 {
	h := uint64(x)
	for range 3 {
		h = (h ^ h>>32) * 0xd6e8feb86659fd93
	}
	return int64(h ^ h>>32)
}
