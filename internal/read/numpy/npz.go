package numpy

import (
	"archive/zip"
	"bufio"
	"bytes"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/text"
)

// An npz is a zip file of arrays, by their names.
type npz map[string]*zip.File

// DetectArchive reports whether a zip file holds nothing but arrays.
func DetectArchive(archive *text.Archive) bool {
	return len(archive.Files) > 0 && !slices.ContainsFunc(archive.Files, func(f *zip.File) bool { return !strings.HasSuffix(f.Name, ".npy") })
}

// OpenArchive opens the sparse matrix of SciPy's save_npz, or an array of NumPy's savez:
// the only one, or the one that --sheet names.
func OpenArchive(p *build.Parser, archive *text.Archive) (Matrix, error) {
	if limit, ok := archive.Fits(math.MaxInt64); !ok {
		return nil, text.Limitf(0, "the arrays expand beyond %d MiB, which is the limit for a file of this size: save them without compression", limit>>20)
	}
	z := npz{}
	for _, f := range archive.Files {
		z[strings.TrimSuffix(f.Name, ".npy")] = f
	}
	const mostNames = 20
	names, name := slices.Sorted(maps.Keys(z)), p.Opts.Sheet
	names = names[:min(len(names), mostNames)]
	switch {
	case name == "" && z["format"] != nil && z["shape"] != nil && z["data"] != nil:
		return openSparse(p, z)
	case name == "" && len(z) == 1:
		name = names[0]
	case z[name] == nil:
		return nil, text.Errorf(0, "the file has the arrays %q: pick one with --sheet", names)
	}
	a, err := z.open(name)
	if err != nil {
		return nil, err
	}
	return newDense(p, a)
}

// open leaves its member open, which holds nothing but memory.
func (z npz) open(name string) (*array, error) {
	f := z[name]
	if f == nil {
		return nil, text.Errorf(0, "the sparse matrix lacks the array %q", name)
	}
	r, err := f.Open()
	if err != nil {
		return nil, text.Errorf(0, "the zip archive is damaged: %v", err)
	}
	return openArray(bufio.NewReader(r), int64(f.UncompressedSize64))
}

// openIndices opens an array of count integers.
func (z npz) openIndices(name string, count int64) (*array, error) {
	a, err := z.open(name)
	if err == nil && (a.class != 'i' && a.class != 'u' || a.count() != count) {
		return nil, text.Errorf(0, "the array %q of the sparse matrix should hold %d integers", name, count)
	}
	return a, err
}

// index reads the next integer, which must lie from low to high.
func (a *array) index(low, high int64) (int, error) {
	if err := a.advance(); err != nil {
		return 0, err
	}
	i := a.integer(a.entry)
	if i < low || i > high {
		return 0, text.Errorf(0, "the sparse matrix is damaged: it has %d where a number from %d to %d is due", i, low, high)
	}
	return int(i), nil
}

// word reads an array that is one short string in ASCII.
func (z npz) word(name string) (string, error) {
	a, err := z.open(name)
	if err != nil {
		return "", err
	}
	err = a.advance()
	return string(bytes.ReplaceAll(a.entry, []byte{0}, nil)), err
}
