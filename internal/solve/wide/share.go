package wide

import (
	"context"
	"math/big"

	"github.com/dimer-go/dimer/internal/model/share"
)

// poolLeast replaces each number, which may be nil, by the least that any rank has there.
func poolLeast(ctx context.Context, s *share.Share, least []*big.Int) error {
	if s == nil {
		return nil
	}
	var mine share.Notes
	for v, x := range least {
		if x != nil {
			mine.Add(v, x.String())
		}
	}
	return s.Read(ctx, mine, func(_, v int, text string) {
		if x, _ := new(big.Int).SetString(text, 10); least[v] == nil || x.Cmp(least[v]) < 0 {
			least[v] = x
		}
	})
}
