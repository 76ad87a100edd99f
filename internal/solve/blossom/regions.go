package blossom

import (
	"math/bits"
	"slices"
)

// regionSize is large enough that few vertices lie on a border, and small enough
// that a region stays in the caches: its vertices take 2 MB.
const regionSize = 1 << 15

// fetchAhead is a few times the misses that a processor can have in flight.
const fetchAhead = 64

// A region is a range of vertices, most of whose neighbours lie in it too.
type region struct{ from, to int32 }

func (s *state) regions() int { return max(1, (len(s.vertices)+regionSize-1)/regionSize) }

func (s *state) region(i int) region { return s.group(0, i) }

// Regions are the groups of tier 0, and those of each tier above join four of the last.
const tierBits = 2

func (s *state) groups(tier uint8) int { return 1 + (s.regions()-1)>>(tierBits*tier) }

func (s *state) group(tier uint8, i int) region {
	size := regionSize << (tierBits * tier)
	return region{int32(i * size), int32(min(len(s.vertices), (i+1)*size))}
}

// tierOf returns the lowest tier at which vertices are in one group, given the bits in
// which their numbers differ.
func tierOf(differing int32) uint8 {
	return uint8((bits.Len32(uint32(differing/regionSize)) + tierBits - 1) / tierBits)
}

// isLocal reports whether the caller's order leaves few vertices on a border, as that of
// a lattice does. Balls leave 1 in 30 in the plane.
func (e *Engine) isLocal() bool {
	const sample, share = 1009, 8 // the sample is prime, so as to fall in step with no lattice
	borders := 0
	for i := range sample {
		v := int32(int64(i) * int64(len(e.vertices)) / sample)
		if slices.ContainsFunc(e.arcs[e.starts[v]:e.starts[v+1]], func(a arc) bool { return tierOf(a.to^v) > 0 }) {
			borders++
		}
	}
	return borders*share < sample
}

// renumber fills one region after another with a breadth-first ball. Each grows from a
// vertex that an earlier ball left unscanned, in the smallest group that has one, so that
// groups are round too. It gives up, and reports false, on a graph whose balls are mostly border.
func (e *Engine) renumber() bool {
	n, starts := len(e.vertices), e.starts
	names, seen := resize(e.names, n+1), make([]uint64, n/64+1)
	waiting := make([]fifo[int32], 1+tierOf(int32(n))) // by the tier of the group that left them
	for root, next, count, fetched := 0, 0, 0, 0; count < n; {
		var v int32
		if next < count {
			// Loads in a row overlap their cache misses; those of the scan do not.
			if next >= fetched {
				fetched = min(count, next+fetchAhead)
				for _, w := range names[next:fetched] {
					e.sink += e.arcs[max(starts[w], 1)-1].to + e.arcs[max(starts[w+1], 1)-1].to
				}
			}
			v = names[next]
			next++
		} else if tier := slices.IndexFunc(waiting, func(q fifo[int32]) bool { return !q.empty() }); tier >= 0 {
			v = waiting[tier].pop()
		} else {
			for seen[root/64]>>(root%64)&1 == 1 {
				root++
			}
			seen[root/64] |= 1 << (root % 64)
			names[count] = int32(root)
			count++
			continue
		}
		before := count
		for _, a := range e.arcs[starts[v]:starts[v+1]] {
			word := &seen[uint32(a.to)/64]
			names[count] = a.to
			count += int(^*word >> (uint32(a.to) % 64) & 1)
			*word |= 1 << (uint32(a.to) % 64)
		}
		if before/regionSize == count/regionSize {
			continue
		}
		if before < regionSize && count-next > regionSize/2 {
			e.names = names[:0]
			return false
		}
		waiting[0].items, next = append(waiting[0].items, names[next:count]...), count
		for tier := range tierOf(int32(before^count)) - 1 {
			full, above := &waiting[tier], &waiting[tier+1]
			above.items = append(above.items, full.items[full.next:]...)
			full.clear()
		}
	}
	e.names, e.places = names[:n], resize(e.places, n)
	return true
}

// nameOf returns the caller's number for the vertex at a place.
func (e *Engine) nameOf(place int32) int32 {
	if len(e.names) == 0 {
		return place
	}
	return e.names[place]
}

// placeOf returns where the engine keeps the caller's vertex v.
func (e *Engine) placeOf(v int32) int32 {
	if len(e.places) == 0 {
		return v
	}
	return e.places[v]
}
