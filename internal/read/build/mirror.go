package build

import (
	"cmp"
	"slices"

	"github.com/dimer-go/dimer/internal/model/instance"
)

// mirrorCopies returns nil unless the edges, which have no loop, pair off into
// u-v and v-u of equal cost. Then it marks the later edge of each pair.
func mirrorCopies(in *instance.Instance) []bool {
	if len(in.U) == 0 || len(in.U)%2 == 1 || !Balanced(in) {
		return nil
	}
	second := make([]bool, len(in.U))
	if pairOff(in, second, func(e, f int32) bool { return compareCosts(in, e, f) == 0 }) >= 0 {
		return nil
	}
	return second
}

// Balanced is a test that mirrored edges pass and nearly all others fail, in one
// pass without memory: terms that change sign with the direction must cancel.
func Balanced(in *instance.Instance) bool {
	var sum int64
	for e, u := range in.U {
		sum += int64(u-in.V[e]) * int64(u^in.V[e]+1)
	}
	return sum == 0
}

// pairOff pairs each edge u-v with an edge v-u that agrees with it, and marks the
// later of the two. It returns an edge that has no partner, or -1.
func pairOff(in *instance.Instance, second []bool, agree func(e, f int32) bool) int32 {
	order := byEnds(in)
	for len(order) > 0 {
		e, n := order[0], 1
		for n < len(order) && sameEnds(in, e, order[n]) {
			n++
		}
		for k, e := range order[:(n+1)/2] {
			f := order[k+n/2]
			if n%2 == 1 || in.U[e] != in.V[f] || !agree(e, f) {
				return e
			}
			second[max(e, f)] = true
		}
		order = order[n:]
	}
	return -1
}

// byEnds lists the edges by lower end, higher end, direction and cost.
func byEnds(in *instance.Instance) []int32 {
	next := make([]int32, in.N+1)
	for e, u := range in.U {
		next[min(u, in.V[e])+1]++
	}
	for v := range in.N {
		next[v+1] += next[v]
	}
	order := make([]int32, len(in.U))
	for e, u := range in.U {
		low := min(u, in.V[e])
		order[next[low]] = int32(e)
		next[low]++
	}
	compare := func(e, f int32) int {
		if c := cmp.Or(cmp.Compare(in.U[e]+in.V[e], in.U[f]+in.V[f]), cmp.Compare(in.U[e], in.U[f])); c != 0 {
			return c
		}
		return cmp.Or(compareCosts(in, e, f), cmp.Compare(e, f))
	}
	start := int32(0)
	for _, end := range next[:in.N] {
		slices.SortFunc(order[start:end], compare)
		start = end
	}
	return order
}

// HasParallelEdges reports whether two edges have the same ends.
func HasParallelEdges(in *instance.Instance) bool {
	order := byEnds(in)
	for k := 1; k < len(order); k++ {
		if sameEnds(in, order[k-1], order[k]) {
			return true
		}
	}
	return false
}

func sameEnds(in *instance.Instance, e, f int32) bool {
	return in.U[e] == in.U[f] && in.V[e] == in.V[f] || in.U[e] == in.V[f] && in.V[e] == in.U[f]
}

func compareCosts(in *instance.Instance, e, f int32) int {
	if in.Costs.IsWide() {
		return in.Costs.Wide[e].Cmp(in.Costs.Wide[f])
	}
	return cmp.Compare(in.Costs.Units[e], in.Costs.Units[f])
}

// Fold keeps one of each two mirrored entries of a sparse matrix, unless only one
// triangle is there. If it is general, the two triangles must agree.
func (p *Parser) Fold(general bool) error {
	in := &p.In
	var above, below bool
	for e, u := range in.U {
		above, below = above || u < in.V[e], below || u > in.V[e]
	}
	if !above || !below {
		if general && above != below {
			p.noteTriangle()
		}
		return nil
	}
	if !general {
		p.TidyList()
		return nil
	}
	second := make([]bool, len(in.U))
	odd := pairOff(in, second, func(e, f int32) bool {
		order := compareCosts(in, e, f)
		if order == 0 || !nearlyEqual(in.Costs.At(int(e)), in.Costs.At(int(f))) {
			return order == 0
		}
		p.noteRounding()
		if order > 0 {
			e, f = f, e
		}
		in.Costs.Set(int(f), in.Costs.At(int(e)))
		return true
	})
	if odd >= 0 {
		return p.blame(int(odd))
	}
	p.Keep(func(e int) bool { return !second[e] })
	return nil
}

// blame reports the entry e, which has no equal across the diagonal.
func (p *Parser) blame(e int) error {
	in, other := &p.In, "no entry"
	for f, u := range in.U {
		if u == in.V[e] && in.V[f] == in.U[e] {
			other = in.Costs.At(f).String()
		}
	}
	return notSymmetric(p.LineOf.At(e), in.Name(int(in.U[e])), in.Name(int(in.V[e])), in.Costs.At(e).String(), other, "")
}
