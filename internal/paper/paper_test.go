package paper

import (
	"testing"

	"github.com/dimer-go/dimer/internal/model/instance"
)

// With no patience the first expansion counts as cycling, and the exact engine must
// finish the proof.
func TestCyclingFallsBack(t *testing.T) {
	in := &instance.Instance{N: 12}
	join := func(u, v int32, cost int64) {
		in.U, in.V = append(in.U, u), append(in.V, v)
		in.Costs.AppendInt(cost)
	}
	for k := range int32(12) {
		join(k, k/3*3+(k+1)%3, 0)
	}
	for k := range int32(3) {
		join(k, 3+3*k, 10)
	}
	for patience, fallbacks := range []int{0, 1} {
		s, err := newRounds(in, Options{Messages: true})
		if err != nil {
			t.Fatal(err)
		}
		s.engine.Patience = patience
		r, err := s.contractAndExpand(t.Context())
		if err != nil || r.Status != "optimal" || r.Cost.String() != "30" || s.stats.Fallbacks != fallbacks {
			t.Errorf("patience %d: got %+v (%v) after %+v, want 30 and %d fallbacks", patience, r, err, s.stats, fallbacks)
		}
	}
}
