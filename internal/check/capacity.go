package check

import (
	"context"
	"math/big"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/rules"
)

// checkDuals checks that the layers prove the pairs, which cost total units, the best. Let
// no other pair have negative slack. Adding up the slacks of a rival's pairs then shows that
// it costs at least
//
//	Σ room·Y − Σ Z·(|B|−1) + Σ the negative slacks − its empty places · the highest Y.
//
// Under Any the price of an empty place stands for the highest Y, and none may exceed it.
func (c *goalCheck) checkDuals(ctx context.Context, pairs []Pair, total *big.Int, rivals rules.Rules) error {
	g := gauge{duals: new(duals)}
	if err := g.read(ctx, c.in.N, c.proof); err != nil {
		return err
	}
	if slices.ContainsFunc(g.layers, func(l layer) bool { return len(l.size) > 0 }) && slices.Max(c.room) > 1 {
		return Flaw("its blossoms say nothing of vertices that may be in several pairs")
	}
	for i := range g.layers {
		g.add(&g.layers[i], g.layers[i].value, 1)
	}
	bound, empty := new(big.Int).Set(&g.sum), -2*int64(len(pairs))
	var top *big.Int
	for v, room := range c.room {
		y := g.dualOf(v)
		if room > 0 && (top == nil || y.Cmp(top) > 0) {
			top = new(big.Int).Set(y)
		}
		bound.Add(bound, y.Mul(y, big.NewInt(int64(room)-1)))
		empty += int64(room)
	}
	var exempt, others []Pair
	for _, p := range pairs {
		p.Cost.BigUnits(&g.sum, c.in.Exp())
		if g.wideSlack(p.U, p.V) < 0 {
			bound, exempt = bound.Add(bound, &g.sum), append(exempt, p)
		} else {
			others = append(others, p)
		}
	}
	// From here on, numbers count quarters of the duals' finest unit.
	price := new(big.Int).Lsh(c.ceiling, g.fine)
	switch {
	case top == nil:
	case c.proof.Problem.Match != dual.Any:
		price.Lsh(top, 2)
	case top.Lsh(top, 2).Cmp(price) > 0:
		return Flaw("a vertex's dual exceeds the price of leaving it out, so the duals do not bound matchings of every size")
	}
	bound.Sub(bound.Lsh(bound, 2), price.Mul(price, big.NewInt(empty)))
	proven := c.signed(decimal.FromBinary(bound, -int(g.fine)-2, c.in.Exp()))
	if cost := c.signed(decimal.FromBig(total, c.in.Exp())); proven.Cmp(cost) != 0 {
		return flawf("the matching costs %v, but the duals prove only the bound %v", cost, proven)
	}
	return c.checkSlacks(ctx, g.duals, rivals, exempt, others)
}

// dualOf returns the sum of the layers at v, in g.sum.
func (g *gauge) dualOf(v int) *big.Int {
	g.sum.SetInt64(0)
	for i := range g.layers {
		g.add(&g.layers[i], int128{}.plus(g.layers[i].y[v], 1), 1)
	}
	return &g.sum
}

// checkSlacks checks that no pair that a rival may make has negative slack, but for the
// exempt ones. The scans of points test themselves on a matching among the samples.
func (c *goalCheck) checkSlacks(ctx context.Context, d *duals, rivals rules.Rules, exempt, samples []Pair) (err error) {
	rivals.Avoid = slices.Clip(rivals.Avoid)
	for _, p := range exempt {
		rivals.Avoid = append(rivals.Avoid, [2]int32{p.U, p.V})
	}
	if slices.Contains(c.room, 0) { // such a vertex is a stratum of its own
		alone := rules.Category{Labels: make([]string, c.in.N)}
		for v, room := range c.room {
			if room == 0 {
				alone.Labels[v] = strconv.Itoa(v)
			}
		}
		rivals.Exact = append(slices.Clip(rivals.Exact), alone)
	}
	in, mate := c.under(rivals), slices.Repeat([]int32{-1}, c.in.N)
	d.rules = newReferee(in)
	switch {
	case in.Points != nil:
		for _, p := range samples {
			if mate[p.U] < 0 && mate[p.V] < 0 {
				mate[p.U], mate[p.V] = p.V, p.U
			}
		}
		_, err = checkPoints(ctx, in, mate, d, c.threads)
	case in.Matrix != nil:
		_, err = new(matrixScan).check(ctx, in, mate, d, c.threads)
	default:
		_, err = new(edgeScan).check(ctx, in, mate, d, c.threads)
	}
	return err
}

