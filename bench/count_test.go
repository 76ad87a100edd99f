package main

import (
	"math"
	"testing"
)

func TestKasteleyn(t *testing.T) {
	for n, count := range map[int]float64{2: 2, 4: 36, 8: 12988816} {
		if err := near("log Z", kasteleyn(n), math.Log(count), 1e-12); err != nil {
			t.Errorf("%d×%d: %v", n, n, err)
		}
	}
}

func TestNearRejects(t *testing.T) {
	for _, x := range []float64{1.01, -1, math.NaN(), math.Inf(1)} {
		if near("x", x, 1, 1e-6) == nil {
			t.Errorf("%v passed for 1", x)
		}
	}
}
