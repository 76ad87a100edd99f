// Package share is one rank's part in a problem that the ranks of a job solve or check
// together. It only carries values between them, and knows nothing of what they mean.
//
// A nil Share is that of a single process. All ranks must make the same calls in the
// same order, and a call fails only when its context ends.
package share

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
)

// A Share joins a rank to the others.
type Share struct {
	cluster.Comm
	// Edges counts those of all ranks, if the problem is a list or a matrix.
	Edges int64
}

// Pool returns the values that each rank gave. They must hold no pointers.
func Pool[T any](ctx context.Context, s *Share, mine ...T) ([][]T, error) {
	if s == nil {
		return [][]T{mine}, nil
	}
	return cluster.Broadcast(ctx, s.Comm, mine)
}

// Join returns the values of all ranks in one list.
func Join[T any](ctx context.Context, s *Share, mine ...T) ([]T, error) {
	all, err := Pool(ctx, s, mine...)
	return slices.Concat(all...), err
}

// Sum adds up a number over the ranks.
func Sum[T int64 | uint64](ctx context.Context, s *Share, mine T) (sum T, err error) {
	if s == nil {
		return mine, nil
	}
	all, err := Join(ctx, s, mine)
	for _, x := range all {
		sum += x
	}
	return sum, err
}

// Max returns the greatest number that any rank gave.
func (s *Share) Max(ctx context.Context, mine int) (int, error) {
	all, err := Join(ctx, s, mine)
	return slices.Max(append(all, mine)), err
}

// All reports whether something holds on every rank.
func (s *Share) All(ctx context.Context, holds bool) (bool, error) {
	if s == nil {
		return holds, nil
	}
	all, err := Join(ctx, s, holds)
	return !slices.Contains(all, false), err
}

// First returns the text of the lowest rank that has one.
func (s *Share) First(ctx context.Context, mine string) (string, error) {
	all, err := Pool(ctx, s, []byte(mine)...)
	for _, text := range all {
		if len(text) > 0 {
			return string(text), err
		}
	}
	return "", err
}

// Pass sends a list to the rank so many steps on, round a circle, and returns the one
// that comes from as far back.
func Pass[T any](ctx context.Context, s *Share, steps int, mine []T) ([]T, error) {
	send := make([][]T, s.Size())
	send[(s.Rank()+steps)%s.Size()] = mine
	got, err := cluster.Deal(ctx, s.Comm, send)
	return slices.Concat(got...), err
}

// Notes are texts about vertices, such as numbers of any length.
type Notes []byte

// Add adds a note.
func (n *Notes) Add(vertex int, text string) {
	*n = binary.AppendUvarint(*n, uint64(vertex))
	*n = binary.AppendUvarint(*n, uint64(len(text)))
	*n = append(*n, text...)
}

// Read calls read for the notes of all ranks, in the order of the ranks.
func (s *Share) Read(ctx context.Context, mine Notes, read func(rank, vertex int, text string)) error {
	all, err := Pool(ctx, s, mine...)
	for rank, notes := range all {
		for len(notes) > 0 {
			vertex, a := binary.Uvarint(notes)
			length, b := binary.Uvarint(notes[a:])
			read(rank, int(vertex), string(notes[a+b:][:length]))
			notes = notes[a+b+int(length):]
		}
	}
	return err
}