// checkGadget checks that the proof's mates and layers are the best for the graph of the
// gadget, at the cost that the pairs have there. Every rival is a matching of that graph
// too, if its pairs outside the gadget join seats directly. So the duals of the seats, with
// their blossoms, must leave each of those pairs slack.
func (c *goalCheck) checkGadget(ctx context.Context, pairs []Pair, total *big.Int, rivals rules.Rules) error {
	listed, err := c.findPairs(ctx, c.Gadget.Pairs)
	if err != nil {
		return err
	}
	graph, bonus, err := c.buildGadget(listed)
	if err != nil {
		return err
	}
	gates := int64(graph.N - len(c.Gadget.Seats))
	inner := &dual.Proof{Problem: dual.Problem{Match: dual.Any}, Mate: c.proof.Mate, Layers: c.proof.Layers}
	if c.proof.Problem.Match != dual.Any {
		inner.Problem = dual.Problem{Match: dual.Exactly, Pairs: len(pairs) + int(gates/2)}
	}
	var checker Checker
	report, err := checker.Check(ctx, graph, inner, c.threads)
	if err != nil {
		return inGadget(err)
	}
	cost := new(big.Int).Lsh(total, 1)
	cost.Sub(cost, new(big.Int).Mul(c.ceiling, big.NewInt(int64(len(pairs)))))
	cost.Sub(cost, bonus.Mul(bonus, big.NewInt(gates)))
	if report.Cost.Cmp(decimal.FromBig(cost, 0)) != 0 {
		return flawf("in the gadget the matching costs %v, and the best %v", cost, report.Cost)
	}
	d := new(duals)
	outer := &dual.Proof{Problem: c.proof.Problem, Layers: c.highestSeats(&gauge{duals: &checker.duals})}
	if err := d.read(ctx, c.in.N, outer); err != nil {
		return err
	}
	if layers := checker.duals.layers; len(layers) == 1 && len(layers[0].size) > 0 {
		d.addBlossoms(c.blossomsOf(&layers[0]))
	}
	return c.checkSlacks(ctx, d, rivals, listed, nil)
}

// blossomsOf returns a layer with the blossoms of the gadget, and no Y. A vertex is in those
// that hold all its seats, so a pair shares no more than any two of its seats do.
func (c *goalCheck) blossomsOf(nodes *layer) layer {
	l := layer{
		shift: nodes.shift - 1, // the gadget's costs are doubled
		y:     make([]int64, c.in.N), in: slices.Repeat([]int32{-1}, c.in.N), size: make([]int32, len(nodes.size)),
		paths: nodes.paths, parent: nodes.parent, held: nodes.held, narrow: nodes.narrow,
	}
	seen := make([]bool, c.in.N)
	for seat, v := range c.Gadget.Seats {
		if seen[v] {
			l.in[v] = l.meet(l.in[v], nodes.in[seat])
		} else {
			l.in[v], seen[v] = nodes.in[seat], true
		}
	}
	for _, b := range l.in {
		if b >= 0 {
			l.size[b]++
		}
	}
	for b, parent := range l.parent {
		if parent >= 0 {
			l.size[parent] += l.size[b]
		}
	}
	return l
}

// addBlossoms adds a layer without Y to duals without blossoms. It makes one of the two if
// that is narrow, since the quick scans need that.
func (d *duals) addBlossoms(l layer) {
	tooLarge := func(held int128) bool { return held.lo > narrowLimit/2 }
	if d.narrow == nil || !l.narrow || l.shift != d.narrow.shift+1 || slices.ContainsFunc(l.held, tooLarge) {
		d.layers, d.narrow = append(d.layers, l), nil
		return
	}
	l.shift, l.y, l.held = d.narrow.shift, d.narrow.y, slices.Clone(l.held)
	for b := range l.held {
		l.held[b].lo *= 2
	}
	*d.narrow = l
}

