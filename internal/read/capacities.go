package read

import (
	"context"
	"io"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/meaning"
	"github.com/dimer-go/dimer/internal/read/text"
)

// Capacities visits the rows of a table of names and capacities. Known reports whether the
// graph has a name.
func Capacities(ctx context.Context, r io.Reader, name string, known func(string) bool, visit func(name string, capacity, line int) error) error {
	_, err := parse(ctx, r, name, build.Options{}, func(p *build.Parser) error {
		switch array, err := open(p); {
		case err != nil:
			return err
		case array != nil || p.Format == build.JSON || p.Format == build.GraphML:
			return text.Errorf(0, "capacities are read from a table: write rows of name,capacity")
		}
		return meaning.ReadCapacities(p, known, visit)
	})
	return err
}
