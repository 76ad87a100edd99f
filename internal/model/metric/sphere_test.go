package metric

import (
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

const precision = 256

func exact(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

func times(x, y *big.Float) *big.Float { return exact(0).Mul(x, y) }

var bigPi, _ = exact(0).SetString("3.14159265358979323846264338327950288419716939937510582097494459230781640628")

// bigCos sums Taylor's series, for an angle of up to two turns.
func bigCos(angle *big.Float) *big.Float {
	sum, term, square := exact(1), exact(1), times(angle, angle)
	for k := 2.0; term.Sign() != 0 && term.MantExp(nil) > -precision; k += 2 {
		term.Quo(term.Mul(term, square), exact(-k*(k-1)))
		sum.Add(sum, term)
	}
	return sum
}

// within reports whether the true distance of the first two points lies within some
// units of their cost. It compares cosines, by the spherical law of cosines.
func within(p *Points, units float64) bool {
	cosOfDifference := func(x, y float64) *big.Float {
		degrees := exact(0).Sub(exact(math.Mod(x, 360)), exact(math.Mod(y, 360)))
		return bigCos(times(degrees, exact(0).Quo(bigPi, exact(180))))
	}
	c := p.Coords
	truth := times(times(cosOfDifference(c[0], 0), cosOfDifference(c[2], 0)), cosOfDifference(c[1], c[3]))
	truth.Add(truth, times(cosOfDifference(c[0], 90), cosOfDifference(c[2], 90)))
	angle := func(offset float64) *big.Float {
		cost := exact(0).Add(exact(float64(p.Cost(0, 1))), exact(offset))
		return cost.Quo(cost, exact(63_710_088e6)) // the radius, in units of 10^-10 km
	}
	low, high := angle(-units), angle(units)
	return p.Exp == -10 && (low.Sign() <= 0 || bigCos(low).Cmp(truth) >= 0) && (high.Cmp(bigPi) >= 0 || bigCos(high).Cmp(truth) <= 0)
}

func TestHaversineKeepsItsTolerance(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	formerlyOff := 0
	for trial := range 2000 {
		coords := twoSpots(rng)
		if trial%10 == 0 {
			coords[1] += 360 * math.Round(math.Pow(10, 20*rng.Float64()))
		}
		p := mustNew(t, Haversine, 2, coords)
		if !within(p, 0.65) { // half a unit is the rounding
			t.Fatalf("%v: the cost %d is off", coords, p.Cost(0, 1))
		}
		former := p.Former()
		if !within(former, float64(former.Tolerance())) {
			t.Fatalf("%v: the former cost %d is off by more than %d", coords, former.Cost(0, 1), former.Tolerance())
		}
		if trial%10 != 0 && !within(former, 1e5) {
			formerlyOff++
		}
	}
	if formerlyOff == 0 {
		t.Error("no pair was near enough to antipodes to trouble the former rule")
	}
}

// Only a fused multiply-add or a function of package math could make a cost depend on
// the processor. The compiler for arm64 fuses wherever it may.
func TestHaversineIsTheSameEverywhere(t *testing.T) {
	build := exec.CommandContext(t.Context(), "go", "build", "-gcflags=-S", ".")
	build.Env = append(os.Environ(), "GOARCH=arm64")
	listing, err := build.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, listing)
	}
	for _, name := range []string{"sinCosDegrees", "arc", "(*Points).haversine", "(*Points).fromChords", "(*Points).Cost"} {
		code := regexp.MustCompile(`metric\.` + regexp.QuoteMeta(name) + ` STEXT.*\n(\t.*\n)+`).Find(listing)
		if !strings.Contains(string(code), "FMULD") {
			t.Errorf("found no code for %s", name)
		}
		if found := regexp.MustCompile(`FN?M(ADD|SUB)D|CALL\tmath\.(?i:a?(sin|cos|tan))`).Find(code); found != nil {
			t.Errorf("%s has %s", name, found)
		}
	}
}
