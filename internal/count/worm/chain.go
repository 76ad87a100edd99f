package worm

import (
	"math"
	"slices"
)

// A chain is one matching on its random walk.
type chain struct {
	nest   *Nest
	random stream
	seats  []arc  // of each vertex: its edge; stale at the ends of an open worm
	trail  []move // of the open worm

	monomers, place []int32 // a list, and the index in it of each vertex
	crossings       []int32 // per set of the nest
	steps           int64
}

// A move matched the head to the pivot, in place of the pivot's old edge. Where it added no
// edge the head is the pivot, and where it removed none the old edge leads to the pivot.
type move struct {
	head, pivot int32
	old         arc
}

// load puts the chain in a closed state.
func (c *chain) load(seats []arc) {
	c.seats, c.monomers, c.crossings = make([]arc, len(seats)), nil, make([]int32, len(c.nest.dual))
	for v, seat := range seats {
		if int32(v) < seat.to {
			c.link(int32(v), seat)
			c.cross(int32(v), seat.to, 1)
		}
	}
}

// link puts in an edge, but for its crossings. Either end may be the reservoir.
func (c *chain) link(u int32, way arc) {
	v, far := min(u, way.to), max(u, way.to)
	c.seats[v] = arc{far, way.edge}
	if int(far) < len(c.seats) {
		c.seats[far] = arc{v, way.edge}
		return
	}
	if c.place == nil {
		c.place = make([]int32, len(c.seats))
	}
	c.place[v] = int32(len(c.monomers))
	c.monomers = append(c.monomers, v)
}

// unlink takes out an edge, but for its crossings. Only a loop leaves anything to do.
func (c *chain) unlink(u, v int32) {
	if int(max(u, v)) < len(c.seats) {
		return
	}
	at, last := c.place[min(u, v)], c.monomers[len(c.monomers)-1]
	c.monomers[at], c.place[last] = last, at
	c.monomers = c.monomers[:len(c.monomers)-1]
}

// cross adds (by 1) or removes (by -1) an edge, and returns the rise in the charge.
// A set crossed k times is charged its dual times k−1, rounded down to even.
func (c *chain) cross(u, v, by int32) float64 {
	if c.nest.in == nil {
		return 0
	}
	return c.climb(u, v, by)
}

func (c *chain) climb(u, v, by int32) (rise float64) {
	n := c.nest
	for a, b := n.in[u], n.in[v]; a != b; {
		var set int32
		set, a, b = n.leave(a, b)
		before := c.crossings[set]
		c.crossings[set] += by
		rise += n.dual[set] * float64(max(0, before+by-1)&^1-max(0, before-1)&^1)
	}
	return rise
}

// admits is Metropolis's test of matching the head to the pivot, and freeing the
// pivot's mate. For a step that only adds or only removes an edge, name the pivot twice.
func (c *chain) admits(head, pivot, mate int32) bool {
	rise := c.cross(head, pivot, 1) + c.cross(pivot, mate, -1)
	if rise <= 0 || c.random.fraction() < math.Exp(-rise) {
		return true
	}
	c.cross(pivot, mate, 1)
	c.cross(head, pivot, -1)
	return false
}

// A worm that takes too long is undone, which keeps detailed balance since the way back is
// just as long. At low temperature most cycles are short, and a long worm wanders in vain:
// on a Delaunay graph a limit of 1000 steps mixed 7 times faster than none. But long cycles
// must turn too, so a third of the worms get four times the patience, and so on.
const (
	leastPatience = 256
	mostPatience  = 32 // for each vertex, on graphs of over 2048
	patienceFloor = 1 << 16
)

// sweep runs a fixed number of worms; to stop after a number of steps would favour the
// matchings that long worms end in.
func (c *chain) sweep(t *table, worms int) {
	most := max(patienceFloor, mostPatience*len(c.seats))
	for range worms {
		limit := leastPatience
		for luck := c.random.next(); luck < math.MaxUint64/3 && limit < most; luck *= 3 {
			limit *= 4
		}
		if !c.worm(t, min(limit, most)) {
			c.undo()
		}
	}
}

// worm runs one worm, and reports whether it closed within the limit on its steps.
func (c *chain) worm(t *table, limit int) (closed bool) {
	seats, nested := c.seats, c.nest.in != nil
	reservoir := int32(len(seats))
	tail := c.random.below(len(seats))
	head := seats[tail].to
	trail := c.trail[:0]
	trail = append(trail, move{tail, tail, seats[tail]})
	c.unlink(tail, head)
	c.cross(tail, head, -1)
	steps := 1
	for ; steps < limit && !closed; steps++ {
		// The reservoir may also let a monomer go, each with the weight 1.
		if head == reservoir && c.random.fraction()*(t.total[head]+float64(len(c.monomers))) >= t.total[head] {
			head = c.monomers[c.random.below(len(c.monomers))]
			trail = append(trail, move{reservoir, reservoir, arc{head, seats[head].edge}})
			c.unlink(head, reservoir)
			c.cross(head, reservoir, -1)
			continue
		}
		way := t.pick(head, c.random.next())
		pivot, old := way.to, way
		if pivot != tail && pivot != reservoir {
			old = seats[pivot]
		}
		if old.to == head || nested && !c.admits(head, pivot, old.to) {
			continue
		}
		trail = append(trail, move{head, pivot, old})
		if max(head, old.to) < reservoir {
			seats[head], seats[pivot] = way, arc{head, way.edge}
		} else {
			if old.to != pivot {
				c.unlink(pivot, old.to)
			}
			c.link(head, way)
		}
		head, closed = old.to, pivot == tail
	}
	c.trail = trail
	c.steps += int64(steps)
	return closed
}

// undo takes back an open worm.
func (c *chain) undo() {
	for _, m := range slices.Backward(c.trail) {
		if m.head != m.pivot {
			c.unlink(m.head, m.pivot)
			c.cross(m.head, m.pivot, -1)
		}
		if m.old.to != m.pivot {
			c.link(m.pivot, m.old)
			c.cross(m.pivot, m.old.to, 1)
		}
	}
}

// edges returns the matching, in rising order.
func (c *chain) edges() []int32 {
	edges := make([]int32, 0, (len(c.seats)+len(c.monomers))/2)
	for v, seat := range c.seats {
		if int32(v) < seat.to {
			edges = append(edges, seat.edge)
		}
	}
	slices.Sort(edges)
	return edges
}

// distance returns the number of vertices that are matched otherwise than in seats.
func (c *chain) distance(seats []arc) (count int32) {
	for v, seat := range c.seats {
		if seat.edge != seats[v].edge {
			count++
		}
	}
	return count
}
