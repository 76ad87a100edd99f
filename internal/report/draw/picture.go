package draw

import (
	"cmp"
	"context"
	"fmt"
	"image/color"
	"math"
	"slices"
)

// A Role is the part that an edge plays. Later roles are drawn on top.
type Role uint8

// The roles.
const (
	Unused  Role = iota
	Shaded       // drawn by its probability
	Half         // x = ½ in the relaxation; green, as in the paper's figure
	Whole        // x = 1; red, as there
	Matched      // in the matching
)

// A Mark singles out a vertex.
type Mark uint8

// The marks.
const (
	Plain     Mark = iota
	Unmatched      // left out of the matching
	Barrier        // one of those whose removal shows that no larger matching exists
)

// An Edge joins two vertices of a picture.
type Edge struct {
	U, V int32
	Role Role
	P    float32 // the probability of a Shaded edge
	Cost float32 // for the layout, if it is a length
}

// A Picture is a graph with a result on it.
type Picture struct {
	Title string
	Notes []string // sentences below the title
	At    []Point  // finite, in any units, the same on both axes
	Marks []Mark   // for each vertex, or nil
	Edges []Edge
	// Name and Label give the text at a vertex and at an edge. They are called only
	// if there are few enough to read. Label may be nil.
	Name, Label func(int) string
	// Shade says what the shading of edges means.
	Shade string
}

const (
	maxNames  = 150
	maxLabels = 48
	// shades is the number of steps from a probability of 0 to the top of the scale.
	shades = 40
)

// A scene is a picture on its way to a sheet.
type scene struct {
	*Picture
	sheet   *Sheet
	notes   []string
	at      []Point  // on the sheet
	names   []string // nil if there are too many
	inside  bool     // whether names fit inside the vertices
	radius  float64  // of a vertex
	weight  float64  // the width of a chosen edge
	top     float64  // the probability with the darkest shade
	visible []int32  // the edges drawn, from the bottom up
}

// Sheet sets the picture out. Its size, and the size of every mark, follow the
// number of vertices. What does not fit is left out, and a note says so.
func (p *Picture) Sheet(ctx context.Context) (*Sheet, error) {
	s := &scene{Picture: p, sheet: &Sheet{title: p.Title}}
	s.fit()
	if err := s.chooseEdges(ctx); err != nil {
		return nil, err
	}
	s.drawGraph()
	s.drawLabels()
	s.drawCaption()
	return s.sheet, ctx.Err()
}

// fit scales the graph onto the sheet, and sizes its marks.
func (s *scene) fit() {
	n := float64(max(len(s.At), 1))
	widest := 0.0
	for v := 0; v < len(s.At) && n <= maxNames; v++ {
		s.names = append(s.names, shorten(s.Name(v), maxNameLength))
		widest = max(widest, textWidth(s.names[v], nameSize))
	}
	side := clamp(330+75*math.Sqrt(n), 520, 1400)
	pad := Point{margin + clamp(widest/2, 14, 90), margin + 14}

	// Halving first keeps the differences of the largest floats finite.
	low, high := bounds(s.At)
	span := Point{high[0]/2 - low[0]/2, high[1]/2 - low[1]/2}
	longest := cmp.Or(max(span[0], span[1]), 1)
	side *= min(1.3, 1/max(span[1]/longest*1.15, 0.01))
	size := Point{side * (span[0] / longest), side * (span[1] / longest)}
	s.sheet.width, s.sheet.height = math.Ceil(max(size[0]+2*pad[0], 520)), math.Ceil(size[1]+2*pad[1])
	s.at = make([]Point, len(s.At))
	for v, p := range s.At {
		s.at[v] = Point{(s.sheet.width-size[0])/2 + side*((p[0]/2-low[0]/2)/longest), pad[1] + side*((high[1]/2-p[1]/2)/longest)}
	}

	spacing := max(math.Sqrt(size[0]*size[1]/n), side/n)
	if len(s.Edges) >= len(s.At)-1 && len(s.Edges) > 0 {
		// A connected graph may fill only a part of its box.
		spacing = min(spacing, meanLength(s.Edges, s.at))
	}
	s.weight, s.radius = clamp(spacing/5.5, 0.6, 4.5), clamp(spacing/9, 0.4, 5)
	if radius := max(13, widest/2+4); s.names != nil && radius <= 18 && s.roomFor(radius) {
		s.inside, s.radius = true, radius
	}
}

// roomFor reports whether vertices of that radius would stay well apart.
func (s *scene) roomFor(radius float64) bool {
	for v, p := range s.at {
		if slices.ContainsFunc(s.at[:v], func(q Point) bool { return distance(p, q) < 3*radius }) {
			return false
		}
	}
	return true
}

