package capacity

import (
	"math/big"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// Where costs are products, every row wants the same columns.
func TestPoolStaysSmallForProducts(t *testing.T) {
	const side = 300
	in := &instance.Instance{N: 2 * side, Left: side}
	for u := range int32(side) {
		for v := range int32(side) {
			in.U, in.V = append(in.U, u), append(in.V, side+v)
			in.Costs.Append(decimal.New(int64(u+1)*int64(v+1), 0))
		}
	}
	p := &Problem{Problem: dual.Problem{Match: dual.Maximum}, Room: slices.Repeat([]int32{2}, in.N), Ceiling: new(big.Int), Threads: 1}
	pl, err := newPool(t.Context(), in, p)
	if err != nil {
		t.Fatal(err)
	}
	proof, err := pl.refine(t.Context(), pl.twoSides().solve)
	if err != nil {
		t.Fatal(err)
	}
	if pairs := len(proof.Evidence.Pairs) / 2; pairs != 2*side || len(pl.pairs) > len(in.U)/3 {
		t.Errorf("%d pairs, from a pool of %d", pairs, len(pl.pairs))
	}
}
