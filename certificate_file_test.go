package dimer_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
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

var (
	antipodes = [][]float64{{10, 20}, {-10, -160}, {10.0000003, 20.0000002}, {-10.0000001, -160.0000004}, {90, 0}, {-90, 0}}
	onALine   = [][]float64{{1000.1}, {1000.3}, {1000.7071067811865}, {1003.1415926535898}}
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
		{"v2/capacity.json", graphOfRows(starRows), "3.5"},
		{"v2/gadget.json", graphOfRows(bridgedRows), "10"},
		{"v2/shortage.json", graphOfRows(starRows), ""},
		{"v2/unmatched-cost.json", graphOfRows(bridgedRows), "0"},
		{"v2/ratio.json", dimer.NewMatrix(1, 3, []float64{5, 1, 2}), "3"},
		{"v2/rules.json", ruledPoints(), "13"},
		// These are for the former rules of their distances.
		{"v1/antipodes.json", dimer.NewPoints(dimer.Haversine, antipodes), "60045.3433261077"},
		{"v1/cities.json", dimer.NewPoints(dimer.Haversine, [][]float64{{48.8566, 2.3522}, {51.5074, -0.1278}, {52.52, 13.405}, {41.9028, 12.4964}}), "1526.1043644171"},
		{"v1/line.json", dimer.NewPoints(dimer.Euclidean, onALine), "2.63448587240316"},
		{"v1/line-manhattan.json", dimer.NewPoints(dimer.Manhattan, onALine), "2.63448587240316"},
	}
}

