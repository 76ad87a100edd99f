// Package heap is a binary heap with whole keys, plain or indexed by node. The order
// in which equal keys leave it reaches results, so it must not change.
package heap

// An Entry is a node with its key and, if it was reached over one, an edge.
type Entry struct {
	Key        int64
	Node, Edge int32
}

// A Heap has an entry of least key first.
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
	*h = s[:last]
	if last > 0 {
		h.sink(0, s[last])
	}
	return first
}

// sink moves a hole at i down past the lesser keys, and fills it with x.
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

// An Indexed heap holds each node at most once, and can change its key.
type Indexed struct {
	heap  Heap
	place []int32 // of each node: its index in heap plus 1, or 0
}

// NewIndexed returns an empty heap for the nodes below n.
func NewIndexed(n int) *Indexed { return &Indexed{place: make([]int32, n)} }

// Len returns the number of nodes held.
func (h *Indexed) Len() int { return len(h.heap) }

// Set adds the node, or changes its key.
func (h *Indexed) Set(node int32, key int64) {
	if h.place[node] == 0 {
		h.heap = append(h.heap, Entry{})
		h.place[node] = int32(len(h.heap))
	}
	h.settle(int(h.place[node])-1, Entry{Key: key, Node: node})
}

// Pop removes and returns a node of least key.
func (h *Indexed) Pop() int32 {
	node := h.heap[0].Node
	h.Remove(node)
	return node
}

// Remove takes out the node, if it is held.
func (h *Indexed) Remove(node int32) {
	i, last := int(h.place[node])-1, len(h.heap)-1
	if i < 0 {
		return
	}
	moved := h.heap[last]
	h.heap, h.place[node] = h.heap[:last], 0
	if i < last {
		h.settle(i, moved)
	}
}

// settle moves the hole at i to where x belongs, and fills it. Sharing the loops of
// Heap cost one or the other: 2% more instructions in a relaxation if they noted
// places, and 4% more in counting a lattice if places were noted afterwards.
func (h *Indexed) settle(i int, x Entry) {
	for ; i > 0 && x.Key < h.heap[(i-1)/2].Key; i = (i - 1) / 2 {
		h.put(i, h.heap[(i-1)/2])
	}
	for child := 2*i + 1; child < len(h.heap); i, child = child, 2*child+1 {
		if child+1 < len(h.heap) && h.heap[child+1].Key < h.heap[child].Key {
			child++
		}
		if x.Key <= h.heap[child].Key {
			break
		}
		h.put(i, h.heap[child])
	}
	h.put(i, x)
}

func (h *Indexed) put(i int, x Entry) { h.heap[i], h.place[x.Node] = x, int32(i+1) }
