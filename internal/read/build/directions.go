package build

import (
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/text"
)

// JoinsDirections reports whether u-v and v-u are two arcs that make one edge. Then
// a reader keeps every arc, and [Parser.JoinDirections] comes after it.
func (o Options) JoinsDirections() bool { return o.Combine != "" || o.Mutual }

// JoinDirections applies --combine and --mutual. There must be no loop.
func (p *Parser) JoinDirections() error {
	in := &p.In
	switch {
	case in.Points != nil || p.Format == Graph6:
		return text.Errorf(0, "--combine and --mutual apply to a list of edges or a square matrix, but this file gives no directions")
	case p.Opts.Bipartite || in.Left > 0:
		return text.Errorf(0, "--combine and --mutual apply to the two directions within one side, but this graph has two sides")
	}
	dropped, oneWay := make([]bool, len(in.U)), 0
	for order := byEnds(in); len(order) > 0; {
		arcs := order[:countSameEnds(in, order)]
		order = order[len(arcs):]
		bothWays := in.U[arcs[0]] != in.U[arcs[len(arcs)-1]]
		if bothWays {
			if err := p.joinPair(arcs, dropped); err != nil {
				return err
			}
		} else if p.Opts.Mutual {
			oneWay++
			for _, e := range arcs {
				dropped[e] = true
			}
		}
	}
	p.Keep(func(e int) bool { return !dropped[e] })
	if oneWay > 0 {
		p.Note("left out %s given in one direction only", text.Plural(oneWay, "pair"))
	}
	return nil
}

// addArcs adds every entry of a square matrix but its diagonal. A table that holds one
// triangle gives each pair one way, while other formats declare it to stand for both.
func (m *gridGraph) addArcs() error {
	oneWay := m.Triangle && m.Format == DenseMatrix
	for i := range m.Rows {
		if err := m.Ctx.Err(); err != nil {
			return err
		}
		for j := range m.Cols {
			k := m.Index(i, j)
			if i == j || oneWay && j < i || !m.isEdge(k) {
				continue
			}
			if err := m.addCell(i, j, k); err != nil {
				return err
			}
		}
	}
	return nil
}

// countSameEnds counts the edges at the start of a list that join the same two vertices.
func countSameEnds(in *instance.Instance, edges []int32) int {
	n := 1
	for n < len(edges) && sameEnds(in, edges[0], edges[n]) {
		n++
	}
	return n
}

// joinPair makes one edge of the arcs between two vertices, which go both ways.
func (p *Parser) joinPair(arcs []int32, dropped []bool) error {
	in := &p.In
	e, f := int(min(arcs[0], arcs[1])), int(max(arcs[0], arcs[1]))
	a, b := in.Costs.At(e), in.Costs.At(f)
	switch {
	case len(arcs) > 2 && p.Opts.Combine != "":
		return text.Errorf(p.LineOf.At(int(slices.Max(arcs))), "%s and %s are joined %d times, but --combine takes one cost for each direction: remove the others",
			text.Show(in.Name(int(in.U[e]))), text.Show(in.Name(int(in.V[e]))), len(arcs))
	case len(arcs) > 2:
		p.Note("a pair that is given more than once in a direction stays as parallel edges")
	case p.Opts.Combine != "":
		in.Costs.Set(e, combine(p.Opts.Combine, a, b))
		dropped[f] = true
	case a.Cmp(b) == 0 || p.Opts.CostsUnused:
		dropped[f] = true
	default:
		p.Warn("the two directions of a pair differ in cost, and are read as parallel edges: to make one cost of them, say --combine sum (or mean, min or max)")
	}
	return nil
}

func combine(how string, a, b decimal.Decimal) decimal.Decimal {
	switch sum := a.Add(b); {
	case how == "sum":
		return sum
	case how == "mean":
		units := sum.BigUnits(new(big.Int), sum.Exp())
		return decimal.FromBig(units.Mul(units, big.NewInt(5)), sum.Exp()-1)
	case (a.Cmp(b) < 0) == (how == "min"):
		return a
	}
	return b
}

// Directions counts what became of some pairs in a list of edges.
type Directions struct {
	OneWay, BothWays int
	Unequal          int // of BothWays, at two costs
	Repeated         int // given twice in one direction
}

// ProbeDirections looks up the pairs of a thousand evenly spaced edges, or of all
// in a short list, in one pass that does little more than test a bit for each edge.
func ProbeDirections(in *instance.Instance) (d Directions) {
	const (
		probes = 1 << 10
		bits   = 18 // 32 KiB, which the first cache holds, and 1 edge in 256 passes by chance
	)
	type seen struct {
		arcs [2]int
		last [2]int32
	}
	key := func(e int) uint64 { return uint64(min(in.U[e], in.V[e]))<<32 | uint64(max(in.U[e], in.V[e])) }
	bit := func(key uint64) uint64 { return key * 0x9e3779b97f4a7c15 >> (64 - bits) }
	filter, pairs := make([]uint64, 1<<bits/64), map[uint64]*seen{}
	for e := 0; e < len(in.U); e += len(in.U)/probes + 1 {
		pairs[key(e)] = new(seen)
		filter[bit(key(e))/64] |= 1 << (bit(key(e)) % 64)
	}
	for e := range in.U {
		if k := key(e); filter[bit(k)/64]>>(bit(k)%64)&1 != 0 && pairs[k] != nil {
			way := 0
			if in.U[e] > in.V[e] {
				way = 1
			}
			pairs[k].arcs[way]++
			pairs[k].last[way] = int32(e)
		}
	}
	for _, s := range pairs {
		switch {
		case max(s.arcs[0], s.arcs[1]) > 1:
			d.Repeated++
		case min(s.arcs[0], s.arcs[1]) == 0:
			d.OneWay++
		case compareCosts(in, s.last[0], s.last[1]) != 0:
			d.Unequal++
			fallthrough
		default:
			d.BothWays++
		}
	}
	return d
}
