package delaunay

// infinity is an extra vertex joined to the whole hull. It closes the mesh into a
// sphere, so that a point outside the hull is inserted like any other.
const infinity = -1

// A mesh is a Delaunay triangulation of some of its points. Triangle t consists
// of the half-edges 3t, 3t+1 and 3t+2, anticlockwise.
type mesh struct {
	points  []Point
	from    []int32 // the vertex where each half-edge starts
	twin    []int32 // the opposite half-edge
	recent  int32   // a half-edge near the last point inserted
	suspect []int32 // half-edges that face the new point and may need a flip
}

func next(h int32) int32 {
	if h%3 == 2 {
		return h - 2
	}
	return h + 1
}

func previous(h int32) int32 { return next(next(h)) }

// newMesh returns the mesh of a, b and c, which must not lie on a line.
func newMesh(points []Point, a, b, c int32) *mesh {
	if orient(points[a], points[b], points[c]) < 0 {
		a, b = b, a
	}
	m := &mesh{points: points, from: make([]int32, 0, 6*len(points)), twin: make([]int32, 0, 6*len(points))}
	m.from = append(m.from, a, b, c, a, c, b)
	m.twin = append(m.twin, 5, 4, 3, 2, 1, 0)
	m.split(3, infinity)
	return m
}

// insert adds vertex v, whose place must be new. If v lies on an edge, the split
// leaves a flat triangle, which the flip of that edge then removes.
func (m *mesh) insert(v int32) {
	p := m.points[v]
	m.recent = m.locate(p)
	m.split(m.recent, v)
	for len(m.suspect) > 0 {
		h := m.suspect[len(m.suspect)-1]
		m.suspect = m.suspect[:len(m.suspect)-1]
		if m.conflicts(m.twin[h], p) {
			m.flip(h)
		}
	}
}

// locate walks to a finite triangle that holds p, or to an infinite one whose
// hull edge p is beyond, and returns one of its half-edges.
func (m *mesh) locate(p Point) int32 {
	h := m.recent
	if hull, ok := m.hullEdge(h); ok {
		h = m.twin[hull]
	}
	for passed := 0; passed < 3; {
		if orient(m.points[m.from[h]], m.points[m.from[next(h)]], p) < 0 {
			h, passed = m.twin[h], 0
			if m.from[previous(h)] == infinity {
				break
			}
		}
		h = next(h)
		passed++
	}
	return h
}

// hullEdge returns the finite side of h's triangle, if the triangle is infinite.
func (m *mesh) hullEdge(h int32) (int32, bool) {
	for range 3 {
		if m.from[h] == infinity {
			return next(h), true
		}
		h = next(h)
	}
	return 0, false
}

// conflicts reports whether p is inside the circumcircle of h's triangle.
func (m *mesh) conflicts(h int32, p Point) bool {
	if hull, ok := m.hullEdge(h); ok {
		return beyond(m.points[m.from[hull]], m.points[m.from[next(hull)]], p)
	}
	return inCircle(m.points[m.from[h]], m.points[m.from[next(h)]], m.points[m.from[previous(h)]], p)
}

// split replaces triangle abc, where ab is h, with abv, bcv and cav.
func (m *mesh) split(h, v int32) {
	hb, hc := next(h), previous(h)
	a, b, c := m.from[h], m.from[hb], m.from[hc]
	bc, ca := int32(len(m.from)), int32(len(m.from)+3)
	m.from = append(m.from, b, c, v, c, a, v)
	m.twin = m.twin[:len(m.from)]
	m.from[hc] = v
	m.link(bc, m.twin[hb])
	m.link(ca, m.twin[hc])
	m.link(hb, bc+2)
	m.link(bc+1, ca+2)
	m.link(ca+1, hc)
	if v != infinity {
		m.suspect = append(m.suspect, h, bc, ca)
	}
}

// flip replaces triangles abv and bac, where ab is h, with cbv and vac.
func (m *mesh) flip(h int32) {
	t := m.twin[h]
	va, cb := previous(h), previous(t)
	m.from[h], m.from[t] = m.from[cb], m.from[va]
	m.link(h, m.twin[cb])
	m.link(t, m.twin[va])
	m.link(va, cb)
	m.suspect = append(m.suspect, h, next(t))
}

func (m *mesh) link(g, h int32) { m.twin[g], m.twin[h] = h, g }
