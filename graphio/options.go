package graphio

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/read"
	"github.com/dimer-go/dimer/internal/read/build"
)

// A Format is a way to write a graph in a file.
type Format string

// The formats. A table (EdgeList, DenseMatrix or Points) may be text, an xlsx
// workbook or a NumPy array, and a DenseMatrix may be a sparse matrix of SciPy.
const (
	DIMACS       Format = "dimacs"
	BlossomV     Format = "blossom5"
	TSPLIB       Format = "tsplib"
	EdgeList     Format = "edges"
	DenseMatrix  Format = "matrix"
	Points       Format = "points"
	MatrixMarket Format = "mtx"
	Assignment   Format = "assignment" // OR-Library
	Graph6       Format = "graph6"     // and sparse6
	GraphML      Format = "graphml"
	JSON         Format = "json" // NetworkX node-link
	GML          Format = "gml"
)

// Options settle what a file leaves open. The zero value tells everything from
// the content, and fails where that is ambiguous. Messages name each field as
// the dimer command does: --zero-absent is ZeroAbsent.
type Options struct {
	// Format overrides detection.
	Format Format
	// Columns picks columns by name, or by position from 1: the two ends and the
	// cost in an edge list, the name (optional) and the coordinates in a table of
	// points, the name (optional) and the entries in a DenseMatrix. Where edges have
	// attributes, its last entry is the one with the cost.
	Columns []string
	// Metric makes a table a point set. It is "euclidean", "manhattan",
	// "haversine" or "mahalanobis".
	Metric string
	// Group names a column of a table of points whose two values are the sides of
	// a bipartite graph.
	Group string
	// Covariates picks the columns that distance is measured on, in place of Columns. A
	// column of text becomes a 0/1 indicator for each of its values. ID picks the names.
	Covariates []string
	ID         string
	// Missing says what becomes of a row that lacks a value: "drop" leaves it out, and
	// lists it in [File.Dropped]; "mean" fills the gap with the column's mean.
	Missing string
	// KeepRows keeps the cells of a table of points, for [File.Annotate].
	KeepRows bool
	// Exact and Calipers are rules on the columns of a table of points: see
	// [dimer.Graph.AddExact] and [dimer.Graph.AddCaliper].
	Exact    []string
	Calipers []Caliper
	// MaxCost and MinCost, if not nil, limit the cost of a pair.
	MaxCost, MinCost *dimer.Number
	// Avoid names files of pairs to rule out: tables with two names in a row, or the JSON
	// that the dimer command prints. A name that the graph lacks is a note.
	Avoid []string
	// Open, if not nil, opens those files in the place of [os.Open].
	Open func(name string) (io.ReadCloser, error)
	// Bipartite takes the rows and columns of a matrix, or the two ends in an edge
	// list, as separate sides. Any other graph must have two sides already.
	Bipartite bool
	// Combine makes one cost of the two directions of a pair, in a list or a square
	// matrix: "sum", "mean", "min" or "max". A pair given one way keeps its cost.
	Combine string
	// Mutual keeps only the pairs that are given in both directions.
	Mutual bool
	// Strict makes any warning a [ParseError].
	Strict bool
	// ZeroAbsent makes a zero in a matrix no edge, as counting needs.
	ZeroAbsent bool
	// ZeroCost confirms that the zeros of a matrix are costs. Many would get a warning.
	ZeroCost bool
	// CostsUnused says that only the edges matter. A table is then not refused
	// for leaving a cost in doubt; such costs are 1.
	CostsUnused bool
	// Header says where a table has names: "none", "top", "side" or "both".
	Header string
	// Delimiter separates the cells of a table: "comma", "semicolon", "tab",
	// "pipe" or "space".
	Delimiter string
	// Decimal is the decimal mark of a table: "point" or "comma".
	Decimal string
	// Encoding names the encoding of text without a byte-order mark, such as
	// "windows-1250". The default is UTF-8, then Windows-1252.
	Encoding string
	// Sheet names the sheet of a workbook, or the array of an .npz file.
	Sheet string
	// Threads bounds the threads used; 0 means all. It never changes the result.
	Threads int
	// Progress, if not nil, is told the bytes read and their total, or 0 for that.
	Progress func(done, total int64)
}

// settle checks the arguments of a reading, and puts the choices in lower case.
func (o Options) settle(r io.Reader) (build.Options, error) {
	for _, c := range []struct {
		flag    string
		value   *string
		choices []string
	}{
		{"format", (*string)(&o.Format), read.FormatNames()},
		{"metric", &o.Metric, []string{"euclidean", "manhattan", "haversine", "mahalanobis"}},
		{"combine", &o.Combine, []string{"sum", "mean", "min", "max"}},
		{"missing", &o.Missing, []string{"drop", "mean"}},
		{"header", &o.Header, []string{"none", "top", "side", "both"}},
		{"delimiter", &o.Delimiter, []string{"comma", "semicolon", "tab", "pipe", "space"}},
		{"decimal", &o.Decimal, []string{"point", "comma"}},
	} {
		*c.value = strings.ToLower(*c.value)
		if *c.value != "" && !slices.Contains(c.choices, *c.value) {
			return build.Options{}, invalid("--%s is %q, but must be one of %s", c.flag, *c.value, strings.Join(c.choices, ", "))
		}
	}
	if o.Threads < 0 {
		return build.Options{}, invalid("--threads is %d, but cannot be negative", o.Threads)
	}
	if o.ZeroAbsent && o.ZeroCost {
		return build.Options{}, invalid("--zero-absent and --zero-cost contradict each other")
	}
	if r == nil {
		return build.Options{}, invalid("the reader is nil")
	}
	settled := build.Options{
		Format: build.Format(o.Format), Columns: o.Columns, Metric: o.Metric, Group: o.Group, Header: o.Header,
		Delimiter: o.Delimiter, Decimal: o.Decimal, Encoding: o.Encoding, Sheet: o.Sheet,
		Bipartite: o.Bipartite, ZeroAbsent: o.ZeroAbsent, ZeroCost: o.ZeroCost, CostsUnused: o.CostsUnused,
		Combine: o.Combine, Mutual: o.Mutual, Strict: o.Strict,
		Threads: o.Threads, Progress: o.Progress,
	}
	err := o.settleRules(&settled)
	return settled, err
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", dimer.ErrInvalid, fmt.Sprintf(format, args...))
}
