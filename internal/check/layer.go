package check

import (
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
)

const (
	// maxShift lies beyond the ratio of any two costs, and bounds the arithmetic.
	maxShift = 1 << 13
	// Sums of four numbers up to narrowLimit fit an int64 with room to spare.
	narrowLimit = 1 << 60
)

// A layer is a dual.Layer whose shape has been checked. Its blossoms are
// numbered from 0 here too, and -1 stands for the whole graph.
type layer struct {
	shift int
	// y and in describe the sites. A site is a vertex or, in a spatial tree, a set
	// of vertices: then y is their largest Y, and in holds them all.
	y  []int64
	in []int32

	// The forest is cut into paths, each blossom continuing that of the child
	// with over half its vertices. A walk up changes paths at most log2(n) times.
	paths  []path
	size   []int32
	parent []int32
	held   []int128 // per blossom: Σ Z over it and the blossoms around it

	value  int128 // Σ Y − Σ Z·(|B|−1)
	narrow bool   // no Y and no held exceeds narrowLimit in size
}

type path struct {
	top   int32 // the last blossom on the path
	above int32 // its parent
}

// read checks the shape of raw, and takes it.
func (l *layer) read(n int, raw *dual.Layer) error {
	size, err := blossomSizes(n, raw, l.size)
	if err != nil {
		return err
	}
	*l = layer{shift: raw.Shift, y: raw.Y, in: raw.In, narrow: true, size: size, parent: raw.Parent, paths: resize(l.paths, len(size)), held: resize(l.held, len(size))}
	if len(l.in) == 0 {
		l.in = slices.Repeat([]int32{-1}, n)
	}
	for _, y := range raw.Y {
		l.value = l.value.plus(y, 1)
		l.narrow = l.narrow && -narrowLimit <= y && y <= narrowLimit
	}
	for b := len(size) - 1; b >= 0; b-- {
		parent := raw.Parent[b]
		l.paths[b], l.held[b] = path{top: int32(b), above: parent}, int128{}
		if parent >= 0 {
			l.held[b] = l.held[parent]
			if 2*size[b] > size[parent] { // true of one child at most
				l.paths[b] = l.paths[parent]
			}
		}
		l.held[b] = l.held[b].plus(raw.Z[b], 1)
		l.narrow = l.narrow && l.held[b].hi == 0 && l.held[b].lo <= narrowLimit
		l.value = l.value.plus(-raw.Z[b], uint32(size[b]-1))
	}
	return nil
}

// blossomSizes checks the shape of a layer and counts each blossom's vertices.
func blossomSizes(n int, raw *dual.Layer, size []int32) ([]int32, error) {
	switch {
	case raw.Shift < -maxShift || raw.Shift > maxShift:
		return nil, flawf("the shift %d lies beyond ±%d", raw.Shift, maxShift)
	case len(raw.Y) != n || len(raw.In) != n && len(raw.In) != 0:
		return nil, flawf("the duals are not those of %d vertices", n)
	case len(raw.Parent) != len(raw.Z) || len(raw.Z) > math.MaxInt32:
		return nil, Flaw("the blossoms' duals and parents differ in number")
	}
	size = resize(size, len(raw.Z))
	clear(size)
	for _, b := range raw.In {
		if b < -1 || int(b) >= len(size) {
			return nil, flawf("there is no blossom %d", b)
		}
		if b >= 0 {
			size[b]++
		}
	}
	for b, parent := range raw.Parent {
		switch {
		case size[b]%2 == 0:
			return nil, flawf("blossom %d has an even number of vertices, %d", b, size[b])
		case raw.Z[b] < 0:
			return nil, flawf("blossom %d has a negative dual", b)
		case parent == -1:
		case int(parent) <= b || int(parent) >= len(size):
			return nil, flawf("the parent of blossom %d is no later blossom", b)
		default:
			size[parent] += size[b]
		}
	}
	return size, nil
}

// meet returns the smallest blossom that holds the blossoms a and b.
func (l *layer) meet(a, b int32) int32 {
	for a != b && a >= 0 && b >= 0 {
		// Parents come later, so the path that ends earlier cannot hold the answer.
		switch pa, pb := l.paths[a], l.paths[b]; {
		case pa.top == pb.top:
			return max(a, b)
		case pa.top < pb.top:
			a = pa.above
		default:
			b = pb.above
		}
	}
	return min(a, b)
}

// shared returns Σ Z over the blossoms that hold both sites.
func (l *layer) shared(u, v int32) int128 {
	if b := l.meet(l.in[u], l.in[v]); b >= 0 {
		return l.held[b]
	}
	return int128{}
}
