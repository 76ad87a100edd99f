package draw

import (
	"fmt"
	"math"
	"slices"
)

const (
	nameSize      = 14
	labelSize     = 13
	maxNameLength = 28
)

// A box is the room that a word or a vertex takes.
type box struct{ centre, half Point }

func (b box) overlaps(c box) bool {
	return math.Abs(b.centre[0]-c.centre[0]) < b.half[0]+c.half[0] && math.Abs(b.centre[1]-c.centre[1]) < b.half[1]+c.half[1]
}

// struck reports whether the segment from p to q runs through b.
func (b box) struck(p, q Point) bool {
	x, y, w, h := b.centre[0], b.centre[1], b.half[0], b.half[1]
	return crosses(p, q, Point{x - w, y - h}, Point{x + w, y + h}) || crosses(p, q, Point{x - w, y + h}, Point{x + w, y - h})
}

// beside returns b moved to lie at gap from p, in the direction of a unit vector.
func (b box) beside(p, direction Point, gap float64) box {
	gap += math.Abs(direction[0])*b.half[0] + math.Abs(direction[1])*b.half[1]
	return box{Point{p[0] + gap*direction[0], p[1] + gap*direction[1]}, b.half}
}

// around returns b moved so that its side or corner faces p.
func (b box) around(p, direction Point, gap float64) box {
	for k := range p {
		b.centre[k] = p[k] + gap*direction[k] + clamp(1.5*direction[k], -1, 1)*b.half[k]
	}
	return b
}

func wordBox(w word) box { return box{w.at, Point{textWidth(w.text, w.size)/2 + 3, 0.6 * w.size}} }

// A labeller puts each word in the best of a few places that are still free.
type labeller struct {
	*scene
	taken   []box  // the vertices, then the words
	lines   []Edge // those that words keep off where they can
	dropped int
}

func (s *scene) drawLabels() {
	if s.names == nil {
		return
	}
	l := &labeller{scene: s}
	for v := range s.at {
		d := s.vertex(v)
		l.taken = append(l.taken, box{d.at, Point{d.radius, d.radius}})
	}
	for _, i := range s.visible[max(0, len(s.visible)-500):] {
		l.lines = append(l.lines, s.Edges[i])
	}
	for v := range s.names {
		l.nameVertex(v)
	}
	// Every edge has a label if few do, and otherwise only those of the result.
	labelled := slices.Clone(s.visible)
	if len(labelled) > maxLabels {
		labelled = slices.DeleteFunc(labelled, func(i int32) bool { return s.Edges[i].Role <= Shaded })
	}
	if s.Label != nil && len(labelled) <= maxLabels {
		for _, i := range slices.Backward(labelled) {
			l.labelEdge(i)
		}
	}
	if l.dropped > 0 {
		s.notes = append(s.notes, fmt.Sprintf("Labels left out for lack of room: %d.", l.dropped))
	}
}

func (l *labeller) nameVertex(v int) {
	w := word{text: l.names[v], at: l.at[v], size: nameSize, align: alignCentre, ink: black}
	if whole := l.Name(v); whole != w.text {
		w.whole = whole
	}
	if l.inside {
		l.sheet.words = append(l.sheet.words, w)
		return
	}
	if len(l.names) > 40 {
		w.size = 11
	}
	var places []box
	for _, eighths := range []float64{6, 2, 0, 4, 7, 5, 1, 3} {
		y, x := math.Sincos(eighths * math.Pi / 4)
		places = append(places, wordBox(w).around(w.at, Point{x, y}, 1.42*l.vertex(v).radius+1))
	}
	l.place(w, places, func(box) float64 { return 0 })
}

func (l *labeller) labelEdge(i int32) {
	e := l.Edges[i]
	w := word{text: shorten(l.Label(int(i)), maxNameLength), size: labelSize, align: alignCentre, ink: slate}
	if e.Role > Shaded {
		w.ink = l.pen(e).ink
	}
	a, b := l.at[e.U], l.at[e.V]
	normal := Point{0, -1}
	if d := distance(a, b); d > 0 {
		d = math.Copysign(d, b[0]-a[0])
		normal = Point{(b[1] - a[1]) / d, (a[0] - b[0]) / d}
	}
	var places []box
	for _, t := range []float64{0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78} {
		for _, side := range []Point{normal, {-normal[0], -normal[1]}} {
			places = append(places, wordBox(w).beside(between(a, b, t), side, l.pen(e).width/2+1.5))
		}
	}
	// A label that is about as near to another edge could be read as that one's.
	l.place(w, places, func(at box) (doubt float64) {
		own := distance(at.centre, nearest(at.centre, a, b))
		for _, f := range l.lines {
			if f != e && distance(at.centre, nearest(at.centre, l.at[f.U], l.at[f.V])) < 1.5*own {
				doubt++
			}
		}
		return doubt
	})
}

// place writes w in the first free place with the least penalty and fewest lines
// through it. If no place is free, the word is dropped.
func (l *labeller) place(w word, places []box, penalty func(box) float64) {
	best, least := box{}, math.Inf(1)
	for _, b := range places {
		x, y := b.centre[0], b.centre[1]
		if x < b.half[0] || x > l.sheet.width-b.half[0] || y < b.half[1] || y > l.sheet.height-b.half[1] ||
			slices.ContainsFunc(l.taken, b.overlaps) {
			continue
		}
		score := penalty(b)
		// Words that nearly touch read as one, and do touch in a wider font.
		if roomy := (box{b.centre, Point{b.half[0] + 10, b.half[1]}}); slices.ContainsFunc(l.taken[len(l.at):], roomy.overlaps) {
			score += 0.5
		}
		for _, e := range l.lines {
			if b.struck(l.at[e.U], l.at[e.V]) {
				score += l.pen(e).width
			}
		}
		if score < least {
			best, least = b, score
		}
	}
	if math.IsInf(least, 1) {
		l.dropped++
		return
	}
	w.at = best.centre
	l.taken, l.sheet.words = append(l.taken, best), append(l.sheet.words, w)
}
