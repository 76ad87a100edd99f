package graphio

import (
	"bufio"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/read/table"
)

// A Balance compares two groups in one covariate, or in one value of a covariate of text,
// which is then named as in "race=black".
type Balance struct {
	Covariate string
	// Before and After are standardised mean differences: among all rows in use, and among
	// the matched. Both are divided by the root of the mean of the two groups' sample
	// variances before matching. They are NaN where that leaves nothing to compare.
	Before, After float64
}

// Groups returns the values of Options.Group, in the order in which [File.Balance]
// subtracts them. A value such as 1, yes or treated comes first, or else the first row's.
func (f *File) Groups() []string {
	groups := slices.Clone(f.subjects.Groups)
	if len(groups) == 2 && slices.Contains(strings.Fields("1 1.0 true t yes y treated treatment case exposed"), strings.ToLower(groups[1])) {
		slices.Reverse(groups)
	}
	return groups
}

// Balance returns how well pairs of f.Graph balance each covariate, or nil unless the
// file was read with Options.Group. A row with several partners counts once, and they
// share its weight.
func (f *File) Balance(pairs []dimer.Pair) (table []Balance) {
	s := &f.subjects
	if s.Values == nil || !f.holds(pairs) {
		return nil
	}
	in, sign := stored(f.Graph), 1.0
	if f.Groups()[0] != s.Groups[0] {
		sign = -1
	}
	partners := make([]float64, in.N)
	for _, p := range pairs {
		partners[p.U]++
		partners[p.V]++
	}
	column := make([]float64, in.N)
	for axis, name := range s.Covariates {
		for v := range column {
			column[v] = s.Values[v*len(s.Covariates)+axis] - s.Values[axis] // a constant is exactly 0
		}
		var gaps, weights float64
		for _, p := range pairs {
			weight := 1 / max(partners[p.U], partners[p.V])
			gaps += float64(weight * (column[min(p.U, p.V)] - column[max(p.U, p.V)]))
			weights += weight
		}
		first, firstVariance := moments(column[:in.Left])
		second, secondVariance := moments(column[in.Left:])
		standardised := func(gap float64) float64 {
			if gap == 0 {
				return 0
			}
			x := sign * gap / math.Sqrt((firstVariance+secondVariance)/2)
			if math.IsInf(x, 0) {
				return math.NaN()
			}
			return x
		}
		table = append(table, Balance{name, standardised(first - second), standardised(gaps / weights)})
	}
	return table
}

func moments(values []float64) (mean, variance float64) {
	for _, x := range values {
		mean += x
	}
	mean /= float64(len(values))
	for _, x := range values {
		variance += float64((x - mean) * (x - mean))
	}
	return mean, variance / float64(max(len(values)-1, 1))
}

func (f *File) holds(pairs []dimer.Pair) bool {
	return f.Graph != nil && !slices.ContainsFunc(pairs, func(p dimer.Pair) bool { return min(p.U, p.V) < 0 || max(p.U, p.V) >= f.Graph.Vertices() })
}

// Annotate writes the rows of a table of points again, in their order, with a last column
// "pair". Rows that pairs join, directly or through a partner, share a number there, from 1;
// for the others it is empty. The file must have been read with Options.KeepRows.
//
// A delimiter of 0 is a comma, or a semicolon if the table had that. A column that was
// headed "pair" already becomes "earlier_pair".
func (f *File) Annotate(w io.Writer, pairs []dimer.Pair, delimiter byte) error {
	s := &f.subjects
	if s.Header == nil || !f.holds(pairs) {
		return invalid("rows can be annotated with pairs of a table of points that was read with KeepRows")
	}
	if delimiter == 0 && s.Delimiter == ';' {
		delimiter = ';'
	} else if delimiter == 0 {
		delimiter = ','
	}
	out := bufio.NewWriter(w)
	writeRow := func(cells []string, pair string) {
		for j := range s.Header {
			if cell := (table.Row{Cells: cells}).Cell(j); cell != "" {
				out.Write(table.AppendCell(out.AvailableBuffer(), table.Protect(string(table.Name([]byte(cell))))))
			}
			out.WriteByte(delimiter)
		}
		out.WriteString(pair + "\n")
	}
	header := slices.Clone(s.Header)
	for j := range header {
		for header[j] == "pair" || header[j] != s.Header[j] && slices.Contains(s.Header, header[j]) {
			header[j] = "earlier_" + header[j]
		}
	}
	writeRow(header, "pair")
	sets := matchedSets(f.Graph.Vertices(), pairs)
	for i, cells := range s.Rows {
		if v := s.Vertex[i]; v >= 0 && sets[v] > 0 {
			writeRow(cells, strconv.Itoa(sets[v]))
		} else {
			writeRow(cells, "")
		}
	}
	return out.Flush()
}

// matchedSets numbers the components of the pairs from 1, in the order of the pairs.
func matchedSets(n int, pairs []dimer.Pair) []int {
	partners, sets, count := make([][]int, n), make([]int, n), 0
	for _, p := range pairs {
		partners[p.U], partners[p.V] = append(partners[p.U], p.V), append(partners[p.V], p.U)
	}
	for _, p := range pairs {
		if sets[p.U] > 0 {
			continue
		}
		count++
		for reached := []int{p.U}; len(reached) > 0; reached = reached[1:] {
			if v := reached[0]; sets[v] == 0 {
				sets[v], reached = count, append(reached, partners[v]...)
			}
		}
	}
	return sets
}
