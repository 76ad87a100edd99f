package solve

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/testkit"
)

func randomProblem(rng *rand.Rand, n int) dual.Problem {
	p := dual.Problem{Match: []dual.Match{dual.Perfect, dual.Maximum, dual.Maximum, dual.Maximum, dual.Any, dual.Exactly}[rng.IntN(6)], Maximize: rng.IntN(3) == 0}
	if p.Match == dual.Exactly {
		p.Pairs = rng.IntN(n/2 + 2)
	}
	return p
}

// randomMatrix draws costs with contention, ties, ties that only rounding breaks, wide
// ranges of size, and forbidden pairs.
func randomMatrix(t *testing.T, rng *rand.Rand, most int) *instance.Instance {
	rows, symmetric := 1+rng.IntN(most), rng.IntN(3) == 0
	columns := rows
	if !symmetric && rng.IntN(2) == 0 {
		columns = 1 + rng.IntN(most)
	}
	x := make([]float64, rows+columns)
	for i := range x {
		x[i] = rng.Float64()
	}
	cost := []func(a, b float64) float64{
		func(_, _ float64) float64 { return rng.NormFloat64() },
		func(a, b float64) float64 { return a * b },
		func(a, b float64) float64 { return math.Floor(a*50) * math.Floor(b*50) },
		func(a, b float64) float64 { return math.Abs(a - b) },
		func(a, b float64) float64 { return (a - b + 0.5) * (a - b + 0.5) },
		func(a, b float64) float64 { return a + b + rng.Float64()/1000 },
		func(_, _ float64) float64 { return float64(rng.IntN(4)) / 10 },
		func(_, _ float64) float64 { return float64(rng.IntN(9)-4) * 0.1 },
		func(_, _ float64) float64 { return math.Exp(30 * rng.NormFloat64()) },
		func(a, b float64) float64 { return math.Floor(a * b * 9e14) },
		func(_, _ float64) float64 { return []float64{0, 5e-324, -1e308, 1e308, 1}[rng.IntN(5)] },
	}[rng.IntN(11)]
	odd, share := []float64{math.NaN(), math.Inf(1), 1e9, 1e30}[rng.IntN(4)], []float64{0, 0, 0.1, 0.8}[rng.IntN(4)]
	values := make([]float64, rows*columns)
	for k := range values {
		i, j := k/columns, k%columns
		switch {
		case symmetric && j < i:
			values[k] = values[j*columns+i]
		case rng.Float64() < share:
			values[k] = odd
		case symmetric:
			values[k] = cost(x[i], x[j])
		default:
			values[k] = cost(x[i], x[rows+j])
		}
	}
	return MatrixInstance(t, rows, columns, values, symmetric)
}

// MatrixInstance is exported for the tests of package solve_test.
func MatrixInstance(t *testing.T, rows, columns int, values []float64, symmetric bool) *instance.Instance {
	t.Helper()
	m, err := matrix.New(rows, columns, values, symmetric)
	if err != nil {
		t.Fatal(err)
	}
	if symmetric {
		return &instance.Instance{N: rows, Matrix: m}
	}
	return &instance.Instance{N: rows + columns, Left: rows, Matrix: m}
}

// solved returns the checked result, which may be that there is no matching.
func solved(t *testing.T, seed int, in *instance.Instance, opts Options) *Result {
	t.Helper()
	r, err := Solve(t.Context(), in, opts)
	if err != nil && !errors.Is(err, fault.ErrInfeasible) {
		t.Fatalf("seed %d, %+v: %v", seed, opts.Problem, err)
	}
	return r
}

