// Package build holds what the readers of all formats share: the state of reading
// a file, and the rules by which edges, matrices and points become a graph.
package build

import (
	"context"
	"fmt"
	"slices"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A Format is a graphio.Format.
type Format string

// The formats.
const (
	DIMACS       Format = "dimacs"
	BlossomV     Format = "blossom5"
	TSPLIB       Format = "tsplib"
	EdgeList     Format = "edges"
	DenseMatrix  Format = "matrix"
	Points       Format = "points"
	MatrixMarket Format = "mtx"
	Assignment   Format = "assignment"
	Graph6       Format = "graph6"
	GraphML      Format = "graphml"
	JSON         Format = "json"
	GML          Format = "gml"
)

// Options are graphio.Options, checked and with their choices in lower case.
type Options struct {
	Format                              Format
	Columns                             []string
	Metric, Group, Header               string
	Delimiter, Decimal, Encoding, Sheet string
	Bipartite, CostsUnused              bool
	ZeroAbsent, ZeroCost                bool
	Combine                             string
	Mutual, Strict                      bool
	Covariates, Exact                   []string
	ID, Missing                         string
	Calipers                            []Caliper
	KeepRows                            bool
	Threads                             int
	Progress                            func(done, total int64)
}

// A Parser is the state of reading one file, and in the end its result.
type Parser struct {
	Ctx   context.Context
	Name  string
	Opts  Options
	Src   *text.Source
	Given *Given      // nil unless the input is one
	Lines *text.Lines // nil unless the format has lines
	Words [][]byte    // what Split returned last
	// AsNumbers says that the file is read as a matrix of numbers, and not as a graph.
	AsNumbers bool

	Builder
	More     []*instance.Handle // the graphs after the first
	Coords   [][2]float64
	Subjects Subjects
	Format   Format
	Notes
	// Warnings say that the graph may not be the one that the user means.
	Warnings Notes
	// Reading is what a table was taken for, and Others what else fits it.
	Reading Reading
	Others  []Reading

	rounded bool // noted that a matrix is not quite symmetric
}

// Notes tell the user what was ignored, assumed or lost, a sentence each.
type Notes []string

// Note adds a note, unless it is there already.
func (n *Notes) Note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(*n, note) {
		*n = append(*n, note)
	}
}

// Warn adds a warning, unless it is there already. It should name the other
// meaning that the file may have, and what to do to get that.
func (p *Parser) Warn(format string, args ...any) { p.Warnings.Note(format, args...) }

// WarnRounded says that a fraction was rounded, unless it is "". A matrix of numbers
// holds floats, which round as much.
func (p *Parser) WarnRounded(fraction string) {
	if fraction != "" && !p.AsNumbers {
		p.Warn("no decimal equals %s, so such fractions are rounded to 17 digits or more; for an exact result, multiply them by a common denominator", fraction)
	}
}

// NoteLegacy says that some text was not UTF-8.
func (p *Parser) NoteLegacy() {
	p.Note("the text is not UTF-8 and was read as Windows-1252; --encoding names another code page")
}

// Split returns the words of a line. They are valid until the next call.
func (p *Parser) Split(line []byte) [][]byte {
	p.Words = text.Fields(p.Words[:0], line)
	return p.Words
}

// NextWords returns the words of the next line that is neither blank nor a
// comment, or none at the end.
func (p *Parser) NextWords() [][]byte {
	for line, ok := p.Lines.Next(); ok; line, ok = p.Lines.Next() {
		if words := p.Split(line); !text.IsRemark(words) {
			return words
		}
	}
	return nil
}

// EndedBefore returns why the lines ran out before something that was due.
func (p *Parser) EndedBefore(what string) error {
	if err := p.Lines.Err(); err != nil {
		return err
	}
	return text.Errorf(p.Lines.Number, "the file ends before %s", what)
}
