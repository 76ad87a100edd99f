package delaunay

import (
	"context"
	"math/bits"
)

// An entry is a value to be sorted by its key.
type entry struct {
	key   uint64
	value int32
}

// insertionKey sorts points into rounds, each about four times the size of the
// last, and within a round along the Z-order curve. The rounds keep the flips as
// few as in a random order, and the curve keeps each walk short. The key depends
// on the place alone, and tells places apart, so copies of a point sort together.
func insertionKey(p Point) uint64 {
	curve := spread(p.X)<<1 | spread(p.Y)
	hash := (curve + 1) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>32) * 0xd6e8feb86659fd93
	round := 15 - min(15, bits.LeadingZeros64(hash)/2)
	return uint64(round)<<60 | curve
}

// spread moves bit i of c to bit 2i.
func spread(c int32) uint64 {
	x := uint64(c)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
	x = (x | x<<2) & 0x3333333333333333
	return (x | x<<1) & 0x5555555555555555
}

// sortEntries is a stable radix sort which, unlike the standard sort, can be
// interrupted. It overwrites list.
func sortEntries(ctx context.Context, list []entry) ([]entry, error) {
	spare := make([]entry, len(list))
	for shift := 0; shift < 64 && len(list) > 0; shift += 8 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var next [256]int
		for _, e := range list {
			next[byte(e.key>>shift)]++
		}
		if next[byte(list[0].key>>shift)] == len(list) {
			continue
		}
		start := 0
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for _, e := range list {
			digit := byte(e.key >> shift)
			spare[next[digit]] = e
			next[digit]++
		}
		list, spare = spare, list
	}
	return list, nil
}
