package rules

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// Strata lists the vertices of each stratum in order, or returns nil if there is no category.
func (f *Filter) Strata() (strata [][]int32) {
	if !f.strata {
		return nil
	}
	for v, b := range f.Bands[0] {
		if int(b.Rank) == len(strata) {
			strata = append(strata, nil)
		}
		strata[b.Rank] = append(strata[b.Rank], int32(v))
	}
	return strata
}

// Among returns the filter for some vertices, given in order, each numbered by its place
// among them. It leaves out the bands that hold them all.
func (f *Filter) Among(vertices []int32) *Filter {
	part := &Filter{least: f.least, most: f.most}
	for _, bands := range f.Bands {
		kept, binds := make([]Band, len(vertices)), false
		low, high := bands[vertices[0]].Rank, bands[vertices[0]].Rank
		for i, v := range vertices {
			kept[i] = bands[v]
			low, high = min(low, kept[i].Rank), max(high, kept[i].Rank)
			binds = binds || !kept[i].Holds(low) || !kept[i].Holds(high)
		}
		if binds {
			part.Bands = append(part.Bands, kept)
		}
	}
	avoided := graph.Graph{N: len(vertices)}
	for i, u := range vertices {
		for _, v := range f.Avoided(u) {
			if j, found := slices.BinarySearch(vertices, v); found && j > i {
				avoided.Add(int32(i), int32(j), 0)
			}
		}
	}
	part.avoid(&avoided)
	return part
}

// Split parts the rules that do not look at costs: the bands that rise along an order of all
// vertices, the other bands, and the pairs to avoid.
func (f *Filter) Split(order []int32) (along *Filter, across [][]Band, avoiding *Filter) {
	along = new(Filter)
	for _, bands := range f.Bands {
		rises := true
		for k := 1; k < len(order) && rises; k++ {
			a, b := bands[order[k-1]], bands[order[k]]
			rises = a.Low <= b.Low && a.High <= b.High
		}
		if rises {
			along.Bands = append(along.Bands, bands)
		} else {
			across = append(across, bands)
		}
	}
	return along, across, &Filter{avoided: f.avoided}
}

// AllowsAll reports whether f has no rule.
func (f *Filter) AllowsAll() bool {
	return f.least == nil && f.most == nil && f.Bands == nil && f.avoided.Start == nil
}
