package main

import (
	"cmp"
	"slices"
	"testing"
)

func TestNearestAgreesWithSorting(t *testing.T) {
	const n, k = 300, 10
	at := scatter(newRand(1), n, 1, 1)
	triangles, err := at.triangulate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	want := slices.Clone(triangles)
	for u := range n {
		order := newRand(1).Perm(n)
		slices.SortFunc(order, func(v, w int) int {
			return cmp.Compare(at.distance(int32(u), int32(v)), at.distance(int32(u), int32(w)))
		})
		for _, v := range order[1 : k+1] {
			want = append(want, pairOf(u, v))
		}
	}
	if !slices.Equal(at.withNearest(triangles, k), simple(want)) {
		t.Error("the neighbours differ")
	}
}
