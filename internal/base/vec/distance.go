package vec

import "math"

// Tile is how many points lie side by side, axis after axis. Their sums fill the
// registers that hide the latency of an addition.
const Tile = 32

// Tiles is a point set laid out for measuring many distances from one point.
type Tiles struct {
	coords []float64
	rule   rule
}

// A rule says how a sum over the axes becomes a cost. The assembly reads it.
type rule struct {
	dim     int
	squares bool // the gaps are squared, and the root is taken; otherwise their sizes add up
	scale   float64
	sign    float64
}

// NewTiles lays out n points. The cost of a distance, which is Euclidean if squares is
// set and else Manhattan, is sign × ⌊distance × scale + ½⌋.
func NewTiles(n, dim int, point func(i int) []float64, squares bool, scale, sign float64) *Tiles {
	t := &Tiles{make([]float64, (n+Tile-1)/Tile*Tile*dim), rule{dim, squares, scale, sign}}
	for i := range n {
		for axis, x := range point(i) {
			t.coords[(i/Tile*dim+axis)*Tile+i%Tile] = x
		}
	}
	return t
}

// Costs fills out with the costs from x to the points from a multiple of Tile on. It
// writes whole tiles, so out needs the capacity for them.
func (t *Tiles) Costs(out, x []float64, from int) {
	tiles := (len(out) + Tile - 1) / Tile
	out, x = out[:tiles*Tile], x[:t.rule.dim]
	coords := t.coords[from*len(x):][:len(out)*len(x)]
	switch {
	case tiles == 0:
	case best == avx512:
		costsAVX512(&out[0], &x[0], &coords[0], tiles, &t.rule)
	case best == avx2:
		costsAVX2(&out[0], &x[0], &coords[0], tiles, &t.rule)
	default:
		for i := range tiles {
			t.rule.costs((*[Tile]float64)(out[i*Tile:]), x, coords[i*Tile*len(x):])
		}
	}
}

// costs measures one tile. Products are wrapped in float64(), which forbids fused
// multiply-adds.
func (r *rule) costs(out *[Tile]float64, x, coords []float64) {
	clear(out[:])
	for axis, at := range x {
		ys := (*[Tile]float64)(coords[axis*Tile:])
		if r.squares {
			for i, y := range ys {
				out[i] += float64((at - y) * (at - y))
			}
		} else {
			for i, y := range ys {
				out[i] += math.Abs(at - y)
			}
		}
	}
	for i, sum := range out {
		if r.squares {
			sum = math.Sqrt(sum)
		}
		out[i] = r.sign * math.Trunc(float64(sum*r.scale)+0.5)
	}
}
