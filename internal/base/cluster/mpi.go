//go:build mpi

package cluster

/*
#include <mpi.h>
#include <unistd.h>

// Halting and leaving have their own communicator, so that they cannot be taken for a
// call that another rank is still waiting in.
static MPI_Comm leaving;

static MPI_Comm comm(int last) { return last ? leaving : MPI_COMM_WORLD; }

static int start(int *rank, int *size) {
	int level;
	MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	MPI_Comm_dup(MPI_COMM_WORLD, &leaving);
	return level >= MPI_THREAD_SERIALIZED;
}

static MPI_Request transfer(void *data, int n, int peer, int sending, int last) {
	MPI_Request r;
	if (sending) MPI_Isend(data, n, MPI_BYTE, peer, 0, comm(last), &r);
	else MPI_Irecv(data, n, MPI_BYTE, peer, 0, comm(last), &r);
	return r;
}

static MPI_Request gather(void *mine, void *all, int n) {
	MPI_Request r;
	MPI_Iallgather(mine, n, MPI_BYTE, all, n, MPI_BYTE, MPI_COMM_WORLD, &r);
	return r;
}

static MPI_Request trade(void *out, void *in, int n) {
	MPI_Request r;
	MPI_Ialltoall(out, n, MPI_BYTE, in, n, MPI_BYTE, leaving, &r);
	return r;
}

// next_length returns the length of a message that a peer is known to have sent.
static int next_length(int peer, int last) {
	MPI_Status status;
	int n;
	MPI_Probe(peer, 0, comm(last), &status);
	MPI_Get_count(&status, MPI_BYTE, &n);
	return n;
}

// halter returns a rank that has called a halt, or -1. It leaves the message where it is.
static int halter(void) {
	MPI_Status status;
	int found;
	MPI_Iprobe(MPI_ANY_SOURCE, 0, leaving, &found, &status);
	return found ? status.MPI_SOURCE : -1;
}

static void hear(void *why, int n, int peer) { MPI_Recv(why, n, MPI_BYTE, peer, 0, leaving, MPI_STATUS_IGNORE); }

// finished polls a request for up to 20 ms. After 100 µs it sleeps between polls,
// since the rank that it waits for may need the core.
static int finished(MPI_Request r) {
	for (double start = MPI_Wtime(), now = start; now < start + 0.02; now = MPI_Wtime()) {
		int done;
		MPI_Test(&r, &done, MPI_STATUS_IGNORE);
		if (done) return 1;
		if (now > start + 1e-4) usleep(20);
	}
	return 0;
}

static void cancel(MPI_Request r) { MPI_Cancel(&r); }

static void finish(void) {
	MPI_Comm_free(&leaving);
	MPI_Finalize();
}

static void abort_job(int status) { MPI_Abort(MPI_COMM_WORLD, status); }
*/
import "C"

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"time"
	"unsafe"
)

const (
	// maxMessage keeps a length within a C int.
	maxMessage = 1 << 30
	// listenEvery is how often a rank that computes looks for a halt: at once to a
	// person, and at no cost to the work.
	listenEvery = 50 * time.Millisecond
)

// errOver answers a call that comes after one was given up, or after leaving.
var errOver = errors.New("the job is ending")

// A world makes one MPI call at a time, and checks none for errors, which MPI makes fatal
// to the whole job. One OS thread starts and ends MPI, as the standard demands. Messages
// go from the caller's own thread, since waking another takes longer than they do.
type world struct {
	rank, size C.int
	calls      chan func() // for the thread that started MPI
	turn       sync.Mutex  // held for every call, and guards the fields below
	halted     func(why string)
	heard      []bool // by peer: its halt has been received

	// The requests under way, and their buffers. Those of a call that was given up stay
	// until Leave, which needs the counts to find what matches them.
	pending           []request
	pins              runtime.Pinner
	sent, awaited     []int64 // messages, by peer
	gathers, gathered int64   // how many were begun, and the length of the last

	over, halting, finalized bool
}

// A request to receive is for the message of a peer with a certain number, from 1 on.
// Any other has the number 0.
type request struct {
	handle C.MPI_Request
	peer   int
	number int64
}

// Join starts MPI. A process may call it once. When another rank calls [Job.Halt],
// halted is told why.
func Join(halted func(why string)) (Job, error) {
	w := &world{calls: make(chan func()), halted: halted}
	go w.serve()
	return w, w.do(func() error {
		var rank, size C.int
		if C.start(&rank, &size) == 0 {
			return errors.New("this MPI library does not allow a process to have threads")
		}
		w.rank, w.size = rank, size
		w.sent, w.awaited = make([]int64, size), make([]int64, size)
		w.heard = make([]bool, size)
		return nil
	})
}

func (w *world) serve() {
	runtime.LockOSThread()
	for ticks := time.Tick(listenEvery); ; {
		call := w.listen
		select {
		case call = <-w.calls:
		case <-ticks:
		}
		w.turn.Lock()
		call()
		w.turn.Unlock()
	}
}

