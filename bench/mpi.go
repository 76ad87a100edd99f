package main

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

func (b *bench) mpiInstances() []instance {
	n := b.scale(20_000, 20)
	return []instance{
		matrixInstance("hafnian", 2*b.scale(24, 2)), bandInstance(b.scale(1_000_000, 100)),
		randomInstance("pairs", dimacs, n, 3*n*n/100, 0), oneSide("embeddings", n, gaussian(64, 0, 4)),
		assignment("assign_uniform", b.scale(8000, 20), 1, uniformEntries),
		assignment("assign_product", b.scale(4000, 20), 1, productEntries),
	}
}

// mpiTask returns the command for an instance, what ranks add to it, and its judge.
func mpiTask(in instance) (args, more []string, check judge) {
	switch {
	case strings.HasPrefix(in.name, "band"):
		return []string{"count", "--method", "bp"}, []string{"--mpi", "--split"}, sameConvergedLogZ
	case in.format == dimacs:
		return []string{"solve"}, []string{"--mpi"}, sameCost
	case in.array.kind == costRows:
		return []string{"solve", "--bipartite"}, []string{"--mpi"}, sameCost
	case in.array.kind == pointRows:
		return []string{"solve", "--metric", "euclidean"}, []string{"--mpi"}, sameCost
	}
	return []string{"hafnian"}, []string{"--mpi"}, sameValue
}

// bandInstance has 5n edges, each between vertices whose numbers are within 1000 of
// one another on a circle. The circle itself gives it a perfect matching.
func bandInstance(n int) instance {
	return instance{name: fmt.Sprintf("band-%d", n), format: dimacs, edges: 5 * n, write: func(ctx context.Context, text *bufio.Writer, seed uint64) error {
		rng := newRand(seed)
		put(text, "p edge %d %d\n", n, 5*n)
		for u := range n {
			put(text, "e %d %d\n", u+1, (u+1)%n+1)
			for k := range 4 {
				put(text, "e %d %d\n", u+1, (u+2+249*k+rng.IntN(249))%n+1)
			}
		}
		return ctx.Err()
	}}
}

// mpi runs one process and then 1, 2 and 4 ranks, all of one thread. The peak memory
// of mpiexec is that of its largest descendant, and so of the largest rank.
func (b *bench) mpi(ctx context.Context, list []instance) error {
	compile := exec.CommandContext(ctx, "go", "build", "-tags", "mpi", "-o", b.program("dimer-mpi"), module+"cmd/dimer")
	compile.Env = append(os.Environ(), "CGO_ENABLED=1")
	if err := build(compile); err != nil {
		return fmt.Errorf("the suite needs MPI (Debian: mpich libmpich-dev): %w", err)
	}
	t := table{{"instance", "solve s, 1 rank", "2 ranks", "speed-up", "with reading", "MB, one process", "largest of 4 ranks", "share"}}
	for _, in := range list {
		args, more, check := mpiTask(in)
		solvers := b.dimer(args...)[:1]
		for _, ranks := range []int{1, 2, 4} {
			command := slices.Concat([]string{"mpiexec", "-n", strconv.Itoa(ranks), b.program("dimer-mpi")}, solvers[0].command[1:], more)
			solvers = append(solvers, solver{name: fmt.Sprintf("mpi/%d", ranks), command: command, threads: 1})
		}
		runs, err := b.measure(ctx, in, solvers, check)
		if err != nil {
			return err
		}
		one, two := runs[1].median(solveSeconds), runs[2].median(solveSeconds)
		whole, part := runs[0].median(peakMB), runs[3].median(peakMB)
		t = append(t, numbers(in.name, one, two, one/two, runs[1].median(wallSeconds)/runs[2].median(wallSeconds), whole, part, part/whole))
	}
	b.print("Ranks of one thread:", t)
	return nil
}

func sameConvergedLogZ(first, a answer) error {
	if !a.Converged {
		return fmt.Errorf("BP stopped at the residual %.1e", a.Residual)
	}
	return near("log Z", a.LogZ, first.LogZ, 1e-9)
}
