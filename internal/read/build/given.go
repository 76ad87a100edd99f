package build

import (
	"bytes"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A Given is an input that a program holds in memory. It is read in the place of a
// file, so that every option means for it what it means for one.
type Given struct {
	*bytes.Reader                    // the content of a file; empty if Graph is set
	Graph         *instance.Instance // which reading may change
	// Names and Coords, unless nil, replace those of the vertices.
	Names  []string
	Coords [][2]float64
}

// ReadGiven makes g the graph. If that is the content of a file, read reads it.
func (p *Parser) ReadGiven(g *Given, read func(*Parser) error) error {
	switch {
	case g.Graph == nil:
		if err := read(p); err != nil {
			return err
		}
	case g.Graph.Matrix != nil:
		p.In, p.Format = *g.Graph, DenseMatrix
		p.questionZerosOf(p.In.Matrix)
	default:
		p.In, p.Format = *g.Graph, EdgeList
		p.LineOf = LineTable{{}} // no edge is on any line
		p.TidyList()
	}
	if g.Names != nil && len(g.Names) != p.In.N || g.Coords != nil && len(g.Coords) != p.In.N {
		return text.Errorf(0, "the names or places given are not those of %s", text.Plural(p.In.N, "point"))
	}
	if g.Names != nil {
		p.In.Names, p.In.Base, p.In.FormerName = g.Names, 0, nil
	}
	if g.Coords != nil {
		p.Coords = g.Coords
	}
	return nil
}
