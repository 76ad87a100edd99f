package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
)

func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestHeadersAllocateNothing(t *testing.T) {
	for content, want := range map[string]string{
		"p edge 2000000000 1\ne 1 2 3\n":                             "1! limit",
		"p edge 400000000 1000000000\ne 1 2 3\n":                     "1! limit",
		"p edge 2 1000000000\ne 1 2 3\n":                             "2: 1-2=3",
		"p edge 2 99999999999999999999\n":                            "1! limit",
		"400000000 1\n0 1 2\n":                                       "1! limit",
		"200000000\n1 1 1\n":                                         "1! limit",
		"200000000\n1 1\n1\n":                                        "1! takes",
		":~~?F~~~~\n":                                                "1! limit",
		banner("coordinate real general") + "200000000 9 1\n1 1 1\n": "2! limit",
		banner("array real general") + "200000000 0\n":               "2! limit",
		numPy("<f8", "False", "200000000, 0", ""):                    "0! limit",
		"\x93NUMPY\x02\x00\xff\xff\xff\xff":                          "0! damaged",
		"DIMENSION: 400000000\nEDGE_WEIGHT_TYPE: EUC_2D\n":           "1! DIMENSION",
		"DIMENSION: 400000000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n": "3! takes",
	} {
		if n := allocated(func() { example{want: want}.check(t, content) }); n > 1<<20 {
			t.Errorf("%q allocates %d bytes", content, n)
		}
	}
}

func TestAClaimCrossesNoLimit(t *testing.T) {
	_, err := readString(t, "p edge 2000000000 1\ne 1 2 3\n", Options{})
	if !errors.Is(err, dimer.ErrInvalid) || errors.Is(err, dimer.ErrLimit) {
		t.Errorf("got %v, want ErrInvalid alone", err)
	}
}

// An endless reader repeats its text for ever.
type endless struct{ text, rest string }

func (e *endless) Read(p []byte) (int, error) {
	if e.rest == "" {
		e.rest = e.text
	}
	n := copy(p, e.rest)
	e.rest = e.rest[n:]
	return n, nil
}

func TestLimitsEndEndlessInput(t *testing.T) {
	for _, c := range []struct{ start, repeat, want string }{
		{"", "a", "line 1: the line is longer"},
		{"p edge 2 1\ne 1 2\n", "7", "line 3: the line is longer"},
		{"u,v\n\"", strings.Repeat("a", 99) + "\n", "never closed"},
		{"", "\x00", "not text"},
		{"a,b\n", "", io.ErrNoProgress.Error()},
		{`{"graph": `, "[", "nesting"},
		{`{"graph": "`, "a", "longer"},
		{"<graphml>", "<a>", "nesting"},
		{"<graphml>", "a", "longer"},
		{"", zstdPacked("c " + strings.Repeat("x", 1<<20) + "\n"), "expands"},
	} {
		r := io.MultiReader(strings.NewReader(c.start), &endless{text: strings.Repeat(c.repeat, 1000)})
		_, err := Read(t.Context(), io.LimitReader(r, 40<<20), "input", Options{})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.start, err, c.want)
		} else if limit := strings.Contains(err.Error(), "the limit"); errors.Is(err, dimer.ErrLimit) != limit {
			t.Errorf("%q: %v should match ErrLimit: %t", c.start, err, limit)
		}
	}
}

// randomList writes three edges for each of n vertices.
func randomList(header, row string, n int) []byte {
	rng, content := rand.New(rand.NewPCG(7, 8)), []byte(header)
	for e := range 3 * n {
		content = fmt.Appendf(content, row, 1+e/3, 1+rng.IntN(n), rng.IntN(1<<20))
	}
	return content
}

