// Package ldl solves sparse symmetric systems that are quasidefinite: the sign of
// each pivot is known beforehand, so no pivoting is needed. It factorises row by
// row, finding the pattern of each in the elimination tree (Liu, 1990).
package ldl

import (
	"context"
	"math"
	"slices"
)

// A Term is one entry of a sparse vector.
type Term struct {
	Index int32
	Value float64
}

// A Factor is a matrix being built, and then its factors L D Lᵀ. It keeps its
// memory from one matrix to the next.
type Factor struct {
	negative []bool
	rows     [][]Term  // left of the diagonal; repeated indices add
	pivot    []float64 // the diagonal, and then D
	size     []float64 // of the terms that went into each pivot

	start []int // of each column of L
	index []int32
	value []float64
}

// Reset starts a zero matrix whose pivots will be negative where told.
func (f *Factor) Reset(negative []bool) {
	n := len(negative)
	if len(f.rows) != n {
		f.rows = make([][]Term, n)
	}
	for i := range f.rows {
		f.rows[i] = f.rows[i][:0]
	}
	f.negative, f.pivot, f.size = negative, make([]float64, n), make([]float64, n)
}

// AddOuter adds scale·v·vᵀ to the matrix. The indices of v must differ.
func (f *Factor) AddOuter(scale float64, v []Term) {
	for _, a := range v {
		f.pivot[a.Index] += scale * a.Value * a.Value
		f.size[a.Index] += math.Abs(scale) * a.Value * a.Value
		for _, b := range v {
			if b.Index < a.Index {
				f.rows[a.Index] = append(f.rows[a.Index], Term{b.Index, scale * a.Value * b.Value})
			}
		}
	}
}

// Factorise computes the factors. A pivot that has cancelled to rounding level
// marks a singular direction; solutions have that unknown at zero.
func (f *Factor) Factorise(ctx context.Context) error {
	n := len(f.rows)
	t := newTree(n)
	for k, row := range f.rows {
		for _, a := range row {
			t.link(int32(k), a.Index)
		}
	}
	f.start = make([]int, n+1)
	for j, count := range t.count {
		f.start[j+1] = f.start[j] + int(count)
	}
	f.index, f.value = slices.Grow(f.index[:0], f.start[n])[:f.start[n]], slices.Grow(f.value[:0], f.start[n])[:f.start[n]]
	end, work, pattern := slices.Clone(f.start), make([]float64, n), make([]int32, n)
	for k, row := range f.rows {
		if k%16 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for _, a := range row {
			work[a.Index] += a.Value
		}
		pivot, size := f.pivot[k], f.size[k]
		for _, j := range t.pattern(int32(k), row, pattern) {
			y := work[j]
			work[j] = 0
			f.subtract(work, y, f.start[j], end[j])
			l := y / f.pivot[j]
			pivot, size = pivot-l*y, size+math.Abs(l*y)
			f.index[end[j]], f.value[end[j]] = int32(k), l
			end[j]++
		}
		if f.negative[k] != (pivot < 0) || math.Abs(pivot) <= 1e-14*size {
			pivot = math.Inf(1)
		}
		f.pivot[k] = pivot
	}
	return nil
}

// subtract takes y times the entries lo to hi-1 of L from x.
func (f *Factor) subtract(x []float64, y float64, lo, hi int) {
	value := f.value[lo:hi]
	for p, i := range f.index[lo:hi] {
		x[i] -= value[p] * y
	}
}

// Solve replaces a right-hand side by the solution.
func (f *Factor) Solve(x []float64) {
	for j := range x {
		f.subtract(x, x[j], f.start[j], f.start[j+1])
	}
	for j := len(x) - 1; j >= 0; j-- {
		y := x[j] / f.pivot[j]
		for p := f.start[j]; p < f.start[j+1]; p++ {
			y -= f.value[p] * x[f.index[p]]
		}
		x[j] = y
	}
}

// A tree is an elimination tree, with the number of entries in each column of L.
type tree struct {
	parent, mark, count []int32
	fill                int
}

func newTree(n int) *tree {
	return &tree{parent: make([]int32, n), mark: make([]int32, n), count: make([]int32, n)}
}

// link records an entry in row k and column j < k. Rows must come in order.
func (t *tree) link(k, j int32) {
	for ; j != k && t.mark[j] != k; j = t.parent[j] {
		if t.count[j] == 0 {
			t.parent[j] = k
		}
		t.mark[j] = k
		t.count[j]++
		t.fill++
	}
}

// pattern returns the columns of row k of L, each before its ancestors.
func (t *tree) pattern(k int32, row []Term, space []int32) []int32 {
	top := len(space)
	for _, a := range row {
		length := 0
		for j := a.Index; j != k && t.mark[j] != -k; j = t.parent[j] {
			t.mark[j], space[length] = -k, j
			length++
		}
		top -= length
		copy(space[top:], space[:length])
	}
	return space[top:]
}
