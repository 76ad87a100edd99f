package read

import (
	"bufio"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

// Write writes the graphs to a file of the given name, in the format asked for or
// else that of the name, and returns what was lost. The source is the format that
// they were read from, if any. What a format cannot hold is a [*text.Error].
func Write(ctx context.Context, out io.Writer, name string, graphs []*instance.Instance, coords [][2]float64, asked, source build.Format) ([]string, error) {
	ext, packing := extensions(name)
	w := &emit.Writer{Ctx: ctx, In: graphs[0], Graphs: graphs, Ext: ext}
	if len(coords) == w.In.N && !slices.ContainsFunc(coords, func(at [2]float64) bool { return at[0]*0+at[1]*0 != 0 }) { // all finite
		w.Coords = coords
	}
	w.Format = pickFormat(w, asked, source)
	if len(graphs) > 1 && w.Format != build.Graph6 {
		return nil, text.Errorf(0, "there are %d graphs, and only graph6 holds more than one", len(graphs))
	}
	if err := writePacked(w, out, packing); err != nil {
		return nil, err
	}
	return w.Notes, nil
}

func pickFormat(w *emit.Writer, asked, source build.Format) build.Format {
	format := formatOf(w.Ext)
	switch {
	case asked != "":
		return build.Format(strings.ToLower(string(asked)))
	case format == "":
		if w.Ext != "" {
			w.Note("the extension %s names no format, so the file is DIMACS", w.Ext)
		}
		return build.DIMACS
	case format == build.EdgeList && source == build.Points && !strings.HasPrefix(w.Ext, ".edge"):
		return build.Points
	}
	return format
}

func writePacked(w *emit.Writer, out io.Writer, packing string) (err error) {
	var packer io.WriteCloser
	switch packing {
	case ".gz":
		packer = gzip.NewWriter(out)
	case ".zst":
		packer, err = zstd.NewWriter(out, zstd.WithEncoderConcurrency(1))
		if err != nil {
			return err
		}
	case ".bz2":
		return text.Errorf(0, "bzip2 is read but not written: use .gz or .zst")
	}
	if packer != nil {
		out = packer
	}
	w.Out = bufio.NewWriterSize(out, 256<<10)
	if err := write(w); err != nil {
		return err
	}
	if err := w.Out.Flush(); err != nil || packer == nil {
		return err
	}
	return packer.Close()
}

func write(w *emit.Writer) error {
	if w.In.Edges() > instance.MaxEdges && w.Format != build.Points && w.Format != build.TSPLIB {
		return text.Errorf(0, "the points have %d pairs, and a file may list %d: write points or tsplib", w.In.Edges(), instance.MaxEdges)
	}
	if c := codecOf(w.Format); c != nil {
		return c.write(w)
	}
	return text.Errorf(0, "the format is %q, but must be one of %s", w.Format, strings.Join(FormatNames(), ", "))
}
