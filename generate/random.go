package generate

import (
	"context"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/fault"
)

// Random returns a graph with the given number of distinct edges, in random order
// and with no self-loop. If the number of vertices is even and there are edges
// enough, a uniformly random perfect matching is among them; its costs are drawn
// like the others. The other edges are a uniform sample of the remaining pairs.
// Time and memory are linear, at any density.
func Random(ctx context.Context, vertices, edges int, opt Options) (*dimer.Graph, error) {
	n, m := int64(vertices), int64(edges)
	if m < 0 {
		return nil, fault.Invalid("%d edges: the number cannot be negative", m)
	}
	if 0 <= n && n < 1<<31 && m > n*(n-1)/2 {
		return nil, fault.Invalid("%d edges: %d vertices have only %d pairs", m, n, n*(n-1)/2)
	}
	b, err := newBuilder(ctx, n, m, opt)
	if err != nil {
		return nil, err
	}
	// Seat the vertices round a table, and let pair k join seat k mod n to the one
	// 1 + k/n places on. For even n the last n/2 pairs face each other across the
	// table: they are a perfect matching.
	var planted int64
	if n%2 == 0 && m >= n/2 {
		planted = n / 2
	}
	pairs, err := b.sample(n*(n-1)/2, m, planted)
	if err != nil {
		return nil, err
	}
	seat := make([]int32, n)
	if err := b.each(vertices, func(v int) { insertAtRandom(b, seat, v, int32(v)) }); err != nil {
		return nil, err
	}
	return b.finish(edges, func(e int) {
		k := pairs[e]
		b.join(seat[k%n], seat[(k%n+1+k/n)%n])
	})
}

// sample returns m distinct numbers below total in random order: the last few of
// the range, and a uniform choice of the rest by Floyd's algorithm.
func (b *builder) sample(total, m, last int64) ([]int64, error) {
	chosen := make([]int64, m)
	taken := make(map[int64]struct{}, min(m-last, 1<<22))
	err := b.each(int(m), func(i int) {
		k := total - m + int64(i)
		if k < total-last {
			draw := b.below(k + 1)
			if _, ok := taken[draw]; !ok {
				k = draw
			}
			taken[k] = struct{}{}
		}
		insertAtRandom(b, chosen, i, k)
	})
	return chosen, err
}

// insertAtRandom extends the shuffled list[:i] with x, keeping it shuffled.
func insertAtRandom[T int32 | int64](b *builder, list []T, i int, x T) {
	j := b.below(int64(i) + 1)
	list[i] = list[j]
	list[j] = x
}
