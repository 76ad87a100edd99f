package wide

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
)

// A Forest finds the blossoms of a layer that two vertices share in O(log n) steps, by
// Myers's skew-binary jump pointers. Its last node is a root above all blossoms.
type Forest struct {
	y                   []int64
	in                  []int32
	parent, jump, depth []int32
	sum                 []int64 // the duals of a blossom and of those around it
}

// Reset makes f the forest of a layer.
func (f *Forest) Reset(l *dual.Layer) {
	*f = Forest{y: l.Y}
	if len(l.Z) == 0 {
		return
	}
	root := int32(len(l.Z))
	f.in, f.sum = l.In, make([]int64, root+1)
	f.parent, f.jump, f.depth = make([]int32, root+1), make([]int32, root+1), make([]int32, root+1)
	f.parent[root], f.jump[root] = root, root
	for b := root - 1; b >= 0; b-- {
		p := l.Parent[b]
		if p < 0 {
			p = root
		}
		f.parent[b], f.jump[b], f.depth[b], f.sum[b] = p, p, f.depth[p]+1, f.sum[p]+l.Z[b]
		if j := f.jump[p]; f.depth[p]-f.depth[j] == f.depth[j]-f.depth[f.jump[j]] {
			f.jump[b] = f.jump[j]
		}
	}
}

// Dual returns the dual of v.
func (f *Forest) Dual(v int32) int64 { return f.y[v] }

// Held returns the sum of the duals of the blossoms that hold v.
func (f *Forest) Held(v int32) int64 { return f.Shared(v, v) }

// Shared returns the sum of the duals of the blossoms that hold both u and v.
func (f *Forest) Shared(u, v int32) int64 {
	if f.in == nil {
		return 0
	}
	if b := f.meet(f.in[u], f.in[v]); b >= 0 {
		return f.sum[b]
	}
	return 0
}

// Group makes a vertex of each range from first[v] to first[v+1], which is in the blossoms
// that hold all of it. The new vertices have no Dual.
func (f *Forest) Group(first []int32) {
	f.y = nil
	if f.in == nil {
		return
	}
	in := slices.Repeat([]int32{-1}, len(first)-1)
	for v := range in {
		for i, b := range f.in[first[v]:first[v+1]] {
			if i > 0 {
				b = f.meet(in[v], b)
			}
			in[v] = b
		}
	}
	f.in = in
}

// meet returns the smallest node that holds a and b, or -1 if either is.
func (f *Forest) meet(a, b int32) int32 {
	if a < 0 || b < 0 {
		return -1
	}
	if f.depth[a] < f.depth[b] {
		a, b = b, a
	}
	for f.depth[a] > f.depth[b] {
		if f.depth[f.jump[a]] >= f.depth[b] {
			a = f.jump[a]
		} else {
			a = f.parent[a]
		}
	}
	for a != b {
		if f.jump[a] != f.jump[b] {
			a, b = f.jump[a], f.jump[b]
		} else {
			a, b = f.parent[a], f.parent[b]
		}
	}
	return a
}
