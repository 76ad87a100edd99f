package main

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/internal/testkit"
)

// A row "covers=X" wants X within three standard errors, or within the bounds if there is no estimate.
func TestCountingCases(t *testing.T) {
	forEachReferenceRow(t, testkit.Case(t, "counting/cases.tsv"), func(t *testing.T, args, rest []string) {
		text, covers := strings.CutPrefix(rest[0], "covers=")
		if !covers {
			checkReferenceRow(t, args, exitAnswer, rest[0], false)
			return
		}
		if !testkit.Long() {
			args = append(args, "--method", "mcmc", "--steps", "3e7") // the particles take far longer
		}
		_, stdout, stderr := runInProcess(t, args...)
		var r struct {
			LogZ     float64 `json:"log_z"`
			StdError float64 `json:"std_error"`
			Lower    float64 `json:"log_lower"`
			Upper    float64 `json:"log_upper"`
		}
		want, _ := strconv.ParseFloat(text, 64)
		err := json.Unmarshal([]byte(stdout), &r)
		declined := testkit.Long() && r.StdError == 0 && strings.Contains(stderr, "warning:")
		if err != nil || want < r.Lower || want > r.Upper || !declined && math.Abs(r.LogZ-want) > 3*r.StdError {
			t.Errorf("want %v, got %s%s", want, stdout, stderr)
		}
	})
}

// Ten stray edges, far too dear to matter, must leave the marginals of the planar graph.
// BP converges here, and is off by 1.
func TestMarginalsBeyondThePlane(t *testing.T) {
	if !testkit.Long() {
		t.Skip("a thousand Pfaffians and the cold chains take several seconds")
	}
	type marginals struct {
		Kind     string
		StdError float64 `json:"std_error"`
		Edges    []struct{ P float64 }
	}
	find := func(file string, flags ...string) (r marginals) {
		args := append([]string{"marginals", testkit.Case(t, "counting/"+file), "--temperature", "1000", "--json"}, flags...)
		if _, stdout, stderr := runInProcess(t, args...); json.Unmarshal([]byte(stdout), &r) != nil {
			t.Fatal(stderr)
		}
		return r
	}
	want := find("delaunay400.dimacs")
	for kind, flags := range map[string][]string{"exact": nil, "estimate": {"--method", "mcmc", "--steps", "6e7"}} {
		got := find("delaunay400_plus10.csv", flags...)
		if got.Kind != kind || len(got.Edges) != len(want.Edges)+10 {
			t.Fatalf("%s: %d edges of the kind %s", kind, len(got.Edges), got.Kind)
		}
		for e, edge := range want.Edges {
			if math.Abs(got.Edges[e].P-edge.P) > 4*got.StdError+1e-9 {
				t.Errorf("%s: edge %d has %v ± %v, want %v", kind, e, got.Edges[e].P, got.StdError, edge.P)
			}
		}
	}
}
