package hafnian

import (
	"cmp"
	"context"
	"slices"
)

// maxClasses is the most classes of twins sought. More would mean over 2^32 states, of
// which too many would be in memory at once.
const maxClasses = 32

// A class is a set of twins: vertices that can trade places without changing the matrix.
type class struct {
	size   int
	vertex int32 // one of them, or padding
	other  int32 // a second one, if there is one
}

// padding stands for the rows that would make a rectangle square: see network.sides.
const padding = -1

// repeats evaluates a network whose vertices fall into few classes. A state says how many
// vertices of each class are to be covered, and its value H is the weight of the ways to do so.
// With sizes n₁, …, nₖ there are Π(nᵢ+1) states, of k moves each.
//
// A vertex of the first class i that is not empty takes its loop or one of the others:
//
//	H(c + eᵢ) = loopᵢ·H(c) + Σⱼ cⱼ·aᵢⱼ·H(c − eⱼ).
//
// With two sides only one needs classes, since the other is taken in order: its vertex
// number |c| takes one of them, H(c) = Σⱼ cⱼ·a(|c|, j)·H(c − eⱼ).
type repeats struct {
	classes []class // the largest last, which keeps the window short
	// weight holds the weights to each class: from each class and then from its loop, or
	// else from each vertex of the other side.
	weight   [][]int32
	twoSided bool
	padded   int   // how many of the other side are padding
	stride   []int // of each class, in the number of a state
	states   float64
}

// classes sorts vertices into classes, or reports that there are too many.
func (n *network) classes(vertices []int32) (found []class, ok bool) {
	for _, v := range vertices {
		switch k := slices.IndexFunc(found, func(c class) bool { return n.twins(c.vertex, v) }); {
		case k >= 0:
			found[k].size++
			found[k].other = v
		case len(found) == maxClasses:
			return nil, false
		default:
			found = append(found, class{1, v, v})
		}
	}
	return found, true
}

func (n *network) twins(u, v int32) bool {
	a, b := n.links[u], n.links[v]
	if len(a) != len(b) || !n.equal(n.loop[u], n.loop[v]) {
		return false
	}
	for _, l := range a {
		if l.to != v && !n.equal(l.weight, n.weight(v, l.to)) {
			return false
		}
	}
	return true
}

// newRepeats returns the cheapest form of the recursion, or nil if there are too many classes.
func (n *network) newRepeats() *repeats {
	small, large, ok := n.sides()
	if !ok {
		return n.oneSet()
	}
	best, other := n.twoSides(small, large), n.twoSides(large, small)
	if best == nil || other != nil && other.states < best.states {
		return other
	}
	return best
}

func (n *network) oneSet() *repeats {
	all := make([]int32, len(n.links))
	for v := range all {
		all[v] = int32(v)
	}
	classes, ok := n.classes(all)
	if !ok {
		return nil
	}
	r := numberStates(classes)
	for _, from := range classes {
		var row []int32
		for _, to := range classes {
			row = append(row, n.weight(from.vertex, to.other))
		}
		r.weight = append(r.weight, append(row, n.loop[from.vertex]))
	}
	return r
}

func (n *network) twoSides(classed, ordered []int32) *repeats {
	classes, ok := n.classes(classed)
	if !ok {
		return nil
	}
	if extra := len(ordered) - len(classed); extra > 0 {
		classes = append(classes, class{size: extra, vertex: padding})
	}
	r := numberStates(classes)
	r.twoSided, r.padded = true, max(0, len(classed)-len(ordered))
	for _, v := range slices.Concat(ordered, slices.Repeat([]int32{padding}, r.padded)) {
		row := make([]int32, len(classes))
		for j, c := range classes {
			if v == padding || c.vertex == padding {
				row[j] = n.loop[max(v, c.vertex)]
			} else {
				row[j] = n.weight(v, c.vertex)
			}
		}
		r.weight = append(r.weight, row)
	}
	return r
}

func numberStates(classes []class) *repeats {
	slices.SortStableFunc(classes, func(a, b class) int { return cmp.Compare(a.size, b.size) })
	r := &repeats{classes: classes, states: 1}
	for _, c := range classes {
		r.stride = append(r.stride, int(min(r.states, 1<<30))) // a longer one is never afforded
		r.states *= float64(c.size + 1)
	}
	return r
}

func (r *repeats) moves() float64 { return r.states * float64(len(r.classes)) }

// window returns how many consecutive states are needed at once.
func (r *repeats) window() float64 {
	slab := r.states / float64(r.classes[len(r.classes)-1].size+1)
	if r.twoSided {
		return slab + 1
	}
	return 2*slab + 1
}

// pollStates is the states between looks at the context: milliseconds, even of long numbers.
const pollStates = 1 << 10

// recur returns H of the full state. It is padded! times the network's value.
func recur[T any](ctx context.Context, r *repeats, a arithmetic[T], progress func(done float64)) (result T, err error) {
	window, add := make([]T, int(r.window())), a.newAdder()
	window[0] = a.one
	count, total, at := make([]int, len(r.classes)), 0, 0
	back := func(distance int) *T {
		if distance > at {
			distance -= len(window)
		}
		return &window[at-distance]
	}
	for state := int64(1); state < int64(r.states); state++ {
		if state%pollStates == 0 {
			if err := ctx.Err(); err != nil {
				return result, err
			}
			progress(float64(state) / r.states)
		}
		i := 0
		for ; count[i] == r.classes[i].size; i++ {
			total -= count[i]
			count[i] = 0
		}
		at = (at + 1) % len(window)
		count[i]++
		total++
		var sum T
		weight, taken := r.weight[i], r.stride[i]
		if r.twoSided {
			weight, taken = r.weight[total-1], 0
		} else if loop := weight[len(count)]; loop != none {
			add(&sum, back(taken), loop, 1)
		}
		for j := i; j < len(count); j++ {
			choices := count[j]
			if r.classes[j].vertex == padding {
				choices = min(choices, 1) // all orders of the padding are one
			} else if j == i && !r.twoSided {
				choices--
			}
			if choices > 0 && weight[j] != none {
				add(&sum, back(taken+r.stride[j]), weight[j], choices)
			}
		}
		window[at] = sum
	}
	return window[at], nil
}
