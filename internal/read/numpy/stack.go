package numpy

import (
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/text"
)

// maxStackCells bounds a stack, which is held whole at up to 100 bytes an entry.
const maxStackCells = 1 << 24

// A Stack is an array of three dimensions, of which the first numbers its matrices.
type Stack struct {
	flat              dense // all the entries, as one matrix
	count, rows, cols int
}

func newStack(p *build.Parser, a *array) (Matrix, error) {
	s := &Stack{count: a.shape[0], rows: a.shape[1], cols: a.shape[2]}
	if err := build.CheckCells(s.rows, s.cols, 0); err != nil {
		return nil, err
	}
	if int64(s.count)*int64(max(1, s.rows*s.cols)) > maxStackCells {
		return nil, text.Limitf(0, "a stack of %d matrices of %d×%d is beyond the limit of %d entries", s.count, s.rows, s.cols, maxStackCells)
	}
	s.flat = dense{Parser: p, array: a}
	return s, nil
}

func errDimensions() error { return text.Errorf(0, "the array must have two dimensions") }

// Grid refuses a stack.
func (*Stack) Grid() (*build.Grid, error) { return nil, errDimensions() }

// Graph refuses a stack.
func (*Stack) Graph() error { return errDimensions() }

// Each reads the stack, and gives visit each matrix in turn. The grid is valid until it returns.
func (s *Stack) Each(visit func(*build.Grid) error) error {
	g, err := s.flat.entries(nil)
	if err != nil {
		return err
	}
	if err := g.CheckFinite(); err != nil {
		return err
	}
	g.Rows, g.Cols = s.rows, s.cols
	for k := range s.count {
		g.Index = func(i, j int) int { return (k*s.rows+i)*s.cols + j }
		if s.flat.byColumns {
			g.Index = func(i, j int) int { return (j*s.rows+i)*s.count + k }
		}
		if err := visit(g); err != nil {
			return err
		}
	}
	return nil
}
