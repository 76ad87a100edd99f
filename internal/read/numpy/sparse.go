package numpy

import (
	"cmp"
	"math"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A sparse is a matrix in one of SciPy's layouts. Its arrays are read side by side.
type sparse struct {
	*build.Parser
	npz
	layout     string
	rows, cols int
	data       *array
	opened     []*array // to be read to their checksums
	visit      func(i, j int, n number) error
}

func openSparse(p *build.Parser, z npz) (Matrix, error) {
	s := &sparse{Parser: p, npz: z}
	shape, err := z.open("shape")
	if err != nil {
		return nil, err
	}
	if shape.count() != 2 || shape.class != 'i' && shape.class != 'u' {
		return nil, text.Errorf(0, "the sparse array must have two dimensions")
	}
	var badRows, badCols, badLayout, badData error
	s.rows, badRows = shape.index(0, instance.MaxVertices/2)
	s.cols, badCols = shape.index(0, instance.MaxVertices/2)
	s.layout, badLayout = z.word("format")
	s.data, badData = z.open("data")
	if err := cmp.Or(badRows, badCols, badLayout, badData); err != nil {
		return nil, err
	}
	dimensions, known := map[string]int{"csr": 1, "csc": 1, "coo": 1, "dia": 2, "bsr": 3}[s.layout]
	switch {
	case !known:
		return nil, text.Errorf(0, "the sparse layout %s is none of csr, csc, coo, dia and bsr", text.Show(s.layout))
	case !s.data.isNumeric():
		return nil, errEntryType()
	case len(s.data.shape) != dimensions:
		return nil, text.Errorf(0, "the data of a %s matrix must have %s", s.layout, text.Plural(dimensions, "dimension"))
	case s.data.count() > instance.MaxEdges:
		return nil, text.Limitf(0, "the sparse matrix has more than %d entries, which is the limit", instance.MaxEdges)
	}
	s.opened = []*array{s.data, shape}
	return s, nil
}

func (s *sparse) indices(name string, count int64) (*array, error) {
	a, err := s.openIndices(name, count)
	s.opened = append(s.opened, a)
	return a, err
}

// each visits the entries that are stored, but not the zeros that pad a block or a diagonal.
func (s *sparse) each(visit func(i, j int, n number) error) error {
	s.visit = visit
	read := map[string]func() error{"csr": s.compressed, "csc": s.compressed, "coo": s.coordinates, "dia": s.diagonals, "bsr": s.blocks}[s.layout]
	if err := read(); err != nil {
		return err
	}
	for _, a := range s.opened {
		for a.done < a.count() {
			if err := a.advance(); err != nil {
				return err
			}
		}
		if _, err := a.atEnd(); err != nil {
			return err
		}
	}
	return nil
}

// take reads the next entry as that in row i and column j, which a diagonal may put
// outside the matrix.
func (s *sparse) take(i, j int) error {
	n, err := s.data.number()
	padded := s.layout == "dia" || s.layout == "bsr" || s.data.class == 'b'
	if err != nil || i < 0 || i >= s.rows || j >= s.cols || padded && n.kind == table.Number && n.re.Sign() == 0 && n.im == 0 {
		return err
	}
	return s.visit(i, j, n)
}

// eachStored visits the places that indptr and indices give to the items of the data.
func (s *sparse) eachStored(majors, minors int, visit func(major, minor int) error) error {
	items := int64(s.data.shape[0])
	starts, badStarts := s.indices("indptr", int64(majors)+1)
	indices, badIndices := s.indices("indices", items)
	if err := cmp.Or(badStarts, badIndices); err != nil {
		return err
	}
	at, err := starts.index(0, 0)
	for major := 0; major < majors && err == nil; major++ {
		var end, minor int
		end, err = starts.index(int64(at), items)
		for ; at < end && err == nil; at++ {
			minor, err = indices.index(0, int64(minors)-1)
			if err == nil {
				err = visit(major, minor)
			}
		}
	}
	return err
}

func (s *sparse) compressed() error {
	if s.layout == "csr" {
		return s.eachStored(s.rows, s.cols, s.take)
	}
	return s.eachStored(s.cols, s.rows, func(j, i int) error { return s.take(i, j) })
}

func (s *sparse) blocks() error {
	height, width := s.data.shape[1], s.data.shape[2]
	if height == 0 || width == 0 || s.rows%height != 0 || s.cols%width != 0 {
		return text.Errorf(0, "blocks of %d×%d do not fill a %d×%d matrix", height, width, s.rows, s.cols)
	}
	var corners [][2]int
	err := s.eachStored(s.rows/height, s.cols/width, func(i, j int) error {
		corners = append(corners, [2]int{i * height, j * width})
		return nil
	})
	if err != nil {
		return err
	}
	return s.eachPlace(func(at []int) error {
		if at[0] >= len(corners) {
			return s.data.advance()
		}
		return s.take(corners[at[0]][0]+at[1], corners[at[0]][1]+at[2])
	})
}

// diagonals reads data[k][j] as the entry in column j of the diagonal offsets[k].
func (s *sparse) diagonals() error {
	if s.data.count() == 0 {
		return nil
	}
	list, err := s.indices("offsets", int64(s.data.shape[0]))
	if err != nil {
		return err
	}
	var offsets []int32
	for range s.data.shape[0] {
		offset, err := list.index(math.MinInt32/2, math.MaxInt32/2)
		if err != nil {
			return err
		}
		offsets = append(offsets, int32(offset))
	}
	return s.eachPlace(func(at []int) error { return s.take(at[1]-int(offsets[at[0]]), at[1]) })
}

// eachPlace visits the places in the data, in the order in which they are stored.
func (s *sparse) eachPlace(visit func(at []int) error) error {
	shape := s.data.shape
	at := make([]int, len(shape))
	for range s.data.count() {
		if err := visit(at); err != nil {
			return err
		}
		for k := range shape {
			axis := len(shape) - 1 - k
			if s.data.byColumns {
				axis = k
			}
			at[axis] = (at[axis] + 1) % shape[axis]
			if at[axis] > 0 {
				break
			}
		}
	}
	return nil
}

func (s *sparse) coordinates() error {
	rows, cols, err := s.openCoordinates()
	if err != nil {
		return err
	}
	for range s.data.count() {
		i, badRow := rows.index(0, int64(s.rows)-1)
		j, badCol := cols.index(0, int64(s.cols)-1)
		if err := cmp.Or(badRow, badCol); err != nil {
			return err
		}
		if err := s.take(i, j); err != nil {
			return err
		}
	}
	return nil
}

// openCoordinates opens the arrays row and col, or the two rows of the array coords.
func (s *sparse) openCoordinates() (rows, cols *array, err error) {
	count := s.data.count()
	if s.npz["coords"] == nil {
		rows, badRows := s.indices("row", count)
		cols, badCols := s.indices("col", count)
		return rows, cols, cmp.Or(badRows, badCols)
	}
	rows, err = s.indices("coords", 2*count)
	if err != nil || rows.byColumns {
		return rows, rows, err
	}
	cols, err = s.indices("coords", 2*count)
	for err == nil && cols.done < count {
		err = cols.advance()
	}
	return rows, cols, err
}

func (s *sparse) Grid() (*build.Grid, error) {
	sums, err := build.NewSums(s.rows, s.cols, 0)
	if err != nil {
		return nil, err
	}
	err = s.each(func(i, j int, n number) error {
		if n.kind != table.Number {
			return text.Errorf(0, "an entry is infinite or not a number: write 0 for no edge")
		}
		sums.Add(i, j, n.re, n.im)
		return nil
	})
	if err != nil {
		return nil, err
	}
	g, err := sums.Grid()
	g.Epsilon = s.data.epsilon()
	return g, err
}

func (s *sparse) Graph() error {
	if s.Format != "" && s.Format != build.DenseMatrix {
		return text.Errorf(0, "a sparse matrix is read as a matrix, not as %s", s.Format)
	}
	s.Format = build.DenseMatrix
	if err := build.CheckClaim(max(s.rows, s.cols), int(s.data.count()), 0); err != nil {
		return err
	}
	err := s.each(func(i, j int, n number) error {
		switch {
		case n.im != 0:
			return text.Errorf(0, "a cost cannot be complex")
		case n.kind != table.Number:
			return nil
		}
		return s.Add(int32(i), int32(j), n.re, 0)
	})
	if err != nil {
		return err
	}
	if s.AddUpRepeats(s.data.class == 'b') {
		s.Note("repeated entries are added up, as in SciPy")
	}
	return s.AddSparse(s.rows, s.cols, true, 0)
}
