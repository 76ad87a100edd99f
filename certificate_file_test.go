package dimer_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/dimer-go/dimer"
)

// graphOfRows builds a graph from rows "u v cost", separated by commas. Vertices
// are numbered as they appear.
func graphOfRows(rows string) *dimer.Graph {
	var names []string
	number := map[string]int{}
	for row := range strings.SplitSeq(rows, ",") {
		for _, name := range strings.Fields(row)[:2] {
			if _, ok := number[name]; !ok {
				number[name], names = len(names), append(names, name)
			}
		}
	}
	g := dimer.NewGraph(len(names))
	g.SetNames(names)
	for row := range strings.SplitSeq(rows, ",") {
		cells := strings.Fields(row)
		cost, _ := dimer.ParseNumber(cells[2])
		g.AddEdgeNumber(number[cells[0]], number[cells[1]], cost)
	}
	return g
}

const (
	bridgedRows = "a b 0, b c 0, a c 0, d e 0, e f 0, d f 0, c d 10"
	starRows    = "hub x 1.5, hub y 2, hub z 3"
)

// A goldenCertificate is a file that every later release must still accept.
type goldenCertificate struct {
	file  string
	graph *dimer.Graph
	cost  string // empty if infeasible
}

func goldenCertificates() []goldenCertificate {
	return []goldenCertificate{
		{"v1/perfect.json", graphOfRows(bridgedRows), "10"},
		{"v1/layers.json", graphOfRows("a b 1e30, c d 0.1, a c 1e30, b d 0.2"), "1000000000000000000000000000000.1"},
		{"v1/maximum.json", graphOfRows(starRows), "3"},
		{"v1/any.json", graphOfRows("a b -2, b c -4, c d -1"), "-4"},
		{"v1/exactly.json", graphOfRows(bridgedRows), "0"},
		{"v1/infeasible.json", graphOfRows(starRows), ""},
		{"v1/points.json", dimer.NewBipartitePoints(dimer.Euclidean, [][]float64{{0, 0}, {10, 0}}, [][]float64{{10, 1}, {3, 4}}), "6"},
	}
}

func goldenCertificateText(t testing.TB, file string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", "certificates", file))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func verifyText(t testing.TB, g *dimer.Graph, text string) (*dimer.Result, error) {
	t.Helper()
	c, err := dimer.ReadCertificate(t.Context(), strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return dimer.Verify(t.Context(), g, c)
}

func TestGoldenCertificates(t *testing.T) {
	for _, golden := range goldenCertificates() {
		text := goldenCertificateText(t, golden.file)
		r, err := verifyText(t, golden.graph, text)
		if err != nil {
			t.Errorf("%s: %v", golden.file, err)
			continue
		}
		if golden.cost == "" && r.Status != dimer.Infeasible || golden.cost != "" && r.Cost.String() != golden.cost {
			t.Errorf("%s: %s at cost %v, want %q", golden.file, r.Status, r.Cost, golden.cost)
		}
		var again bytes.Buffer
		if err := dimer.WriteCertificate(t.Context(), &again, golden.graph, r.Certificate); err != nil || again.String() != text {
			t.Errorf("%s is written back as %s (error %v)", golden.file, &again, err)
		}
		if _, err := verifyText(t, golden.graph, "\ufeff"+strings.ReplaceAll(text, "\n", "\r\n")); err != nil {
			t.Errorf("%s with a byte-order mark and CRLF: %v", golden.file, err)
		}
	}
}

func TestMalformedCertificates(t *testing.T) {
	text := goldenCertificateText(t, "v1/perfect.json")
	edit := func(from, to string) string { return strings.Replace(text, from, to, 1) }
	for _, c := range []struct{ text, want string }{
		{"", "no certificate"},
		{"u,v,cost\n", "no certificate"},
		{`{"status":"optimal"}`, "no certificate"},
		{text[:200], "cut short"},
		{text + text, "more follows"},
		{`{"novel":[],"version":2,"format":"dimer-certificate"}`, "has version 2, and this release reads up to version 1"},
		{edit(`"version": 1`, `"version": 0`), `"version" cannot be 0`},
		{edit(`"perfect"`, `"best"`), `"match" cannot be "best"`},
		{edit(`"optimal"`, `"feasible"`), `"status" cannot be`},
		{edit(`"cost": 10,`, ``), `lacks "cost"`},
		{edit(`"cost": 10`, `"cost": null`), `lacks "cost"`},
		{edit(`"cost": 10`, `"cost": 1e999999999`), `"cost" is malformed`},
		{edit(`"cost": 10`, `"cost": 9, "cost": 10`), `"cost" appears twice`},
		{edit(`"cost": 10`, `"Cost": 9, "cost": 10`), `"Cost" does not belong`},
		{edit(`"cost": 10`, `"pairs": 2, "cost": 10`), `"pairs" does not belong`},
		{edit(`"mate": [1`, `"mate": [4294967297`), `"mate" is malformed`},
		{edit(`"shift"`, `"shove"`), `"layers" is malformed`},
		{`{"layers":` + strings.Repeat("[", 1<<20), "max depth"},
	} {
		_, err := dimer.ReadCertificate(t.Context(), strings.NewReader(c.text))
		if !errors.Is(err, dimer.ErrInvalid) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want ErrInvalid with %q", err, c.want)
		}
	}
}

func TestCertificateReadFailureIsKept(t *testing.T) {
	_, err := dimer.ReadCertificate(t.Context(), io.MultiReader(strings.NewReader(`{"format"`), iotest.ErrReader(io.ErrClosedPipe)))
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

// FuzzCertificate checks that no file makes Verify panic or prove a wrong answer.
func FuzzCertificate(f *testing.F) {
	goldens := goldenCertificates()
	for i, golden := range goldens {
		f.Add(uint8(i), goldenCertificateText(f, golden.file))
	}
	f.Fuzz(func(t *testing.T, which uint8, text string) {
		g := goldens[int(which)%len(goldens)].graph
		got, err := verifyText(t, g, text)
		if errors.Is(err, dimer.ErrInvalid) || errors.Is(err, dimer.ErrRejected) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		want, err := dimer.Solve(t.Context(), g, got.Certificate.Problem())
		if want == nil || got.Status != want.Status || got.Cost.Cmp(want.Cost) != 0 {
			t.Fatalf("verified %+v, but solving gives %+v, %v", got, want, err)
		}
	})
}
