package dimer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/dimer-go/dimer"
)

func TestEnumerationsHaveNames(t *testing.T) {
	got := fmt.Sprintln(dimer.Exact, dimer.Bootstrap, dimer.BP, dimer.Flow, dimer.Messages,
		dimer.Perfect, dimer.Maximum, dimer.Any, dimer.Exactly, dimer.Euclidean, dimer.Manhattan, dimer.Haversine,
		dimer.Optimal.String(), dimer.Method(3), dimer.LP(-1), dimer.Match(4), dimer.Metric(3))
	want := "exact bootstrap bp flow messages perfect maximum any exactly euclidean manhattan haversine " +
		"optimal Method(3) LP(-1) Match(4) Metric(3)\n"
	if got != want {
		t.Errorf("got %q", got)
	}
}

func TestNumberRoundsExactly(t *testing.T) {
	for _, c := range [][3]string{
		{"2.675", "%.2f", "2.68"}, // the nearest float gives 2.67
		{"2.665", "%.2f", "2.66"},
		{"2.66500000000000000000001", "%.2f", "2.67"},
		{"-0.001", "%.2f", "-0.00"},
		{"999.5", "%.0f", "1000"},
		{"0.1", "%.25f", "0.1000000000000000000000000"},
		{"12345678901234567890123.45", "%.1f", "12345678901234567890123.4"},
		{"12345678901234567890123.45", "%g", "1.234567890123456789012345e+22"},
		{"9.9995e400", "%.3e", "1.000e+401"},
		{"1e-400", "%G", "1E-400"},
		{"1e21", "%v", "1000000000000000000000"},
		{"1.25", "%+v", "1.25"},
		{"1.25", "%-6s|", "1.25  |"},
		{"1.25", "%6.3v", "   1.2"},
		{"1.25", "%q", `"1.25"`},
		{"1.25", "%#v", "dimer.Number{coef:125, exp:-2, wide:(*big.Int)(nil)}"},
	} {
		x, err := dimer.ParseNumber(c[0])
		if got := fmt.Sprintf(c[1], x); err != nil || got != c[2] {
			t.Errorf("%s of %s: got %q (%v), want %q", c[1], c[0], got, err, c[2])
		}
	}
}

// A float with few bits is a short decimal, so the two must print alike.
func TestNumberPrintsAsAnEqualFloat(t *testing.T) {
	rng := rand.New(rand.NewPCG(31, 32))
	pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	for range 20_000 {
		f := math.Ldexp(float64(rng.IntN(400)-200), rng.IntN(45)-15)
		x, err := dimer.ParseNumber(strconv.FormatFloat(f, 'f', 20, 64))
		format := "%" + pick("", "+", " ", "+ ") + pick("", "-", "0", "-0") + pick("", "3", "14") +
			pick("", ".0", ".1", ".2", ".5", ".22") + pick("e", "E", "f", "F", "g", "G")
		if got, want := fmt.Sprintf(format, x), fmt.Sprintf(format, f); err != nil || got != want {
			t.Fatalf("%q of %v: got %q (%v), want %q", format, f, got, err, want)
		}
	}
}
