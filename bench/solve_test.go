package main

import (
	"errors"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/testkit"
)

// needLEMON skips the test without g++ and LEMON's headers, or fails it when CI=true.
func needLEMON(t *testing.T) {
	t.Helper()
	err := build(exec.CommandContext(t.Context(), "g++", "-M", "-x", "c++", "-include", "lemon/matching.h", os.DevNull))
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
}

func TestSolveAgreesWithLEMON(t *testing.T) {
	needLEMON(t)
	ctx := t.Context()
	b, _ := testBench(t)
	lemon, err := b.lemon(ctx)
	if err != nil {
		t.Fatal(err)
	}
	lemon = lemon.taking(lemonFlags(), dimacs, tsplib)
	options := map[goal]dimer.Options{maximum: {Match: dimer.Maximum}, heaviest: {Match: dimer.Any, Maximize: true}}
	if err := b.buildGo(ctx, "bench/internal/launch"); err != nil {
		t.Fatal(err)
	}
	list := slices.Concat(b.solveInstances(), b.cliffInstances(), []instance{pointInstance("uniform", 300, uniform), gridInstance(20)})
	list = slices.DeleteFunc(list, func(in instance) bool { return in.format == npy })
	for seed := range uint64(testkit.Trials(2, 50)) {
		b.seed = seed
		for _, in := range list {
			if err := b.store(ctx, &in); err != nil {
				t.Fatal(err)
			}
			want, err := b.ask(ctx, lemon, in, b.timeout)
			if err != nil {
				t.Fatalf("%s, seed %d: LEMON: %v", in.name, seed, err)
			}
			file, err := graphio.ReadFile(ctx, in.path, graphio.Options{})
			if err != nil {
				t.Fatal(err)
			}
			got, err := dimer.Solve(ctx, file.Graph, options[in.goal])
			if err != nil {
				t.Errorf("%s, seed %d: %v", in.name, seed, err)
			} else if got.Status != dimer.Optimal || got.Cost.String() != want.Cost.String() {
				t.Errorf("%s, seed %d: %s at %v, but LEMON finds %v", in.name, seed, got.Status, got.Cost, want.Cost)
			}
		}
	}
}

// Machol and Wien's optimum pairs i with n-1-i. Points on one side must cost what
// LEMON finds on the list of their pairs.
func TestArrays(t *testing.T) {
	needLEMON(t)
	ctx := t.Context()
	b, _ := testBench(t, "-runs", "1", "-threads", "1")
	const n = 30
	list := []instance{assignment("product", n, 1, productEntries), oneSide("points", n, covariate)}
	ours, exactErr := b.exact(ctx)
	err := errors.Join(exactErr, b.buildGo(ctx, "bench/internal/launch"), b.store(ctx, &list[0]), b.store(ctx, &list[1]))
	peers, peersErr := b.solvePeers(ctx, list)
	if err != nil || peersErr != nil {
		t.Fatal(err, peersErr)
	}
	c, err := b.compare(ctx, list, append(ours, peers...), sameCost)
	if err != nil || len(b.failures) > 0 {
		t.Fatal(err, b.failures)
	}
	if got := c.results[0][0][0].Cost.String(); got != strconv.Itoa(n*(n-1)*(n-2)/6) {
		t.Errorf("the products cost %s", got)
	}
	if c.results[0][1].mark() != absent || c.results[1][1].mark() != "" {
		t.Error("LEMON should take the points, and not the matrix")
	}
}
