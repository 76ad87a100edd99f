package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/partition"
)

func newHafnianCommand(a *app) *cobra.Command {
	c := &matrixCommand{app: a}
	cmd := c.attach(&cobra.Command{
		Use:   "hafnian MATRIX",
		Short: "Compute the hafnian of a symmetric matrix",
		Long: `Compute the hafnian of a symmetric matrix: the sum, over all ways to pair up
its rows, of the product of the pairs' entries. The time doubles with every two
rows, unless the matrix is sparse or banded, or its rows repeat.

` + matrixHelp,
		Example: `  dimer hafnian covariance.npy
  dimer hafnian --loop --json matrix.csv`,
	})
	cmd.Flags().BoolVar(&c.loop, "loop", false, "let a row stay single, with its diagonal entry as the weight")
	return cmd
}

func newPermanentCommand(a *app) *cobra.Command {
	c := &matrixCommand{app: a, permanent: true}
	return c.attach(&cobra.Command{
		Use:   "permanent MATRIX",
		Short: "Compute the permanent of a matrix",
		Long: `Compute the permanent of a matrix: its determinant without the signs. In a
rectangular one, each line of the shorter side takes its own line of the longer.
The time doubles with every row, unless the matrix is sparse or banded, or its
rows or columns repeat.

` + matrixHelp,
		Example: `  dimer permanent unitary.npy
  dimer permanent --json matrix.csv`,
	})
}

const matrixHelp = `MATRIX is a table, a Matrix Market file, or an .npy or .npz file of NumPy or SciPy.
It holds integers, fractions, reals or complex numbers. Integers and fractions give
an exact result, and others nine digits or more. An array of three dimensions is a
stack of matrices, and gives a line for each.`

// A matrixCommand is hafnian or permanent.
type matrixCommand struct {
	*app
	permanent, loop, float bool
	evened                 bool // evenOut has changed an entry
	input                  *graphio.Options
}

func (c *matrixCommand) attach(cmd *cobra.Command) *cobra.Command {
	cmd.Args = wantArgs("MATRIX")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) }
	cmd.Flags().BoolVar(&c.float, "float", false, "sum a matrix of integers or fractions in floating point: faster, but not exact")
	c.input = addMatrixFlags(cmd)
	return cmd
}

func (c *matrixCommand) name() string {
	switch {
	case c.permanent:
		return "permanent"
	case c.loop:
		return "loop hafnian"
	}
	return "hafnian"
}

