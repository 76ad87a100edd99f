// Command dimer finds, proves, counts and samples perfect matchings.
// Run "dimer help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// grace is how long a command may take to wind down once it is told to stop.
const grace = 600 * time.Millisecond

var errInterrupted = errors.New("interrupted")

func main() {
	a := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	go func() {
		<-signals
		cancel(errInterrupted)
	}()
	if len(os.Args) == 3 && os.Args[1] == workerCommand {
		os.Exit(a.runWorker(ctx, os.Args[2]))
	}
	if wantsMPI(os.Args[1:]) {
		os.Exit(a.runOnCluster(ctx, os.Args[1:]))
	}
	os.Exit(a.run(ctx, os.Args[1:]))
}

// run carries out a command line and returns the exit status. It returns soon
// after ctx ends or the time is up, even if the command is blocked in a read.
func (a *app) run(ctx context.Context, args []string) int {
	ctx, a.cancel = context.WithCancelCause(ctx)
	defer a.cancel(nil)
	root := newRootCommand(a)
	root.SetArgs(args)
	done := make(chan error, 1)
	go func() { done <- root.ExecuteContext(ctx) }()

	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(grace):
			err = ctx.Err()
		}
	}
	a.drafts.discard()
	if errors.Is(err, context.Canceled) && ctx.Err() != nil {
		err = withStatus(exitUnknown, context.Cause(ctx))
	}
	if err == nil && a.strict && a.warned.Load() {
		err = errors.New("--strict allows no warning")
	}
	if line := a.standby.Swap(nil); line != nil && exitStatus(err) == exitUnknown {
		fmt.Fprintln(a.stdout, *line)
	}
	return a.report(err)
}

// expire ends the run, since its time is up.
func (a *app) expire() {
	a.expired.Store(true)
	a.cancel(a.timeoutError())
}

func (a *app) timeoutError() error { return fmt.Errorf("timed out after %v", a.timeout) }
