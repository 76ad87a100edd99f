package blossom

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
)

// A task is a node whose inside is still to be matched.
type task struct {
	head    int32
	blossom int32 // the outermost one that is left of it
	match   link
	around  int32 // the blossom of the layer that holds it, or none
	dual    int64 // the head's dual less those of the blossoms around
}

// extractAll writes the matching and the duals into p, reusing its slices, in time
// linear in the vertices. Blossoms whose dual is 0 are left out.
func (e *Engine) extractAll(p *dual.Proof) {
	startProof(p, len(e.vertices))
	for v := range e.vertices {
		if e.vertices[v].head == int32(v) {
			e.extractNode(int32(v), e.names, p)
		}
	}
	finishProof(p)
}

// Amendment is like Proof for the part of the graph where anything has changed
// since either was last called. It returns the vertices of that part in order, and
// p numbers them so. No pair and no blossom, old or new, crosses the part's border.
//
// It reports false, and Proof is due, unless the runs since then were perfect,
// went on from the last duals, and changed only a small part.
func (e *Engine) Amendment(p *dual.Proof) (part []int32, ok bool) {
	if !e.tracking || e.infeasible {
		return nil, false
	}
	e.numbers = resize(e.numbers, len(e.vertices))
	for i, v := range e.touched {
		e.touched[i] = e.vertices[v].head
		e.numbers[e.touched[i]] = none
	}
	heads, part := e.touched[:0], e.part[:0]
	for _, head := range e.touched {
		if e.numbers[head] == none {
			e.numbers[head], heads = 0, append(heads, head)
			for v, k := head, e.sizeOf(head); k > 0; v, k = e.members[v].next, k-1 {
				part = append(part, e.nameOf(v))
			}
		}
	}
	// Beyond a quarter, sorting and renumbering the part cost more than they save.
	e.part, e.tracking = part, 4*len(part) <= len(e.vertices)
	if !e.tracking {
		return nil, false
	}
	slices.Sort(part)
	for i, v := range part {
		e.numbers[e.placeOf(v)] = int32(i)
	}
	p.Problem, p.Infeasible, p.Barrier = e.problem, false, p.Barrier[:0]
	startProof(p, len(part))
	for _, head := range heads {
		e.extractNode(head, e.numbers, p)
	}
	finishProof(p)
	e.touched = e.touched[:0]
	return part, true
}

func startProof(p *dual.Proof, n int) {
	p.Layers, p.Mate = resize(p.Layers, 1), resize(p.Mate, n)
	l := &p.Layers[0]
	*l = dual.Layer{Shift: Shift, Y: resize(l.Y, n), In: resize(l.In, n), Z: l.Z[:0], Parent: l.Parent[:0]}
}

func finishProof(p *dual.Proof) {
	layer := &p.Layers[0]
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

// extractNode adds a node to p, whose numbers for the vertices are given unless
// they are the engine's.
func (e *Engine) extractNode(head int32, numbers []int32, p *dual.Proof) {
	x, layer := &e.vertices[head], &p.Layers[0]
	t := task{head, x.blossom, x.match, none, x.dual}
	for {
		if t.blossom != none {
			t = e.descendHeavy(t, layer)
		}
		v, mate := t.head, t.match.far
		if len(numbers) > 0 {
			v = numbers[v]
			if mate != none {
				mate = numbers[mate]
			}
		}
		layer.Y[v], layer.In[v], p.Mate[v] = e.vertices[t.head].offset+x.dual, t.around, mate
		if len(e.tasks) == 0 {
			return
		}
		t, e.tasks = e.tasks[len(e.tasks)-1], e.tasks[:len(e.tasks)-1]
	}
}

// descendHeavy walks down the heavy children of a blossom to its head, and leaves a
// task for each light child.
func (e *Engine) descendHeavy(t task, layer *dual.Layer) task {
	holder := e.lightChild(t.head, t.match.near)
	for t.blossom != none {
		b := &e.blossoms[t.blossom]
		if z := t.dual - b.born; z > 0 {
			layer.Z, layer.Parent = append(layer.Z, z), append(layer.Parent, t.around)
			t.around, t.dual = int32(len(layer.Z)-1), b.born
		}
		// Children pair up from the heavy one to the base, and from the base on.
		first, base := len(e.tasks), 0
		for light := b.first; light != none; light = e.members[light].sibling {
			x := &e.vertices[light]
			e.tasks = append(e.tasks, task{head: light, blossom: x.blossom, around: t.around, dual: x.dual})
			if light == holder {
				base = len(e.tasks) - first
			}
		}
		lights, before, outside := e.tasks[first:], b.onward, t.match
		for i := range lights {
			index, onward := i+1, e.members[lights[i].head].onward
			switch {
			case index == base:
				lights[i].match = outside
			case (index < base) == ((index-base)%2 != 0):
				lights[i].match = before.reversed()
			default:
				lights[i].match = onward
			}
			before = onward
		}
		if base != 0 {
			t.match = b.onward
			if base%2 == 1 {
				t.match = before.reversed()
			}
			holder = e.lightChild(t.head, t.match.near)
		}
		t.blossom = b.heavy
	}
	return t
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
