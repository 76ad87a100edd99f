package decimal

import (
	"errors"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// number draws a decimal, and math/big's reading of the same text.
func number(t *rapid.T) (Decimal, *big.Rat) {
	text := rapid.StringMatching(`[-+]?([0-9]{1,22}(\.[0-9]{0,6})?|\.[0-9]{1,20})([eE][-+]?[0-9]{1,2})?|-?922337203685477580[78]`).Draw(t, "text")
	d, err := Parse(text)
	want, ok := new(big.Rat).SetString(text)
	if err != nil || !ok || d.Rat().Cmp(want) != 0 {
		t.Fatalf("%q reads as %v (%v), want %v", text, d, err, want)
	}
	return d, want
}

func TestArithmeticAgreesWithFractions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, ratA := number(t)
		b, ratB := number(t)
		if got, want := a.Add(b.Neg()), new(big.Rat).Sub(ratA, ratB); got.Rat().Cmp(want) != 0 || a.Cmp(b) != want.Sign() {
			t.Fatalf("%v - %v = %v, want %v", a, b, got, want)
		}
		if want, _ := ratA.Float64(); a.Float64() != want {
			t.Fatalf("%v as a float is %v, want %v", a, a.Float64(), want)
		}
		if back, ok := new(big.Rat).SetString(a.String()); !ok || back.Cmp(ratA) != 0 {
			t.Fatalf("%v prints as %s", ratA, a)
		}
	})
}

func TestColumnKeepsEveryEntry(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var c Column
		var want []*big.Rat
		for range rapid.IntRange(1, 6).Draw(t, "entries") {
			d, rat := number(t)
			if len(want) > 0 && rapid.Bool().Draw(t, "replace") {
				c.Set(0, d)
				want[0] = rat
			} else {
				c.Append(d)
				want = append(want, rat)
			}
		}
		sum, all := new(big.Rat), []int32(nil)
		for i, rat := range want {
			if c.At(i).Rat().Cmp(rat) != 0 {
				t.Fatalf("entry %d is %v, want %v", i, c.At(i), rat)
			}
			sum, all = sum.Add(sum, rat), append(all, int32(i))
		}
		if c.Sum(all).Rat().Cmp(sum) != 0 {
			t.Fatalf("the sum is %v, want %v", c.Sum(all), sum)
		}
	})
}

func TestParseRefuses(t *testing.T) {
	for want, texts := range map[error][]string{
		ErrSyntax: {"", "-", ".", "1e", "e5", "1.2.3", "1,5", "0x10", "1_000", "inf", "NaN", " 1", "1e+", "1O"},
		ErrRange:  {"1e401", "1e-401", "1e99999999999999999999", strings.Repeat("9", 500)},
	} {
		for _, text := range texts {
			if d, err := Parse(text); !errors.Is(err, want) {
				t.Errorf("%q gives %v, %v", text, d, err)
			}
		}
	}
}

func TestFromFloatIsShortest(t *testing.T) {
	for f, want := range map[float64]string{0.1: "0.1", -2: "-2", 1e18: "1000000000000000000", 3e-7: "0.0000003"} {
		if d, err := FromFloat(f); err != nil || d.String() != want {
			t.Errorf("%v gives %v, %v", f, d, err)
		}
	}
	if _, err := FromFloat(math.Inf(1)); err == nil {
		t.Error("infinity is accepted")
	}
}