// ruledPoints has each kind of rule.
func ruledPoints() *dimer.Graph {
	g := dimer.NewPoints(dimer.Manhattan, [][]float64{{0}, {1}, {3}, {4}, {2}, {9}, {30}})
	g.AddExact("site", []string{"a", "a", "a", "a", "b", "b", "b"})
	g.AddCaliper("age", []float64{0.1, 0.2, 1.1, 1.2, 0, 0, 0}, 1)
	g.Avoid(dimer.Pair{U: 1, V: 0})
	g.SetMaxCost(dimer.Int(7))
	return g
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
	c, err := dimer.ReadCertificateFor(t.Context(), strings.NewReader(text), g)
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

// A certificate for a former rule states a tolerance that reaches the true optimum.
func TestFormerDistancesStateTheirTolerance(t *testing.T) {
	tolerances := map[string]string{"v1/antipodes.json": "0.003", "v1/cities.json": "0.0000000002"}
	for _, golden := range goldenCertificates() {
		want, listed := tolerances[golden.file]
		if !listed {
			continue
		}
		former, err := verifyText(t, golden.graph, goldenCertificateText(t, golden.file))
		if err != nil {
			t.Fatal(err)
		}
		now, err := dimer.Solve(t.Context(), golden.graph, former.Certificate.Problem())
		if err != nil {
			t.Fatal(err)
		}
		gap := math.Abs(now.Cost.Float64() - former.Cost.Float64())
		if former.Tolerance.String() != want || gap > former.Tolerance.Float64() || now.Tolerance.Float64() > 1e-9 {
			t.Errorf("%s: %v within %v, and now %v within %v", golden.file, former.Cost, former.Tolerance, now.Cost, now.Tolerance)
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
		{`{"novel":[],"version":3,"format":"dimer-certificate"}`, "has version 3, and this release reads up to version 2"},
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
		{edit(`"shift"`, `"Shift"`), `"Shift" does not belong`},
		{edit(`"z":`, `"z":[0,0],"z":`), `"z" appears twice`},
		{edit(`"z":`, `"z":[0,0],"\u007a":`), `"z" appears twice`},
		{edit(`"shift":-2`, `"shift":null`), `"layers" is malformed`},
		{edit(`"z":[20,20]`, `"z":null`), `"layers" is malformed`},
		{edit(`"in":[0`, `"in":[null`), `"layers" is malformed`},
		{edit(`"layers": [`, `"layers": [null,`), `"layers" is malformed`},
		{edit(`[1,0,`, `[1,null,`), `"mate" is malformed`},
		{edit(`[1,0,`, `[01,0,`), `"mate" is malformed`},
		{edit(`[1,0,`, `[+1,0,`), `"mate" is malformed`},
		{edit(`5,4]`, `5,4,]`), `"mate" is malformed`},
		{edit(`["a"`, `[null`), `"vertices" is malformed`},
		{edit(`["a"`, "[\"a\n\""), `"vertices" is malformed`},
		{edit(`"cost": 10`, `"cost": .5`), `"cost" is malformed`},
		{edit(`{}`, `{"sheet":null}`), `"input" is malformed`},
		{edit(`{}`, `{"sheet":"a","sheet":"b"}`), `"sheet" appears twice`},
		{`{"novel":` + strings.Repeat("[", 1<<20), "nested too deeply"},
	} {
		_, err := dimer.ReadCertificate(t.Context(), strings.NewReader(c.text))
		if !errors.Is(err, dimer.ErrInvalid) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want ErrInvalid with %q", err, c.want)
		}
	}
}

func TestMembersInAnyOrder(t *testing.T) {
	for _, golden := range goldenCertificates() {
		var members map[string]json.RawMessage
		if err := json.Unmarshal([]byte(goldenCertificateText(t, golden.file)), &members); err != nil {
			t.Fatal(err)
		}
		sorted, err := json.MarshalIndent(members, "", "\t")
		if err != nil {
			t.Fatal(err)
		}
		if _, err := verifyText(t, golden.graph, string(sorted)); err != nil {
			t.Errorf("%s: %v", golden.file, err)
		}
	}
}

// endless repeats its text for ever, with a count in place of each #.
type endless struct {
	text, rest string
	count      int
}

func (e *endless) Read(p []byte) (int, error) {
	if e.rest == "" {
		e.count++
		e.rest = strings.ReplaceAll(e.text, "#", strconv.Itoa(e.count))
	}
	n := copy(p, e.rest)
	e.rest = e.rest[n:]
	return n, nil
}

// A refusal must come after a bounded share of the file, or it could not be cheap.
func TestEndlessCertificatesAreRefused(t *testing.T) {
	long := strings.Repeat("1", 1000)
	for _, c := range [][2]string{
		{`"layers":[`, `{},`}, {`"layers":[{"y":[`, `0,`}, {`"layers":[{"in":[`, `0,`}, {`"layers":[{"z":[`, `0,`},
		{`"layers":[{"parent":[`, `0,`}, {`"mate":[`, `0,`}, {`"barrier":[`, `0,`}, {`"vertices":[`, `"",`},
		{`"vertices":["`, long}, {`"input":{`, `"#":"",`}, {`"input":{"a":"`, long}, {`"cost":`, long}, {`"`, long}, {``, `"#":0,`},
	} {
		const enough = 20 << 20
		rest := &io.LimitedReader{R: &endless{text: c[1]}, N: enough}
		_, err := dimer.ReadCertificateFor(t.Context(), io.MultiReader(strings.NewReader("{"+c[0]), rest), graphOfRows(bridgedRows))
		if rest.N == 0 || !errors.Is(err, dimer.ErrInvalid) && !errors.Is(err, dimer.ErrRejected) {
			t.Errorf("%s: read %d bytes, error %.200v", c[0], enough-rest.N, err)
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
		if !json.Valid([]byte(strings.TrimPrefix(text, "\ufeff"))) {
			t.Fatal("verified a file that is not JSON")
		}
		want, err := dimer.Solve(t.Context(), g, got.Certificate.Problem())
		// A former rule for distances has its own costs, and measures a line between floats.
		near := want != nil && got.Tolerance.Float64() > 0 && math.Abs(got.Cost.Float64()-want.Cost.Float64()) <= got.Tolerance.Float64()+1e-12
		if want == nil || got.Status != want.Status || got.Cost.Cmp(want.Cost) != 0 && !near {
			t.Fatalf("verified %+v, but solving gives %+v, %v", got, want, err)
		}
	})
}
