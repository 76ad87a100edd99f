package meaning

import (
	"math"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A column sums up some cells: those of a column, or of a row that may be names.
type column struct {
	cells          []string
	set            map[string]bool // of the cells, once it is asked for
	numbers, texts int             // the other cells are empty, missing or infinite
	decimals       int             // the numbers that are written with more than digits
	low, high      float64         // of the numbers
	whole          bool            // all are whole numbers from 0, however written
	quoted         bool            // all are in quotation marks
}

// newColumn looks at no more than maxColumns cells, which only a row can exceed.
func newColumn(cells []string) *column {
	c := &column{cells: cells[:min(len(cells), maxColumns)], low: math.Inf(1), high: math.Inf(-1), whole: len(cells) > 0}
	for _, cell := range c.cells {
		c.add(cell)
	}
	return c
}

func (c *column) add(cell string) {
	if n, plain := text.Whole(cell); plain {
		c.low, c.high = min(c.low, float64(n)), max(c.high, float64(n))
		c.numbers++
		return
	}
	x, isReal := valueOf(cell)
	c.whole = c.whole && isReal && x >= 0 && x == math.Trunc(x)
	if isReal {
		c.low, c.high = min(c.low, x), max(c.high, x)
	}
	switch table.KindOf(cell) {
	case table.Text:
		c.texts++
	case table.Number:
		c.numbers++
		c.decimals++
	default:
	}
}

func (c *column) values() map[string]bool {
	if c.set == nil {
		c.set = make(map[string]bool, len(c.cells))
		for _, cell := range c.cells {
			c.set[cell] = true
		}
	}
	return c.set
}

// valueOf reads a number well enough to compare it, with either decimal mark.
func valueOf(cell string) (float64, bool) {
	if cell == "" || cell[0] > '9' {
		return 0, false
	}
	return text.Float([]byte(strings.Replace(cell, ",", ".", 1)))
}

// isText reports whether the cells are names rather than values with a slip in them.
func (c *column) isText() bool { return c.texts > 0 && c.texts >= c.numbers }

func (c *column) isNumeric() bool { return c.numbers > c.texts }

func (c *column) gaps() int { return len(c.cells) - c.numbers - c.texts }

func (c *column) startsEmpty() bool { return len(c.cells) > 0 && c.cells[0] == "" }

// distinct reports whether the cells could tell rows apart.
func (c *column) distinct() bool { return len(c.values()) == len(c.cells) && !c.values()[""] }

// nearlyDistinct allows for one slip, which reading the cells points out.
func (c *column) nearlyDistinct() bool { return len(c.cells) > 3 && len(c.values())+1 >= len(c.cells) }

// lacksOneName reports whether distinct names have one empty cell among them.
func (c *column) lacksOneName() bool {
	return c.isText() && c.values()[""] && len(c.values()) == len(c.cells)
}

// isCategory reports whether the cells sort the rows into classes. Names may
// repeat too, but in no more than a quarter of the rows.
func (c *column) isCategory() bool { return 4*len(c.values()) < 3*len(c.cells) }

// isSerial reports whether the cells are consecutive whole numbers, in any order.
func (c *column) isSerial() bool {
	return c.whole && c.high-c.low == float64(len(c.cells)-1) && c.distinct()
}

// isRowNumbers reports whether the cells are 0 to n-1 or 1 to n, in any order.
func (c *column) isRowNumbers() bool { return c.isSerial() && c.low <= 1 }

// counts reports whether the cells are 0, 1, 2, ... or 1, 2, 3, ...
func (c *column) counts() bool { return c.isRowNumbers() && c.rises() }

// rises reports whether the cells are distinct whole numbers, in order.
func (c *column) rises() bool { return c.whole && c.distinct() && c.isSorted() }

func (c *column) isSorted() bool {
	return slices.IsSortedFunc(c.cells, func(a, b string) int {
		x, _ := valueOf(a)
		y, _ := valueOf(b)
		return int(math.Copysign(1, x-y))
	})
}

// isIssued reports whether the cells are like the numbers that an office issues:
// distinct, of three digits or more, and about as many as fit between the least
// and the greatest, or else of six digits or more and all of one length.
func (c *column) isIssued() bool {
	if !c.whole || c.decimals > 0 || len(c.cells) < 3 {
		return false
	}
	near := c.high-c.low < 3*float64(len(c.cells))
	return (near && c.low >= 100 || c.low >= 1e5 && c.isOfOneLength()) && c.distinct()
}

// isOfOneLength reports whether there are several cells, all of as many digits.
func (c *column) isOfOneLength() bool {
	return len(c.cells) > 2 && c.decimals == 0 && !slices.ContainsFunc(c.cells, func(cell string) bool { return len(cell) != len(c.cells[0]) })
}

// farFrom reports whether all the numbers are several times all those of the other.
func (c *column) farFrom(o *column) bool {
	const times = 5 // costs of one kind, drawn at random, are next to never so far apart
	return c.numbers > 0 && o.numbers > 0 && c.low > times*max(o.high, -o.low, 1)
}

// shared counts the cells whose value the other has too.
func (c *column) shared(o *column) (n int) {
	for _, cell := range c.cells {
		if cell != "" && o.values()[cell] {
			n++
		}
	}
	return n
}

// mostlyIn reports whether the other has the values of half the cells or more.
func (c *column) mostlyIn(o *column) bool { return len(c.cells) > 0 && 2*c.shared(o) >= len(c.cells) }

func join(a, b *column) *column { return newColumn(slices.Concat(a.cells, b.cells)) }
