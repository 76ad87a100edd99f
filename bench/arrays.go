package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
)

// An array says what the rows of a .npy file mean.
type array struct {
	kind       string // one of those below
	rows, left int    // the first left rows of points pair only with the rest, unless left is 0
	square     bool   // the two sides are of one size
}

// The kinds of array, as internal/arrays and drivers/assign.py name them.
const (
	costRows  = "matrix"
	pointRows = "points"
	stacked   = "stack" // square matrices, one below another

	controlRows = "controls" // points, of which each on the left takes three partners
	reviewRows  = "reviews"  // scores, of which each row takes three and each column up to eight
)

func (a array) twoSided() bool {
	return a.kind != "" && a.kind != reviewRows && (a.kind != pointRows || a.left > 0)
}

const (
	// unitsPerLength turns distances into the integers of the graph peers. It keeps six
	// decimals, and lengths up to 500 within the 2^29 that Blossom VI takes.
	unitsPerLength = 1e6
	// mostListedPoints have 50 million pairs, which fill a file of 1 GB.
	mostListedPoints = 10_000
	// npyHeader is room for any shape, and a multiple of 64 as the format asks.
	npyHeader = 128
)

// arrayInstance writes rows of float64 in NumPy's format, version 1.0.
func arrayInstance(name string, size int, a array, draw func(*rand.Rand) [][]float64) instance {
	return instance{name: name, format: npy, size: size, array: a, write: func(ctx context.Context, text *bufio.Writer, seed uint64) error {
		rows := draw(newRand(seed))
		const magic = "\x93NUMPY\x01\x00"
		const length = npyHeader - len(magic) - 2
		header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", len(rows), len(rows[0]))
		put(text, "%s%s%-*s\n", magic, []byte{byte(length), 0}, length-1, header)
		for _, row := range rows {
			if err := binary.Write(text, binary.LittleEndian, row); err != nil {
				return err
			}
		}
		return ctx.Err()
	}}
}

// A matrixShape draws a matrix of costs.
type matrixShape func(rng *rand.Rand, rows, columns int) [][]float64

// assignment has n rows, and so many times the columns.
func assignment(name string, n, times int, draw matrixShape) instance {
	return arrayInstance(name, n, array{kind: costRows, rows: n, square: times == 1}, func(rng *rand.Rand) [][]float64 {
		return draw(rng, n, times*n)
	})
}

func uniformEntries(rng *rand.Rand, rows, columns int) [][]float64 {
	return repeatedly(rows, func() []float64 { return repeatedly(columns, rng.Float64) })
}

// transportEntries are squared distances between two Gaussian clouds in the plane.
func transportEntries(rng *rand.Rand, rows, columns int) [][]float64 {
	targets := repeatedly(columns, func() complex128 { return complex(1+rng.NormFloat64(), 1+rng.NormFloat64()) })
	return repeatedly(rows, func() []float64 {
		source, row := complex(rng.NormFloat64(), rng.NormFloat64()), make([]float64, columns)
		for j, target := range targets {
			d := source - target
			row[j] = real(d)*real(d) + imag(d)*imag(d)
		}
		return row
	})
}

// productEntries are Machol and Wien's i·j, with rows and columns shuffled.
func productEntries(rng *rand.Rand, rows, columns int) [][]float64 {
	entries, order := make([][]float64, rows), rng.Perm(columns)
	for row, i := range rng.Perm(rows) {
		for _, j := range order {
			entries[row] = append(entries[row], float64(i*j))
		}
	}
	return entries
}

// A pointShape draws one point.
type pointShape func(*rand.Rand) []float64

func (draw pointShape) times(rng *rand.Rand, n int) [][]float64 {
	return repeatedly(n, func() []float64 { return draw(rng) })
}

// twoSides has n points, of which one in every share is on the left.
func twoSides(name string, n, share int, left, right pointShape) instance {
	a := array{kind: pointRows, rows: n, left: n / share, square: share == 2}
	return arrayInstance(name, n, a, func(rng *rand.Rand) [][]float64 {
		return append(left.times(rng, a.left), right.times(rng, n-a.left)...)
	})
}

// oneSide has n points that may all pair with each other.
func oneSide(name string, n int, draw pointShape) instance {
	in := arrayInstance(name, n, array{kind: pointRows, rows: n}, func(rng *rand.Rand) [][]float64 { return draw.times(rng, n) })
	if n <= mostListedPoints {
		listed := shapedGraph(name, n, perfect, complete(func(rng *rand.Rand, n int) func(u, v int) float64 {
			at := draw.times(rng, n)
			return func(u, v int) float64 { return unitsPerLength * floats.Distance(at[u], at[v], 2) }
		}))
		in.listed = &listed
	}
	return in
}

// gaussian has coordinates of deviation 1, rounded to so many decimals.
func gaussian(dimensions int, mean float64, decimals int) pointShape {
	return func(rng *rand.Rand) []float64 {
		return repeatedly(dimensions, func() float64 { return scalar.Round(mean+rng.NormFloat64(), decimals) })
	}
}

// covariate describes a participant of a study by six measures and six answers of yes or no.
func covariate(rng *rand.Rand) []float64 {
	return append(gaussian(6, 0, 3)(rng), repeatedly(6, func() float64 { return 2 * math.Round(rng.Float64()) })...)
}

// betaScore draws from Beta(a, b), the law of the a-th least of a+b-1 uniform numbers.
func betaScore(a, b int) pointShape {
	return func(rng *rand.Rand) []float64 {
		draws := repeatedly(a+b-1, rng.Float64)
		slices.Sort(draws)
		return []float64{scalar.Round(draws[a-1], 6)}
	}
}
