package numpy

import (
	"bufio"
	"context"
	"io"

	"github.com/dimer-go/dimer/internal/model/matrix"
)

// A File holds one matrix of real numbers, of which any block can be read.
type File struct {
	Rows, Columns int
	array         *array
	file          io.ReaderAt
	start         int64 // of the first entry
}

// OpenFile reads the header of a file. It returns nil for any other kind of file or array.
func OpenFile(file io.ReaderAt, size int64) *File {
	_, start, _ := readHeader(io.NewSectionReader(file, 0, size))
	a, err := openArray(bufio.NewReader(io.NewSectionReader(file, 0, size)), size)
	if err != nil || a.class != 'f' && a.class != 'i' && a.class != 'u' {
		return nil
	}
	if len(a.shape) != 2 || start+a.count()*int64(len(a.entry)) != size {
		return nil
	}
	return &File{Rows: a.shape[0], Columns: a.shape[1], array: a, file: file, start: start}
}

// Read returns the entries of a block, row after row. It reports false if the file fails,
// a float cannot hold an entry, or ctx ends.
func (f *File) Read(ctx context.Context, b matrix.Block) ([]float64, bool) {
	rows, columns := b.Size()
	// The file has runs of entries: its rows or, in Fortran's order, its columns.
	runs, length, runStep, step := rows, columns, columns, 1
	first, stride := int64(b.Top)*int64(f.Columns)+int64(b.Left), int64(f.Columns)
	if f.array.byColumns {
		runs, length, runStep, step = columns, rows, 1, columns
		first, stride = int64(b.Left)*int64(f.Rows)+int64(b.Top), int64(f.Rows)
	}
	width := len(f.array.entry)
	values, raw := make([]float64, rows*columns), make([]byte, length*width)
	for run := range runs {
		n, _ := f.file.ReadAt(raw, f.start+(first+int64(run)*stride)*int64(width))
		if n < len(raw) || ctx.Err() != nil {
			return nil, false
		}
		for k := range length {
			x, exact := f.array.asFloat(raw[k*width:][:width])
			if !exact {
				return nil, false
			}
			values[run*runStep+k*step] = x
		}
	}
	return values, true
}
