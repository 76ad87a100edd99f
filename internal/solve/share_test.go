package solve_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/check/certificate"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/paper"
	"github.com/dimer-go/dimer/internal/solve"
	"github.com/dimer-go/dimer/internal/testkit"
)

// onShares runs a job in which each rank has its share of an instance.
func onShares(t *testing.T, whole *instance.Instance, ranks int, run func(context.Context, *instance.Instance) error) []error {
	t.Helper()
	return cluster.Simulate(t.Context(), ranks, func(ctx context.Context) error {
		mine := *whole
		mine.Divide(cluster.From(ctx))
		return run(ctx, &mine)
	})
}

type method func(context.Context, *instance.Instance, solve.Options) (*solve.Result, error)

func byMessages(ctx context.Context, in *instance.Instance, opts solve.Options) (*solve.Result, error) {
	return paper.BP(ctx, in.Listed(), paper.Options{Options: opts})
}

func verifyFile(ctx context.Context, in *instance.Instance, file []byte) (*solve.Result, error) {
	c, _, err := certificate.Read(ctx, bytes.NewReader(file), in)
	if err != nil {
		return nil, err
	}
	return solve.Verify(ctx, in, &c)
}

// solveShared holds ranks to the result of one process, and each to the other's certificate.
func solveShared(t *testing.T, in *instance.Instance, problem dual.Problem, ranks int, by method) *solve.Result {
	t.Helper()
	want, _ := solve.Solve(t.Context(), in, solve.Options{Problem: problem})
	var alone bytes.Buffer
	if err := want.Certificate.Write(t.Context(), &alone, in, nil); err != nil {
		t.Fatal(err)
	}
	same := func(r *solve.Result, err error) error {
		if r == nil || r.Status != want.Status || r.Cost.Cmp(want.Cost) != 0 {
			return errors.Join(err, fmt.Errorf("got %+.3v, want %s at %v", r, want.Status, want.Cost))
		}
		return nil
	}
	files := make([]bytes.Buffer, ranks)
	errs := onShares(t, in, ranks, func(ctx context.Context, mine *instance.Instance) error {
		rank := mine.Share.Rank()
		r, err := by(ctx, mine, solve.Options{Problem: problem, Threads: 1 + rank%2})
		if err := same(r, err); err != nil {
			return err
		}
		return errors.Join(r.Certificate.Write(ctx, &files[rank], mine, nil), same(verifyFile(ctx, mine, alone.Bytes())))
	})
	if err := errors.Join(append(errs, same(verifyFile(t.Context(), in, files[0].Bytes())))...); err != nil {
		t.Fatalf("%+v on %d vertices, %d edges and %d ranks: %.2000v", problem, in.N, in.Edges(), ranks, err)
	}
	return want
}

func addEdge(in *instance.Instance, u, v int32, cost decimal.Decimal) {
	in.U, in.V = append(in.U, u), append(in.V, v)
	in.Costs.Append(cost)
}

func TestSharesAgainstExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 18))
	for trial := range testkit.Trials(300, 10_000) {
		g := testkit.SmallGraph(rng)
		in := &instance.Instance{N: g.N}
		// Dearer copies change no answer, and make the list dense enough for candidates.
		for extra := range 1 + trial%2*30 {
			for e, u := range g.U {
				addEdge(in, u, g.V[e], decimal.New(g.Cost[e]+int64(extra*7%31), 0))
			}
		}
		for problem, least := range testkit.Answers(g, rng) {
			r := solveShared(t, in, problem, 1+rng.IntN(5), solve.Solve)
			if (r.Witness != nil) != (least == testkit.None) || r.Witness == nil && r.Cost.Cmp(decimal.New(least, 0)) != 0 {
				t.Fatalf("%+v on %+v: got %+v, want %d", problem, g, r, least)
			}
		}
		solveShared(t, in, dual.Problem{}, 1+rng.IntN(5), byMessages)
	}
}

// denseList returns a graph in which the cheapest edges seldom hold a largest matching.
func denseList(rng *rand.Rand) *instance.Instance {
	in := &instance.Instance{N: 120 + rng.IntN(40)}
	n, shape, costs, cut := int32(in.N), rng.IntN(4), rng.IntN(4), int32(40+rng.IntN(30))
	for u := range n {
		for v := range u {
			joined := [...]bool{rng.IntN(3) > 0, (u < cut) == (v < cut), v < cut, u >= n/2 && v <= u-n/2}[shape]
			cost := decimal.New([...]int64{rng.Int64N(1000) - 200, int64(u * v), rng.Int64N(3), rng.Int64()}[costs], 0)
			if costs == 3 && u == n-1 { // only the last rank has wide costs
				cost = cost.Add(decimal.New(rng.Int64N(1000), -25))
			}
			if joined {
				addEdge(in, u, v, cost)
			}
		}
	}
	return in
}

