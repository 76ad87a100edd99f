package ranked

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAgainstAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	h, model := New(50), map[int32]int64{}
	for range 20000 {
		switch item, op := rng.Int32N(50), rng.IntN(5); {
		case op == 0:
			h.Remove(item)
			delete(model, item)
		case op == 1 && len(model) > 0:
			item = h.Pop()
			if rank, held := model[item]; !held || rank != slices.Min(slices.Collect(maps.Values(model))) {
				t.Fatalf("popped %d from %v", item, model)
			}
			delete(model, item)
		default:
			model[item] = rng.Int64N(100)
			h.Set(item, model[item])
		}
		if h.Len() != len(model) {
			t.Fatalf("%d items, want %d", h.Len(), len(model))
		}
	}
}
