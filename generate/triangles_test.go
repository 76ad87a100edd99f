package generate

import (
	"fmt"
	"testing"
)

func TestTriangles(t *testing.T) {
	for _, c := range []struct {
		triangles, links int
		ends             string
	}{
		{0, 1, "[] []"},
		{1, 3, "[0 0 1] [1 2 2]"},
		{3, 1, "[0 0 1 2 3 3 4 5 6 6 7] [1 2 2 3 4 5 5 6 7 8 8]"},
		{2, 3, "[0 0 1 0 1 2 3 3 4] [1 2 2 3 4 5 4 5 5]"},
	} {
		g := simple(t)(Triangles(t.Context(), c.triangles, c.links, Options{}))
		if got := fmt.Sprint(g.U, g.V); g.N != 3*c.triangles || got != c.ends {
			t.Errorf("%v: got %d vertices and %s", c, g.N, got)
		}
	}
}
