// Package graphio reads and writes graphs, point sets and matrices.
//
// The format is told from the content, through compression and encodings. Where
// a file could mean two things, reading fails with a [ParseError] that names the
// option which settles it, or takes the usual one and says so in [File.Warnings].
// Whatever else was ignored or assumed is in [File.Notes].
package graphio

import (
	"context"
	"errors"
	"io"
	"math/big"
	"os"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read"
	"github.com/dimer-go/dimer/internal/read/text"
)

// ReadFile reads the graph in the named file.
func ReadFile(ctx context.Context, path string, opts Options) (*File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(ctx, f, path, opts)
}

// Read reads a graph from r, in time and memory linear in its size. The name is
// for messages, and its extension is a hint where the content fits two formats.
func Read(ctx context.Context, r io.Reader, name string, opts Options) (*File, error) {
	settled, err := opts.settle(r)
	if err != nil {
		return nil, err
	}
	p, err := read.Graph(ctx, r, name, settled)
	if err != nil {
		return nil, inFile(name, err)
	}
	graphs := []*dimer.Graph{wrap(p.In)}
	for _, g := range p.More {
		graphs = append(graphs, (*dimer.Graph)(g))
	}
	file := &File{
		Graph: graphs[0], Graphs: graphs, Format: Format(p.Format), Coords: p.Coords, lines: p.LineOf,
		Notes: p.Notes, Warnings: p.Warnings, Reading: newReading(p.Reading), Others: newReadings(p.Others),
		Dropped: p.Subjects.Dropped, subjects: p.Subjects,
	}
	if err := file.applyRules(ctx, opts); err != nil {
		return nil, err
	}
	return file, nil
}

// A Matrix is a dense matrix of numbers, with its diagonal. The entry in row i
// and column j is at index i×Cols+j.
type Matrix struct {
	Rows, Cols int
	// Exactly one of these is not nil: Int if every entry is a whole number,
	// otherwise Real if none has an imaginary part, otherwise Complex.
	Int     []*big.Int
	Real    []float64
	Complex []complex128
	// Rat holds the entries of Real exactly, if any was written as a fraction, such as 1/3.
	Rat []*big.Rat
	// Epsilon is the relative precision of entries that were stored as floats of fewer
	// than 64 bits, and otherwise 0.
	Epsilon float64
	// Notes tell the user what was ignored or assumed, a sentence each.
	Notes []string
	// Warnings are as in a [File].
	Warnings []string
	// Summary is that of the [Reading] of a table.
	Summary string
}

// ReadMatrix reads a matrix of up to 2^20 entries from a table, a Matrix Market
// file, a NumPy array or a sparse matrix of SciPy. A file without entries is the
// 0×0 matrix. An empty cell is 0, except that a triangle with nothing across from it
// is mirrored.
func ReadMatrix(ctx context.Context, r io.Reader, name string, opts Options) (*Matrix, error) {
	settled, err := opts.settle(r)
	if err != nil {
		return nil, err
	}
	all, _, err := read.Numbers(ctx, r, name, settled, false)
	if err != nil {
		return nil, inFile(name, err)
	}
	return (*Matrix)(all[0]), nil
}

// A Stack is the matrices of one file.
type Stack struct {
	Matrices []*Matrix
	// Stacked says that the file is an array of three dimensions. Any other holds one matrix.
	Stacked bool
}

// ReadStack is [ReadMatrix] that also reads a NumPy array of shape (k, m, n), with up to
// 2^24 entries, as k matrices.
func ReadStack(ctx context.Context, r io.Reader, name string, opts Options) (*Stack, error) {
	settled, err := opts.settle(r)
	if err != nil {
		return nil, err
	}
	all, stacked, err := read.Numbers(ctx, r, name, settled, true)
	if err != nil {
		return nil, inFile(name, err)
	}
	stack := &Stack{Stacked: stacked}
	for _, m := range all {
		stack.Matrices = append(stack.Matrices, (*Matrix)(m))
	}
	return stack, nil
}

// inFile makes a fault in the content a ParseError, and leaves other errors alone.
func inFile(name string, err error) error {
	if fault, ok := errors.AsType[*text.Error](err); ok {
		return &ParseError{File: name, Line: fault.Line, Cause: fault.Cause, limit: fault.Limit}
	}
	return err
}

func open(g *dimer.Graph) *instance.Instance { return (*instance.Handle)(g).Open() }

func stored(g *dimer.Graph) *instance.Instance { return (*instance.Handle)(g).Stored() }

func wrap(in instance.Instance) *dimer.Graph { return (*dimer.Graph)(instance.Wrap(in)) }