func someProblems(rng *rand.Rand, n int) []dual.Problem {
	problems := []dual.Problem{{}, {Match: dual.Maximum}, {Match: dual.Any}, {Match: dual.Exactly, Pairs: rng.IntN(n/2 + 2)}}
	for i := range problems {
		problems[i].Maximize = rng.IntN(3) == 0
	}
	return problems
}

func TestSharesOfDenseLists(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 18))
	for range testkit.Trials(20, 400) {
		in := denseList(rng)
		problems := someProblems(rng, in.N)
		for _, problem := range problems {
			solveShared(t, in, problem, 2+rng.IntN(4), solve.Solve)
		}
		solveShared(t, in, problems[0], 2+rng.IntN(4), byMessages)
	}
}

func randomPoints(t *testing.T, rng *rand.Rand, n, dim int) *instance.Instance {
	t.Helper()
	coords := make([]float64, n*dim)
	for i := range coords {
		coords[i] = rng.Float64()
	}
	points, err := metric.New(metric.Euclidean, dim, coords)
	if err != nil {
		t.Fatal(err)
	}
	return &instance.Instance{N: n, Points: points}
}

func randomMatrix(t *testing.T, rng *rand.Rand, n int, symmetric bool, absent float64) *instance.Instance {
	t.Helper()
	values := make([]float64, n*n)
	for k := range values {
		values[k] = rng.Float64()
		if rng.Float64() < absent {
			values[k] = math.NaN()
		}
		if i, j := k/n, k%n; symmetric && j < i {
			values[k] = values[j*n+i]
		}
	}
	m, err := matrix.New(n, n, values, symmetric)
	if err != nil {
		t.Fatal(err)
	}
	if symmetric {
		return &instance.Instance{N: n, Matrix: m}
	}
	return &instance.Instance{N: 2 * n, Left: n, Matrix: m}
}

func TestSharesOfPointsAndMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 18))
	for trial := range testkit.Trials(12, 300) {
		in := randomPoints(t, rng, 300+rng.IntN(400), []int{1, 2, 16}[trial%3])
		in.Left = trial / 3 % 2 * (in.N/2 - rng.IntN(2)*50)
		if trial/6%2 == 1 {
			in = randomMatrix(t, rng, 280+rng.IntN(3), trial%2 == 0, []float64{0, 0.5, 0.99}[trial%3])
		}
		for _, problem := range someProblems(rng, in.N) {
			solveShared(t, in, problem, 2+rng.IntN(3), solve.Solve)
		}
		if in.Points != nil {
			solveShared(t, in, dual.Problem{}, 2+rng.IntN(3), byMessages)
		}
	}
}

// Small matrices of every kind reach each way from floats to an exact answer.
func TestSharesOfAwkwardMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 18))
	for trial := range testkit.Trials(80, 4000) {
		rows, columns, symmetric := 1+rng.IntN(90), 1+rng.IntN(90), rng.IntN(3) == 0
		if symmetric || rng.IntN(3) == 0 {
			columns = rows
		}
		x, y := make([]float64, rows), make([]float64, columns)
		for _, side := range [][]float64{x, y} {
			for k := range side {
				side[k] = rng.Float64()
			}
		}
		absent, values := []float64{0, 0, 0.3, 0.95}[rng.IntN(4)], make([]float64, rows*columns)
		for k := range values {
			i, j := k/columns, k%columns
			values[k] = [...]float64{
				rng.NormFloat64(), float64(rng.IntN(500)) / 100, float64(rng.IntN(2)), x[i] * y[j], float64(i * j),
				math.Abs(x[i] - y[j]), rng.Float64() + float64(rng.IntN(2))*1e18, math.Exp(600 * rng.Float64()),
				min(rng.Float64(), 0.01),
			}[trial%9]
			if rng.Float64() < absent {
				values[k] = math.NaN()
			}
			if symmetric && j < i {
				values[k] = values[j*columns+i]
			}
		}
		in := solve.MatrixInstance(t, rows, columns, values, symmetric)
		for _, problem := range someProblems(rng, in.N) {
			solveShared(t, in, problem, 2+rng.IntN(4), solve.Solve)
		}
	}
}

