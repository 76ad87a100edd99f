package main

import (
	"math"
	"testing"
)

func TestKasteleynTorus(t *testing.T) {
	for n, count := range map[int]float64{4: 272, 14: 15954943354032349049274368} {
		if err := near("log Z", kasteleynTorus(n), math.Log(count), 1e-12); err != nil {
			t.Errorf("%d×%d: %v", n, n, err)
		}
	}
}
