package shard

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
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/text"
)

// An arc is an edge as seen from u. One of log-weight −Inf only shows that u exists.
type arc struct {
	u, v      int32
	logWeight float64
}

// A reader collects the edges of one rank's lines.
type reader struct {
	layout
	opts  Options
	edges []arc
	// tilt sums a hash of each edge less that of its reverse. Over all ranks it is 0
	// if every edge is listed both ways, and otherwise but for a chance of 2^-64.
	tilt int64
}

// read reads this rank's share of the lines. A fault in any share fails all ranks.
func read(ctx context.Context, in Input, opts Options) (*reader, error) {
	comm := cluster.From(ctx)
	r := &reader{opts: opts}
	lines, failure := r.scan(ctx, in, comm)
	counts, err := cluster.Gather(ctx, comm, lines)
	if err != nil {
		return nil, err
	}
	if bad, ok := errors.AsType[*text.Error](failure); ok && bad.Line > 0 {
		// Only the lowest rank's fault is shown, and all before it read to their ends.
		line := r.lines + bad.Line
		for _, n := range counts[:comm.Rank()] {
			line += n
		}
		failure = fmt.Errorf("%s: line %d: %w", in.Name, line, failure)
	} else if failure != nil {
		failure = fmt.Errorf("%s: %w", in.Name, failure)
	}
	return r, cluster.Agree(ctx, comm, failure)
}

func (r *reader) scan(ctx context.Context, in Input, comm cluster.Comm) (count int, err error) {
	if r.layout, err = readLayout(io.NewSectionReader(in.File, 0, in.Size), in.Format); err != nil {
		return 0, err
	}
	from, errFrom := r.cut(in.File, in.Size, comm.Rank(), comm.Size())
	to, errTo := r.cut(in.File, in.Size, comm.Rank()+1, comm.Size())
	if err := cmp.Or(errFrom, errTo); err != nil {
		return 0, err
	}
	lines := text.NewLines(io.NewSectionReader(in.File, from, to-from))
	err = r.syntax.Stream(lines, r.opts.Threads, edgescan.Sink{
		Run:  func(run edgescan.Run, _ int) bool { return ctx.Err() == nil && r.run(run) },
		Line: func(line []byte, number int) error { return cmp.Or(ctx.Err(), r.line(line, number)) },
	})
	return lines.Number, err
}

// run takes plain lines, unless one has a fault, which is for line to find again.
func (r *reader) run(run edgescan.Run) bool {
	edges, tilt := len(r.edges), r.tilt
	for i, u := range run.U {
		if r.add(int64(u), int64(run.V[i]), float64(run.Units[i])/math.Pow10(int(run.Places[i]))) != nil {
			r.edges, r.tilt = r.edges[:edges], tilt
			return false
		}
	}
	return true
}

func (r *reader) line(line []byte, number int) error {
	if line = bytes.TrimSpace(line); len(line) == 0 || line[0] == '#' || r.dimacs() && bytes.ContainsAny(line[:1], "cC") {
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
		if ends[k], ok = text.Whole(cells[k]); !ok || ends[k] > math.MaxInt32 {
			return text.Errorf(number, "%s is not the number of a vertex, which a split file needs", text.Show(cells[k]))
		}
	}
	cost := 1.0
	if len(cells) == 3 {
		d, err := decimal.Parse(cells[2])
		if err != nil {
			return text.Errorf(number, "the cost %s: %v", text.Show(cells[2]), err)
		}
		if cost = d.Float64(); d.Sign() != 0 && (math.Abs(cost) < 1e-300 || math.Abs(cost) > 1e300) {
			return text.Errorf(number, "the cost %s is beyond the floats that a split file is read as", text.Show(cells[2]))
		}
	}
	if err := r.add(ends[0], ends[1], cost); err != nil {
		return text.Errorf(number, "%v", err)
	}
	return nil
}

func (r *reader) add(u, v int64, cost float64) error {
	var logWeight float64
	switch {
	case r.dimacs() && (min(u, v) < 1 || max(u, v) > r.vertices):
		return fmt.Errorf("edge %d-%d: the header allows the vertices 1 to %d", u, v, r.vertices)
	case u == v:
		logWeight = math.Inf(-1)
	case r.opts.Weighted && cost < 0:
		return fmt.Errorf("edge %d-%d has the negative weight %v; for costs, give a temperature instead", u, v, cost)
	case r.opts.Weighted:
		logWeight = math.Log(cost)
	case r.opts.Temperature > 0:
		if logWeight = -cost / r.opts.Temperature; math.Abs(logWeight) > 1e250 {
			return fmt.Errorf("edge %d-%d has the cost %v, which is too large for the temperature", u, v, cost)
		}
	}
	salt := scramble(int64(math.Float64bits(cost)))
	r.tilt += scramble((u<<32|v)^salt) - scramble((v<<32|u)^salt)
	r.edges = append(r.edges, arc{int32(u), int32(v), logWeight})
	return nil
}

func scramble(x int64) int64 {
	h := uint64(x)
	for range 3 {
		h = (h ^ h>>32) * 0xd6e8feb86659fd93
	}
	return int64(h ^ h>>32)
}