// chooseEdges orders the edges, and drops the faintest while they would blot out
// the sheet. Edges that look alike stay or go together.
func (s *scene) chooseEdges(ctx context.Context) error {
	for _, e := range s.Edges {
		s.top = max(s.top, float64(e.P))
	}
	s.top = roundUp(s.top)
	var layers [shades + Matched + 1][]int32
	var length [len(layers)]float64
	for i, e := range s.Edges {
		if i%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if e.U != e.V {
			layer := s.layer(e)
			layers[layer] = append(layers[layer], int32(i))
			length[layer] += distance(s.at[e.U], s.at[e.V])
		}
	}
	room := 2 * max(s.sheet.width*s.sheet.height, 5e5)
	for layer := len(layers) - 1; layer >= 0; layer-- {
		faint := layer <= int(Shaded)+shades
		room -= length[layer]
		if room < 0 && faint && len(layers[layer]) > 0 {
			s.omit(layer, layers[:layer+1])
			break
		}
		s.visible = append(layers[layer], s.visible...)
	}
	return nil
}

// omit notes that the given layers, up to and with the last, are not drawn.
func (s *scene) omit(last int, layers [][]int32) {
	count := 0
	for _, edges := range layers {
		count += len(edges)
	}
	which := "unused edges"
	if last > 0 {
		which = fmt.Sprintf("edges with a probability up to %.2g", min(float64(last)-0.5, shades)/shades*s.top)
	}
	s.notes = append(s.notes, fmt.Sprintf("The %d %s are too dense to draw.", count, which))
}

func (s *scene) layer(e Edge) int {
	switch e.Role {
	case Unused:
		return 0
	case Shaded:
		return int(Shaded) + int(math.Round(clamp(float64(e.P)/s.top, 0, 1)*shades))
	}
	return int(e.Role) + shades
}

// roundUp returns the least of 1, 0.5, 0.2, 0.1, 0.05 … that is no less than p.
func roundUp(p float64) float64 {
	top := 1.0
	for i := 0; p > 0; i++ {
		next := top * [...]float64{0.5, 0.4, 0.5}[i%3]
		if next < p*(1-1e-6) {
			break
		}
		top = next
	}
	return top
}

func (s *scene) pen(e Edge) pen {
	if e.Role == Shaded {
		return shadePen(float64(s.layer(e)-int(Shaded))/shades, s.weight)
	}
	return rolePen(e.Role, s.weight)
}

func rolePen(role Role, weight float64) pen {
	switch role {
	case Half:
		return pen{ink: green, width: 0.85 * weight, dashed: weight > 4}
	case Whole:
		return pen{ink: red, width: weight}
	case Matched:
		return pen{ink: blue, width: weight}
	}
	return pen{ink: grey, width: weight / 3.5}
}

// shadePen darkens and widens steadily as t goes from 0 to 1.
func shadePen(t, weight float64) pen {
	ramp := [...]color.RGBA{rgb(0xe3e6c8), rgb(0x8fd0b0), rgb(0x2fa3bd), rgb(0x2259a8), rgb(0x101a52)}
	i := min(int(t*4), 3)
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (t*4-float64(i))*(float64(b)-float64(a))) }
	a, b := ramp[i], ramp[i+1]
	return pen{ink: color.RGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 0xff}, width: weight * (0.3 + t)}
}

func (s *scene) drawGraph() {
	touched := make([]bool, len(s.at))
	for _, i := range s.visible {
		e := s.Edges[i]
		s.sheet.line(s.at[e.U], s.at[e.V], s.pen(e))
		touched[e.U], touched[e.V] = true, true
	}
	// Tiny vertices are no more than the ends of their edges. Marked ones lie on top.
	for _, marked := range []bool{false, true} {
		for v := range s.at {
			if marked == (s.mark(v) != Plain) && (marked || s.radius > 3 || !touched[v]) {
				s.sheet.dots = append(s.sheet.dots, s.vertex(v))
			}
		}
	}
}

func (s *scene) mark(v int) Mark {
	if s.Marks == nil {
		return Plain
	}
	return s.Marks[v]
}

var markFills = [...]color.RGBA{Plain: white, Unmatched: amber, Barrier: plum}

func (s *scene) vertex(v int) dot {
	switch mark := s.mark(v); {
	case s.inside:
		return dot{s.at[v], s.radius, markFills[mark], pen{ink: black, width: 1.4}}
	case mark != Plain:
		return dot{s.at[v], 1.5*s.radius + 1, markFills[mark], pen{ink: black, width: s.radius / 4}}
	}
	return dot{at: s.at[v], radius: s.radius, fill: black}
}
