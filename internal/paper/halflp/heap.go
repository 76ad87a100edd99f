package halflp

// An Entry is a node reached over an edge, at some price.
type Entry struct {
	Key        int64
	Node, Edge int32
}

// A Heap is a binary heap with the least key first.
type Heap []Entry

// Init puts the entries in heap order.
func (h Heap) Init() {
	for i := len(h)/2 - 1; i >= 0; i-- {
		h.sink(i, h[i])
	}
}

// Push adds an entry.
func (h *Heap) Push(x Entry) {
	s := append(*h, x)
	i := len(s) - 1
	for ; i > 0 && x.Key < s[(i-1)/2].Key; i = (i - 1) / 2 {
		s[i] = s[(i-1)/2]
	}
	s[i], *h = x, s
}

// Pop removes and returns the first entry.
func (h *Heap) Pop() Entry {
	s := *h
	first, last := s[0], len(s)-1
	if *h = s[:last]; last > 0 {
		h.sink(0, s[last])
	}
	return first
}

func (h Heap) sink(i int, x Entry) {
	for child := 2*i + 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].Key < h[child].Key {
			child++
		}
		if x.Key <= h[child].Key {
			break
		}
		h[i] = h[child]
	}
	h[i] = x
}
