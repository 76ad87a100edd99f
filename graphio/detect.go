package graphio

import (
	"math"
	"strconv"

	"github.com/dimer-go/dimer/internal/text"
)

func (p *parser) readGraph() error {
	if err := p.src.Decode(p.opts.Encoding); err != nil {
		return err
	}
	p.lines = text.NewLines(p.src)
	if p.format == BlossomV {
		return p.readBlossomV()
	}
	p.format = DIMACS
	return p.readDIMACS()
}

func parseFloat(word []byte) (float64, bool) {
	x, err := strconv.ParseFloat(string(word), 64)
	return x, err == nil && !math.IsInf(x, 0) && !math.IsNaN(x)
}
