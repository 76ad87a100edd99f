package draw

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// A model says how far apart the vertices of a connected graph should be: as far
// as the shortest path between them, d, with a weight of 1/d². Each vertex heeds
// only a few near ones and the pivots, each of which stands in for those around it.
// This is the sparse stress of Ortmann, Klimenta and Brandes; in a small graph every
// vertex is a pivot, and it is the full stress.
type model struct {
	n      int
	pivots []int32
	hops   [][]float32 // from each pivot to each vertex
	crowd  [][]float32 // how many vertices a pivot stands for, by distance from it
	near   [][]spring
}

type spring struct {
	to     int32
	length float32
}

const (
	fullStress = 400 // vertices up to which all are pivots
	maxNear    = 24
	// termBudget bounds the terms that relax evaluates, and so its time.
	termBudget = 100e6
)

// newModel returns the model of a graph. It is incomplete if ctx ends.
func newModel(ctx context.Context, c *component) *model {
	n := len(c.neighbours)
	m, count := &model{n: n}, n
	if n > fullStress {
		count = int(clamp(2e6/float64(n), 16, 100))
	}
	// Each pivot is the vertex farthest from the earlier ones.
	gap, owner := slices.Repeat([]float32{math.MaxFloat32}, n), make([]int, n)
	for pivot := int32(0); len(m.pivots) < count && ctx.Err() == nil; {
		hops := c.distancesFrom(pivot)
		for v, d := range hops {
			if d < gap[v] {
				gap[v], owner[v] = d, len(m.pivots)
			}
		}
		m.pivots, m.hops = append(m.pivots, pivot), append(m.hops, hops)
		pivot = int32(slices.Index(gap, slices.Max(gap)))
	}
	m.crowd, m.near = make([][]float32, count), make([][]spring, n)
	for v, p := range owner {
		for len(m.crowd[p]) <= int(gap[v]) {
			m.crowd[p] = append(m.crowd[p], 0)
		}
		m.crowd[p][int(gap[v])]++
	}
	for _, crowd := range m.crowd {
		for d := 1; d < len(crowd); d++ {
			crowd[d] += crowd[d-1]
		}
	}
	for v := 0; v < n && count < n && ctx.Err() == nil; v++ {
		m.near[v] = c.springs(int32(v))
	}
	return m
}

// springs ties v to some vertices at one step and, unless edges have lengths, at two.
func (c *component) springs(v int32) (near []spring) {
	neighbours := c.neighbours
	if c.lengths != nil {
		for i, to := range neighbours[v][:min(len(neighbours[v]), maxNear)] {
			near = append(near, spring{to, c.lengths[v][i]})
		}
		return near
	}
	add := func(list []int32, length float32) {
		// Starting at v spreads the leaves of a hub over one another.
		for i := 0; i < len(list) && len(near) < maxNear; i++ {
			to := list[(i+int(v))%len(list)]
			if to != v && !slices.ContainsFunc(near, func(s spring) bool { return s.to == to }) {
				near = append(near, spring{to, length})
			}
		}
	}
	add(neighbours[v], 1)
	for _, s := range near {
		add(neighbours[s.to], 2)
	}
	return near
}

// project returns a first layout by pivot multidimensional scaling: the two main
// axes of the double-centred squared distances to the pivots.
func (m *model) project(ctx context.Context, rng *rand.Rand) []Point {
	const rounds = 30
	at, weights := make([]Point, m.n), make([]Point, len(m.pivots))
	for p := range weights {
		weights[p] = Point{rng.NormFloat64(), rng.NormFloat64()}
	}
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		orthonormalize(weights)
		clear(at)
		for p, hops := range m.hops {
			for v, d := range hops {
				at[v][0] += float64(d*d) * weights[p][0]
				at[v][1] += float64(d*d) * weights[p][1]
			}
		}
		orthonormalize(at)
		for p, hops := range m.hops {
			var x, y float64
			for v, d := range hops {
				x += float64(d*d) * at[v][0]
				y += float64(d*d) * at[v][1]
			}
			weights[p] = Point{x, y}
		}
	}
	if ctx.Err() != nil {
		return at
	}
	// An axis's weights grow with the square of its extent.
	var extent Point
	for _, w := range weights {
		extent = Point{extent[0] + w[0]*w[0], extent[1] + w[1]*w[1]}
	}
	flatten := math.Pow(extent[1]/max(extent[0], 1e-300), 0.25)
	for v := range at {
		at[v][1] *= flatten
	}
	var drawn, wanted float64
	for v, d := range m.hops[0] {
		drawn, wanted = drawn+distance(at[0], at[v]), wanted+float64(d)
	}
	// The noise parts vertices that have the same distances to every pivot.
	scale := wanted / max(drawn, 1e-9)
	for v, p := range at {
		at[v] = Point{scale*p[0] + 0.05*rng.NormFloat64(), scale*p[1] + 0.05*rng.NormFloat64()}
	}
	return at
}

// orthonormalize centres the two columns of a, and makes them orthonormal.
func orthonormalize(a []Point) {
	for k := range 2 {
		var mean, along, norm float64
		for _, p := range a {
			mean += p[k] / float64(len(a))
			along += float64(k) * p[0] * p[1]
		}
		for i := range a {
			a[i][k] -= mean + along*a[i][0]
			norm += a[i][k] * a[i][k]
		}
		norm = max(math.Sqrt(norm), 1e-9)
		for i := range a {
			a[i][k] /= norm
		}
	}
}

// A pull is the weighted mean of the places where a vertex's terms want it.
type pull struct{ x, y, weight float64 }

func (p *pull) add(self, other Point, length, share float64) {
	weight := share / (length * length)
	stretch := length / (distance(self, other) + 1e-9)
	p.x += weight * (other[0] + stretch*(self[0]-other[0]))
	p.y += weight * (other[1] + stretch*(self[1]-other[1]))
	p.weight += weight
}

// relax lowers the stress by majorisation, one vertex at a time.
func (m *model) relax(ctx context.Context, at []Point, progress func(done, total int64)) {
	sweeps := int64(clamp(termBudget/float64(m.n*(len(m.pivots)+maxNear)), 5, 300))
	for sweep := range sweeps {
		moved := 0.0
		for v, self := range at {
			if v%1024 == 0 && ctx.Err() != nil {
				return
			}
			var p pull
			for _, s := range m.near[v] {
				p.add(self, at[s.to], float64(s.length), 1)
			}
			for i, pivot := range m.pivots {
				if d, crowd := m.hops[i][v], m.crowd[i]; d > 0 {
					p.add(self, at[pivot], float64(d), float64(crowd[min(int(d)/2, len(crowd)-1)]))
				}
			}
			at[v] = Point{p.x / p.weight, p.y / p.weight}
			moved = max(moved, distance(self, at[v]))
		}
		progress(sweep+1, sweeps)
		if moved < 1e-4 {
			return
		}
	}
}

// stress is the sum of the squared relative errors in the distances to pivots.
func (m *model) stress(at []Point) (total float64) {
	for i, pivot := range m.pivots {
		for v, d := range m.hops[i] {
			if d > 0 {
				miss := distance(at[v], at[pivot])/float64(d) - 1
				total += miss * miss / 2
			}
		}
	}
	return total
}