func inGadget(err error) error {
	if flaw, ok := err.(Flaw); ok { //nolint:errorlint // The checker wraps none.
		return "in the gadget, " + flaw
	}
	return err
}

// maxGadgetEdges bounds the memory that a certificate can ask for. Solvers stop well below.
const maxGadgetEdges = 1 << 27

// buildGadget returns the graph that docs/certificates.md defines, and the bonus of a gate.
func (c *goalCheck) buildGadget(listed []Pair) (graph *instance.Instance, bonus *big.Int, err error) {
	seats := make([][]int32, c.in.N)
	for seat, v := range c.Gadget.Seats {
		if v < 0 || int(v) >= c.in.N {
			return nil, nil, Flaw("a seat is not of a vertex")
		}
		seats[v] = append(seats[v], int32(seat))
	}
	if !slices.EqualFunc(seats, c.room, func(s []int32, room int32) bool { return len(s) == int(room) }) {
		return nil, nil, Flaw("the seats do not agree with the capacities")
	}
	weights, size := make([]*big.Int, len(listed)), int64(0)
	bonus = new(big.Int)
	for i, p := range listed {
		w := c.units(p.Cost)
		weights[i], size = w.Sub(w.Lsh(w, 1), c.ceiling), size+int64(c.room[p.U])+int64(c.room[p.V])+1
		if w.Sign() < 0 && w.CmpAbs(bonus) > 0 {
			bonus.Abs(w)
		}
	}
	if size > maxGadgetEdges {
		return nil, nil, flawf("its gadget has more than %d edges", maxGadgetEdges)
	}
	bonus.Add(bonus, big.NewInt(1))
	graph = &instance.Instance{N: len(c.Gadget.Seats)}
	connect := func(these, those []int32, cost decimal.Decimal) {
		for _, a := range these {
			for _, b := range those {
				graph.U, graph.V = append(graph.U, a), append(graph.V, b)
				graph.Costs.Append(cost)
			}
		}
	}
	perGate := decimal.FromBig(bonus, 0).Neg()
	for i, p := range listed {
		w := decimal.FromBig(weights[i], 0)
		if c.room[p.U] <= 1 || c.room[p.V] <= 1 {
			connect(seats[p.U], seats[p.V], w)
			continue
		}
		first, second := []int32{int32(graph.N)}, []int32{int32(graph.N + 1)}
		graph.N += 2
		connect(first, seats[c.Gadget.Pairs[2*i]], w.Add(perGate))
		connect(second, seats[c.Gadget.Pairs[2*i+1]], perGate)
		connect(first, second, perGate.Add(perGate))
	}
	return graph, bonus, nil
}

// highestSeats returns layers that give each vertex half the highest dual of its seats, plus
// the price of an empty place. That undoes what the gadget did to the costs.
func (c *goalCheck) highestSeats(g *gauge) (layers []dual.Layer) {
	highest := make([]*big.Int, c.in.N)
	price := new(big.Int).Lsh(c.ceiling, g.fine)
	for seat, v := range c.Gadget.Seats {
		y := g.dualOf(seat)
		if y.Add(y.Lsh(y, 1), price); highest[v] == nil || y.Cmp(highest[v]) > 0 {
			highest[v] = new(big.Int).Set(y)
		}
	}
	const digitBits = 60 // as narrowLimit allows
	for shift, digit := -2-int(g.fine), new(big.Int); len(layers) == 0 || slices.ContainsFunc(highest, isNonzero); shift += digitBits {
		l := dual.Layer{Shift: shift, Y: make([]int64, c.in.N)}
		for v, y := range highest {
			if y != nil {
				y.QuoRem(y, big.NewInt(1<<digitBits), digit)
				l.Y[v] = digit.Int64()
			}
		}
		layers = append(layers, l)
	}
	return layers
}

func isNonzero(x *big.Int) bool { return x != nil && x.Sign() != 0 }
