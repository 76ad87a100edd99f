package crt

import (
	"math/big"
	"testing"
)

func TestEveryNumberInRangeComesBack(t *testing.T) {
	const half = 3 * 7 * 11 / 2
	for x := int64(-half); x <= half; x++ {
		n := New()
		for _, p := range []int64{7, 3, 11} {
			n.Add(big.NewInt(x%p+5*p), big.NewInt(p))
		}
		if n.Value.Int64() != x {
			t.Errorf("got %v, want %d", n.Value, x)
		}
	}
}

func TestLongNumberComesBack(t *testing.T) {
	want, n := new(big.Int).Exp(big.NewInt(-3), big.NewInt(1001), nil), New()
	for prime := uint64(1<<60 + 1); n.Modulus.BitLen() < want.BitLen()+2; {
		prime = PrimeBelow(prime, 2)
		p := new(big.Int).SetUint64(prime)
		n.Add(new(big.Int).Mod(want, p), p)
	}
	if n.Value.Cmp(want) != 0 {
		t.Errorf("got %v, want %v", n.Value, want)
	}
}

func TestPrimeBelow(t *testing.T) {
	if odd, oneModFour := PrimeBelow(89, 2), PrimeBelow(89, 4); odd != 83 || oneModFour != 73 {
		t.Errorf("got %d and %d, want 83 and 73", odd, oneModFour)
	}
}
