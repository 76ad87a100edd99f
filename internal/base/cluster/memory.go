package cluster

import (
	"context"
	"fmt"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
)

// Simulate runs a job of the given size as goroutines, each with its Comm in its
// context, and returns the error of each rank. It lets tests do without MPI.
func Simulate(ctx context.Context, size int, run func(ctx context.Context) error) []error {
	links := make([]chan []byte, size*size)
	for i := range links {
		links[i] = make(chan []byte, 1)
	}
	errs := make([]error, size)
	// Ranks wait for one another, so each needs a thread, and all must start.
	_ = par.For(context.Background(), size, size, func(_, rank int) { errs[rank] = run(With(ctx, memory{rank, size, links})) })
	return errs
}

type memory struct {
	rank, size int
	links      []chan []byte // from a to b at a*size + b
}

func (m memory) Rank() int { return m.rank }
func (m memory) Size() int { return m.size }

func (m memory) Exchange(ctx context.Context, send, recv [][]byte) error {
	for r, data := range send {
		if len(data) == 0 {
			continue
		}
		select {
		case m.links[m.rank*m.size+r] <- slices.Clone(data):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	for r, room := range recv {
		if len(room) == 0 {
			continue
		}
		select {
		case data := <-m.links[r*m.size+m.rank]:
			if len(data) != len(room) {
				return fmt.Errorf("rank %d sent %d bytes where rank %d expected %d", r, len(data), m.rank, len(room))
			}
			copy(room, data)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (m memory) Gather(ctx context.Context, mine, all []byte) error {
	recv := make([][]byte, m.size)
	for r := range recv {
		recv[r] = all[r*len(mine):][:len(mine)]
	}
	copy(recv[m.rank], mine)
	return m.Exchange(ctx, slices.Repeat([][]byte{mine}, m.size), recv)
}
