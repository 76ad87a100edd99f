package main

import (
	"context"
	"os"
	"slices"
)

// solvePeers returns the peers that take some instance of the list, each told which
// it takes. The user's come first: they tend to be faster than LEMON, and an early
// fast peer cuts the hopeless ones short.
func (b *bench) solvePeers(ctx context.Context, list []instance) ([]solver, error) {
	if b.alone {
		return nil, nil
	}
	for _, in := range list {
		if in.listed != nil {
			if err := b.store(ctx, in.listed); err != nil {
				return nil, err
			}
		}
	}
	lemon, err := b.lemon(ctx)
	if err != nil {
		return nil, err
	}
	assigners, err := b.pythonPeers("SciPy", "lap", "lapjv")
	if err != nil {
		return nil, err
	}
	var peers []solver
	for _, s := range b.graphPeers {
		peers = append(peers, s.taking(map[goal][]string{perfect: nil}, dimacs))
	}
	for _, s := range b.pointPeers {
		peers = append(peers, s.taking(map[goal][]string{perfect: nil}, tsplib))
	}
	peers = append(peers, lemon.taking(lemonFlags(), dimacs, tsplib))
	return slices.DeleteFunc(append(peers, assigners...), func(s solver) bool { return !slices.ContainsFunc(list, s.takes) }), nil
}

func lemonFlags() map[goal][]string {
	return map[goal][]string{perfect: nil, maximum: {"--maximum"}, heaviest: {"--heaviest"}}
}

// taking keeps a peer to some formats, and to the goals for which it has flags. Of
// points on one side it gets the list of all pairs.
func (s solver) taking(flags map[goal][]string, formats ...string) solver {
	s.getsPairs = true
	s.commandFor = func(in instance) []string {
		if in.listed != nil {
			in = *in.listed
		}
		words, known := flags[in.goal]
		if !known || !slices.Contains(formats, in.format) {
			return nil
		}
		return slices.Concat(s.command, words, []string{in.path})
	}
	return s
}

// pythonPeers returns the named solvers of drivers/assign.py, or none without -python.
func (b *bench) pythonPeers(names ...string) ([]solver, error) {
	if b.alone {
		return nil, nil
	}
	if b.python == "" {
		b.logf("without -python, matrices and points on two sides have no peers")
		return nil, nil
	}
	source, err := drivers.ReadFile("drivers/assign.py")
	if err != nil {
		return nil, err
	}
	script := b.program("assign.py")
	var peers []solver
	for _, name := range names {
		peers = append(peers, solver{name: name, threads: 1, peer: true, commandFor: func(in instance) []string {
			if !in.array.twoSided() || name == "lapjv" && !in.array.square {
				return nil
			}
			return append([]string{b.python, script, name}, arrayArguments(in)...)
		}})
	}
	return peers, os.WriteFile(script, source, 0o600)
}
