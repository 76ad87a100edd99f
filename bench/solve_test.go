package main

import (
	"os"
	"os/exec"
	"slices"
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
	if err := b.buildGo(ctx, "bench/internal/launch"); err != nil {
		t.Fatal(err)
	}
	list := slices.Concat(b.solveInstances(), b.cliffInstances(), []instance{pointInstance("uniform", 300, uniform), gridInstance(20)})
	for seed := range uint64(testkit.Trials(2, 50)) {
		b.seed = seed
		for _, in := range list {
			if err := b.store(ctx, &in); err != nil {
				t.Fatal(err)
			}
			want, err := b.ask(ctx, lemon, in)
			if err != nil {
				t.Fatalf("%s, seed %d: LEMON: %v", in.name, seed, err)
			}
			file, err := graphio.ReadFile(ctx, in.path, graphio.Options{})
			if err != nil {
				t.Fatal(err)
			}
			got, err := dimer.Solve(ctx, file.Graph, dimer.Options{})
			if err != nil {
				t.Errorf("%s, seed %d: %v", in.name, seed, err)
			} else if got.Status != dimer.Optimal || got.Cost.String() != want.Cost.String() {
				t.Errorf("%s, seed %d: %s at %v, but LEMON finds %v", in.name, seed, got.Status, got.Cost, want.Cost)
			}
		}
	}
}
