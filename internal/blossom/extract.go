package blossom

import (
	"slices"

	"github.com/dimer-go/dimer/internal/dual"
)

// A task is a node whose inside is still to be matched.
type task struct {
	head    int32
	blossom int32 // the outermost one that is left of it
	mate    link
	around  int32 // the blossom of the layer that holds it, or none
	dual    int64 // the head's dual less those of the blossoms around
}

// extract writes the matching and the duals into p, reusing its slices, in time
// linear in the vertices. Blossoms whose dual is 0 are left out.
func (e *Engine) extract(p *dual.Proof) {
	n := len(e.vertices)
	p.Layers = resize(p.Layers, 1)
	p.Mate = resize(p.Mate, n)
	layer := &p.Layers[0]
	*layer = dual.Layer{Shift: Shift, Y: resize(layer.Y, n), In: resize(layer.In, n), Z: layer.Z[:0], Parent: layer.Parent[:0]}
	for v := range e.vertices {
		if x := &e.vertices[v]; x.head == int32(v) {
			e.tasks = append(e.tasks[:0], task{x.head, x.blossom, x.mate, none, x.dual})
			for len(e.tasks) > 0 {
				t := e.tasks[len(e.tasks)-1]
				e.tasks = e.tasks[:len(e.tasks)-1]
				e.extractNode(t, p)
			}
		}
	}

	// Blossoms were found from the outside in; a layer lists them the other way.
	last := int32(len(layer.Z) - 1)
	slices.Reverse(layer.Z)
	slices.Reverse(layer.Parent)
	for _, list := range [...][]int32{layer.Parent, layer.In} {
		for i, b := range list {
			if b != none {
				list[i] = last - b
			}
		}
	}
}

// extractNode walks down the heavy children of a node to its head, and leaves a
// task for each light child.
func (e *Engine) extractNode(t task, p *dual.Proof) {
	layer := &p.Layers[0]
	holder := e.lightChild(t.head, t.mate.near)
	for t.blossom != none {
		b := &e.blossoms[t.blossom]
		if z := t.dual - b.born; z > 0 {
			layer.Z, layer.Parent = append(layer.Z, z), append(layer.Parent, t.around)
			t.around, t.dual = int32(len(layer.Z)-1), b.born
		}
		// Children pair up from the heavy one to the base, and from the base on.
		first, base := len(e.tasks), 0
		for light := t.blossom; light != none; light = e.members[light].sibling {
			x := &e.vertices[light]
			e.tasks = append(e.tasks, task{light, x.blossom, x.mate, t.around, x.dual})
			if light == holder {
				base = len(e.tasks) - first
			}
		}
		lights, before, mate := e.tasks[first:], b.next, t.mate
		for i := range lights {
			place, next := i+1, lights[i].mate
			switch {
			case place == base:
				lights[i].mate = mate
			case (place < base) == ((place-base)%2 != 0):
				lights[i].mate = before.reversed()
			}
			before = next
		}
		if base != 0 {
			if t.mate = b.next; base%2 == 1 {
				t.mate = before.reversed()
			}
			holder = e.lightChild(t.head, t.mate.near)
		}
		t.blossom = b.heavy
	}
	v := e.nameOf(t.head)
	layer.Y[v], layer.In[v], p.Mate[v] = e.dualOf(t.head), t.around, none
	if t.mate.far != none {
		p.Mate[v] = e.nameOf(t.mate.far)
	}
}

// lightChild returns the head of the light child that holds v among the blossoms
// with the given head, or that head if it is v.
func (s *state) lightChild(head, v int32) int32 {
	for v != head {
		above := s.blossoms[s.members[v].owner].head
		if above == head {
			break
		}
		v = above
	}
	return v
}
