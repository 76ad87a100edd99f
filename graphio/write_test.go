package graphio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/testkit"
)

// randomFile returns a small graph with awkward names and costs.
func randomFile(rng *rand.Rand) *File {
	n := 2 + rng.IntN(8)
	g, left := dimer.NewGraph(n), 0
	if rng.IntN(3) == 0 {
		left = []int{n / 2, 1 + rng.IntN(n-1)}[rng.IntN(2)]
		g = dimer.NewBipartite(left, n-left)
	}
	if rng.IntN(2) == 0 {
		names := []string{"=1+1", "'=x", "-3", "@a", "'b", "a,b", `say "hi"`, "# c", "<&>", "Köln", "007", "7", "x;y", "u", "v", "cost", "x", "y", "New York", "a|b", "NA", "(0, 1)", "(a", "b)", "{}", "_x0041_", "&amp;", "1/2"}
		rng.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
		g.SetNames(names[:n])
	}
	costs := strings.Fields("1 0 -7 2.5 1.234 1000 1e18 3e-20 18000000000000000001")
	costs = costs[:1+rng.IntN(len(costs))]
	density, parallel := rng.Float64()*1.5, rng.IntN(3) == 0
	for v := max(left, 1); v < n; v++ {
		for u := 0; u < v && (u < left || left == 0); u++ {
			for copies := 0; rng.Float64() < density && (copies == 0 || parallel && copies < 2); copies++ {
				cost, _ := dimer.ParseNumber(costs[rng.IntN(len(costs))])
				ends := [2]int{u, v}
				g.AddEdgeNumber(ends[copies], ends[1-copies], cost)
			}
		}
	}
	return &File{Graph: g}
}

// byNumber describes a graph without its names and sides.
func byNumber(g *dimer.Graph) string {
	in := *open(g)
	in.Names, in.Base, in.Left = nil, 0, 0
	return describe(wrap(in))
}

// TestRoundTrip requires each format to refuse a graph or to give it back, with
// its names and sides unless a note says otherwise.
func TestRoundTrip(t *testing.T) {
	for _, out := range []WriteOptions{
		{}, {Name: "a.b5"}, {Name: "a.tsp"}, {Name: "a.csv"}, {Name: "a.TSV.gz"}, {Name: "a.xlsx"}, {Name: "a.npy"},
		{Name: "a.csv", Format: DenseMatrix}, {Name: "a.xlsx", Format: DenseMatrix}, {Format: Assignment},
		{Name: "a.mtx"}, {Name: "a.g6"}, {Name: "a.s6"}, {Name: "a.graphml"}, {Name: "a.json.zst"},
		{Name: "a.gml"}, {Name: "a.edgelist"},
	} {
		t.Run(out.Name+string(out.Format), func(t *testing.T) {
			rng, written, trials := rand.New(rand.NewPCG(5, 6)), 0, testkit.Trials(300, 10_000)
			if out.Name == "a.xlsx" {
				trials /= 10
			}
			for range trials {
				if roundTrip(t, randomFile(rng), out) {
					written++
				}
			}
			if written < trials/20 {
				t.Errorf("only %d of %d graphs were written", written, trials)
			}
		})
	}
}

func roundTrip(t *testing.T, f *File, out WriteOptions) bool {
	var content bytes.Buffer
	notes, err := Write(t.Context(), &content, f, out)
	if errors.Is(err, dimer.ErrInvalid) {
		return false
	}
	noted := func(part string) bool { return strings.Contains(strings.Join(notes, "\n"), part) }
	nameless := noted("holds no names")
	opts := Options{Bipartite: noted("--bipartite") && !slices.Contains([]string{"a.b5", "a.g6", "a.s6"}, out.Name)}
	if noted("--format matrix") {
		opts.Format, opts.Header = DenseMatrix, "both"
	}
	back, errRead := Read(t.Context(), bytes.NewReader(content.Bytes()), out.Name, opts)
	if err != nil || errRead != nil {
		t.Fatalf("%s\n%.300q: %v, %v", describe(f.Graph), content.String(), err, errRead)
	}
	got, want := describe(back.Graph), describe(f.Graph)
	if nameless || noted("does not mark") && open(back.Graph).Left == 0 {
		got, want = byNumber(back.Graph), byNumber(f.Graph)
	}
	if got != want {
		t.Fatalf("%.300q\ngot  %s\nwant %s", content.String(), got, want)
	}
	return true
}

func TestWritePoints(t *testing.T) {
	for _, c := range []struct {
		content, name, want string
		opts                Options
	}{
		{"name;Lon;Lat\n=a;1,5;2\nb;3;4\n", "a.csv", "name,lat,lon\n'=a,2,1.5\nb,4,3\n", Options{}},
		{"g,x,y\np,0,0\nq,0,1\np,0,2\n", "a.csv", "name,group,x,y\n1,0,0,0\n3,0,0,2\n2,1,0,1\n", Options{Group: "g"}},
		{"x,y\n0,0\n3,4\n", "a.dimacs", "p edge 2 1\ne 1 2 5\n", Options{}},
		{tsplib("ATT", "1 0 0\n2 1e1 .5"), "a.tsp", "NAME : graph\nTYPE : TSP\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : ATT\nNODE_COORD_SECTION\n1 0 0\n2 10 0.5\nEOF\n", Options{}},
		{"DQc\n:Fa@x^\n", "a.s6", ":DgH_~\n:Fa@x^\n", Options{}},
	} {
		f, err := readString(t, c.content, c.opts)
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		if _, err := Write(t.Context(), &got, f, WriteOptions{Name: c.name}); err != nil || got.String() != c.want {
			t.Errorf("got %q, %v; want %q", got.String(), err, c.want)
		}
	}
}

func TestWriteForNetworkX(t *testing.T) {
	for content, want := range map[string]string{
		"u,v,cost\na,b,1.5\nc,c,inf\n": "a b {'weight': 1.5}\nc c {'weight': 1e999}\n",
		"u,v,cost\nNew York,b,2\n":     "New York\tb\t{'weight': 2}\n",
	} {
		f, err := readString(t, content, Options{})
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		if _, err := Write(t.Context(), &got, f, WriteOptions{Name: "a.edgelist"}); err != nil || got.String() != want {
			t.Errorf("got %q, %v; want %q", got.String(), err, want)
		}
	}
}

func TestWriteFailures(t *testing.T) {
	g := dimer.NewGraph(2)
	g.AddEdge(0, 1, 1)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	r, closed := io.Pipe()
	r.Close()
	for _, ext := range strings.Fields("dimacs b5 tsp csv xlsx npy mtx g6 graphml json gml edgelist csv.gz") {
		opts := WriteOptions{Name: fmt.Sprint("a.", ext)}
		if _, err := Write(cancelled, io.Discard, &File{Graph: g}, opts); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: got %v", ext, err)
		}
		if _, err := Write(t.Context(), closed, &File{Graph: g}, opts); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s, closed: got %v", ext, err)
		}
		if _, err := Write(t.Context(), io.Discard, &File{}, opts); !errors.Is(err, dimer.ErrInvalid) {
			t.Errorf("%s, no graph: got %v", ext, err)
		}
	}
}
