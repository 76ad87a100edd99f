package draw

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func mustSheet(t *testing.T, p *Picture) *Sheet {
	t.Helper()
	s, err := p.Sheet(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAnyNameStaysText(t *testing.T) {
	names := []string{"</text><script>&", `"a'`, "東京", "nul\x00\xff\uffff", "]]>", strings.Repeat("long<", 40)}
	p := &Picture{Title: "<&>", At: Columns(6, 3), Name: func(v int) string { return names[v] }}
	var out bytes.Buffer
	s := mustSheet(t, p)
	if err := s.WriteSVG(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(out.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{names[0], names[1], names[2], "nul \ufffd\ufffd", names[4], p.Title} {
		if !slices.Contains(svg.Texts, want) {
			t.Errorf("%q is not among %q", want, svg.Texts)
		}
	}
	if !strings.Contains(out.String(), strings.Repeat("long&lt;", 40)) || !s.LacksGlyphs() {
		t.Error("a long name is lost, or a missing glyph unnoticed")
	}
}

func TestWordsNeverOverlap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 2; n < 100; n += 4 {
		p := &Picture{Name: func(v int) string { return strings.Repeat("w", n%7) + strconv.Itoa(v) }, Label: strconv.Itoa}
		for v := range int32(n) {
			p.At = append(p.At, Point{rng.Float64(), rng.Float64()})
			p.Edges = append(p.Edges, Edge{U: v, V: v / 2})
		}
		s := mustSheet(t, p)
		var boxes []box
		for _, w := range s.words {
			if w.align != alignCentre {
				continue
			}
			b := box{w.at, Point{textWidth(w.text, w.size) / 2, w.size / 2}}
			if slices.ContainsFunc(boxes, b.overlaps) {
				t.Errorf("%d vertices: %q overlaps", n, w.text)
			}
			boxes = append(boxes, b)
		}
		if len(boxes) < n*9/10 {
			t.Errorf("%d vertices have %d words", n, len(boxes))
		}
	}
}

func TestProportionsAtAnyScale(t *testing.T) {
	for _, unit := range []float64{1e-300, 1, 8e307} {
		s := mustSheet(t, &Picture{At: []Point{{-2 * unit, 0}, {2 * unit, 0}, {-2 * unit, unit}}, Name: strconv.Itoa})
		corner, east, north := s.dots[0].at, s.dots[1].at, s.dots[2].at
		if ratio := (east[0] - corner[0]) / (corner[1] - north[1]); !(math.Abs(ratio-4) < 1e-9) || east[0] < corner[0] {
			t.Errorf("unit %v: %v, %v, %v", unit, corner, east, north)
		}
	}
}

func TestPNGShowsEachRole(t *testing.T) {
	p := &Picture{At: Columns(6, 3), Name: strconv.Itoa, Edges: []Edge{
		{U: 0, V: 3, Role: Matched}, {U: 1, V: 4, Role: Whole}, {U: 2, V: 5, Role: Shaded, P: 1},
	}}
	var out bytes.Buffer
	s := mustSheet(t, p)
	if err := s.WritePNG(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	for v, want := range []color.RGBA{blue, red, shadePen(1, 1).ink} {
		at := between(s.dots[v].at, s.dots[v+3].at, 0.5)
		if got := color.RGBAModel.Convert(picture.At(int(pixelsPerUnit*at[0]), int(pixelsPerUnit*at[1]))); got != want {
			t.Errorf("edge %d is %v, want %v", v, got, want)
		}
	}
}

func TestChartAxesSpanTheValues(t *testing.T) {
	for _, p := range []Panel{
		{Percent: true, Ours: []Range{{0, 0, 0}}, Paper: []Range{{100, 100, 100}}},
		{Percent: true, Ours: []Range{{3, 3, 3}}, Paper: []Range{{33, 33, 33}}},
		{Ours: []Range{{5, 0, 3001}}, Paper: []Range{{1, 1, 1}}},
	} {
		ticks, _ := p.axis()
		if ticks[0] < 0 || ticks[0] > p.Ours[0].Min || ticks[len(ticks)-1] < max(p.Ours[0].Max, p.Paper[0].Max) {
			t.Errorf("ticks %v for %v", ticks, p)
		}
	}
}
