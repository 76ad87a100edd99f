package dimer_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/testkit"
)

func ExampleVerify() {
	ctx := context.Background()
	g := dimer.NewGraph(4)
	g.AddEdge(0, 1, 5)
	g.AddEdge(1, 2, 1)
	g.AddEdge(2, 3, 5)
	solved, err := dimer.Solve(ctx, g, dimer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := dimer.WriteCertificate(ctx, &file, g, solved.Certificate); err != nil {
		log.Fatal(err)
	}

	proof, err := dimer.ReadCertificate(ctx, &file)
	if err != nil {
		log.Fatal(err)
	}
	checked, err := dimer.Verify(ctx, g, proof)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(checked.Status, checked.Cost, proof.Problem().Match == dimer.Perfect)

	g.AddEdge(0, 3, 1)
	_, err = dimer.Verify(ctx, g, proof)
	fmt.Println(errors.Is(err, dimer.ErrRejected))
	// Output:
	// optimal 10 true
	// true
}

func TestVerifyRejectsTampering(t *testing.T) {
	text := goldenCertificateText(t, "v1/perfect.json")
	for _, c := range []struct{ from, to, want string }{
		{`"y":[20`, `"y":[21`, "negative slack"},
		{`"y":[20`, `"y":[19`, "has slack"},
		{`"z":[20`, `"z":[19`, "negative slack"},
		{`[1,0,3,2,5,4]`, `[2,3,0,1,5,4]`, `no edge joins the pair "b", "d"`},
		{`[1,0,3,2,5,4]`, `[-1,-1,3,2,5,4]`, `leaves out "a"`},
		{`[1,0,3,2,5,4]`, `[1,0,3,2]`, "mates for 4 vertices"},
		{`"a","b",`, `"b",`, "names 5 vertices"},
		{`"a","b",`, `"b","b",`, "named twice"},
		{`"a","b","c"`, `"c","b","a"`, "no edge joins"},
		{`"cost": 10`, `"cost": 10.000000000000000000001`, "states the cost"},
		{`"maximize": false`, `"maximize": true`, "negative slack"},
		{`"perfect"`, `"any"`, "dual is positive"},
		{`"exponent": 0`, `"exponent": -1`, "has slack"},
		{`"exponent": 0`, `"exponent": 2000000000`, "its unit"},
	} {
		_, err := verifyText(t, graphOfRows(bridgedRows), strings.Replace(text, c.from, c.to, 1))
		if !errors.Is(err, dimer.ErrRejected) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want ErrRejected with %q", c.to, err, c.want)
		}
	}
}

// The duals would hold for each of these graphs too, but the file is not for them.
func TestVerifyRejectsAnotherGraph(t *testing.T) {
	for _, c := range []struct {
		file  string
		graph *dimer.Graph
	}{
		{"v1/perfect.json", graphOfRows(bridgedRows + ", a f 99")},
		{"v1/perfect.json", graphOfRows(bridgedRows + ", a c 0")},
		{"v1/perfect.json", graphOfRows(strings.Replace(bridgedRows, "a c 0", "a c 1", 1))},
		{"v1/perfect.json", graphOfRows(strings.Replace(bridgedRows, "a c 0,", "", 1))},
		{"v1/perfect.json", graphOfRows(strings.ReplaceAll(bridgedRows, "a", "A"))},
		{"v1/infeasible.json", graphOfRows("hub x 2, hub y 1.5, hub z 3")},
		{"v1/points.json", dimer.NewBipartitePoints(dimer.Euclidean, [][]float64{{0, 0}, {10, 0}}, [][]float64{{10, -1}, {3, -4}})},
	} {
		_, err := verifyText(t, c.graph, goldenCertificateText(t, c.file))
		if !errors.Is(err, dimer.ErrRejected) || !strings.Contains(err.Error(), "different graph") {
			t.Errorf("%s: got %v", c.file, err)
		}
	}
}

func TestVerifyIgnoresSelfLoops(t *testing.T) {
	r, err := verifyText(t, graphOfRows(bridgedRows+", a a -0.001"), goldenCertificateText(t, "v1/perfect.json"))
	if err != nil || r.Cost.String() != "10" {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestVerifyAcceptsShuffledRows(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for trial := range testkit.Trials(500, 20_000) {
		small, rows := testkit.SmallGraph(rng), []string{"v0 v1 7"}
		for e, u := range small.U {
			rows = append(rows, fmt.Sprintf("v%d v%d %de%d", u, small.V[e], small.Cost[e], []int{0, 0, -1, 25}[e*trial%4]))
		}
		g := graphOfRows(strings.Join(rows, ","))
		opts := dimer.Options{Match: dimer.Match(rng.IntN(4)), Maximize: rng.IntN(2) == 0}
		if opts.Match == dimer.Exactly {
			opts.Pairs = rng.IntN(8)
		}
		want, err := dimer.Solve(t.Context(), g, opts)
		if want == nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
		if _, err := dimer.Verify(t.Context(), g, want.Certificate); err != nil {
			t.Fatalf("trial %d, without a file: %v", trial, err)
		}
		var file strings.Builder
		if err := dimer.WriteCertificate(t.Context(), &file, g, want.Certificate); err != nil {
			t.Fatal(err)
		}
		rng.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		got, err := verifyText(t, graphOfRows(strings.Join(rows, ",")), file.String())
		if err != nil || got.Status != want.Status || got.Cost.Cmp(want.Cost) != 0 {
			t.Fatalf("trial %d: got %+v, %v; want %+v", trial, got, err, want)
		}
	}
}

func TestCertificateMisuse(t *testing.T) {
	g := graphOfRows(bridgedRows)
	if _, err := dimer.Verify(t.Context(), g, nil); !errors.Is(err, dimer.ErrInvalid) {
		t.Errorf("nil certificate: %v", err)
	}
	if _, err := dimer.Verify(t.Context(), nil, new(dimer.Certificate)); !errors.Is(err, dimer.ErrInvalid) {
		t.Errorf("nil graph: %v", err)
	}
	if _, err := dimer.Verify(t.Context(), g, new(dimer.Certificate)); !errors.Is(err, dimer.ErrRejected) {
		t.Errorf("empty certificate: %v", err)
	}
	if err := dimer.WriteCertificate(t.Context(), new(bytes.Buffer), graphOfRows("\xff b 1"), new(dimer.Certificate)); !errors.Is(err, dimer.ErrInvalid) {
		t.Errorf("a name that is not UTF-8: %v", err)
	}
}
