package read

import (
	"context"
	"errors"
	"io"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/meaning"
	"github.com/dimer-go/dimer/internal/read/text"
)

// Capacities visits the rows of a table of names and capacities. Known reports whether the
// graph has a name.
func Capacities(ctx context.Context, r io.Reader, name string, known func(string) bool, visit func(name string, capacity, line int) error) error {
	_, err := parse(ctx, r, name, build.Options{}, func(p *build.Parser) error {
		if array, err := open(p); err != nil || array != nil {
			return errors.Join(err, text.Errorf(0, "capacities are read from a table"))
		}
		return meaning.ReadCapacities(p, known, visit)
	})
	return err
}
