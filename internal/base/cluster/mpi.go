//go:build mpi

package cluster

/*
#cgo pkg-config: mpi
#include <mpi.h>
#include <unistd.h>

// Leaving has its own communicator, so that it cannot be taken for a call that
// another rank is still waiting in.
static MPI_Comm leaving;

static int start(int *rank, int *size) {
	int level;
	MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	MPI_Comm_dup(MPI_COMM_WORLD, &leaving);
	return level >= MPI_THREAD_FUNNELED;
}

static MPI_Request transfer(void *data, int n, int peer, int sending) {
	MPI_Request r;
	if (sending) MPI_Isend(data, n, MPI_BYTE, peer, 0, MPI_COMM_WORLD, &r);
	else MPI_Irecv(data, n, MPI_BYTE, peer, 0, MPI_COMM_WORLD, &r);
	return r;
}

static MPI_Request gather(void *mine, void *all, int n, int last) {
	MPI_Request r;
	MPI_Iallgather(mine, n, MPI_BYTE, all, n, MPI_BYTE, last ? leaving : MPI_COMM_WORLD, &r);
	return r;
}

// finished polls a request for up to 20 ms. After 100 µs it sleeps between polls,
// since the rank that it waits for may need the core.
static int finished(MPI_Request *r) {
	for (double start = MPI_Wtime(), now = start; now < start + 0.02; now = MPI_Wtime()) {
		int done;
		MPI_Test(r, &done, MPI_STATUS_IGNORE);
		if (done) return 1;
		if (now > start + 1e-4) usleep(20);
	}
	return 0;
}

static void abort_job(int status) { MPI_Abort(MPI_COMM_WORLD, status); }
*/
import "C"

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"unsafe"
)

// maxMessage keeps a length within a C int.
const maxMessage = 1 << 30

// A world makes all its MPI calls from one OS thread. It checks none for errors,
// which MPI makes fatal to the whole job.
type world struct {
	rank, size C.int
	calls      chan func()
	// pins holds the buffers of the requests under way. Those of a call that was
	// given up stay for ever, since MPI may yet write to them.
	pins      runtime.Pinner
	abandoned bool
}

// Join starts MPI. A process may call it once.
func Join() (Job, error) {
	w := &world{calls: make(chan func())}
	go func() {
		runtime.LockOSThread()
		for call := range w.calls {
			call()
		}
	}()
	return w, w.do(func() error {
		var rank, size C.int
		if C.start(&rank, &size) == 0 {
			return errors.New("this MPI library does not allow a process to have threads")
		}
		w.rank, w.size = rank, size
		return nil
	})
}

func (w *world) Rank() int { return int(w.rank) }
func (w *world) Size() int { return int(w.size) }

func (w *world) do(call func() error) error {
	done := make(chan error, 1)
	w.calls <- func() { done <- call() }
	return <-done
}

func (w *world) pin(data []byte) unsafe.Pointer {
	w.pins.Pin(&data[0])
	return unsafe.Pointer(&data[0])
}

func (w *world) wait(ctx context.Context, requests ...C.MPI_Request) error {
	for i := range requests {
		for C.finished(&requests[i]) == 0 {
			if err := ctx.Err(); err != nil {
				w.abandoned = true
				return err
			}
		}
	}
	if !w.abandoned {
		w.pins.Unpin()
	}
	return nil
}

func (w *world) Exchange(ctx context.Context, send, recv [][]byte) error {
	return w.do(func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		var requests []C.MPI_Request
		for sending, buffers := range [][][]byte{recv, send} {
			for peer, data := range buffers {
				for piece := range slices.Chunk(data, maxMessage) {
					requests = append(requests, C.transfer(w.pin(piece), C.int(len(piece)), C.int(peer), C.int(sending)))
				}
			}
		}
		return w.wait(ctx, requests...)
	})
}

func (w *world) Gather(ctx context.Context, mine, all []byte) error {
	return w.do(func() error {
		if err := ctx.Err(); err != nil || len(mine) == 0 {
			return err
		}
		return w.wait(ctx, C.gather(w.pin(mine), w.pin(all), C.int(len(mine)), 0))
	})
}

func (w *world) Leave(ctx context.Context, status int) (int, error) {
	all := make([]byte, w.size)
	err := w.do(func() error {
		if err := w.wait(ctx, C.gather(w.pin([]byte{byte(status)}), w.pin(all), 1, 1)); err != nil {
			return err
		}
		C.MPI_Finalize()
		return nil
	})
	return int(all[0]), err
}

func (w *world) Abort(status int) {
	_ = w.do(func() error { C.abort_job(C.int(status)); return nil })
}