func (w *world) listen() {
	if w.size == 0 || w.finalized {
		return
	}
	if by := C.halter(); by >= 0 {
		w.hear(by)
	}
}

// hear receives a halt that a peer is known to have sent.
func (w *world) hear(peer C.int) {
	why := make([]byte, C.next_length(peer, 1))
	C.hear(unsafe.Pointer(&why[0]), C.int(len(why)), peer)
	w.heard[peer] = true
	w.halted(string(why))
}

func (w *world) Rank() int { return int(w.rank) }
func (w *world) Size() int { return int(w.size) }

func (w *world) do(call func() error) error {
	done := make(chan error, 1)
	w.calls <- func() { done <- call() }
	return <-done
}

// communicate waits for the requests that post makes.
func (w *world) communicate(ctx context.Context, post func()) error {
	w.turn.Lock()
	defer w.turn.Unlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	if w.over {
		return errOver
	}
	post()
	err := w.waitForAll(ctx)
	w.over = err != nil
	return err
}

func (w *world) pin(data []byte) unsafe.Pointer {
	w.pins.Pin(&data[0])
	return unsafe.Pointer(&data[0])
}

func (w *world) wait(ctx context.Context, handle C.MPI_Request) error {
	for C.finished(handle) == 0 {
		w.listen()
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (w *world) waitForAll(ctx context.Context) error {
	for ; len(w.pending) > 0; w.pending = w.pending[1:] {
		if err := w.wait(ctx, w.pending[0].handle); err != nil {
			return err
		}
	}
	w.pins.Unpin()
	return nil
}

func (w *world) receive(room []byte, peer int) {
	w.awaited[peer]++
	w.pending = append(w.pending, request{C.transfer(w.pin(room), C.int(len(room)), C.int(peer), 0, 0), peer, w.awaited[peer]})
}

func (w *world) send(data []byte, peer int) {
	w.sent[peer]++
	w.pending = append(w.pending, request{handle: C.transfer(w.pin(data), C.int(len(data)), C.int(peer), 1, 0)})
}

func (w *world) gather(mine, all []byte) {
	w.gathers++
	w.gathered = int64(len(mine))
	w.pending = append(w.pending, request{handle: C.gather(w.pin(mine), w.pin(all), C.int(len(mine)))})
}

func (w *world) Exchange(ctx context.Context, send, recv [][]byte) error {
	return w.communicate(ctx, func() {
		for peer, room := range recv {
			for piece := range slices.Chunk(room, maxMessage) {
				w.receive(piece, peer)
			}
		}
		for peer, data := range send {
			for piece := range slices.Chunk(data, maxMessage) {
				w.send(piece, peer)
			}
		}
	})
}

func (w *world) Gather(ctx context.Context, mine, all []byte) error {
	return w.communicate(ctx, func() {
		if len(mine) > 0 {
			w.gather(mine, all)
		}
	})
}

func (w *world) Halt(why string) {
	words := []byte(why)
	_ = w.do(func() error {
		w.over, w.halting = true, true
		for peer := range w.size {
			if peer != w.rank {
				w.pending = append(w.pending, request{handle: C.transfer(w.pin(words), C.int(len(words)), peer, 1, 1)})
			}
		}
		return nil
	})
}

// A farewell tells a peer what this rank has begun, and so what the peer must match.
type farewell struct {
	status, sent, gathers, gathered int64
	halting                         bool
}

func (w *world) Leave(ctx context.Context, status int) (int, error) {
	out, in := make([]farewell, w.size), make([]farewell, w.size)
	err := w.do(func() error {
		w.over = true
		for peer := range out {
			out[peer] = farewell{int64(status), w.sent[peer], w.gathers, w.gathered, w.halting}
		}
		if err := w.wait(ctx, C.trade(w.pin(bytesOf(out)), w.pin(bytesOf(in)), C.int(unsafe.Sizeof(out[0])))); err != nil {
			return err
		}
		w.match(in)
		if err := w.waitForAll(ctx); err != nil {
			return err
		}
		C.finish()
		w.finalized = true
		return nil
	})
	return int(in[0].status), err
}

// match lets every request of the job complete, as MPI demands before it is finalized.
// Only a receive may be cancelled, so a message that nobody awaits is received, and a
// gather that others have begun is joined. No rank can be two gathers ahead.
func (w *world) match(peers []farewell) {
	for _, r := range w.pending {
		if r.number > peers[r.peer].sent {
			C.cancel(r.handle)
		}
	}
	for peer, f := range peers {
		for w.awaited[peer] < f.sent {
			w.receive(make([]byte, C.next_length(C.int(peer), 0)), peer)
		}
		if f.gathers > w.gathers {
			w.gather(make([]byte, f.gathered), make([]byte, f.gathered*int64(w.size)))
		}
		if f.halting && peer != w.Rank() && !w.heard[peer] {
			w.hear(C.int(peer))
		}
	}
}

func (w *world) Abort(status int) {
	_ = w.do(func() error { C.abort_job(C.int(status)); return nil })
}
