package blossom

// An event is a visit that a vertex has booked.
type event struct {
	time   int64
	vertex int32
}

// A heap holds the future events, earliest first, with four children a node.
type heap []event

func (h *heap) push(e event) {
	*h = append(*h, e)
	a := *h
	i := len(a) - 1
	for i > 0 {
		up := (i - 1) / 4
		if a[up].time <= e.time {
			break
		}
		a[i], i = a[up], up
	}
	a[i] = e
}

func (h *heap) pop() event {
	a := *h
	top, e := a[0], a[len(a)-1]
	a = a[:len(a)-1]
	*h = a
	i := 0
	for child := 1; child < len(a); child = 4*i + 1 {
		least := a[child].time
		for k, end := child+1, min(child+4, len(a)); k < end; k++ {
			if t := a[k].time; t < least {
				least, child = t, k
			}
		}
		if e.time <= least {
			break
		}
		a[i], i = a[child], child
	}
	if i < len(a) {
		a[i] = e
	}
	return top
}

// A fifo is a first-in, first-out queue.
type fifo[T any] struct {
	items []T
	next  int
}

func (q *fifo[T]) empty() bool { return q.next == len(q.items) }

func (q *fifo[T]) push(x T) { q.items = append(q.items, x) }

func (q *fifo[T]) pop() T {
	x := q.items[q.next]
	q.next++
	if q.empty() {
		q.clear()
	}
	return x
}

func (q *fifo[T]) clear() { q.items, q.next = q.items[:0], 0 }
