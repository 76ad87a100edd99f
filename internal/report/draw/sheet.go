// Package draw makes pictures of matchings, and the chart of the paper's tables.
//
// [Picture.Arrange] or [Globe] places the vertices. A [Picture] or a [Chart] is then
// set out on a [Sheet], a list of lines, dots and words that is written as SVG or
// PNG. The same input gives the same bytes.
package draw

import (
	"image/color"
	"math"
)

// A Point is x and y. On a sheet y grows downwards; everywhere else, upwards.
type Point = [2]float64

// A Sheet is a finished drawing. Lines lie lowest, then dots, then words.
type Sheet struct {
	width, height float64
	title         string
	strokes       []stroke
	dots          []dot
	words         []word
}

type pen struct {
	ink    color.RGBA
	width  float64
	dashed bool
}

// A stroke is a run of lines drawn by one pen.
type stroke struct {
	pen
	lines [][2]Point
}

// A dot is a disc with a rim, which is as wide as its pen says.
type dot struct {
	at     Point
	radius float64
	fill   color.RGBA
	rim    pen
}

// A word is a line of text that is centred on at vertically. Horizontally, the
// share align of its width lies left of at.
type word struct {
	text  string
	at    Point
	size  float64
	align float64
	ink   color.RGBA
	whole string // the text before it was shortened, if it was
}

const (
	alignLeft, alignCentre, alignRight = 0, 0.5, 1

	// strokeLines bounds a stroke: rasterisers slow down on long paths.
	strokeLines = 128
	// baselineDrop is the distance from the middle of a word to its baseline, in ems.
	baselineDrop = 0.35
	margin       = 20
)

var (
	white = rgb(0xffffff)
	black = rgb(0x1f2933)
	slate = rgb(0x5f6b7a)
	grey  = rgb(0xc3cad3)
	mist  = rgb(0xe6eaee)
	blue  = rgb(0x1b62c4)
	red   = rgb(0xcf2f35)
	green = rgb(0x14935c)
	amber = rgb(0xffb224)
	plum  = rgb(0xd9a5f0)
)

func rgb(c uint32) color.RGBA { return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 0xff} }

func (s *Sheet) line(a, b Point, p pen) {
	last := len(s.strokes) - 1
	if last < 0 || s.strokes[last].pen != p || len(s.strokes[last].lines) == strokeLines {
		s.strokes = append(s.strokes, stroke{pen: p})
		last++
	}
	s.strokes[last].lines = append(s.strokes[last].lines, [2]Point{a, b})
}

func (s *Sheet) write(text string, at Point, size, align float64, ink color.RGBA) {
	s.words = append(s.words, word{text: text, at: at, size: size, align: align, ink: ink})
}

// dashes returns the lengths of a dash and of a gap.
func (p pen) dashes() (on, off float64) { return 2 * p.width, 1.8 * p.width }

func distance(a, b Point) float64 {
	dx, dy := a[0]-b[0], a[1]-b[1]
	return math.Sqrt(dx*dx + dy*dy)
}

// between returns the point that is the share t of the way from a to b.
func between(a, b Point, t float64) Point {
	return Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])}
}

// nearest returns the point of the segment from a to b that is closest to p.
func nearest(p, a, b Point) Point {
	dx, dy := b[0]-a[0], b[1]-a[1]
	if dx == 0 && dy == 0 {
		return a
	}
	return between(a, b, clamp(((p[0]-a[0])*dx+(p[1]-a[1])*dy)/(dx*dx+dy*dy), 0, 1))
}

// crosses reports whether the segments ab and cd meet away from their ends.
func crosses(a, b, c, d Point) bool {
	side := func(p, q, r Point) float64 { return (q[0]-p[0])*(r[1]-p[1]) - (q[1]-p[1])*(r[0]-p[0]) }
	return side(a, b, c)*side(a, b, d) < 0 && side(c, d, a)*side(c, d, b) < 0
}

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// bounds returns the corners of the least box around the points.
func bounds(at []Point) (low, high Point) {
	if len(at) > 0 {
		low, high = at[0], at[0]
	}
	for _, p := range at {
		for k := range p {
			low[k], high[k] = min(low[k], p[k]), max(high[k], p[k])
		}
	}
	return low, high
}
