package graphio

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/emit"
)

// describe writes a graph as "VERTICES[/LEFT]: u-v=cost ...", in an order that
// depends on names and costs alone.
func describe(g *dimer.Graph) string {
	in := open(g)
	var edges []string
	for e := range (&emit.Writer{Ctx: context.Background(), In: in}).Edges() {
		u, v := in.Name(e.U), in.Name(e.V)
		edges = append(edges, fmt.Sprintf(" %s-%s=%v", min(u, v), max(u, v), e.Cost))
	}
	slices.Sort(edges)
	size := fmt.Sprint(in.N)
	if in.Left > 0 {
		size += fmt.Sprint("/", in.Left)
	}
	return size + ":" + strings.Join(edges, "")
}

func readString(t testing.TB, content string, opts Options) (*File, error) {
	return Read(t.Context(), strings.NewReader(content), "input", opts)
}

// An example is a file with its graph, or with its error as "LINE! text".
type example struct {
	name, content, want string
	opts                Options
	note                string // part of a note that is due, or of the summary
	warning             string // part of a warning that is due
}

func (x example) check(t *testing.T, content string) {
	t.Helper()
	f, err := readString(t, content, x.opts)
	if line, cause, refused := strings.Cut(x.want, "! "); refused {
		fault, ok := errors.AsType[*ParseError](err)
		if !ok || !errors.Is(err, dimer.ErrInvalid) || fault.File != "input" || fmt.Sprint(fault.Line) != line || !strings.Contains(fault.Cause, cause) {
			t.Errorf("got the error %v, want %s", err, x.want)
		}
		return
	}
	if err != nil {
		t.Errorf("%q: %v", content, err)
	} else if got := describe(f.Graph); got != x.want || !strings.Contains(f.Reading.Summary+strings.Join(f.Notes, "\n"), x.note) {
		t.Errorf("%q:\ngot  %s %q %q\nwant %s %q", content, got, f.Reading.Summary, f.Notes, x.want, x.note)
	} else if got := strings.Join(f.Warnings, "\n"); !strings.Contains(got, x.warning) {
		t.Errorf("%q: got the warnings %q, want %q", content, got, x.warning)
	}
}

// checkExamples reads each example in every way of saving text.
func checkExamples(t *testing.T, examples []example) {
	for _, x := range examples {
		t.Run(x.name, func(t *testing.T) {
			if x.check(t, x.content); t.Failed() || !strings.HasSuffix(x.content, "\n") || strings.ToValidUTF8(x.content, "") != x.content {
				return
			}
			for _, content := range savedForms(x.content) {
				x.check(t, content)
			}
		})
	}
}

func savedForms(s string) []string {
	forms := []string{
		"\ufeff" + s, strings.TrimSuffix(s, "\n"), s + "\x1a", strings.ReplaceAll(s, "\n", "\r\n"), strings.ReplaceAll(s, "\n", " \n"),
		toUTF16("\ufeff"+s, false), toUTF16("\ufeff"+s, true), toUTF16(s, false), gzipped(s),
	}
	if s[0] == '<' { // the XML decoder counts only line feeds, and knows no DOS mark
		return slices.Delete(forms, 2, 3)
	}
	if s[0] == '{' {
		forms = slices.Delete(forms, 2, 3)
	}
	return append(forms, strings.ReplaceAll(s, "\n", "\r"))
}

func toUTF16(s string, big bool) string {
	var out []byte
	for _, c := range utf16.Encode([]rune(s)) {
		if big {
			c = c<<8 | c>>8
		}
		out = append(out, byte(c), byte(c>>8))
	}
	return string(out)
}

func gzipped(s string) string {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	_, _ = io.WriteString(w, s)
	w.Close()
	return out.String()
}

func zstdPacked(s string) string {
	packer, _ := zstd.NewWriter(nil)
	return string(packer.EncodeAll([]byte(s), nil))
}

func TestCompression(t *testing.T) {
	const plain, want = "p edge 2 1\ne 1 2 5\n", "2: 1-2=5"
	checkExamples(t, []example{
		{name: "zstd", content: zstdPacked(plain), want: want},
		{name: "bzip2", content: "BZh91AY\x26SY\xaf\xef\x88\x5b\x00\x00\x09Y\x80\x00\x10\x40\x002\x00\x06\x80\x40\x00\x20\x001\x06LA\x06\x26\x9a\x04\x9d\x11\x1d\xd2p\xc3\xe2\xeeH\xa7\x0a\x12\x15\xfd\xf1\x0b\x60", want: want},
		{name: "two gzip members", content: gzipped(plain[:9]) + gzipped(plain[9:]), want: want},
		{name: "cut off", content: gzipped(plain)[:len(gzipped(plain))-6], want: "0! damaged"},
		{name: "xz", content: "\xfd7zXZ\x00", want: "0! xz"},
		{name: "binary", content: "\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00", want: "0! not text"},
		{name: "empty", content: "", want: "0! no graph"},
		{name: "Windows-1252", content: "u,v\nK\xf6ln,\x80\n", want: "2: Köln-€=1", note: "--encoding"},
		{name: "stray byte", content: "u,v\nKöln,\xe9\nKöln,x\n", want: "3: Köln-x=1 Köln-é=1"},
		{name: "named encoding", content: "u,v\n\xc0,\xc1\n", want: "2: А-Б=1", opts: Options{Encoding: "windows-1251"}},
		{name: "unknown encoding", content: "a,b", want: "0! --encoding", opts: Options{Encoding: "klingon"}},
	})
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []Options{
		{Format: "dot"}, {Metric: "cosine"}, {Header: "left"}, {Threads: -1},
		{Metric: "euclidean"}, {Columns: []string{"1", "2"}}, {Sheet: "one"},
	} {
		if _, err := readString(t, "p edge 2 1\ne 1 2\n", opts); !errors.Is(err, dimer.ErrInvalid) {
			t.Errorf("%+v: got %v", opts, err)
		}
	}
}