// exhaustive returns the least signed cost for each number of pairs, or nil.
func exhaustive(in *instance.Instance, maximize bool) []*big.Rat {
	best, used := make([]*big.Rat, in.N/2+2), make([]bool, in.N)
	var extend func(from, pairs int, sum *big.Rat)
	extend = func(from, pairs int, sum *big.Rat) {
		if best[pairs] == nil || sum.Cmp(best[pairs]) < 0 {
			best[pairs] = sum
		}
		for e := from; e < len(in.U); e++ {
			if u, v := in.U[e], in.V[e]; !used[u] && !used[v] {
				cost := in.Costs.At(e).Rat()
				if maximize {
					cost.Neg(cost)
				}
				used[u], used[v] = true, true
				extend(e+1, pairs+1, cost.Add(cost, sum))
				used[u], used[v] = false, false
			}
		}
	}
	extend(0, 0, new(big.Rat))
	return best
}

func TestSmallMatricesAgreeWithExhaustiveSearch(t *testing.T) {
	var s Solver
	for seed := range testkit.Trials(1500, 100_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		in := randomMatrix(t, rng, 5)
		s.Options.Problem = randomProblem(rng, in.N)
		p := s.Options.Problem
		best := exhaustive(in.Listed(), p.Maximize)
		most := slices.Index(best, nil) - 1
		want := map[dual.Match]*big.Rat{
			dual.Perfect: best[(in.N+1)/2], dual.Maximum: best[most], dual.Exactly: best[p.Pairs],
			dual.Any: slices.MinFunc(best[:most+1], (*big.Rat).Cmp),
		}[p.Match]
		s.Reset(in)
		r, err := s.Solve(t.Context())
		if want == nil && errors.Is(err, fault.ErrInfeasible) {
			continue
		}
		if err != nil || want == nil {
			t.Fatalf("seed %d, %+v: %v, want %v", seed, p, err, want)
		}
		if p.Maximize {
			want.Neg(want)
		}
		if r.Cost.Rat().Cmp(want) != 0 {
			t.Fatalf("seed %d, %+v: cost %v, want %v", seed, p, r.Cost, want)
		}
	}
}

// agree solves an instance and the plain list of its edges, which takes other engines.
func agree(t *testing.T, seed int, in, list *instance.Instance, problem dual.Problem) *Result {
	t.Helper()
	got, want := solved(t, seed, in, Options{Problem: problem, Threads: 1}), solved(t, seed, list, Options{Problem: problem})
	if got.Status != want.Status || got.Cost.Cmp(want.Cost) != 0 {
		t.Fatalf("seed %d, %+v: %s %v, want %s %v", seed, problem, got.Status, got.Cost, want.Status, want.Cost)
	}
	if again := solved(t, seed, in, Options{Problem: problem, Threads: 3}); !slices.Equal(again.Certificate.Proof.Mate, got.Certificate.Proof.Mate) {
		t.Fatalf("seed %d: threads changed the matching", seed)
	}
	return got
}

func TestMatricesAgreeWithTheirLists(t *testing.T) {
	for seed := range testkit.Trials(150, 5000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		in := randomMatrix(t, rng, 100)
		problem, list := randomProblem(rng, in.N), *in.Listed()
		list.Left = 0
		for _, p := range agree(t, seed, in, &list, problem).Pairs {
			if list.U[p.Edge] != p.U || list.V[p.Edge] != p.V || list.Costs.At(int(p.Edge)).Cmp(p.Cost) != 0 {
				t.Fatalf("seed %d: %+v is not that edge", seed, p)
			}
		}
		if !list.Costs.IsWide() {
			agree(t, seed, in.Listed(), &list, problem)
		}
	}
}

