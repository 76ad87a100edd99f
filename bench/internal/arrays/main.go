// Arrays times dimer on numbers that are already in memory, through its public API,
// and answers as a peer of the benchmark does.
//
//	arrays KIND LEFT FILE.npy
//
// The file is one that the benchmark wrote. KIND says what its rows are:
//
//	matrix  the costs of an assignment problem
//	points  Euclidean points; unless LEFT is 0, the first LEFT pair only with the rest
//	stack   square matrices, one below another, for one Solver. The cost is the sum
//	        over them, and the time the mean.
//	controls  points as above, of which each of the first LEFT gets three partners
//	reviews   scores to maximise, with three pairs for each row and up to eight for each column
package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimer-go/dimer"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
}

func run(args []string) error {
	if len(args) != 3 || !slices.Contains([]string{"matrix", "points", "stack", "controls", "reviews"}, args[0]) {
		return errors.New("usage: arrays matrix|points|stack|controls|reviews LEFT FILE.npy")
	}
	left, err := strconv.Atoi(args[1])
	if err != nil {
		return err
	}
	start := time.Now()
	values, columns, err := load(args[2])
	if err != nil {
		return fmt.Errorf("%s: %w", args[2], err)
	}
	read := time.Since(start)

	var out outcome
	if args[0] == "stack" {
		err = out.solveStack(values, columns)
	} else {
		err = out.solveOne(args[0], values, columns, left)
	}
	if err != nil {
		return err
	}
	fmt.Printf(`{"cost": %g, "seconds": {"read": %g, "solve": %g}}`+"\n", out.cost, read.Seconds(), out.spent.Seconds()/float64(out.solves))
	return nil
}

// load returns the float64 of a .npy file, row after row, and holds no second copy.
func load(path string) (values []float64, columns int, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	r := bufio.NewReader(file)
	header, err := r.ReadString('\n')
	if err != nil {
		return nil, 0, err
	}
	_, shape, _ := strings.Cut(header, "'<f8', 'fortran_order': False, 'shape': ")
	var rows int
	if _, err := fmt.Sscanf(shape, "(%d, %d)", &rows, &columns); err != nil || rows < 1 || columns < 1 {
		return nil, 0, errors.New("not a matrix of float64")
	}
	values = make([]float64, rows*columns)
	for i := range values {
		word, err := r.Peek(8)
		if err != nil {
			return nil, 0, err
		}
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(word))
		_, _ = r.Discard(8) // Peek has them in the buffer
	}
	return values, columns, nil
}

// An outcome sums up some solves.
type outcome struct {
	cost   float64
	spent  time.Duration
	solves int
}

// time adds one solve, which must end in a checked optimum.
func (o *outcome) time(solve func(context.Context) (*dimer.Result, error)) error {
	start := time.Now()
	r, err := solve(context.Background())
	o.spent += time.Since(start)
	if err != nil {
		return err
	}
	if r.Status != dimer.Optimal {
		return fmt.Errorf("the status is %s", r.Status)
	}
	o.cost += r.Cost.Float64()
	o.solves++
	return nil
}

func (o *outcome) solveOne(kind string, values []float64, columns, left int) error {
	rows := len(values) / columns
	return o.time(func(ctx context.Context) (*dimer.Result, error) {
		if kind == "matrix" {
			return dimer.Solve(ctx, dimer.NewMatrix(rows, columns, values), forSides(rows, columns))
		}
		if kind == "reviews" {
			capacity := append(slices.Repeat([]int{3}, rows), slices.Repeat([]int{8}, columns)...)
			opts := dimer.Options{Match: dimer.Exactly, Pairs: 3 * rows, Maximize: true, Capacity: capacity}
			return dimer.Solve(ctx, dimer.NewMatrix(rows, columns, values), opts)
		}
		points := slices.Collect(slices.Chunk(values, columns))
		if left == 0 {
			return dimer.Solve(ctx, dimer.NewPoints(dimer.Euclidean, points), dimer.Options{})
		}
		opts := forSides(left, rows-left)
		if kind == "controls" {
			opts = dimer.Options{Ratio: 3}
		}
		return dimer.Solve(ctx, dimer.NewBipartitePoints(dimer.Euclidean, points[:left], points[left:]), opts)
	})
}

// forSides asks for a matching that covers the smaller side.
func forSides(left, right int) dimer.Options {
	if left == right {
		return dimer.Options{}
	}
	return dimer.Options{Match: dimer.Maximum}
}

func (o *outcome) solveStack(values []float64, order int) error {
	solver := dimer.NewSolver(dimer.NewGraph(0), dimer.Options{})
	for costs := range slices.Chunk(values, order*order) {
		err := o.time(func(ctx context.Context) (*dimer.Result, error) {
			solver.Reset(dimer.NewMatrix(order, order, costs))
			return solver.Solve(ctx)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
