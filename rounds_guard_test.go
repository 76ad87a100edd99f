package dimer

import "testing"

// With no patience the first expansion counts as cycling, and the exact engine must
// finish the proof.
func TestCyclingFallsBack(t *testing.T) {
	g := NewGraph(12)
	for k := range 12 {
		g.AddEdge(k, k/3*3+(k+1)%3, 0)
	}
	for k := range 3 {
		g.AddEdge(k, 3+3*k, 10)
	}
	for patience, fallbacks := range []int{0, 1} {
		s, err := newRounds(g, Options{Method: BP}, true)
		if err != nil {
			t.Fatal(err)
		}
		s.engine.Patience = patience
		r, err := s.contractAndExpand(t.Context())
		if err != nil || r.Status != Optimal || r.Cost.String() != "30" || s.stats.Fallbacks != fallbacks {
			t.Errorf("patience %d: got %+v (%v) after %+v, want 30 and %d fallbacks", patience, r, err, s.stats, fallbacks)
		}
	}
}
