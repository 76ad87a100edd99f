package solve

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/rules"
	"github.com/dimer-go/dimer/internal/testkit"
)

// A list of the same edges takes no plateau into account, in the solver or the checker.
func TestPlateausCostWhatTheirListsDo(t *testing.T) {
	trials, finished := testkit.Trials(400, 20_000), 0
	for seed := range trials {
		rng := rand.New(rand.NewPCG(uint64(seed), 21))
		rows, symmetric, maximize := 4+rng.IntN(40), seed%3 == 0, seed%2 == 0
		columns := rows
		if seed%3 == 1 {
			columns = 4 + rng.IntN(40)
		}
		// The other entries lie below the lowest of the heights.
		sign, height := map[bool]float64{false: 1, true: -1}[maximize], []float64{-0.7, 0, 0.1 + 1e-5, 1e9, 1e18, 1.5e100}[rng.IntN(6)]
		values := make([]float64, rows*columns)
		for k := range values {
			switch i, j := k/columns, k%columns; {
			case symmetric && j < i:
				values[k] = values[j*columns+i]
			case rng.IntN(max(rows, columns)) == 0:
				values[k] = sign * (-1 - rng.Float64())
			default:
				values[k] = sign * height
			}
		}
		in := MatrixInstance(t, rows, columns, values, symmetric)
		if seed%5 == 0 { // Rules leave the plateau only within strata, or with holes.
			labels := make([]string, in.N)
			for v := range labels {
				labels[v] = strconv.Itoa(rng.IntN(1 + seed/5%4))
			}
			in.Rules = &rules.Rules{Exact: []rules.Category{{Labels: labels}}}
			for range rng.IntN(2) * in.N {
				in.Rules.Avoid = append(in.Rules.Avoid, [2]int32{rng.Int32N(int32(rows)), int32(in.N - 1 - rng.IntN(columns))})
			}
		}
		opts := Options{Problem: dual.Problem{Match: dual.Maximum, Maximize: maximize}}
		got, want := solved(t, seed, in, opts), solved(t, seed, in.Listed(), opts)
		if got.Cost.Cmp(want.Cost) != 0 || len(got.Pairs) != len(want.Pairs) {
			t.Fatalf("seed %d: %d pairs at %v, want %d at %v", seed, len(got.Pairs), got.Cost, len(want.Pairs), want.Cost)
		}
		var p prover
		if done, err := p.finishOnPlateau(t.Context(), in.Matrix, &got.Certificate.Proof); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		} else if done {
			finished++
		}
	}
	if finished < trials/2 {
		t.Errorf("only %d of %d matchings used their plateau", finished, trials)
	}
}
