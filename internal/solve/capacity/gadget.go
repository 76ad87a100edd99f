package capacity

import (
	"context"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// maxGadgetEdges bounds the graph of a gadget, which then takes about 4 GB to solve.
const maxGadgetEdges = 50_000_000

// A gadget is the pool as a plain graph. A vertex has a seat for each of its places. A
// pair with an end of capacity 1 joins their seats. Any other could then be made twice,
// so it gets two gates, each joined to the other and to the seats of one end:
//
//	seats of u ── gate ── gate ── seats of v
//
// The pair is made if both gates take a seat. A bonus for each gate covered makes the best
// matching cover them all. Costs are in halves of a unit, less the price of two places.
type gadget struct {
	*pool
	plain        instance.Instance
	owner, first []int32 // per seat, and per vertex
	gated        []pair
}

func (pl *pool) hasGates(p pair) bool { return min(pl.Room[p.row], pl.Room[p.other]) > 1 }

func (pl *pool) weight(p pair) *big.Int {
	w := new(big.Int).Lsh(p.cost, 1)
	return w.Sub(w, pl.Ceiling)
}

func (pl *pool) newGadget() (*gadget, error) {
	g, bonus, size := &gadget{pool: pl}, new(big.Int), sum(pl.Room)
	for _, p := range pl.pairs {
		size += int64(pl.Room[p.row]) + int64(pl.Room[p.other])
		if w := pl.weight(p); w.Neg(w).Cmp(bonus) > 0 {
			bonus = w
		}
	}
	if size > maxGadgetEdges {
		return nil, fault.Limit("these capacities make a graph of more than %d edges to solve", maxGadgetEdges)
	}
	bonus.Add(bonus, big.NewInt(1))
	g.owner, g.first = pl.seats()
	g.plain.N = len(g.owner)
	covered := decimal.FromBig(bonus, 0).Neg()
	for _, p := range pl.pairs {
		cost := decimal.FromBig(pl.weight(p), 0)
		if !pl.hasGates(p) {
			for seat := g.first[p.row]; seat < g.first[p.row+1]; seat++ {
				g.join(seat, g.first[p.other], g.first[p.other+1], cost)
			}
			continue
		}
		gate := int32(g.plain.N)
		g.plain.N, g.gated = g.plain.N+2, append(g.gated, p)
		g.join(gate, g.first[p.row], g.first[p.row+1], cost.Add(covered))
		g.join(gate+1, g.first[p.other], g.first[p.other+1], covered)
		g.join(gate, gate+1, gate+2, covered.Add(covered))
	}
	return g, nil
}

// join adds an edge from u to each of a range of nodes.
func (g *gadget) join(u, from, to int32, cost decimal.Decimal) {
	for v := from; v < to; v++ {
		g.plain.U, g.plain.V = append(g.plain.U, u), append(g.plain.V, v)
		g.plain.Costs.Append(cost)
	}
}

func (pl *pool) solveGadget(ctx context.Context) (*solution, error) {
	g, err := pl.newGadget()
	if err != nil {
		return nil, err
	}
	problem := dual.Problem{Match: pl.Match}
	if pl.Match == dual.Exactly {
		problem.Pairs = pl.Pairs + len(g.gated)
	}
	if pl.Match == dual.Exactly && 2*problem.Pairs == g.plain.N {
		problem = dual.Problem{Match: dual.Perfect} // which is the quickest
	}
	inner, err := pl.Plain(ctx, &g.plain, problem)
	if err != nil {
		return nil, err
	}
	e := new(dual.Evidence)
	s := &solution{proof: dual.Proof{Infeasible: inner.Infeasible, Evidence: e}}
	if !inner.Infeasible {
		e.Pairs = g.pairsOf(inner.Mate)
		s.duals, s.shift = g.duals(inner.Layers)
		// The duals of a cluster with an odd number of places rise until it reaches another, and
		// only its blossom shows that the pairs within it are not wanted.
		if len(inner.Layers) == 1 {
			s.blossoms.Reset(&inner.Layers[0])
			s.blossoms.Group(g.first)
			s.zShift = inner.Layers[0].Shift // twice Z, in halves of a unit
		}
		g.keep(&inner, &s.proof)
	}
	if inner.Infeasible || pl.Match == dual.Maximum && int64(len(e.Pairs)/2) < pl.most(pl.in.Left) {
		s.parts = g.cut(inner.Barrier, &e.Size)
	}
	return s, nil
}

func (g *gadget) pairsOf(mate []int32) (pairs []int32) {
	seats := len(g.owner)
	for a, b := range mate[:seats] {
		if a < int(b) && int(b) < seats {
			pairs = append(pairs, g.owner[a], g.owner[b])
		}
	}
	for i, p := range g.gated {
		if int(mate[seats+2*i]) < seats {
			pairs = append(pairs, p.row, p.other)
		}
	}
	return pairs
}

// duals returns the highest dual among the seats of each vertex, in the scale of the pool.
func (g *gadget) duals(layers []dual.Layer) (duals []big.Int, shift int) {
	shift = quarters
	for _, l := range layers {
		shift = min(shift, l.Shift-1)
	}
	duals = make([]big.Int, g.in.N)
	var y, term big.Int
	for seat, v := range g.owner {
		y.Lsh(g.Ceiling, uint(quarters-shift))
		for _, l := range layers {
			y.Add(&y, term.Lsh(term.SetInt64(l.Y[seat]), uint(l.Shift-1-shift)))
		}
		if int32(seat) == g.first[v] || y.Cmp(&duals[v]) > 0 {
			duals[v].Set(&y)
		}
	}
	return duals, shift
}

// keep moves the proof of the gadget into that of the pool. If each vertex has one seat,
// its duals serve for the graph itself, and the gadget need not be kept.
func (g *gadget) keep(inner, proof *dual.Proof) {
	proof.Layers = inner.Layers
	if slices.ContainsFunc(g.Room, func(places int32) bool { return places != 1 }) {
		proof.Mate, proof.Evidence.Gadget = inner.Mate, &dual.Gadget{Seats: g.owner}
		for _, p := range g.pairs {
			proof.Evidence.Gadget.Pairs = append(proof.Evidence.Gadget.Pairs, p.row, p.other)
		}
		return
	}
	for i := range proof.Layers {
		proof.Layers[i].Shift--
	}
	const small = 59 // bits: such a ceiling and an engine's dual fit one layer
	if len(proof.Layers) == 1 && proof.Layers[0].Shift == quarters && g.Ceiling.BitLen() <= small {
		for v := range proof.Layers[0].Y {
			proof.Layers[0].Y[v] += g.Ceiling.Int64()
		}
		return
	}
	ceilings := make([]big.Int, g.in.N)
	for v := range ceilings {
		ceilings[v].Set(g.Ceiling)
	}
	proof.Layers = append(proof.Layers, layersOf(ceilings, quarters)...)
}

// cut writes the cut that a barrier of the gadget gives, and returns the parts that it
// leaves. A vertex is full if its seats are in the barrier, and spare if their neighbours are.
func (g *gadget) cut(barrier []int32, cut *dual.Cut) []int32 {
	removed, joined := make([]bool, g.plain.N), make([]bool, g.plain.N)
	for _, node := range barrier {
		removed[node] = true
	}
	for e, a := range g.plain.U {
		if b := g.plain.V[e]; !removed[a] && !removed[b] {
			joined[a], joined[b] = true, true
		}
	}
	parts, level := make([]int32, g.in.N), make([]int32, g.in.N) // a search passes only level 0
	for v := range int32(g.in.N) {
		switch {
		case g.Room[v] == 0 || removed[g.first[v]]:
			parts[v], level[v], cut.Full = inFull, 1, append(cut.Full, v)
		case !joined[g.first[v]]:
			parts[v], level[v], cut.Spare = v, 1, append(cut.Spare, v)
		}
	}
	pooled := graph.Graph{N: g.in.N}
	for _, p := range g.pairs {
		pooled.U, pooled.V = append(pooled.U, p.row), append(pooled.V, p.other)
	}
	edges := pooled.Adjacency()
	for root := range int32(g.in.N) {
		if level[root] == 0 {
			for _, v := range edges.Search(root, level, nil) {
				parts[v] = root
			}
		}
	}
	return parts
}