// Each edge must keep its number, by which its line is found.
func TestSharesOfAMatrixKeepItsEdges(t *testing.T) {
	const rows, columns = 11, 7
	rng, values := rand.New(rand.NewPCG(6, 18)), make([]float64, rows*columns)
	for k := range values {
		values[k] = []float64{1, math.NaN()}[rng.IntN(2)]
	}
	for _, shape := range [][2]int{{rows, columns}, {columns, rows}} {
		m, _ := matrix.New(shape[0], shape[1], values, false)
		whole, holders := &instance.Instance{N: rows + columns, Left: shape[0], Matrix: m}, make([]atomic.Int32, m.Edges())
		list := whole.Listed()
		onShares(t, whole, 3, func(_ context.Context, mine *instance.Instance) error {
			for e, u := range list.U {
				if got := mine.Matrix.Edge(int(u), int(list.V[e])); got == e {
					holders[e].Add(1)
				} else if got != -1 {
					t.Errorf("edge %d is now %d", e, got)
				}
			}
			return nil
		})
		for e := range holders {
			if n := holders[e].Load(); n != 1 {
				t.Errorf("edge %d has %d holders", e, n)
			}
		}
	}
}

func TestSharesOfAMatrixMustCoverIt(t *testing.T) {
	in := randomMatrix(t, rand.New(rand.NewPCG(7, 18)), 30, true, 0)
	r, err := solve.Solve(t.Context(), in, solve.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for rank, err := range onShares(t, in, 3, func(ctx context.Context, mine *instance.Instance) error {
		if mine.Share.Rank() == 2 {
			mine.Matrix.Held.Bottom-- // whose row has no entry above the diagonal, so nothing else fails
		}
		_, err := solve.Certify(ctx, mine, r.Certificate.Proof, 1)
		return err
	}) {
		if !errors.Is(err, fault.ErrRejected) {
			t.Errorf("rank %d returned %v", rank, err)
		}
	}
}

func wantRejected(t *testing.T, what string, in *instance.Instance, proof func(rank int) dual.Proof) {
	t.Helper()
	for rank, err := range onShares(t, in, 3, func(ctx context.Context, mine *instance.Instance) error {
		_, err := solve.Certify(ctx, mine, proof(mine.Share.Rank()), 1)
		return err
	}) {
		if !errors.Is(err, fault.ErrRejected) {
			t.Errorf("%s: rank %d returned %v", what, rank, err)
		}
	}
}

// Moving dual from a vertex to its mate keeps the bound, and spoils only the few pairs at
// that mate, which may lie in any share.
func TestEveryShareIsChecked(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 18))
	square := randomMatrix(t, rng, 400, true, 0)
	for _, in := range []*instance.Instance{randomPoints(t, rng, 6000, 2), randomPoints(t, rng, 600, 32), square, randomMatrix(t, rng, 60, true, 0).Listed(), randomMatrix(t, rng, 200, false, 0)} {
		r, err := solve.Solve(t.Context(), in, solve.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for range 8 {
			proof, u := r.Certificate.Proof, rng.IntN(in.N)
			proof.Layers = slices.Clone(proof.Layers)
			y := slices.Clone(proof.Layers[0].Y)
			proof.Layers[0].Y = y
			for step := int64(1); err == nil; step *= 2 {
				y[u] += step
				y[proof.Mate[u]] -= step
				_, err = solve.Certify(t.Context(), in, proof, 1)
			}
			wantRejected(t, err.Error(), in, func(int) dual.Proof { return proof })
			err = nil
		}
	}
}

func TestSharesRejectWhatEachAloneWouldPass(t *testing.T) {
	in := &instance.Instance{N: 4}
	for u := range int32(3) {
		addEdge(in, u, u+1, decimal.New(1, 0))
	}
	wantRejected(t, "a path in pieces", in, func(int) dual.Proof { return dual.Proof{Infeasible: true} })
	wantRejected(t, "a pair without an edge", in, func(int) dual.Proof {
		return dual.Proof{Mate: []int32{3, 2, 1, 0}, Layers: []dual.Layer{{Y: []int64{1, 0, 1, 0}}}}
	})
	wantRejected(t, "duals that suit only their own rank", in, func(rank int) dual.Proof {
		y := [][]int64{{0, 1, 1, 0}, {1, 0, 0, 1}, {0, 1, 1, 0}}[rank]
		return dual.Proof{Mate: []int32{1, 0, 3, 2}, Layers: []dual.Layer{{Y: y}}}
	})
}
