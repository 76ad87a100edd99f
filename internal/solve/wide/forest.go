package wide

// A forest finds the blossoms that two vertices share in O(log n) steps, by
// Myers's skew-binary jump pointers. Its last node is a root above all blossoms.
type forest struct {
	in                  []int32
	parent, jump, depth []int32
	sum                 []int64 // the duals of a blossom and of those around it
}

func newForest(in, parent []int32, z []int64) *forest {
	root := int32(len(parent))
	f := &forest{in: in, parent: make([]int32, root+1), jump: make([]int32, root+1), depth: make([]int32, root+1), sum: make([]int64, root+1)}
	f.parent[root], f.jump[root] = root, root
	for b := root - 1; b >= 0; b-- {
		p := parent[b]
		if p < 0 {
			p = root
		}
		f.parent[b], f.jump[b], f.depth[b], f.sum[b] = p, p, f.depth[p]+1, f.sum[p]+z[b]
		if j := f.jump[p]; f.depth[p]-f.depth[j] == f.depth[j]-f.depth[f.jump[j]] {
			f.jump[b] = f.jump[j]
		}
	}
	return f
}

// shared returns the sum of the duals of the blossoms that hold both u and v.
func (f *forest) shared(u, v int32) int64 {
	a, b := f.in[u], f.in[v]
	if a < 0 || b < 0 {
		return 0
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
	return f.sum[a]
}
