package main

import (
	"io"
	"os"
	"strings"
	"testing"
)

func TestBadFlags(t *testing.T) {
	for _, args := range []string{"-suite solve,nothing", "-family (", "-runs 0", "-scale 0", "-scale NaN", "-python ./absent", "-peer nameless", "-peer a=./absent", "solve"} {
		if _, err := newBench(strings.Fields(args), io.Discard, io.Discard); err == nil {
			t.Errorf("%q was accepted", args)
		}
	}
}

func TestFilters(t *testing.T) {
	b, out := testBench(t, "-suite", "solve,read", "-family", "chain3|huge", "-prepare")
	if err := b.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	paths := strings.Split(strings.TrimSpace(out.String()), "\n")
	if len(paths) != 2 || !strings.HasSuffix(paths[0], "chain3-100.dimacs") {
		t.Fatalf("prepared %q", paths)
	}
	if text, err := os.ReadFile(paths[1]); err != nil || len(text) != 30 {
		t.Errorf("the 30-byte file holds %q; error %v", text, err)
	}

	b, _ = testBench(t, "-family", "nothing")
	if b.run(t.Context()) == nil {
		t.Error("a filter that matches nothing was accepted")
	}
}
