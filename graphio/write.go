package graphio

import (
	"context"
	"errors"
	"io"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/text"
)

// WriteOptions choose how a graph is written. The zero value writes DIMACS.
type WriteOptions struct {
	// Name is the name of the file. Its extension picks the format unless Format
	// does, and also compression (.gz, .zst) and variants (.tsv, .xlsx, .npy, .s6).
	Name string
	// Format overrides the extension.
	Format Format
}

// Write writes f.Graph, or f.Graphs if there are several, with f.Coords where
// the format has a place for them. To write a graph g, pass &File{Graph: g}.
//
// A graph with rules is written as the list of the pairs that they allow.
//
// The notes say what the format could not keep, such as names. If it cannot hold
// the edges and their costs, the error matches [dimer.ErrInvalid].
func Write(ctx context.Context, out io.Writer, f *File, opts WriteOptions) (notes []string, err error) {
	if f == nil || out == nil {
		return nil, invalid("the file or the writer is nil")
	}
	graphs := f.Graphs
	if len(graphs) <= 1 {
		graphs = []*dimer.Graph{f.Graph}
	}
	instances := make([]*instance.Instance, len(graphs))
	for i, g := range graphs {
		if err := g.Err(); err != nil {
			return nil, err
		}
		if instances[i], err = stored(g).Pruned(ctx); err != nil {
			return nil, err
		}
	}
	notes, err = read.Write(ctx, out, opts.Name, instances, f.Coords, build.Format(opts.Format), build.Format(f.Format))
	if refusal, ok := errors.AsType[*text.Error](err); ok {
		return nil, invalid("%s", refusal.Cause)
	}
	return notes, err
}
