package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strconv"
	"sync"
	"time"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/cmd/dimer/internal/wire"
)

// workerCommand is the hidden command that the Python package runs, with its own
// process id as the argument.
const workerCommand = "python-worker"

// The codes of requests. The first can do anything. The others skip the flags and the
// text, which take ten times as long as a small problem, and so are for the plainest
// calls only. Where one of them fails, Python asks again by the first to learn why.
const (
	requestCommand = iota
	requestSolve
	requestEvaluate
	requestLoad
	requestEdit
)

// parentPoll is how soon a busy worker notices that Python was killed.
const parentPoll = 200 * time.Millisecond

var errMalformed = errors.New("the request is malformed")

// A worker answers the requests of one Python process, one at a time.
type worker struct {
	commanding sync.Mutex // held while a command runs, which may have drafts to discard
	solvers    map[int64]*editedSolver
	// reused has a solver for each kind of question, whose memory serves small graphs.
	reused map[question]*dimer.Solver
}

// runWorker serves until its input ends, its parent dies or ctx ends, and returns the
// exit status.
func (a *app) runWorker(ctx context.Context, parent string) int {
	pid, err := strconv.Atoi(parent)
	if err != nil {
		return a.report(fmt.Errorf("%s is for the Python package alone", workerCommand))
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		awaitParent(pid)
		cancel()
	}()
	w, done := new(worker), make(chan error, 1)
	go func() { done <- w.serve(ctx, wire.NewConn(a.stdin, a.stdout)) }()
	select {
	case err = <-done:
	case <-ctx.Done():
		w.commanding.Lock()
	}
	return a.report(err)
}

// awaitParent returns once the parent has died. Its end of the pipe does not tell: a
// busy worker is not reading, and a child of the parent may hold that end too.
func awaitParent(pid int) {
	if runtime.GOOS == "windows" {
		if parent, err := os.FindProcess(pid); err == nil {
			_, _ = parent.Wait() // However it ended, it has.
		}
		return
	}
	for os.Getppid() == pid {
		time.Sleep(parentPoll)
	}
}

// serve does the work on the goroutine that reads, since waking another takes longer
// than a small problem.
func (w *worker) serve(ctx context.Context, conn *wire.Conn) error {
	w.solvers, w.reused = map[int64]*editedSolver{}, map[question]*dimer.Solver{}
	for {
		request, err := conn.Receive()
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		} else if err != nil {
			return err
		}
		reply, err := w.answer(ctx, request)
		if err != nil {
			reply = wire.Message{Code: int64(exitStatus(err)), Parts: [][]byte{[]byte(err.Error())}}
		}
		if ctx.Err() != nil {
			return nil //nolint:nilerr // Nobody waits for the reply.
		}
		if err := conn.Send(reply); err != nil {
			return err
		}
	}
}

func (w *worker) answer(ctx context.Context, request wire.Message) (wire.Message, error) {
	switch request.Code {
	case requestCommand:
		w.commanding.Lock()
		defer w.commanding.Unlock()
		return runInMemory(ctx, request.Parts)
	case requestSolve:
		return w.solve(ctx, request.Parts)
	case requestEvaluate:
		return evaluateArray(ctx, request.Parts)
	case requestLoad:
		return w.load(request.Parts)
	case requestEdit:
		return w.edit(ctx, request.Parts)
	}
	return wire.Message{}, errMalformed
}
