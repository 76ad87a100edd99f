package solve

import (
	"context"
	"math/big"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// OnAllowed runs a method that knows no rules on the pairs that they allow. If it proves
// its result, the checker takes the proof again, with the rules.
func OnAllowed(ctx context.Context, in *instance.Instance, threads int, method func(*instance.Instance) (*Result, error)) (*Result, error) {
	list, err := in.Allowed(ctx)
	if err != nil {
		return nil, err
	}
	r, err := method(list)
	switch {
	case r == nil || in.Rules == nil:
	case r.Certificate != nil:
		stats := r.Stats
		r, err = Certify(ctx, in, r.Certificate.Proof, threads)
		if r != nil {
			r.Stats = stats
		}
	case in.Points != nil:
		for i := range r.Pairs {
			r.Pairs[i].Edge = -1
		}
		r.Tolerance = r.Tolerance.Add(Rounding(in, in.N/2))
	}
	return r, err
}

// Rounding returns how much the rounding of distances can change the cost of so many pairs.
func Rounding(in *instance.Instance, pairs int) decimal.Decimal {
	if in.Points == nil {
		return decimal.Decimal{}
	}
	units := big.NewInt(in.Points.Tolerance())
	return decimal.FromBig(units.Mul(units, big.NewInt(int64(pairs))), in.Exp())
}
