package main

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

const module = "github.com/dimer-go/dimer/"

//go:embed drivers/*.cc drivers/*.py
var drivers embed.FS

// A solver is a command that takes an instance's path as its last argument and
// prints an answer.
type solver struct {
	name    string
	command []string
	threads int
	peer    bool

	// commandFor, if set, gives the whole command, or nil for an instance that the
	// solver does not take.
	commandFor func(instance) []string
	getsPairs  bool // in place of points on one side
}

func (s solver) commandLine(in instance) []string {
	if s.commandFor != nil {
		return s.commandFor(in)
	}
	return slices.Concat(s.command, []string{in.path})
}

func (s solver) takes(in instance) bool { return s.commandLine(in) != nil }

// A peerList gathers the values of a flag that names peers.
type peerList []solver

func (l *peerList) add(value string) error {
	name, command, _ := strings.Cut(value, "=")
	words := strings.Fields(command)
	if name == "" || len(words) == 0 {
		return errors.New("want name=command")
	}
	if _, err := exec.LookPath(words[0]); err != nil {
		return err
	}
	*l = append(*l, solver{name: name, command: words, threads: 1, peer: true})
	return nil
}

// ours returns a command of ours at one thread and, if that differs, at -threads.
func (b *bench) ours(command ...string) []solver {
	var list []solver
	for _, threads := range slices.Compact([]int{1, b.threads}) {
		list = append(list, solver{name: fmt.Sprintf("dimer/%d", threads), command: command, threads: threads})
	}
	return list
}

// dimer is like ours, for the real binary with the given arguments.
func (b *bench) dimer(args ...string) []solver {
	list := b.ours()
	for i, s := range list {
		list[i].command = slices.Concat([]string{b.program("dimer")}, args,
			[]string{"--json", "--timing", "--quiet", "--threads", strconv.Itoa(s.threads)})
	}
	return list
}

func (b *bench) program(name string) string { return filepath.Join(b.scratch, name) }

// buildGo builds commands of this module from the source as it now stands.
func (b *bench) buildGo(ctx context.Context, packages ...string) error {
	args := []string{"build", "-o", b.scratch}
	for _, p := range packages {
		args = append(args, module+p)
	}
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0") // static, as a release is
	return build(cmd)
}

// driver compiles one of the C++ programs in drivers, once, and returns it as a peer.
func (b *bench) driver(ctx context.Context, name string, flags ...string) (solver, error) {
	file := strings.ToLower(name)
	s := solver{name: name, command: []string{b.program(file)}, threads: 1, peer: true}
	if _, err := os.Stat(s.command[0]); err == nil {
		return s, nil
	}
	source, err := drivers.ReadFile("drivers/" + file + ".cc")
	if err != nil {
		return s, err
	}
	b.logf("compiling the %s driver", name)
	args := slices.Concat(flags, []string{"-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-o", s.command[0], "-x", "c++", "-"})
	cmd := exec.CommandContext(ctx, "g++", args...)
	cmd.Stdin = strings.NewReader(string(source))
	return s, build(cmd)
}

func (b *bench) lemon(ctx context.Context) (solver, error) {
	s, err := b.driver(ctx, "LEMON")
	if err != nil {
		err = fmt.Errorf("the LEMON driver needs g++ and LEMON's headers (Debian: liblemon-dev): %w", err)
	}
	return s, err
}

func build(cmd *exec.Cmd) error {
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", cmd, err, output)
	}
	return nil
}
