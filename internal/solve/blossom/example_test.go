package blossom

import (
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// The worked example of docs/algorithm.md, row by row.
func TestManualExample(t *testing.T) {
	const a, b, c, d, e, f = 0, 1, 2, 3, 4, 5
	engine := audited(t)
	engine.Load(&graph.Graph{N: 6, U: []int32{a, a, b, c, a, b, e}, V: []int32{b, c, c, d, e, f, f}, Cost: []int64{2, 4, 4, 5, 6, 4, 9}})
	engine.ceiling = never
	engine.reset(engine.region(0))
	for v := range engine.vertices {
		engine.vertices[v].dual = 0
	}
	var rows [][7]int64
	for _, root := range []int32{a, c, e} {
		engine.begin(unlimited, true)
		engine.plant(root)
		for more := true; more; {
			more = engine.run(0, 1) == paused
			row := [7]int64{engine.now / 2}
			for v := range int32(6) {
				row[1+v] = (&auditor{search: &engine.search}).y(v) / 2
			}
			if engine.now > 0 {
				rows = append(rows, row)
			}
		}
		engine.end()
	}
	want := [][7]int64{
		{2, 2, 0, 0, 0, 0, 0},
		{2, 2, 0, 2, 0, 0, 0}, {3, 1, 1, 3, 0, 0, 0}, {5, 3, 3, 5, 0, 0, 0},
		{3, 3, 3, 5, 0, 3, 0}, {5, 1, 1, 3, 2, 5, 0}, {8, -2, 4, 0, 5, 8, 0},
	}
	for _, row := range want {
		at := slices.Index(rows, row)
		if at < 0 {
			t.Fatalf("the times and duals %v lack %v", rows, row)
		}
		rows = rows[at:]
	}
	if got := engine.Stats(); got.Contractions != 1 || got.Expansions != 1 {
		t.Errorf("%+v, want one contraction and one expansion", got)
	}
}
