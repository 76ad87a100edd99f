package reproduce

import (
	"context"
	"slices"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
)

// A Row is a family of instances at one size, with what the paper found on 100 of
// them.
type Row struct {
	Family   string
	Vertices int
	Paper    Published
}

// Published holds the figures of a row of the paper's tables.
type Published struct {
	Edges    int
	Correct  int
	LPs      Spread
	Blossoms Spread
}

// A Spread sums up a count over the instances of a row.
type Spread struct {
	Mean     float64
	Min, Max int
}

// tables are the paper's Tables 1 to 3. It gives a chain by its K triangles, which
// have 3K vertices and 4K−1 or 6K−3 edges.
var tables = [...]Row{
	{"random-50", 100, Published{1961, 100, Spread{1.4, 1, 4}, Spread{0.9, 0, 6}}},
	{"random-50", 250, Published{12284, 100, Spread{1.6, 1, 5}, Spread{1.2, 0, 8}}},
	{"random-50", 500, Published{49159, 100, Spread{1.8, 1, 6}, Spread{1.7, 0, 12}}},
	{"random-50", 1000, Published{196696, 100, Spread{1.9, 1, 5}, Spread{1.9, 0, 8}}},
	{"random-90", 100, Published{475, 100, Spread{1.4, 1, 4}, Spread{0.8, 0, 8}}},
	{"random-90", 250, Published{2973, 100, Spread{1.6, 1, 3}, Spread{1.2, 0, 4}}},
	{"random-90", 500, Published{11898, 100, Spread{1.7, 1, 4}, Spread{1.5, 0, 6}}},
	{"random-90", 1000, Published{47576, 99, Spread{1.8, 1, 4}, Spread{1.8, 0, 8}}},
	{"delaunay", 100, Published{285, 95, Spread{5.7, 2, 13}, Spread{16.0, 4, 32}}},
	{"delaunay", 250, Published{733, 83, Spread{10.6, 4, 28}, Spread{45.8, 18, 82}}},
	{"delaunay", 500, Published{1481, 75, Spread{16.4, 5, 36}, Spread{92.1, 44, 132}}},
	{"delaunay", 1000, Published{2979, 60, Spread{28.8, 9, 70}, Spread{200.3, 140, 294}}},
	{"delaunay", 5000, Published{14975, 5, Spread{78.5, 24, 202}, Spread{996.0, 796, 1212}}},
	{"triangles-1", 300, Published{399, 100, Spread{10.0, 3, 17}, Spread{59.2, 36, 72}}},
	{"triangles-1", 600, Published{799, 100, Spread{16.4, 5, 29}, Spread{128.1, 86, 156}}},
	{"triangles-1", 1500, Published{1999, 100, Spread{34.4, 11, 68}, Spread{336.6, 262, 390}}},
	{"triangles-1", 3000, Published{3999, 100, Spread{58.8, 19, 111}, Spread{704.8, 582, 802}}},
	{"triangles-3", 300, Published{597, 100, Spread{19.6, 4, 39}, Spread{60.3, 18, 102}}},
	{"triangles-3", 600, Published{1197, 100, Spread{34.3, 5, 71}, Spread{130.2, 42, 192}}},
	{"triangles-3", 1500, Published{2997, 100, Spread{63.2, 19, 143}, Spread{355.8, 200, 466}}},
	{"triangles-3", 3000, Published{5997, 100, Spread{119.7, 20, 223}, Spread{793.8, 490, 956}}},
}

// Rows returns the rows whose family begins with prefix.
func Rows(prefix string) []Row {
	return slices.DeleteFunc(slices.Clone(tables[:]), func(r Row) bool { return !strings.HasPrefix(r.Family, prefix) })
}

// instance draws a graph of the row. The random families take their number of edges
// from the paper's tables, whose densities are not the 50% and 10% of its text.
func (r Row) instance(ctx context.Context, seed uint64) (*dimer.Graph, error) {
	opt := generate.Options{Seed: seed}
	switch r.Family {
	case "delaunay":
		return generate.Delaunay(ctx, r.Vertices, opt)
	case "triangles-1":
		return generate.Triangles(ctx, r.Vertices/3, 1, opt)
	case "triangles-3":
		return generate.Triangles(ctx, r.Vertices/3, 3, opt)
	}
	return generate.Random(ctx, r.Vertices, r.Paper.Edges, opt)
}
