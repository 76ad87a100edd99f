package main

import (
	"math"
	"testing"
)

func TestEvenOutExcusesOnlyRounding(t *testing.T) {
	const single = 0x1p-23
	for _, c := range []struct {
		other, epsilon float64
		evened         bool
	}{{0.10000001, single, true}, {0.10001, single, false}, {0.10000001, 0, false}, {0.1, single, false}} {
		m := []float64{0, 0.1, c.other, 0}
		if got := evenOut(m, 2, c.epsilon, math.Abs); got != c.evened || got && m[1] != m[2] || !got && m[2] != c.other {
			t.Errorf("%+v: got %t and %v", c, got, m)
		}
	}
}
