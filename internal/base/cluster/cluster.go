// Package cluster lets the engines share work among the ranks of a job.
//
// Every rank runs the same code and makes the same calls in the same order. An
// engine finds its [Comm] in the context, so a caller that knows nothing of
// clusters gets a single process. Values cross as their bytes: they must hold no
// pointers, and all ranks must run the same binary.
package cluster

import (
	"context"
	"errors"
	"slices"
	"unsafe"
)

// A Comm joins the ranks of a job. Its calls must not overlap. They fail only when
// their context ends, and the Comm is then of no further use.
type Comm interface {
	Rank() int
	Size() int
	// Exchange sends send[r] to each other rank r and fills recv[r] from it. Both
	// ends must know the length; an empty slice costs nothing.
	Exchange(ctx context.Context, send, recv [][]byte) error
	// Gather fills all with every rank's mine, which are of one length, in order.
	Gather(ctx context.Context, mine, all []byte) error
}

// A Job is this process's place in an MPI job.
type Job interface {
	Comm
	// Halt tells the other ranks to stop their work and leave, and why, which must not
	// be empty. Only Leave may follow.
	Halt(why string)
	// Leave waits until every rank has called it, whatever they were doing before,
	// completes the calls that were given up, and returns the status that rank 0 gave.
	// If ctx ends first, only Abort is left.
	Leave(ctx context.Context, status int) (int, error)
	// Abort ends every rank with the given exit status.
	Abort(status int)
}

type key struct{}

// With returns a context whose work is shared over c. A nil c means one process,
// as is needed for work that only this rank does.
func With(ctx context.Context, c Comm) context.Context { return context.WithValue(ctx, key{}, c) }

// From returns the Comm of ctx, which has one rank unless [With] gave another.
func From(ctx context.Context) Comm {
	if c, ok := ctx.Value(key{}).(Comm); ok {
		return c
	}
	return alone{}
}

type alone struct{}

func (alone) Rank() int                                          { return 0 }
func (alone) Size() int                                          { return 1 }
func (alone) Exchange(context.Context, [][]byte, [][]byte) error { return nil }

func (alone) Gather(_ context.Context, mine, all []byte) error {
	copy(all, mine)
	return nil
}

func bytesOf[T any](s []T) []byte {
	var item T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(item)))
}

// Exchange is [Comm.Exchange] for values. A rank's slice for itself is copied.
func Exchange[T any](ctx context.Context, c Comm, send, recv [][]T) error {
	out, in := make([][]byte, c.Size()), make([][]byte, c.Size())
	for r := range out {
		if r == c.Rank() {
			copy(recv[r], send[r])
		} else {
			out[r], in[r] = bytesOf(send[r]), bytesOf(recv[r])
		}
	}
	return c.Exchange(ctx, out, in)
}

// Gather returns the values of all ranks in order. Each gives equally many.
func Gather[T any](ctx context.Context, c Comm, mine ...T) ([]T, error) {
	all := make([]T, len(mine)*c.Size())
	if err := c.Gather(ctx, bytesOf(mine), bytesOf(all)); err != nil {
		return nil, err
	}
	return all, nil
}

// Reduce folds the values of all ranks into mine, place by place. It goes in the
// order of the ranks, so every rank gets the same bits and takes the same branches.
func Reduce[T any](ctx context.Context, c Comm, mine []T, fold func(place int, a, b T) T) error {
	all, err := Gather(ctx, c, mine...)
	copy(mine, all)
	for i := len(mine); i < len(all); i++ {
		place := i % len(mine)
		mine[place] = fold(place, mine[place], all[i])
	}
	return err
}

// Sum replaces each of mine by its total over the ranks.
func Sum(ctx context.Context, c Comm, mine []int64) error {
	return Reduce(ctx, c, mine, func(_ int, a, b int64) int64 { return a + b })
}

// SumLong returns what [Sum] gives, for a list too long to gather from every rank: each
// adds up one stretch of it.
func SumLong(ctx context.Context, c Comm, mine []int64) ([]int64, error) {
	send := make([][]int64, c.Size())
	for r := range send {
		send[r] = mine[len(mine)*r/len(send) : len(mine)*(r+1)/len(send)]
	}
	terms, err := Deal(ctx, c, send)
	if err != nil {
		return nil, err
	}
	for _, more := range terms[1:] {
		for i, x := range more {
			terms[0][i] += x
		}
	}
	sums, err := Broadcast(ctx, c, terms[0])
	return slices.Concat(sums...), err
}

// Deal sends send[r] to each rank r, and returns what each sent to this one.
func Deal[T any](ctx context.Context, c Comm, send [][]T) ([][]T, error) {
	sizes, out, in := make([]int, c.Size()), make([][]int, c.Size()), make([][]int, c.Size())
	for r := range sizes {
		out[r], in[r] = []int{len(send[r])}, sizes[r:r+1]
	}
	if err := Exchange(ctx, c, out, in); err != nil {
		return nil, err
	}
	recv := make([][]T, c.Size())
	for r, size := range sizes {
		recv[r] = make([]T, size)
	}
	return recv, Exchange(ctx, c, send, recv)
}

// Broadcast sends mine, of any length, to all ranks, and returns what each sent.
func Broadcast[T any](ctx context.Context, c Comm, mine []T) ([][]T, error) {
	return Deal(ctx, c, slices.Repeat([][]T{mine}, c.Size()))
}

// Tell fills the values of all other ranks with those of one.
func Tell[T any](ctx context.Context, c Comm, teller int, values []T) error {
	send, recv := make([][]T, c.Size()), make([][]T, c.Size())
	if teller == c.Rank() {
		send = slices.Repeat([][]T{values}, c.Size())
	} else {
		recv[teller] = values
	}
	return Exchange(ctx, c, send, recv)
}

// Owns reports whether item i of a list falls to this rank. Ranks take turns.
func Owns(c Comm, i int) bool { return i%c.Size() == c.Rank() }

// Complete fills in the items that this rank does not own from those that do.
func Complete[T any](ctx context.Context, c Comm, items []T) error {
	size := c.Size()
	if size == 1 {
		return nil
	}
	mine := make([]T, (len(items)+size-1)/size)
	for i := c.Rank(); i < len(items); i += size {
		mine[i/size] = items[i]
	}
	all, err := Gather(ctx, c, mine...)
	if err != nil {
		return err
	}
	for i := range items {
		items[i] = all[i%size*len(mine)+i/size]
	}
	return nil
}

// Agree makes the ranks fail together. If any has an error, all return one, and
// rank 0's has the words of the lowest rank that failed.
func Agree(ctx context.Context, c Comm, mine error) error {
	if c.Size() == 1 || mine != nil && ctx.Err() != nil {
		return mine
	}
	var words []byte
	if mine != nil {
		words = []byte(mine.Error())
	}
	all, err := Broadcast(ctx, c, words)
	if err != nil {
		return err
	}
	if first := slices.IndexFunc(all, func(w []byte) bool { return len(w) > 0 }); first >= 0 && first != c.Rank() {
		return errors.New(string(all[first]))
	}
	return mine
}
