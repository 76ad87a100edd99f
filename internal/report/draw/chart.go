package draw

import (
	"image/color"
	"math"
	"strconv"
)

// A Chart compares our figures with the paper's: a row for each experiment, and a
// panel for each quantity.
type Chart struct {
	Title, Note string
	Rows        []Row
	Panels      []Panel
}

// A Row is an experiment. The rows of a group follow one another.
type Row struct{ Group, Name string }

// A Panel has a Range of ours and one of the paper's for each row.
type Panel struct {
	Title string
	// Percent chooses a linear axis that ends at 100. Otherwise values are counts,
	// on an axis that is linear in log(1+x).
	Percent     bool
	Ours, Paper []Range
}

// A Range is a mean with the least and the greatest value.
type Range struct{ Mean, Min, Max float64 }

const (
	chartLeft, chartTop  = 170, 62
	panelWidth, panelGap = 250, 36
	rowHeight, groupGap  = 24, 12
)

// Sheet sets the chart out.
func (c *Chart) Sheet() *Sheet {
	s := &Sheet{title: c.Title, width: chartLeft + float64(len(c.Panels))*(panelWidth+panelGap), height: chartTop}
	middles := make([]float64, len(c.Rows))
	for i, row := range c.Rows {
		if i == 0 || row.Group != c.Rows[i-1].Group {
			s.height += groupGap
			s.write(row.Group, Point{margin, s.height + rowHeight/2}, labelSize, alignLeft, black)
			if y := s.height - groupGap/2; i > 0 {
				s.line(Point{margin, y}, Point{s.width - margin, y}, pen{ink: grey, width: 0.8})
			}
		}
		middles[i] = s.height + rowHeight/2
		s.write(row.Name, Point{chartLeft - 18, middles[i]}, labelSize, alignRight, slate)
		s.height += rowHeight
	}
	for i, p := range c.Panels {
		p.draw(s, chartLeft+float64(i)*(panelWidth+panelGap), middles)
	}
	s.height += margin
	foot := &caption{Sheet: s, em: labelSize}
	foot.paragraph(c.Title, 1.25, black)
	foot.paragraph(c.Note, 1, slate)
	at := foot.key("ours", 2.2)
	s.whisker(at[0], at[0]+1.1*foot.em, at[0]+2.2*foot.em, at[1], blue, blue)
	at = foot.key("the paper's", 2.2)
	s.whisker(at[0], at[0]+1.1*foot.em, at[0]+2.2*foot.em, at[1], red, white)
	foot.finish()
	return s
}

func (p Panel) draw(s *Sheet, left float64, middles []float64) {
	ticks, warp := p.axis()
	from, to := warp(ticks[0]), warp(ticks[len(ticks)-1])
	x := func(value float64) float64 { return left + panelWidth*(warp(value)-from)/(to-from) }
	s.write(p.Title, Point{left + panelWidth/2, chartTop - 34}, nameSize, alignCentre, black)
	for _, tick := range ticks {
		s.line(Point{x(tick), chartTop}, Point{x(tick), s.height}, pen{ink: mist, width: 1})
		s.write(strconv.FormatFloat(tick, 'f', -1, 64), Point{x(tick), chartTop - 10}, 11, alignCentre, slate)
	}
	for i, y := range middles {
		ours, paper := p.Ours[i], p.Paper[i]
		s.whisker(x(ours.Min), x(ours.Mean), x(ours.Max), y-4, blue, blue)
		s.whisker(x(paper.Min), x(paper.Mean), x(paper.Max), y+4, red, white)
	}
}

// axis returns ticks that span every value, and the function that spaces them.
func (p Panel) axis() (ticks []float64, warp func(float64) float64) {
	low, high := 90.0, 1.0
	for i := range p.Ours {
		low, high = min(low, p.Ours[i].Min, p.Paper[i].Min), max(high, p.Ours[i].Max, p.Paper[i].Max)
	}
	if p.Percent {
		step := 5.0
		if low < 75 {
			step = 20
		}
		for i := math.Ceil((100 - low) / step); i >= 0; i-- {
			ticks = append(ticks, 100-i*step)
		}
		return ticks, func(x float64) float64 { return x }
	}
	ticks = []float64{0, 1, 3}
	for n := len(ticks); ticks[n-1] < high; n++ {
		ticks = append(ticks, 10*ticks[n-2])
	}
	return ticks, math.Log1p
}

func (s *Sheet) whisker(low, mean, high, y float64, ink, fill color.RGBA) {
	p := pen{ink: ink, width: 1.4}
	if low < high {
		s.line(Point{low, y}, Point{high, y}, p)
	}
	s.dots = append(s.dots, dot{Point{mean, y}, 3.2, fill, p})
}
