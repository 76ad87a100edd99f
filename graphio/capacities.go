package graphio

import (
	"context"
	"io"
	"slices"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/read"
	"github.com/dimer-go/dimer/internal/read/text"
)

// ReadCapacities reads a table of names and capacities, with or without a header, for
// [dimer.Options.Capacity]. A vertex of g that it does not name has the capacity 1. It also
// returns the names that g lacks, unless those are all, which is an error. The name of the
// file is for messages.
func ReadCapacities(ctx context.Context, r io.Reader, name string, g *dimer.Graph) (capacities []int, unknown []string, err error) {
	if err := g.Err(); err != nil {
		return nil, nil, err
	}
	find, lines := stored(g).Finder(), make([]int, g.Vertices())
	capacities = slices.Repeat([]int{1}, g.Vertices())
	err = read.Capacities(ctx, r, name, func(name string) bool { return find(name) >= 0 }, func(name string, capacity, line int) error {
		switch v := find(name); {
		case v < 0:
			unknown = append(unknown, name)
		case lines[v] > 0 && capacities[v] != capacity:
			return text.Errorf(line, "%s has the capacity %d here, and %d in line %d", text.Show(name), capacity, capacities[v], lines[v])
		default:
			capacities[v], lines[v] = capacity, line
		}
		return nil
	})
	switch {
	case err != nil || slices.ContainsFunc(lines, func(line int) bool { return line > 0 }):
	case len(unknown) == 0:
		err = text.Errorf(0, "it holds no capacity: write rows of name,capacity")
	default:
		err = text.Errorf(0, "the graph has none of its names, such as %s; the graph's are like %s", text.Show(unknown[0]), text.Show(g.Name(0)))
	}
	if err != nil {
		return nil, nil, inFile(name, err)
	}
	return capacities, unknown, nil
}
