package solve

import (
	"context"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// proveRuled is prove for an instance with rules.
func (p *prover) proveRuled(ctx context.Context, in *instance.Instance, problem dual.Problem, proof *dual.Proof) error {
	list, err := in.Allowed(ctx)
	if err != nil {
		return err
	}
	return p.prove(ctx, list, problem, proof)
}
