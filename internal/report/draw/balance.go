package draw

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Balance is a plot of how far two groups differ in each covariate, before and after
// matching.
type Balance struct {
	Title      string
	Notes      []string
	Covariates []Covariate
}

// A Covariate has two standardised mean differences. One that is NaN is not drawn.
type Covariate struct {
	Name          string
	Before, After float64
}

const (
	// negligible is the difference that studies commonly accept.
	negligible = 0.1
	// mostCovariates is how many rows fit a page.
	mostCovariates = 60

	balanceLeft, balanceTop, balanceWidth = 210, 40, 480
)

// Sheet sets the plot out, with the covariates that differed most at the top.
func (b *Balance) Sheet() *Sheet {
	rows := slices.Clone(b.Covariates)
	slices.SortStableFunc(rows, func(x, y Covariate) int { return cmp.Compare(math.Abs(y.Before), math.Abs(x.Before)) })
	rows = rows[:min(len(rows), mostCovariates)]
	s := &Sheet{title: b.Title, width: balanceLeft + balanceWidth + 2*margin, height: balanceTop + float64(len(rows))*rowHeight}
	step, first, last := balanceAxis(rows)
	x := func(value float64) float64 { return balanceLeft + balanceWidth*(value/step-first)/(last-first) }
	upright := func(value float64, p pen) { s.line(Point{x(value), balanceTop}, Point{x(value), s.height}, p) }
	for tick := first; tick <= last; tick++ {
		upright(tick*step, pen{ink: mist, width: 1})
		s.write(strconv.FormatFloat(tick*step, 'g', 3, 64), Point{x(tick * step), balanceTop - 12}, 11, alignCentre, slate)
	}
	band, before, after := pen{ink: slate, width: 1, dashed: true}, pen{ink: red, width: 1.4}, pen{ink: blue, width: 1.4}
	upright(0, pen{ink: black, width: 1})
	upright(-negligible, band)
	upright(negligible, band)
	for i, c := range rows {
		const longest = 26 // characters, which fit left of the plot
		y, name := balanceTop+(float64(i)+0.5)*rowHeight, []rune(c.Name)
		s.write(c.Name, Point{balanceLeft - 14, y}, labelSize, alignRight, black)
		if w := &s.words[len(s.words)-1]; len(name) > longest {
			w.text, w.whole = string(name[:longest/2-1])+"…"+string(name[len(name)-longest/2:]), c.Name
		}
		if !math.IsNaN(c.Before + c.After) {
			s.line(Point{x(c.Before), y}, Point{x(c.After), y}, pen{ink: grey, width: 1.6})
		}
		if !math.IsNaN(c.Before) {
			s.dots = append(s.dots, dot{Point{x(c.Before), y}, 5, white, before})
		}
		if !math.IsNaN(c.After) {
			s.dots = append(s.dots, dot{Point{x(c.After), y}, 3, blue, after})
		}
	}
	s.height += margin
	foot := &caption{Sheet: s, em: labelSize}
	foot.paragraph(b.Title, 1.25, black)
	for _, note := range b.Notes {
		foot.paragraph(note, 1, slate)
	}
	if hidden := len(b.Covariates) - len(rows); hidden > 0 {
		foot.paragraph(fmt.Sprintf("The %d that differed least before matching are not drawn.", hidden), 1, slate)
	}
	at := foot.key("before", 1)
	s.dots = append(s.dots, dot{Point{at[0] + foot.em/2, at[1]}, 5, white, before})
	at = foot.key("after", 1)
	s.dots = append(s.dots, dot{Point{at[0] + foot.em/2, at[1]}, 3, blue, after})
	at = foot.key(fmt.Sprintf("±%v", negligible), 2.2)
	s.line(at, Point{at[0] + 2.2*foot.em, at[1]}, band)
	foot.finish()
	return s
}

// balanceAxis returns a round step, and the first and last multiples of it that are ticks.
func balanceAxis(rows []Covariate) (step, first, last float64) {
	const mostSteps = 8
	low, high := -1.5*negligible, 1.5*negligible
	for _, c := range rows {
		for _, value := range [...]float64{c.Before, c.After} {
			if !math.IsNaN(value) {
				low, high = min(low, value), max(high, value)
			}
		}
	}
	for k := 0; step*mostSteps < high-low; k++ {
		step = [...]float64{1, 2, 5}[k%3] * math.Pow10(k/3-1)
	}
	return step, math.Floor(low / step), math.Ceil(high / step)
}
