package heap

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAgainstSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for size := range 40 {
		var h Heap
		for i := range int32(size) {
			h = append(h, Entry{rng.Int64N(20)<<8 | int64(i), i, -i})
		}
		want := slices.Clone(h)
		h.Init()
		for i := int32(size); len(want) > 0; i++ {
			if i < 200 && rng.IntN(3) == 0 {
				x := Entry{rng.Int64N(20)<<8 | int64(i), i, -i}
				h.Push(x)
				want = append(want, x)
				continue
			}
			slices.SortFunc(want, func(a, b Entry) int { return int(a.Key - b.Key) })
			if got := h.Pop(); got != want[0] || len(h) != len(want)-1 {
				t.Fatalf("popped %v and left %d of %v", got, len(h), want)
			}
			want = want[1:]
		}
	}
}

func TestIndexedAgainstAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	h, model := NewIndexed(50), map[int32]int64{}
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
