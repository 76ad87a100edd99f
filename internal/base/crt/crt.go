// Package crt rebuilds a whole number from its residues modulo primes, by the
// Chinese remainder theorem.
package crt

import "math/big"

// PrimeBelow returns the first prime of n−step, n−2·step and so on. The test makes
// no mistake below 2^64.
func PrimeBelow(n, step uint64) uint64 {
	var candidate big.Int
	n -= step
	for !candidate.SetUint64(n).ProbablyPrime(0) {
		n -= step
	}
	return n
}

// A Number is known modulo the product of some odd primes.
type Number struct {
	Value   *big.Int // the one nearest 0 that has the residues given
	Modulus *big.Int
}

// New returns a number of which nothing is known yet.
func New() Number { return Number{new(big.Int), big.NewInt(1)} }

// Add takes in the residue modulo one more prime p, by Garner's step.
func (n Number) Add(residue, p *big.Int) {
	digit := new(big.Int).Sub(residue, n.Value)
	inverse := new(big.Int).Mod(n.Modulus, p)
	digit.Mul(digit.Mod(digit, p), inverse.ModInverse(inverse, p))
	digit.SetInt64(Centred(digit, p))
	n.Value.Add(n.Value, digit.Mul(digit, n.Modulus))
	n.Modulus.Mul(n.Modulus, p)
}

// Centred returns the residue of x nearest 0 modulo p < 2^63, and overwrites x.
func Centred(x, p *big.Int) int64 {
	r := x.Mod(x, p).Int64()
	if r > p.Int64()/2 {
		r -= p.Int64()
	}
	return r
}
