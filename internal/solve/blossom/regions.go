package blossom

// regionSize is large enough that few vertices lie on a border, and small enough
// that a region stays in the caches: its vertices take 2 MB.
const regionSize = 1 << 15

// fetchAhead is a few times the misses that a processor can have in flight.
const fetchAhead = 64

// A region is a range of vertices, most of whose neighbours lie in it too.
type region struct{ from, to int32 }

func (s *state) regions() int { return max(1, (len(s.vertices)+regionSize-1)/regionSize) }

func (s *state) region(i int) region {
	return region{int32(i * regionSize), int32(min(len(s.vertices), (i+1)*regionSize))}
}

// renumber fills one region after another with a breadth-first ball, which grows
// from a neighbour of the oldest vertex that has one left. The neighbours of v are those
// from starts[v] to starts[v+1], and the list has an entry to spare.
func (e *Engine) renumber(starts, neighbours []int32) {
	n := len(e.vertices)
	names, places := resize(e.names, n+1), resize(e.places, n)
	seen := make([]uint64, n/64+1)
	var waiting fifo[int32] // the vertices that a full region left unscanned
	for root, next, count, fetched := 0, 0, 0, 0; count < n; {
		var v int32
		switch {
		case next < count:
			// Loads in a row overlap their cache misses; those of the scan do not.
			if next >= fetched {
				fetched = min(count, next+fetchAhead)
				for _, w := range names[next:fetched] {
					e.sink += neighbours[starts[w]] + neighbours[max(starts[w+1], 1)-1]
				}
			}
			v = names[next]
			next++
		case !waiting.empty():
			v = waiting.pop()
		default:
			for seen[root/64]>>(root%64)&1 == 1 {
				root++
			}
			seen[root/64] |= 1 << (root % 64)
			names[count] = int32(root)
			count++
			continue
		}
		before := count
		for _, w := range neighbours[starts[v]:starts[v+1]] {
			word := &seen[uint32(w)/64]
			names[count] = w
			count += int(^*word >> (uint32(w) % 64) & 1)
			*word |= 1 << (uint32(w) % 64)
		}
		if before/regionSize != count/regionSize {
			waiting.items, next = append(waiting.items, names[next:count]...), count
		}
	}
	for i, v := range names[:n] {
		places[v] = int32(i)
	}
	e.names, e.places = names[:n], places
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
