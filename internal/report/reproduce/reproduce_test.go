package reproduce

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/testkit"
)

func run(t *testing.T, p Plan, threads int) []Summary {
	t.Helper()
	trials, err := p.Run(t.Context(), threads, func(int64, int64) {})
	if err != nil {
		t.Fatal(err)
	}
	return p.Summarize(trials)
}

// upTo returns the rows of at most the given size, or in a full campaign all.
func upTo(vertices int) []Row {
	return slices.DeleteFunc(Rows(""), func(r Row) bool { return r.Vertices > vertices && !testkit.Long() })
}

func TestBootstrapAgreesWithThePaper(t *testing.T) {
	near := func(ours, paper Spread) bool { return math.Abs(ours.Mean-paper.Mean) <= max(0.5, 0.3*paper.Mean) }
	for _, s := range run(t, Plan{Rows: upTo(300), Instances: 100, Method: dimer.Bootstrap, Seed: 1}, runtime.GOMAXPROCS(0)) {
		p := s.Paper
		if max(s.Correct-p.Correct, p.Correct-s.Correct) > 15 || !near(s.LPs, p.LPs) || !near(s.Blossoms, p.Blossoms) || math.Abs(s.Edges/float64(p.Edges)-1) > 0.01 {
			t.Errorf("far from the paper: %+v", s)
		}
		if s.Proven > s.Correct {
			t.Errorf("more proven than correct: %+v", s)
		}
	}
}

func TestBPIsExactOnEveryRow(t *testing.T) {
	for _, s := range run(t, Plan{Rows: Rows(""), Instances: testkit.Trials(1, 100), Method: dimer.BP, Seed: 1}, runtime.GOMAXPROCS(0)) {
		if s.Correct != s.Instances || s.Proven != s.Instances || 100*s.FellBack > s.Instances {
			t.Errorf("wrong, unproven or by fallback: %+v", s)
		}
	}
}

func TestTrialsAreIndependent(t *testing.T) {
	p := Plan{Rows: Rows("delaunay")[:2], Instances: 4, Method: dimer.Bootstrap, Seed: 7}
	both := run(t, p, 3)
	p.Rows = p.Rows[1:]
	if alone := run(t, p, 1); !reflect.DeepEqual(alone[0], both[1]) {
		t.Errorf("a row gave %+v alone, but %+v after another", alone[0], both[1])
	}
	if p.Seed++; reflect.DeepEqual(run(t, p, 1)[0], both[1]) {
		t.Error("the seed changes nothing")
	}
}
