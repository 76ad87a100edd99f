package generate

import (
	"context"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// Triangles returns a chain of triangles with random costs. Triangle t has the
// vertices 3t, 3t+1 and 3t+2. With one link, its last vertex is joined to the first
// of the next triangle; with three, each vertex is joined to its counterpart there.
// The chain has a perfect matching if the number of triangles is even.
func Triangles(ctx context.Context, triangles, links int, opt Options) (*dimer.Graph, error) {
	switch {
	case links != 1 && links != 3:
		return nil, fault.Invalid("%d links: triangles are joined by 1 or 3", links)
	case triangles < 0:
		return nil, fault.Invalid("%d triangles: the number cannot be negative", triangles)
	case triangles > instance.MaxVertices/3:
		return nil, tooMany("triangles", instance.MaxVertices/3)
	}
	b, err := newBuilder(ctx, 3*int64(triangles), int64(3+links)*int64(triangles), opt)
	if err != nil {
		return nil, err
	}
	return b.finish(triangles, func(t int) {
		v := int32(3 * t)
		switch {
		case t == 0:
		case links == 1:
			b.join(v-1, v)
		default:
			b.join(v-3, v)
			b.join(v-2, v+1)
			b.join(v-1, v+2)
		}
		b.join(v, v+1)
		b.join(v, v+2)
		b.join(v+1, v+2)
	})
}
