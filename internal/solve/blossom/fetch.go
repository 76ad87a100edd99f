package blossom

// In a graph that outgrows the caches, a visit waits for memory three times in a row: for
// its vertex, its arcs, and their far ends. The queue tells which visits come next, so
// all three are asked for early. That changes only the time.
//
// The leads count visits. Each is ahead of the next by more than a miss takes.
const (
	vertexLead     = 12
	arcsLead       = 6
	neighboursLead = 2
)

// edgesLead is how many edges have their arcs' places fetched at once, ahead of writing.
const edgesLead = 16

// isLarge reports whether fetching pays.
func (s *state) isLarge() bool { return len(s.vertices) > regionSize }

// fetchForQueue fetches for the visits that follow the one that is due.
func (s *search) fetchForQueue() {
	queue, next := s.present.items, s.present.next
	if next == 0 {
		s.fetched = 0
	}
	// A short queue gains its vertices nearer to the front than the lead.
	for ; s.fetched < min(next+arcsLead, len(queue)); s.fetched++ {
		if v := queue[s.fetched]; v >= 0 {
			prefetchArcs(s.arcsOf(v))
		}
	}
	if i := next + vertexLead; i < len(queue) && queue[i] >= 0 {
		prefetchVertex(&s.vertices[queue[i]])
	}
	if i := next + neighboursLead; i < len(queue) && queue[i] >= 0 {
		s.fetchNeighbours(queue[i])
	}
}

// fetchForRoots fetches for the trees that follow that of the first root. A tree takes
// several visits, so the leads are one apart.
func (s *state) fetchForRoots(roots []int32) {
	if len(roots) > 3 {
		prefetchVertex(&s.vertices[roots[3]])
		prefetchArcs(s.arcsOf(roots[2]))
		s.fetchNeighbours(roots[1])
	}
}

// fetchForGreedy fetches for a vertex that the greedy pass over the borders takes after v.
func (s *state) fetchForGreedy(v int) {
	if v += arcsLead; v < len(s.vertices) && s.vertices[v].border > 0 && s.vertices[v].mate() == none {
		s.fetchNeighbours(int32(v))
	}
}

// fetchEntries fetches the nodes of so many entries of a tree, and returns the entry after them.
func (s *search) fetchEntries(at int32, count int) int32 {
	for ; count > 0 && at != none; count-- {
		prefetchVertex(&s.vertices[s.joined[at].node])
		at = s.joined[at].next
	}
	return at
}

// fetchNeighbours fetches the far ends of v's arcs. The scan of a hub overlaps its own misses.
func (s *state) fetchNeighbours(v int32) {
	if arcs := s.arcsOf(v); len(arcs) <= hubDegree {
		prefetchEnds(&s.vertices[0], arcs)
	}
}

func (s *state) arcsOf(v int32) []arc { return s.arcs[s.vertices[v].first:s.vertices[v].last] }
