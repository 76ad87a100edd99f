package graphio

import (
	"context"
	"io"
	"math/big"

	"github.com/dimer-go/dimer/internal/text"
)

// A Matrix is a dense matrix of numbers, with its diagonal. The entry in row i
// and column j is at index i×Cols+j.
type Matrix struct {
	Rows, Cols int
	// Exactly one of these is not nil: Int if every entry is a whole number,
	// otherwise Real if none has an imaginary part, otherwise Complex.
	Int     []*big.Int
	Real    []float64
	Complex []complex128
	// Notes tell the user what was ignored or assumed, a sentence each.
	Notes []string
}

// ReadMatrix reads a matrix from a table, a Matrix Market file or a NumPy array.
// A file without entries is the 0×0 matrix.
func ReadMatrix(ctx context.Context, r io.Reader, name string, opts Options) (*Matrix, error) {
	_, err := parse(ctx, r, name, opts, func(*parser) error { return text.Errorf(0, "matrices are not read yet") })
	return nil, err
}
