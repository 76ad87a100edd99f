package market

import (
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/text"
)

// ReadGrid reads either layout as a full matrix with its signs, where repeated
// entries add up.
func ReadGrid(p *build.Parser) (*build.Grid, error) {
	m, err := open(p)
	if err != nil {
		return nil, err
	}
	sums, err := build.NewSums(m.rows, m.cols, m.sizeLine)
	if err != nil {
		return nil, err
	}
	var above, below bool
	err = m.eachEntry(func(i, j int, re decimal.Decimal, im float64) {
		above, below = above || i < j, below || i > j
		sums.Add(i, j, re, im)
		switch {
		case i == j:
		case m.symmetry == "symmetric":
			sums.Add(j, i, re, im)
		case m.symmetry == "hermitian":
			sums.Add(j, i, re, -im)
		case m.symmetry == "skew-symmetric":
			sums.Add(j, i, re.Neg(), -im)
		}
	})
	if err != nil {
		return nil, err
	}
	if above && below && m.symmetry != "general" {
		return nil, text.Errorf(1, "a %s matrix stores one triangle, but this has entries in both triangles: call it general", m.symmetry)
	}
	return sums.Grid()
}

// eachEntry visits the entries that the file stores.
func (m *market) eachEntry(visit func(i, j int, re decimal.Decimal, im float64)) error {
	if m.sparse {
		if err := m.readEntries(); err != nil {
			return err
		}
		for e, i := range m.In.U {
			visit(int(i), int(m.In.V[e]), m.In.Costs.At(e), build.ImagAt(m.imag, e))
		}
		return nil
	}
	g, err := m.readArray()
	if err != nil {
		return err
	}
	if err := g.CheckFinite(); err != nil {
		return err
	}
	for i := range m.rows {
		for j := range m.cols {
			if k := g.Index(i, j); k >= 0 && (j <= i || m.symmetry == "general") {
				visit(i, j, g.Values.At(k), build.ImagAt(g.Imag, k))
			}
		}
	}
	return nil
}
