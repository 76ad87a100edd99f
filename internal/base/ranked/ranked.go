// Package ranked is a priority queue of small integers whose ranks can change,
// as greedy vertex orders need.
package ranked

// A Heap holds items from 0 to n-1, each at most once.
type Heap struct {
	entries []entry
	place   []int32 // index in entries plus 1, or 0
}

type entry struct {
	rank int64
	item int32
}

// New returns an empty heap for the items below n.
func New(n int) *Heap { return &Heap{place: make([]int32, n)} }

// Len returns the number of items held.
func (h *Heap) Len() int { return len(h.entries) }

// Set adds the item, or changes its rank.
func (h *Heap) Set(item int32, rank int64) {
	if h.place[item] == 0 {
		h.entries = append(h.entries, entry{})
		h.place[item] = int32(len(h.entries))
	}
	h.settle(int(h.place[item])-1, entry{rank, item})
}

// Pop removes and returns an item of least rank.
func (h *Heap) Pop() int32 {
	item := h.entries[0].item
	h.Remove(item)
	return item
}

// Remove takes out the item, if it is held.
func (h *Heap) Remove(item int32) {
	i, last := int(h.place[item])-1, len(h.entries)-1
	if i < 0 {
		return
	}
	moved := h.entries[last]
	h.entries, h.place[item] = h.entries[:last], 0
	if i < last {
		h.settle(i, moved)
	}
}

// settle moves the hole at i to where e belongs, and fills it.
func (h *Heap) settle(i int, e entry) {
	for ; i > 0 && e.rank < h.entries[(i-1)/2].rank; i = (i - 1) / 2 {
		h.put(i, h.entries[(i-1)/2])
	}
	for child := 2*i + 1; child < len(h.entries); i, child = child, 2*child+1 {
		if child+1 < len(h.entries) && h.entries[child+1].rank < h.entries[child].rank {
			child++
		}
		if e.rank <= h.entries[child].rank {
			break
		}
		h.put(i, h.entries[child])
	}
	h.put(i, e)
}

func (h *Heap) put(i int, e entry) { h.entries[i], h.place[e.item] = e, int32(i+1) }
