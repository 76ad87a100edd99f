// Launch runs a command with its standard output sent to a file, and prints the
// command's seconds, peak bytes and exit status:
//
//	launch OUTPUT COMMAND [ARGUMENT...]
//
// It is a program of its own because a child's peak memory starts from that of its
// parent, and the benchmark grows large when it makes instances.
package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

func main() {
	if len(os.Args) < 3 {
		fmt.Fprintln(os.Stderr, "usage: launch OUTPUT COMMAND [ARGUMENT...]")
		os.Exit(2)
	}
	if err := launch(os.Args[1], os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func launch(output string, command []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	out, err := os.Create(output)
	if err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = out, os.Stderr
	start := time.Now()
	err = cmd.Run()
	if cmd.ProcessState == nil {
		return err
	}
	fmt.Println(time.Since(start).Seconds(), peakBytes(cmd.ProcessState), cmd.ProcessState.ExitCode())
	return out.Close()
}
