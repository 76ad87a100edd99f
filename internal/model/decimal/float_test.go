package decimal

import (
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"
)

func TestFromFloatAgreesWithStrconv(t *testing.T) {
	rng, quick := rand.New(rand.NewPCG(1, 2)), 0
	trials := 300_000
	if os.Getenv("DIMER_LONG") == "1" { // testkit imports this package
		trials = 100_000_000
	}
	for i := range trials {
		f := math.Ldexp(rng.NormFloat64(), rng.IntN(110)-50)
		switch i % 4 {
		case 1: // few decimal digits, or a neighbour of such a number
			f, _ = strconv.ParseFloat(strconv.FormatFloat(f, 'e', rng.IntN(16), 64), 64)
			f = math.Float64frombits(math.Float64bits(f) + uint64(rng.IntN(3)) - 1)
		case 2: // few binary digits
			f = math.Float64frombits(math.Float64bits(f) &^ (1<<rng.IntN(53) - 1))
		}
		want, _ := Parse(strconv.FormatFloat(f, 'e', -1, 64))
		if got, err := FromFloat(f); err != nil || got != want {
			t.Fatalf("%v became %v, %v", f, got, err)
		}
		if _, ok := shortest(f); ok {
			quick++
		}
	}
	if quick < trials/2 {
		t.Errorf("only %d of %d floats took the quick way", quick, trials)
	}
}

func TestFloat64OfAnyLength(t *testing.T) {
	for places := 790; places < 810; places++ {
		if x := New(1451750503581828, -15).Add(New(1, -places)).Float64(); x != 1.451750503581828 {
			t.Errorf("with %d places: %v", places, x)
		}
	}
}