func (c *matrixCommand) run(ctx context.Context, path string) error {
	stack, err := c.readMatrix(ctx, path, c.input)
	if err != nil {
		return err
	}
	update, finish := c.progress(c.name())
	if stack.Stacked {
		defer finish()
		return c.runStack(ctx, path, stack.Matrices, update)
	}
	m := stack.Matrices[0]
	v, err := c.compute(ctx, m, update)
	finish()
	if errors.Is(err, dimer.ErrLimit) && !c.loop {
		return fmt.Errorf(`%w; for a planar graph or an estimate, see "dimer count --help"`, err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", inputName(path), err)
	}
	result := newMatrixResult(v)
	result.Seconds = c.seconds()
	c.summarize(m, v)
	return c.emitLine(result.Value, result)
}

// runStack prints a line for each matrix, once all have their values.
func (c *matrixCommand) runStack(ctx context.Context, path string, stack []*graphio.Matrix, update func(done, total int64)) error {
	var lines bytes.Buffer
	var worst partition.MatrixValue
	for k, m := range stack {
		update(int64(k), int64(len(stack)))
		v, err := c.compute(ctx, m, nil)
		if err != nil {
			return fmt.Errorf("%s: matrix %d: %w", inputName(path), k+1, err)
		}
		worst.Error, worst.Symmetrized = max(worst.Error, v.Error), worst.Symmetrized || v.Symmetrized
		worst.Fallbacks += v.Fallbacks
		result := newMatrixResult(v)
		result.Matrix = k + 1
		if !c.json {
			lines.WriteString(result.Value + "\n")
		} else if err := c.writeJSON(&lines, result); err != nil {
			return err
		}
	}
	c.noteRepairs(&worst)
	c.sayf("The %s of each of %s, %s.", c.name(), counted(len(stack), "matrix", "matrices"), accuracy(worst.Error))
	return c.emit(func(w *bufio.Writer) error {
		_, err := lines.WriteTo(w)
		return err
	})
}

func (c *matrixCommand) compute(ctx context.Context, m *graphio.Matrix, update func(done, total int64)) (*partition.MatrixValue, error) {
	if m.Rows != m.Cols && !c.permanent {
		return nil, fmt.Errorf("the matrix is %dx%d, but a %s needs a square one", m.Rows, m.Cols, c.name())
	}
	opts := partition.Options{Threads: c.threads, Progress: update}
	if !c.permanent && (evenOut(m.Real, m.Rows, m.Epsilon, math.Abs) || evenOut(m.Complex, m.Rows, m.Epsilon, cmplx.Abs)) {
		c.evened = true
	}
	switch {
	case m.Complex != nil:
		return evaluateRows(ctx, c, m.Cols, m.Complex, opts)
	case m.Rat != nil && !c.float:
		return pickFunction(c, partition.HafnianRat, partition.LoopHafnianRat, partition.PermanentRat)(ctx, rowsOf(m.Rat, m.Cols), opts)
	case m.Real != nil:
		return evaluateRows(ctx, c, m.Cols, m.Real, opts)
	case c.float:
		floats := make([]float64, len(m.Int))
		for i, x := range m.Int {
			floats[i], _ = x.Float64()
		}
		return evaluateRows(ctx, c, m.Cols, floats, opts)
	}
	return evaluateRows(ctx, c, m.Cols, m.Int, opts)
}

// evenOut replaces mirrored entries by their mean where they agree to the precision in
// which they were stored, and reports whether any differed. The error of a matrix product
// is relative to the rows, whose size is capped so that a huge entry excuses no other.
func evenOut[T float64 | complex128](entries []T, n int, epsilon float64, abs func(T) float64) (changed bool) {
	const roundings = 4
	if len(entries) == 0 || epsilon == 0 {
		return false
	}
	size := make([]float64, n)
	for k, x := range entries {
		size[k/n] = max(size[k/n], min(abs(x), 1))
	}
	for i := range n {
		for j := range i {
			x, y := entries[i*n+j], entries[j*n+i]
			if x != y && abs(x-y) <= roundings*epsilon*max(abs(x), min(size[i], size[j])) {
				entries[i*n+j], entries[j*n+i], changed = (x+y)/2, (x+y)/2, true
			}
		}
	}
	return changed
}

func evaluateRows[T partition.Entry](ctx context.Context, c *matrixCommand, width int, entries []T, opts partition.Options) (*partition.MatrixValue, error) {
	return pickFunction(c, partition.Hafnian[T], partition.LoopHafnian[T], partition.Permanent[T])(ctx, rowsOf(entries, width), opts)
}

// pickFunction returns the one of the three that the command computes.
func pickFunction[F any](c *matrixCommand, hafnian, loopHafnian, permanent F) F {
	switch {
	case c.permanent:
		return permanent
	case c.loop:
		return loopHafnian
	}
	return hafnian
}

func rowsOf[T any](entries []T, width int) [][]T {
	return slices.Collect(slices.Chunk(entries, max(width, 1)))
}

func (c *matrixCommand) noteRepairs(v *partition.MatrixValue) {
	if v.Symmetrized || c.evened {
		c.notef("mirrored entries differ by rounding; their means were used")
	}
	if v.Fallbacks > 0 {
		c.notef("%s cancelled too far for floating point, and had to be summed exactly", counted(v.Fallbacks, "block", "blocks"))
	}
}

func (c *matrixCommand) summarize(m *graphio.Matrix, v *partition.MatrixValue) {
	c.noteRepairs(v)
	if _, err := v.Complex(); err != nil {
		c.notef("the value is beyond the range of floats; the logarithm of its modulus is %.12g", v.LogAbs())
	}
	switch n := m.Rows; {
	case n%2 == 1 && !c.permanent && !c.loop:
		c.sayf("The hafnian of this %dx%d matrix is 0: an odd number of rows cannot be paired. With --loop they need not be.", n, n)
	case v.Mantissa == 0:
		c.sayf("The %s of this %dx%d matrix, exactly.", c.name(), n, m.Cols)
	default:
		c.sayf("The %s of this %dx%d matrix, %s.", c.name(), n, m.Cols, accuracy(v.Error))
	}
}

func accuracy(relativeError float64) string {
	if relativeError == 0 {
		return "exactly"
	}
	return fmt.Sprintf("with an estimated relative error of %.0e", relativeError)
}

// A matrixResult is the JSON of hafnian and permanent.
type matrixResult struct {
	Matrix    int      `json:"matrix,omitempty"`
	Re        *float64 `json:"re"`
	Im        *float64 `json:"im"`
	Exact     string   `json:"exact,omitempty"`
	Value     string   `json:"value"`
	LogAbs    *float64 `json:"log_abs"`
	RelError  *float64 `json:"rel_error,omitempty"`
	Fallbacks int      `json:"fallbacks"`
	Method    string   `json:"method,omitempty"`
	Seconds   *seconds `json:"seconds,omitempty"`
}

func newMatrixResult(v *partition.MatrixValue) matrixResult {
	_, beyond := v.Complex()
	part := func(mantissa float64) (number *float64, text string) {
		if beyond != nil && mantissa != 0 {
			return nil, new(big.Float).SetMantExp(big.NewFloat(mantissa), v.Exponent).Text('g', 15)
		}
		x := math.Ldexp(mantissa, v.Exponent)
		if size := math.Abs(x); size >= 1e-4 && size < 1e15 {
			return &x, strconv.FormatFloat(x, 'f', -1, 64)
		}
		return &x, strconv.FormatFloat(x, 'g', -1, 64)
	}
	r := matrixResult{Fallbacks: v.Fallbacks, Method: v.Method}
	if v.Mantissa != 0 {
		r.LogAbs = new(v.LogAbs())
	}
	if v.Exact != nil {
		r.Exact = v.Exact.String()
	} else if v.Rat != nil {
		r.Exact = v.Rat.RatString()
	}
	if r.Exact != "" {
		r.Value, r.Im = r.Exact, new(0.0)
		if beyond == nil {
			r.Re, _ = part(real(v.Mantissa))
		}
		return r
	}
	var im string
	r.RelError = &v.Error
	r.Re, r.Value = part(real(v.Mantissa))
	r.Im, im = part(imag(v.Mantissa))
	if y := imag(v.Mantissa); y > 0 {
		r.Value += "+" + im + "i"
	} else if y < 0 {
		r.Value += im + "i"
	}
	return r
}
