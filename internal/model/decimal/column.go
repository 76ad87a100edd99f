package decimal

import "math/big"

// A Column is a list of decimals. While all of them are 64-bit multiples of one
// power of ten, it stores only those multiples, which solvers read directly.
// The zero value is an empty column.
type Column struct {
	// Every entry is a whole multiple of 10^Exp. Appending never makes Exp positive.
	Exp int
	// Entry i is Units[i] × 10^Exp, unless the column is wide.
	Units []int64
	// Wide replaces Units once an entry does not fit there.
	Wide []Decimal
}

// IsWide reports whether the entries are in Wide.
func (c *Column) IsWide() bool { return c.Wide != nil }

// Len returns the number of entries.
func (c *Column) Len() int { return len(c.Units) + len(c.Wide) }

// At returns entry i.
func (c *Column) At(i int) Decimal {
	if c.IsWide() {
		return c.Wide[i]
	}
	return New(c.Units[i], c.Exp)
}

// AppendInt adds an integer.
func (c *Column) AppendInt(x int64) {
	if c.Exp == 0 && !c.IsWide() {
		c.Units = append(c.Units, x)
		return
	}
	c.Append(New(x, 0))
}

// AppendFloats adds the shortest decimal of each float. All must be finite.
func (c *Column) AppendFloats(values []float64) {
	for _, x := range values {
		d, _ := FromFloat(x)
		c.Append(d)
	}
}

// Append adds d.
func (c *Column) Append(d Decimal) {
	if units, ok := c.admit(d); ok {
		c.Units = append(c.Units, units)
	} else {
		c.Wide = append(c.Wide, d)
	}
}

// Set replaces entry i.
func (c *Column) Set(i int, d Decimal) {
	if units, ok := c.admit(d); ok {
		c.Units[i] = units
	} else {
		c.Wide[i] = d
	}
}

// Sum adds up the listed entries.
func (c *Column) Sum(entries []int32) Decimal {
	var sum, term big.Int
	var part int64
	for _, i := range entries {
		if c.IsWide() {
			sum.Add(&sum, c.Wide[i].BigUnits(&term, c.Exp))
			continue
		}
		x := c.Units[i]
		if (part+x > part) != (x > 0) {
			sum.Add(&sum, term.SetInt64(part))
			part = 0
		}
		part += x
	}
	if sum.Sign() == 0 {
		return New(part, c.Exp)
	}
	return FromBig(sum.Add(&sum, term.SetInt64(part)), c.Exp)
}

// admit refines the unit or widens the column so that it can hold d. It
// returns d in units, or false if the column is now wide.
func (c *Column) admit(d Decimal) (int64, bool) {
	if d.Exp() < c.Exp {
		c.refine(d.Exp())
	}
	if c.IsWide() {
		return 0, false
	}
	units, ok := d.Units(c.Exp)
	if !ok {
		c.widen()
	}
	return units, ok
}

func (c *Column) refine(exp int) {
	var low, high int64
	for _, x := range c.Units {
		low, high = min(low, x), max(high, x)
	}
	_, lowFits := scaleUp(low, c.Exp-exp)
	_, highFits := scaleUp(high, c.Exp-exp)
	if !lowFits || !highFits {
		c.widen()
	} else if low != high {
		for i := range c.Units {
			c.Units[i] *= powers[c.Exp-exp]
		}
	}
	c.Exp = exp
}

func (c *Column) widen() {
	c.Wide = make([]Decimal, len(c.Units), cap(c.Units)+1)
	for i, x := range c.Units {
		c.Wide[i] = New(x, c.Exp)
	}
	c.Units = nil
}
