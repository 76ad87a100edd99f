package numpy

import (
	"bufio"
	"io"
)

// A Square is a file of one square array of real numbers, which can be read at any place.
type Square struct {
	N     int // the rows
	array *array
	file  io.ReaderAt
	start int64 // of the first entry
	raw   []byte
}

// OpenSquare reads the header of a file. It returns nil for any other kind of file or array.
func OpenSquare(file io.ReaderAt, size int64) *Square {
	_, start, _ := readHeader(io.NewSectionReader(file, 0, size))
	a, err := openArray(bufio.NewReader(io.NewSectionReader(file, 0, size)), size)
	if err != nil || a.class != 'f' && a.class != 'i' && a.class != 'u' {
		return nil
	}
	if len(a.shape) != 2 || a.shape[0] != a.shape[1] || start+a.count()*int64(len(a.entry)) != size {
		return nil
	}
	return &Square{N: a.shape[0], array: a, file: file, start: start}
}

// Read fills values from row i and column j on; of an array stored by columns, from those
// of its transpose. It reports false if the file fails, or a float cannot hold an entry.
func (s *Square) Read(values []float64, i, j int) bool {
	width := len(s.array.entry)
	if len(s.raw) < len(values)*width {
		s.raw = make([]byte, len(values)*width)
	}
	raw := s.raw[:len(values)*width]
	if n, _ := s.file.ReadAt(raw, s.start+(int64(i)*int64(s.N)+int64(j))*int64(width)); n < len(raw) {
		return false
	}
	for k := range values {
		x, exact := s.array.asFloat(raw[k*width:][:width])
		if !exact {
			return false
		}
		values[k] = x
	}
	return true
}
