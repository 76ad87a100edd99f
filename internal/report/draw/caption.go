package draw

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
)

var (
	roleKeys = [...]string{Unused: "unused", Half: "x = ½", Whole: "x = 1", Matched: "matched"}
	markKeys = [...]string{Unmatched: "unmatched", Barrier: "removed in the proof"}
)

// A caption adds text and keys at the foot of a sheet, which grows to hold them.
type caption struct {
	*Sheet
	em float64
	x  float64 // where the next key goes; 0 before the first
}

func newCaption(s *Sheet) *caption { return &caption{Sheet: s, em: clamp(s.width/60, 13, 22)} }

func (s *scene) drawCaption() {
	c := newCaption(s.sheet)
	c.paragraph(s.Title, 1.25, black)
	c.paragraph(strings.Join(slices.Concat(s.Notes, s.notes), " "), 1, slate)
	for _, role := range []Role{Matched, Whole, Half, Shaded, Unused} {
		switch {
		case !slices.ContainsFunc(s.visible, func(i int32) bool { return s.Edges[i].Role == role }):
		case role == Shaded:
			c.scale(s.Shade, s.top)
		default:
			at, p := c.key(roleKeys[role], 2.2), rolePen(role, max(s.weight, 4))
			c.line(at, Point{at[0] + 2.2*c.em, at[1]}, p)
		}
	}
	for _, mark := range []Mark{Unmatched, Barrier} {
		if slices.Contains(s.Marks, mark) {
			at := c.key(markKeys[mark], 1)
			c.dots = append(c.dots, dot{Point{at[0] + c.em/2, at[1]}, c.em / 2, markFills[mark], pen{ink: black, width: 1.2}})
		}
	}
	c.finish()
}

func (c *caption) paragraph(text string, ems float64, ink color.RGBA) {
	size := ems * c.em
	for _, line := range wrap(text, size, c.width-2*margin) {
		c.write(line, Point{margin, c.height + 0.7*size}, size, alignLeft, ink)
		c.height += 1.4 * size
	}
}

// key writes text after room for a sample that is ems wide, and returns the middle
// of that room's left side.
func (c *caption) key(text string, ems float64) Point {
	room := (ems + 0.6) * c.em
	width := room + textWidth(text, c.em)
	if c.x == 0 || c.x+width > c.width-margin {
		c.x, c.height = margin, c.height+2*c.em
	}
	at := Point{c.x, c.height - 0.8*c.em}
	c.write(text, Point{c.x + room, at[1]}, c.em, alignLeft, black)
	c.x += width + 1.6*c.em
	return at
}

// scale is the key to shading, from 0 to top.
func (c *caption) scale(text string, top float64) {
	const ems = 15
	at := c.key(text, ems+1)
	along := func(t, drop float64) Point { return Point{at[0] + (0.3+t*ems)*c.em, at[1] + drop*c.em} }
	for step := range shades {
		t := float64(step) / shades
		c.line(along(t, 0), along(t+1.0/shades, 0), shadePen(t+0.5/shades, 0.6*c.em))
	}
	for _, t := range []float64{0, 0.25, 0.5, 0.75, 1} {
		c.write(fmt.Sprintf("%.3g", t*top), along(t, 1.15), 0.85*c.em, alignCentre, slate)
	}
	c.height += c.em
}

func (c *caption) finish() { c.height = math.Ceil(c.height + 0.7*margin) }
