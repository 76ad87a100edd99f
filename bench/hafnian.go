package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

func (b *bench) matrixInstances() []instance {
	return []instance{
		matrixInstance("hafnian", b.scale(36, 2)),
		matrixInstance("hafnian", b.scale(40, 2)),
		matrixInstance("hafnian", b.scale(44, 2)), // long enough to show what threads gain
		matrixInstance("permanent", b.scale(30, 2)),
	}
}

// matrixInstance has entries uniform in [-1, 1]. For a hafnian it is symmetric.
func matrixInstance(function string, n int) instance {
	return instance{name: fmt.Sprintf("%s-%d", function, n), format: matrix, write: func(_ context.Context, text *bufio.Writer, seed uint64) error {
		rng := newRand(seed)
		entries := make([]string, n*n)
		for i := range n {
			for j := range n {
				entries[i*n+j] = fmt.Sprintf("%.9f", 2*rng.Float64()-1)
				if function == "hafnian" && j < i {
					entries[i*n+j] = entries[j*n+i]
				}
			}
			put(text, "%s\n", strings.Join(entries[i*n:i*n+n], " "))
		}
		return nil
	}}
}

func (b *bench) hafnian(ctx context.Context, list []instance) error {
	// -ffast-math lets the compiler vectorise the product, which is most of the loop.
	glynn, err := b.driver(ctx, "Glynn", "-ffast-math")
	if err != nil {
		return err
	}
	for _, kind := range []struct {
		function string
		peers    peerList
	}{{"hafnian", b.hafnianPeers}, {"permanent", append(peerList{glynn}, b.permanentPeers...)}} {
		part := slices.DeleteFunc(slices.Clone(list), func(in instance) bool { return !strings.HasPrefix(in.name, kind.function) })
		c, err := b.compare(ctx, part, append(b.dimer(kind.function), kind.peers...), sameValue)
		if err != nil {
			return err
		}
		b.print("Seconds for the "+kind.function+":", c.table(solveSeconds))
	}
	return nil
}

// sameValue allows for the digits that alternating sums lose.
func sameValue(first, a answer) error {
	if a.Re == nil {
		return errors.New("printed no value")
	}
	return near("the value", *a.Re, *first.Re, 1e-6)
}
