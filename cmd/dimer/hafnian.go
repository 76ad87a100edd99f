package main

import (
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
rows.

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
		Short: "Compute the permanent of a square matrix",
		Long: `Compute the permanent of a square matrix: its determinant without the signs.
The time doubles with every row.

` + matrixHelp,
		Example: `  dimer permanent unitary.npy
  dimer permanent --json matrix.csv`,
	})
}

const matrixHelp = `MATRIX is a table, a Matrix Market file, or an .npy or .npz file of NumPy or SciPy.
It holds integers, fractions, reals or complex numbers. Integers give an exact
result, and others nine digits or more.`

// A matrixCommand is hafnian or permanent.
type matrixCommand struct {
	*app
	permanent, loop, float bool
	input                  *graphio.Options
}

func (c *matrixCommand) attach(cmd *cobra.Command) *cobra.Command {
	cmd.Args = wantArgs("MATRIX")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) }
	cmd.Flags().BoolVar(&c.float, "float", false, "sum a matrix of integers in floating point: faster, but not exact")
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
	m, err := c.readMatrix(ctx, path, c.input)
	if err != nil {
		return err
	}
	v, err := c.compute(ctx, m)
	if errors.Is(err, dimer.ErrLimit) && !c.loop {
		return fmt.Errorf(`%w; for a sparse graph or an estimate, see "dimer count --help"`, err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", inputName(path), err)
	}
	result := newMatrixResult(v)
	result.Seconds = c.seconds()
	c.summarize(m.Rows, v)
	return c.emitLine(result.Value, result)
}

func (c *matrixCommand) compute(ctx context.Context, m *graphio.Matrix) (*partition.MatrixValue, error) {
	if m.Rows != m.Cols {
		return nil, fmt.Errorf("the matrix is %dx%d, but a %s needs a square one", m.Rows, m.Cols, c.name())
	}
	if !c.permanent && (evenOut(m.Real, m.Rows, m.Epsilon, math.Abs) || evenOut(m.Complex, m.Rows, m.Epsilon, cmplx.Abs)) {
		c.notef(meansUsed)
	}
	switch {
	case m.Complex != nil:
		return evaluateRows(ctx, c, m.Rows, m.Complex)
	case m.Real != nil:
		return evaluateRows(ctx, c, m.Rows, m.Real)
	case c.float:
		floats := make([]float64, len(m.Int))
		for i, x := range m.Int {
			floats[i], _ = x.Float64()
		}
		return evaluateRows(ctx, c, m.Rows, floats)
	}
	return evaluateRows(ctx, c, m.Rows, m.Int)
}

const meansUsed = "mirrored entries differ by rounding; their means were used"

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

func evaluateRows[T partition.Entry](ctx context.Context, c *matrixCommand, n int, entries []T) (*partition.MatrixValue, error) {
	function := partition.Hafnian[T]
	if c.permanent {
		function = partition.Permanent[T]
	} else if c.loop {
		function = partition.LoopHafnian[T]
	}
	update, finish := c.progress(c.name())
	defer finish()
	rows := slices.Collect(slices.Chunk(entries, max(n, 1)))
	return function(ctx, rows, partition.Options{Threads: c.threads, Progress: update})
}

func (c *matrixCommand) summarize(n int, v *partition.MatrixValue) {
	if v.Symmetrized {
		c.notef(meansUsed)
	}
	if v.Fallbacks > 0 {
		c.notef("%s cancelled too far for floating point, and had to be summed exactly", counted(v.Fallbacks, "block", "blocks"))
	}
	if _, err := v.Complex(); err != nil {
		c.notef("the value is beyond the range of floats; the logarithm of its modulus is %.12g", v.LogAbs())
	}
	switch {
	case n%2 == 1 && !c.permanent && !c.loop:
		c.sayf("The hafnian of this %dx%d matrix is 0: an odd number of rows cannot be paired. With --loop they need not be.", n, n)
	case v.Exact != nil || v.Mantissa == 0:
		c.sayf("The %s of this %dx%d matrix, exactly.", c.name(), n, n)
	default:
		c.sayf("The %s of this %dx%d matrix, with an estimated relative error of %.0e.", c.name(), n, n, v.Error)
	}
}

// A matrixResult is the JSON of hafnian and permanent.
type matrixResult struct {
	Re        *float64 `json:"re"`
	Im        *float64 `json:"im"`
	Exact     string   `json:"exact,omitempty"`
	Value     string   `json:"value"`
	LogAbs    *float64 `json:"log_abs"`
	RelError  *float64 `json:"rel_error,omitempty"`
	Fallbacks int      `json:"fallbacks"`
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
	r := matrixResult{Fallbacks: v.Fallbacks}
	if v.Mantissa != 0 {
		r.LogAbs = new(v.LogAbs())
	}
	if v.Exact != nil {
		r.Exact, r.Im = v.Exact.String(), new(0.0)
		r.Value = r.Exact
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