func TestMemoryIsTheEdges(t *testing.T) {
	const n = 200_000
	for header, row := range map[string]string{fmt.Sprintln("p edge", n, 3*n): "e %d %d %d\n", "u,v,cost\n": "%d,%d,%d\n"} {
		content := randomList(header, row, n)
		used := allocated(func() {
			if _, err := Read(t.Context(), bytes.NewReader(content), "input", Options{Threads: 1}); err != nil {
				t.Error(err)
			}
		})
		if edges := uint64(3 * n * 16); used > edges*5/4+5<<20 {
			t.Errorf("%q allocates %d bytes for %d of edges", header, used, edges)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	const n = 1_000_000
	for _, c := range []struct {
		name    string
		content func() []byte
	}{
		{"dimacs", func() []byte { return randomList(fmt.Sprintln("p edge", n, 3*n), "e %d %d %d\n", n) }},
		{"csv", func() []byte { return randomList("u,v,cost\n", "%d,%d,%d\n", n) }},
		{"csv-decimals", func() []byte { return randomList("u,v,cost\n", "%d,%d,0.%d\r\n", n) }},
		{"csv-extra-column", func() []byte { return randomList("u,v,kind,cost\n", "%d,%d,road,%d\n", n) }},
		{"csv-names", func() []byte { return randomList("u,v,cost\n", "n%d,n%d,%d\n", n/10) }},
		{"matrix", func() []byte { return productMatrix(2000) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			content := c.content()
			for name, threads := range map[string]int{"one-thread": 1, "all-threads": 0} {
				b.Run(name, func(b *testing.B) {
					b.SetBytes(int64(len(content)))
					b.ReportAllocs()
					for b.Loop() {
						if _, err := Read(b.Context(), bytes.NewReader(content), "input", Options{Threads: threads}); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		})
	}
}

func productMatrix(n int) (content []byte) {
	for i := range n {
		for j := range n {
			content = fmt.Appendf(content, "%d.%02d,", (i+7)*(j+7)%9973, (i+j)%100)
		}
		content[len(content)-1] = '\n'
	}
	return content
}

func BenchmarkWriteDIMACS(b *testing.B) {
	content := randomList("p edge 1000000 3000000\n", "e %d %d %d\n", 1_000_000)
	f, err := Read(b.Context(), bytes.NewReader(content), "input", Options{})
	if err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(len(content)))
	for b.Loop() {
		if _, err := Write(b.Context(), io.Discard, f, WriteOptions{}); err != nil {
			b.Fatal(err)
		}
	}
}

// What is allocated in all, garbage included, bounds the peak.
func TestRefusalsAreCheap(t *testing.T) {
	const most = 200 << 20
	words, square := strings.Repeat("1 ", 4_000_000)+"\n", numPy("|i1", "False", "4000, 4000", strings.Repeat("\x01", 4000*4000))
	for _, c := range []struct {
		name, content, want string
		opts                Options
		numbers             bool
	}{
		{name: "wide sheet", content: rawWorkbook(strings.Repeat(`<row><c><v>1</v></c><c r="XFD1"><v>1</v></c></row>`, 9000), ""), want: "spans"},
		{name: "merged sheet", content: rawWorkbook(`<row><c><v>1</v></c><c r="XFD1"><v>1</v></c></row><row r="99999"><c><v>1</v></c></row>`+merged("A1:XFD99999"), ""), want: "cover"},
		{name: "deep sheet", content: rawWorkbook(strings.Repeat("<a>", 1<<20), ""), want: "nesting"},
		{name: "array", content: square, numbers: true, want: "limit"},
		{name: "archive", content: zipped(".npy", map[string]string{"a": square}), numbers: true, want: "limit"},
		{name: "archive bomb", content: zipped(".npy", map[string]string{"a": square, "b": square, "c": square}), want: "expand"},
		{name: "table", content: strings.Repeat(words[:8000]+"\n", 4000), numbers: true, want: "limit"},
		{name: "tabs", content: strings.ReplaceAll(words, " ", "\t"), opts: Options{Delimiter: "space"}, want: "limit"},
		{name: "quoted", content: `"a" ` + words, opts: Options{Delimiter: "space"}, want: "limit"},
		{name: "DIMACS", content: "p edge 2 1\ne " + words, want: "two vertices"},
		{name: "TSPLIB", content: "NAME: a\nDIMENSION: 2\nEDGE_WEIGHT_SECTION\n" + words, want: "DIMENSION"},
		{name: "assignment", content: "2\n" + words, want: "there are more"},
		{name: "graphs", content: strings.Repeat("A_\n", 1_000_001), want: "limit"},
		{name: "gzip bomb", content: gzipped(strings.Repeat("1 2\n", 10<<20)), want: "expands"},
		{name: "XML attributes", content: "<graphml " + strings.Repeat(`a="" `, 3<<20), want: "attributes"},
		{name: "GML nesting", content: "graph [ " + strings.Repeat("a [ ", 1<<20), want: "nesting"},
	} {
		var err error
		used := allocated(func() {
			if c.numbers {
				_, err = ReadMatrix(t.Context(), strings.NewReader(c.content), "input", c.opts)
			} else {
				_, err = readString(t, c.content, c.opts)
			}
		})
		if err == nil || !strings.Contains(err.Error(), c.want) || used > most {
			t.Errorf("%s: got %v after %d MiB, want %q", c.name, err, used>>20, c.want)
		}
	}
}

func TestAMatrixMayBeOneLongLine(t *testing.T) {
	const n = 1500 // so that the line is cut in three parts
	f, err := readString(t, fmt.Sprintln(n)+strings.Repeat("1 ", n*n-1)+"7\n", Options{})
	if err != nil {
		t.Fatal(err)
	}
	if costs := open(f.Graph).Costs; costs.Len() != n*n || costs.At(n*n-1).String() != "7" {
		t.Errorf("got %d costs", costs.Len())
	}
}
