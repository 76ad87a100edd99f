package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
)

func TestTimeoutWhileInputIsSilent(t *testing.T) {
	silent, end := io.Pipe()
	defer end.Close()
	var stdout, stderr bytes.Buffer
	status := (&app{stdin: silent, stdout: &stdout, stderr: &stderr}).run(t.Context(), []string{"solve", "-", "--json", "--timeout", "10ms"})
	if status != exitUnknown || !strings.Contains(stdout.String(), `"status":"unknown"`) || stderr.String() != "dimer: timed out after 10ms\n" {
		t.Errorf("exit status %d, output %q, message %q", status, &stdout, &stderr)
	}
}

func TestInterruptWhileInputIsSilent(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an interrupt cannot be sent")
	}
	cmd := exec.CommandContext(t.Context(), "dimer", "solve", "-")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdin, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	// This is more than a pipe holds, so the program is reading when it returns.
	_, err = io.WriteString(stdin, "p edge 2 100001\n"+strings.Repeat("e 1 2 3\n", 100_000))
	if err := errors.Join(err, cmd.Process.Signal(os.Interrupt)); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitUnknown || stderr.String() != "dimer: interrupted\n" {
		t.Errorf("got %v, message %q", err, &stderr)
	}
}
