package main

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"time"
)

// testBench returns a small benchmark whose tables go to the buffer.
func testBench(t *testing.T, args ...string) (*bench, *bytes.Buffer) {
	t.Helper()
	out := new(bytes.Buffer)
	b, err := newBench(append([]string{"-small", "-cache", t.TempDir()}, args...), out, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	b.scratch = t.TempDir()
	return b, out
}

func shellBench(t *testing.T) *bench {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	b, _ := testBench(t, "-runs", "3")
	if err := b.buildGo(t.Context(), "bench/internal/launch"); err != nil {
		t.Fatal(err)
	}
	return b
}

func script(text string) solver {
	return solver{name: "mock", command: []string{"sh", "-c", text}, threads: 1}
}

const costs7 = `echo '{"cost": 7, "seconds": {"solve": 2}}'`

func TestBadAnswersFailTheRun(t *testing.T) {
	b := shellBench(t)
	for text, want := range map[string]string{
		`echo '{"cost": 8, "seconds": {"solve": 1}}'`:                       "the cost is 8, but an earlier run gave 7",
		`echo '{"status": "feasible", "cost": 7, "seconds": {"solve": 1}}'`: "the status is feasible",
		`echo '{"seconds": {"solve": 1}}'`:                                  "no cost",
		`echo '{"cost": 7}'`:                                                "no seconds",
		`echo seven`:                                                        `printed "seven\n"`,
		costs7 + `; echo broken >&2; exit 4`:                                "exit status 4: broken",
	} {
		b.failures = nil
		got, err := b.measure(t.Context(), instance{}, []solver{script(costs7), script(text)}, sameCost)
		if err != nil || len(got[0]) != 3 || got[0].median(solveSeconds) != 2 || len(got[1]) != 0 {
			t.Fatalf("%s: got %v, %v", text, got, err)
		}
		if len(b.failures) != 1 || !strings.Contains(b.failures[0].Error(), want) {
			t.Errorf("%s: got %v, want %q", text, errors.Join(b.failures...), want)
		}
	}
}

func TestTimeout(t *testing.T) {
	b := shellBench(t)
	if _, err := b.ask(t.Context(), script("exec sleep 60"), instance{}, 50*time.Millisecond); err == nil || !strings.Contains(err.Error(), "no answer within") {
		t.Errorf("got %v", err)
	}
}

func TestHopelessPeersRunOnce(t *testing.T) {
	b := shellBench(t)
	taking := func(seconds string, peer bool) solver {
		s := script(`echo '{"cost": 7, "seconds": {"solve": ` + seconds + `}}'`)
		s.peer = peer
		return s
	}
	endless := script("exec sleep 600")
	endless.peer = true
	solvers := []solver{taking("99", false), taking("11", true), taking("2", true), taking("9", true), endless, endless.taking(nil)}
	got, err := b.measure(t.Context(), instance{}, solvers, sameCost)
	if err != nil || len(b.failures) > 0 {
		t.Fatal(err, b.failures)
	}
	for i, want := range []struct {
		runs int
		mark mark
	}{{3, ""}, {1, once}, {3, ""}, {3, ""}, {1, stopped}, {1, absent}} {
		if len(got[i]) != want.runs || got[i].mark() != want.mark {
			t.Errorf("solver %d: %d samples marked %q, want %v", i, len(got[i]), got[i].mark(), want)
		}
	}
}

func TestRoundedCostsAgreeOnlyWithinTheirSlack(t *testing.T) {
	in := oneSide("x", 200, covariate) // 100 pairs, so 50 units
	ours := answer{Cost: "7.5"}
	if err := ours.allowRounding(solver{}, in); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		a                 answer
		getsPairs, agrees bool
	}{
		{answer{Cost: "7500050"}, true, true}, {answer{Cost: "7499949"}, true, false},
		{answer{Cost: "7.500000000001"}, false, true}, {answer{Cost: "7.5000001"}, false, false},
	} {
		err := errors.Join(c.a.allowRounding(solver{getsPairs: c.getsPairs}, in), sameCost(ours, c.a))
		if (err == nil) != c.agrees {
			t.Errorf("%s: got %v", c.a.Cost, err)
		}
	}
}

func TestPeakMemoryIsTheSolversOwn(t *testing.T) {
	b := shellBench(t)
	ballast := bytes.Repeat([]byte{1}, 100e6)
	run, err := b.ask(t.Context(), script(costs7), instance{}, b.timeout)
	runtime.KeepAlive(ballast)
	if err != nil || peakMB(run) < 0.1 || peakMB(run) > 50 {
		t.Errorf("a shell peaked at %v MB; error %v", peakMB(run), err)
	}
}

func walls(values ...float64) (s series) {
	for _, x := range values {
		s = append(s, sample{wall: x})
	}
	return s
}

func TestMedian(t *testing.T) {
	odd, even, none := walls(9, 1, 2).median(wallSeconds), walls(9, 1, 4, 2).median(wallSeconds), walls().median(wallSeconds)
	if odd != 2 || even != 3 || !math.IsNaN(none) {
		t.Errorf("got %v, %v and %v", odd, even, none)
	}
}
