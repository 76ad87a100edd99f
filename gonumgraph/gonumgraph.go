// Package gonumgraph solves and counts the matchings of a gonum graph.
//
// Results name vertices by gonum's node IDs. They depend only on the nodes, edges
// and weights, never on the order in which the graph yields them. For anything
// beyond [Solve] and [Count], use [Convert].
package gonumgraph

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/graph"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/partition"
)

// A Pair is two matched nodes, by their IDs, with U < V.
type Pair struct {
	U, V int64
	Cost dimer.Number
}

// A Witness is a [dimer.Witness] in node IDs.
type Witness struct {
	Remove        []int64
	OddComponents [][]int64
}

// A Result is a [dimer.Result] in node IDs.
type Result struct {
	Status    dimer.Status
	Pairs     []Pair // ordered by U
	Cost      dimer.Number
	Unmatched []int64
	Bound     *dimer.Number
	Witness   *Witness
	// Certificate holds for the graph that [Convert] returns.
	Certificate *dimer.Certificate
	Stats       dimer.Stats
}

// Solve is [dimer.Solve] with the weights of g as costs. As there, some errors come
// with a result.
func Solve(ctx context.Context, g graph.WeightedUndirected, opts dimer.Options) (*Result, error) {
	converted, ids, err := Convert(ctx, g)
	if err != nil {
		return nil, err
	}
	r, err := dimer.Solve(ctx, converted, opts)
	if r == nil {
		return nil, err
	}
	toIDs := func(vertices []int) (list []int64) {
		for _, v := range vertices {
			list = append(list, ids[v])
		}
		return list
	}
	out := &Result{Status: r.Status, Cost: r.Cost, Unmatched: toIDs(r.Unmatched), Bound: r.Bound, Certificate: r.Certificate, Stats: r.Stats}
	for _, p := range r.Pairs {
		out.Pairs = append(out.Pairs, Pair{ids[min(p.U, p.V)], ids[max(p.U, p.V)], p.Cost})
	}
	if r.Witness != nil {
		out.Witness = &Witness{Remove: toIDs(r.Witness.Remove)}
		for _, component := range r.Witness.OddComponents {
			out.Witness.OddComponents = append(out.Witness.OddComponents, toIDs(component))
		}
	}
	return out, err
}

// Count is [partition.Count] on g. The weights of g count only if opts has Weighted
// or a Temperature.
func Count(ctx context.Context, g graph.WeightedUndirected, opts partition.Options) (*partition.Result, error) {
	converted, _, err := Convert(ctx, g)
	if err != nil {
		return nil, err
	}
	return partition.Count(ctx, converted, opts)
}

// Convert copies g. Vertex v of the copy is the node ids[v], and is named by that
// number; the IDs ascend. Each weight becomes the shortest decimal that reads back
// as it. One that is not finite gives an error that matches [dimer.ErrInvalid].
// Self-loops are dropped, and each line of a weighted multigraph is an edge of its own.
func Convert(ctx context.Context, g graph.WeightedUndirected) (converted *dimer.Graph, ids []int64, err error) {
	if g == nil {
		return nil, nil, fmt.Errorf("%w: the graph is nil", dimer.ErrInvalid)
	}
	ids = sortedIDs(g.Nodes())
	names := make([]string, len(ids))
	converted = dimer.NewGraph(len(ids))
	for u, from := range ids {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		names[u] = strconv.FormatInt(from, 10)
		for _, to := range sortedIDs(g.From(from)) {
			v, found := slices.BinarySearch(ids, to)
			if !found {
				return nil, nil, fmt.Errorf("%w: node %d is joined to %d, which is no node", dimer.ErrInvalid, from, to)
			} else if v <= u {
				continue
			}
			for _, w := range weights(g, from, to) {
				if math.IsNaN(w) || math.IsInf(w, 0) {
					return nil, nil, fmt.Errorf("%w: the edge from node %d to %d has the weight %v", dimer.ErrInvalid, from, to, w)
				}
				converted.AddEdgeFloat(u, v, w)
			}
		}
	}
	converted.SetNames(names)
	return converted, ids, cmp.Or(converted.Err(), ctx.Err())
}

func sortedIDs(nodes graph.Nodes) (ids []int64) {
	for nodes != nil && nodes.Next() {
		ids = append(ids, nodes.Node().ID())
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// weights returns those of the edges between two nodes, ascending. A multigraph's
// own Weight would add them up, in an order that varies.
func weights(g graph.WeightedUndirected, from, to int64) (list []float64) {
	multi, ok := g.(graph.WeightedMultigraph)
	if !ok {
		w, _ := g.Weight(from, to)
		return []float64{w}
	}
	for lines := multi.WeightedLines(from, to); lines.Next(); {
		list = append(list, lines.WeightedLine().Weight())
	}
	slices.Sort(list)
	return list
}
