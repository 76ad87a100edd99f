// Package delaunay triangulates points with integer coordinates.
//
// It inserts one point at a time, walking to its triangle and flipping edges
// (Lawson), in a biased randomised order (Amenta, Choi and Rote). The predicates
// are exact, so collinear and cocircular points need no tolerance. Evenly spread
// points take about linear time.
package delaunay

import (
	"context"
	"fmt"
)

const (
	// Side bounds the coordinates, so that the predicates cannot overflow.
	Side = 1 << 30
	// MaxPoints keeps every half-edge index within an int32.
	MaxPoints = 300_000_000
)

// A Point has coordinates from 0 to Side-1.
type Point struct{ X, Y int32 }

// An Edge joins two points, given by their indices; U is less than V.
type Edge struct{ U, V int32 }

// Edges returns the edges of a Delaunay triangulation, sorted. Points that all lie
// on one line give a path. Of a repeated point only the first copy is
// triangulated, and each later copy is joined to the one before.
// Progress, if not nil, is told how many points are done.
func Edges(ctx context.Context, points []Point, progress func(done, total int64)) ([]Edge, error) {
	order, err := insertionOrder(ctx, points)
	if err != nil {
		return nil, err
	}
	edges := make(edgeList, 0, 3*len(points))
	places := make([]Point, 0, len(points))
	index := make([]int32, 0, len(points))
	for i, e := range order {
		if i > 0 && e.key == order[i-1].key {
			edges.add(order[i-1].value, e.value)
		} else {
			places, index = append(places, points[e.value]), append(index, e.value)
		}
	}
	join := func(a, b int32) { edges.add(index[a], index[b]) }
	if apex := firstOffLine(places); apex < 0 {
		err = path(ctx, places, join)
	} else {
		err = triangulate(ctx, places, apex, join, progress)
	}
	if err != nil {
		return nil, err
	}
	return edges.sorted(ctx)
}

func insertionOrder(ctx context.Context, points []Point) ([]entry, error) {
	if len(points) > MaxPoints {
		return nil, fmt.Errorf("%d points: at most %d can be triangulated", len(points), MaxPoints)
	}
	order := make([]entry, len(points))
	for i, p := range points {
		if min(p.X, p.Y) < 0 || max(p.X, p.Y) >= Side {
			return nil, fmt.Errorf("point %d is at %v: coordinates must be from 0 to %d", i, p, Side-1)
		}
		order[i] = entry{insertionKey(p), int32(i)}
	}
	return sortEntries(ctx, order)
}

// firstOffLine returns the first place off the line through the first two, or -1.
func firstOffLine(places []Point) int32 {
	for i := 2; i < len(places); i++ {
		if orient(places[0], places[1], places[i]) != 0 {
			return int32(i)
		}
	}
	return -1
}

// path joins each of some collinear places to the next along their line.
func path(ctx context.Context, places []Point, join func(a, b int32)) error {
	line := make([]entry, len(places))
	for i, p := range places {
		line[i] = entry{uint64(p.X)<<32 | uint64(p.Y), int32(i)}
	}
	line, err := sortEntries(ctx, line)
	for i := 1; i < len(line); i++ {
		join(line[i-1].value, line[i].value)
	}
	return err
}

// triangulate starts from the triangle of places 0, 1 and apex.
func triangulate(ctx context.Context, places []Point, apex int32, join func(a, b int32), progress func(done, total int64)) error {
	m := newMesh(places, 0, 1, apex)
	for v := int32(2); int(v) < len(places); v++ {
		if v%(1<<14) == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			if progress != nil {
				progress(int64(v), int64(len(places)))
			}
		}
		if v != apex {
			m.insert(v)
		}
	}
	for h, a := range m.from {
		if b := m.from[m.twin[h]]; infinity < a && a < b {
			join(a, b)
		}
	}
	return nil
}

// An edgeList keeps each edge in a key that sorts by the lower end, then the upper.
type edgeList []entry

func (l *edgeList) add(u, v int32) {
	*l = append(*l, entry{key: uint64(min(u, v))<<32 | uint64(max(u, v))})
}

func (l *edgeList) sorted(ctx context.Context) ([]Edge, error) {
	list, err := sortEntries(ctx, *l)
	if err != nil {
		return nil, err
	}
	edges := make([]Edge, len(list))
	for i, e := range list {
		edges[i] = Edge{int32(e.key >> 32), int32(uint32(e.key))}
	}
	return edges, nil
}
