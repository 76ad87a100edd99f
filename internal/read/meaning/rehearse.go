package meaning

import (
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
)

// survives reports whether the cells can be read as r has them, as far as the sample
// shows. A table that the sample holds whole is read in that way, and thrown away.
func (v *verdict) survives(r *reading) bool {
	if !v.Whole {
		values := r.columnsOf(cost, entry, axis)
		return !slices.ContainsFunc(values[:min(len(values), enough)], func(j int) bool { return j != v.dictionaries && r.col(j).texts > 0 })
	}
	trial, cells := *v.sheet, *v.Table
	cells.Numbers = v.numbers
	trial.Parser = &build.Parser{Ctx: v.Ctx, Opts: v.opts, AsNumbers: v.AsNumbers, Format: r.kind}
	trial.Table, trial.rehearsing = &cells, true
	if v.AsNumbers {
		_, err := trial.readGrid(r)
		return err == nil
	}
	return trial.readGraph(r) == nil && (!v.opts.JoinsDirections() || trial.JoinDirections() == nil)
}

// each visits every row of the body: in the text, or for a rehearsal in the sample.
func (s *sheet) each(r *reading, visit table.Visitor) error {
	if !s.rehearsing {
		return s.Each(r.from(), visit)
	}
	return s.Replay(r.body, visit)
}