func TestPointsAgreeWithTheirLists(t *testing.T) {
	for seed := range testkit.Trials(200, 5000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 3))
		kind := []metric.Kind{metric.Euclidean, metric.Euclidean, metric.Manhattan, metric.Haversine, metric.CeilEuclidean}[rng.IntN(5)]
		n, dim, left := 2+rng.IntN(200), []int{1, 2, 2, 3, 8, 20}[rng.IntN(6)], 0
		if kind == metric.Haversine {
			dim = 2
		}
		if rng.IntN(3) > 0 {
			left = []int{n / 2, 1 + rng.IntN(n-1)}[rng.IntN(2)]
		}
		apart, coarse := float64(rng.IntN(3)*20), rng.IntN(3) == 0
		coords := make([]float64, n*dim)
		for i := range coords {
			coords[i] = 30 * rng.Float64()
			if coarse {
				coords[i] = float64(rng.IntN(3))
			}
			if i/dim < max(left, n/3) {
				coords[i] += apart
			}
		}
		points, err := metric.New(kind, dim, coords)
		if err != nil {
			t.Fatal(err)
		}
		list := instance.Instance{N: n}
		for u := range n {
			for v := max(u+1, left); v < n && (left == 0 || u < left); v++ {
				list.U, list.V = append(list.U, int32(u)), append(list.V, int32(v))
				list.Costs.Append(decimal.New(points.Cost(u, v), points.Exp))
			}
		}
		agree(t, seed, &instance.Instance{N: n, Left: left, Points: points}, &list, randomProblem(rng, n))
	}
}

// Two rows have only one ordinary entry between them, so one must take a huge cost.
func TestAHugeCostLeavesMostPairsUnconverted(t *testing.T) {
	const n = 300
	rng, values := rand.New(rand.NewPCG(4, 4)), make([]float64, n*n)
	for k := range values {
		values[k] = rng.Float64()
		if k < 2*n && k%n > 0 {
			values[k] = 1e18
		}
	}
	m, err := matrix.New(n, n, values, false)
	if err != nil {
		t.Fatal(err)
	}
	var s Solver
	s.Reset(&instance.Instance{N: 2 * n, Left: n, Matrix: m})
	r, err := s.Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if held := len(s.prover.polisher.residue.U); r.Cost.Float64() != 1e18 || held > n*n/4 {
		t.Errorf("the cost is %v, from %d pairs", r.Cost, held)
	}
}

func TestInfinityAndNaNForbidAlike(t *testing.T) {
	m, err := matrix.New(2, 2, []float64{0, math.NaN(), math.Inf(1), 0}, true)
	if err != nil || m.Edges() != 0 {
		t.Errorf("got %v, %v", m, err)
	}
}

// Some rows reach fewer columns than they need, so the matrix is solved in halves.
func TestBlockedMatricesCostWhatTheirListsDo(t *testing.T) {
	trials, short := testkit.Trials(300, 20_000), 0
	for seed := range trials {
		rng := rand.New(rand.NewPCG(uint64(seed), 22))
		rows, columns := 2+rng.IntN(60), 2+rng.IntN(60)
		blocked, open, gaps := rows-rng.IntN(rows/2+1), rng.IntN(columns/2+1), rng.Float64()*float64(seed%2)
		values := make([]float64, rows*columns)
		for k := range values {
			values[k] = [...]float64{rng.NormFloat64(), float64(rng.IntN(9)), rng.Float64() + 1e18*float64(rng.IntN(2))}[seed%3]
			if k/columns < blocked && k%columns >= open || rng.Float64() < gaps {
				values[k] = math.NaN()
			}
		}
		in := MatrixInstance(t, rows, columns, values, false)
		for _, problem := range []dual.Problem{{Match: dual.Maximum, Maximize: seed%5 < 2}, {Match: dual.Exactly, Pairs: min(rows, columns)}} {
			got, want := solved(t, seed, in, Options{Problem: problem}), solved(t, seed, in.Listed(), Options{Problem: problem})
			if got.Status != want.Status || got.Cost.Cmp(want.Cost) != 0 || len(got.Pairs) != len(want.Pairs) {
				t.Fatalf("seed %d, %+v: %s with %d pairs at %v, want %s with %d at %v", seed, problem,
					got.Status, len(got.Pairs), got.Cost, want.Status, len(want.Pairs), want.Cost)
			}
			if got.Status == infeasible {
				short++
			}
		}
	}
	if short < trials/2 {
		t.Errorf("only %d of %d matrices were blocked", short, trials)
	}
}