func TestReaderFailure(t *testing.T) {
	broken := errors.New("broken disk")
	for _, start := range []string{"", "p edge 2 1\ne 1 2\n", "u,v\na,b\n", "A_\n", `{"edges": []}`, "NAME: x\nDIMENSION: 0\n"} {
		r := io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken))
		if _, err := Read(t.Context(), r, "input", Options{}); !errors.Is(err, broken) {
			t.Errorf("%q: got %v", start, err)
		}
	}
}

func TestCancelWhileWaiting(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = io.WriteString(w, "p edge 2 1\n")
		cancel()
	}()
	if _, err := Read(ctx, r, "pipe", Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// TestLongLists holds the scanner and its threads to the edges that were written,
// across many blocks and with lines that only the general parsers can read.
func TestLongLists(t *testing.T) {
	const n, m = 5000, 60_000
	for _, layout := range []struct{ header, row, remark string }{
		{"p edge 5000 60000\n", "e %d %d %s\n", "c remark\n"},
		{"u,v,cost\n", "%d,%d,%s\r\n", "\n"},
		{"", "%d\t%d\t%s\r", "# remark\r"},
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		content := []byte(layout.header)
		var want []string
		line := strings.Count(layout.header, "\n")
		for e := range m {
			u, v := 1+e%(n-1), n
			cost := []string{"", "", ".5", ".250", "e2"}[rng.IntN(5)*min(e/(m/2), 1)]
			cost = fmt.Sprint(rng.IntN(2_000_000)-1_000_000) + cost
			if line++; rng.IntN(5000) == 0 {
				content, line = append(content, layout.remark...), line+1
			}
			content = fmt.Appendf(content, layout.row, u, v, cost)
			d, _ := decimal.Parse(cost)
			want = append(want, fmt.Sprint(u, v, d, line))
		}
		for _, threads := range []int{1, 3} {
			f, err := Read(t.Context(), iotest.HalfReader(bytes.NewReader(content)), "input", Options{Threads: threads})
			if err != nil || f.Graph.Edges() != m {
				t.Fatalf("%q: %v", layout.row, err)
			}
			for e := range m {
				u, v, cost := f.Graph.Edge(e)
				if got := fmt.Sprint(u+1, v+1, cost, f.Line(e)); got != want[e] {
					t.Fatalf("%q, %d threads: edge %d is %s, want %s", layout.row, threads, e, got, want[e])
				}
			}
			bad := string(content) + fmt.Sprintf(layout.row, 1, 2, "1O") + strings.Repeat(fmt.Sprintf(layout.row, 1, 2, "x"), 50_000)
			example{want: fmt.Sprint(line+1, "! 1O"), opts: Options{Threads: threads}}.check(t, bad)
		}
	}
}

func TestNamesAreNoComments(t *testing.T) {
	f, err := readString(t, strings.Repeat("city1,city2,5\n", 30_000), Options{})
	if err != nil || f.Graph.Edges() != 30_000 {
		t.Error(err)
	}
}

func TestLineSurvivesTidying(t *testing.T) {
	f, err := readString(t, "u,v,cost\na,a,1\na,b,2\n\nb,a,2\nc,b,3\nb,c,3\n", Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := []int{f.Line(-1), f.Line(0), f.Line(1), f.Line(2)}; !slices.Equal(got, []int{0, 3, 6, 0}) {
		t.Errorf("got the lines %v", got)
	}
}

func TestCoords(t *testing.T) {
	for content, want := range map[string]string{
		"name,lat,lon\na,1,2\nb,3,4\n":                                                  "[[2 1] [4 3]]",
		"p edge 2 1\nv 2 5 6\nv 1 3 4\ne 1 2\n":                                         "[[3 4] [5 6]]",
		"p edge 2 1\nv 2 5 6\ne 1 2\n":                                                  "[]",
		`{"nodes": [{"id": 1, "pos": [1, 2]}, {"id": 2, "x": 3, "y": 4}], "edges": []}`: "[[1 2] [3 4]]",
		"DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n7\nDISPLAY_DATA_SECTION\n2 5 6\n1 3 4": "[[3 4] [5 6]]",
	} {
		f, err := readString(t, content, Options{})
		if got := fmt.Sprint(cmp.Or(f, new(File)).Coords); err != nil || got != want {
			t.Errorf("%q: got %s, %v", content, got, err)
		}
	}
}

// Options are copied for the readers field by field, so a new one could be left behind.
func TestEveryOptionReachesTheReaders(t *testing.T) {
	opts := Options{
		Points, []string{"a"}, "euclidean", "g", []string{"b"}, "c", "drop", true, []string{"d"}, []Caliper{{"e", dimer.Number{}}}, nil, nil, nil, nil,
		true, "sum", true, true, true, false, true, "top", "tab", "comma", "utf-8", "s", 3, func(_, _ int64) {},
	}
	settled, err := opts.settle(strings.NewReader(""))
	if err != nil {
		t.Fatal(err)
	}
	if other, err := (Options{ZeroCost: true}).settle(strings.NewReader("")); err != nil || !other.ZeroCost {
		t.Errorf("ZeroCost, which excludes ZeroAbsent, is lost: %v", err)
	}
	for field, want := range reflect.ValueOf(opts).Fields() {
		if slices.Contains([]string{"MaxCost", "MinCost", "Avoid", "Open"}, field.Name) {
			continue // these act on the graph that was read
		}
		if got := reflect.ValueOf(settled).FieldByName(field.Name); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s is %v, want %v", field.Name, got, want)
		}
	}
}
