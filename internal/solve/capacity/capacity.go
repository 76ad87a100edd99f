// Package capacity solves problems in which a vertex may be in several pairs, or an empty
// place has a price, on a list, a matrix or a point set.
//
// It solves a pool of candidate pairs, adds the pairs that the duals violate or that cross
// the cut which limits the size, and goes on until there are none (pool.go). Two sides
// go to package flow (sides.go). Any other graph becomes a plain one, by Tutte's gadget
// (gadget.go). Points with capacities on one side only are just repeated (repeat.go).
package capacity

import (
	"context"
	"errors"
	"math/big"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// A Problem asks for the best matching within capacities. Its Match is not Perfect.
type Problem struct {
	dual.Problem
	// Room is the capacity of each vertex.
	Room []int32
	// Ceiling is the price of an empty place, in quarters of a unit. It is 0 unless Match is Any.
	Ceiling *big.Int
	Threads int
	// Plain proves a problem without a goal.
	Plain func(context.Context, *instance.Instance, dual.Problem) (dual.Proof, error)
}

// quarters is the shift of the duals here. A price between two whole costs needs it.
const quarters = -2

// A solution is the best for the pool.
type solution struct {
	proof dual.Proof
	// No pair outside the pool may cost less than the duals of its ends, which count units
	// of 2^shift. They are nil if the proof is one of infeasibility.
	duals []big.Int
	shift int
	// The blossoms of a gadget lower that sum by the Z that the ends share, in units of 2^zShift.
	blossoms wide.Forest
	zShift   int
	// Nor may it join two different parts, unless one is inFull. Parts is nil if the size
	// needs no cut.
	parts []int32
}

// inFull is the part of the vertices in the Full of a cut.
const inFull = -1

// errTooWide reports a cost that package flow cannot hold.
var errTooWide = errors.New("a cost is too wide for the engine for two sides")

// Solve returns a proof, whose evidence lacks only the goal.
func Solve(ctx context.Context, in *instance.Instance, p Problem) (dual.Proof, error) {
	most := p.most(in.Left)
	switch {
	case p.Match == dual.Exactly && int64(p.Pairs) > most:
		return dual.Proof{Infeasible: true, Evidence: new(dual.Evidence)}, nil
	case p.suitsRepeats(in):
		return p.repeat(ctx, in)
	}
	pool, err := newPool(ctx, in, &p)
	if err != nil {
		return dual.Proof{}, err
	}
	if sides := pool.twoSides(); sides != nil {
		if proof, err := pool.refine(ctx, sides.solve); !errors.Is(err, errTooWide) {
			return proof, err
		}
	}
	return pool.refine(ctx, pool.solveGadget)
}

// most returns how many pairs the capacities alone allow.
func (p *Problem) most(left int) int64 {
	first, second := sum(p.Room[:left]), sum(p.Room[left:])
	if left > 0 {
		return min(first, second)
	}
	return second / 2
}

func sum(room []int32) (total int64) {
	for _, places := range room {
		total += int64(places)
	}
	return total
}

// seats lists each vertex once for each of its places, and says where those of each begin.
func (p *Problem) seats() (owner, first []int32) {
	for v, places := range p.Room {
		first = append(first, int32(len(owner)))
		for range places {
			owner = append(owner, int32(v))
		}
	}
	return owner, append(first, int32(len(owner)))
}

// PairsOf lists the pairs of a plain matching, as evidence has them.
func PairsOf(mate []int32) (pairs []int32) {
	for u, v := range mate {
		if u < int(v) {
			pairs = append(pairs, int32(u), v)
		}
	}
	return pairs
}

// layersOf cuts duals into as many layers as their size needs. It uses them up.
func layersOf(duals []big.Int, shift int) (layers []dual.Layer) {
	const bits = 60 // the most that the checker's quick arithmetic takes
	base, digit := big.NewInt(1<<bits), new(big.Int)
	for more := true; more; shift += bits {
		layer := dual.Layer{Shift: shift, Y: make([]int64, len(duals))}
		more = false
		for v := range duals {
			duals[v].QuoRem(&duals[v], base, digit)
			layer.Y[v], more = digit.Int64(), more || duals[v].Sign() != 0
		}
		layers = append(layers, layer)
	}
	return layers
}
