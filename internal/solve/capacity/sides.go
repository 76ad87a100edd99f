package capacity

import (
	"context"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/solve/flow"
)

// A twoSides solves the pool by package flow, which goes on from its last duals.
type twoSides struct {
	*pool
	engine   *flow.Engine
	inserted int   // of the pairs
	places   int64 // of the rows
}

// twoSides returns nil unless package flow suits the problem. It is slow to leave places
// empty, since each search then meets all the rows that do. So that is for the gadget while
// the capacities keep it small.
func (pl *pool) twoSides() *twoSides {
	t := &twoSides{pool: pl}
	for _, v := range pl.rows {
		t.places += int64(pl.Room[v])
	}
	forgone := t.places - int64(pl.Pairs)
	partial := pl.Match == dual.Exactly && forgone > 0
	if pl.isRow == nil || partial && (slices.Max(pl.Room) <= mostCopies || t.places > maxGadgetEdges) || pl.Ceiling.BitLen() > flow.CostBits {
		return nil
	}
	t.engine = flow.New(pl.Room, pl.isRow, pl.Ceiling)
	if partial {
		t.engine.Forgo(int32(forgone))
	}
	return t
}

func (t *twoSides) solve(ctx context.Context) (s *solution, err error) {
	var cost big.Int
	for _, p := range t.pairs[t.inserted:] {
		if cost.Lsh(p.cost, -quarters).BitLen() > flow.CostBits {
			return nil, errTooWide
		}
		t.engine.Insert(p.row, p.other, &cost)
	}
	t.inserted = len(t.pairs)
	var cover []bool
	if t.Match == dual.Any {
		err = t.engine.Run(ctx)
	} else {
		cover, err = t.engine.Fill(ctx)
	}
	if err != nil {
		return nil, err
	}
	e := new(dual.Evidence)
	s = &solution{proof: dual.Proof{Evidence: e}, shift: quarters}
	for i, p := range t.pairs {
		if t.engine.Chosen(i) {
			e.Pairs = append(e.Pairs, p.row, p.other)
		}
	}
	s.proof.Infeasible = t.Match == dual.Exactly && len(e.Pairs)/2 < t.Pairs
	if s.proof.Infeasible || t.Match == dual.Maximum {
		s.parts = t.cutOf(cover[:t.in.N], e.Pairs, &e.Size)
	}
	if s.proof.Infeasible {
		e.Pairs = nil
		return s, nil
	}
	filled := t.Match == dual.Exactly || t.Match == dual.Maximum && int64(len(e.Pairs)/2) == t.places
	s.duals, s.proof.Layers = t.duals(filled), layersOf(t.duals(filled), quarters)
	return s, nil
}

// cutOf writes the cut that a cover gives, and returns the parts that it leaves. A column
// that serves only rows outside the cover counts the same if it is full, and users would
// expect to see it there.
func (t *twoSides) cutOf(cover []bool, pairs []int32, cut *dual.Cut) []int32 {
	parts, serves := make([]int32, len(cover)), make([]int32, len(cover))
	for pair := range slices.Chunk(pairs, 2) {
		if !cover[pair[0]] {
			serves[pair[1]]++
		}
	}
	for v, full := range cover {
		if full || serves[v] == t.Room[v] {
			parts[v], cut.Full = inFull, append(cut.Full, int32(v))
		} else {
			parts[v], cut.Spare = int32(v), append(cut.Spare, int32(v))
		}
	}
	return parts
}

// duals returns those of the engine. Once the rows have their pairs the ceiling has done its
// work, so it is taken out of them again, which keeps them small.
func (t *twoSides) duals(filled bool) []big.Int {
	duals := make([]big.Int, t.in.N)
	var top [2]*big.Int // of the columns, and of the rows
	side := func(v int) int {
		if t.isRow[v] {
			return 1
		}
		return 0
	}
	for v := range duals {
		t.engine.Dual(&duals[v], v)
		if k := side(v); t.Room[v] > 0 && (top[k] == nil || top[k].Cmp(&duals[v]) < 0) {
			top[k] = &duals[v]
		}
	}
	if !filled || top[0] == nil || top[1] == nil {
		return duals
	}
	by := new(big.Int).Sub(top[0], top[1])
	by.Rsh(by, 1)
	moves := [2]*big.Int{new(big.Int).Neg(by), by}
	for v := range duals {
		duals[v].Add(&duals[v], moves[side(v)])
	}
	return duals
}
