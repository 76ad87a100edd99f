package dimer_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// A program that only solves must link no command line, file format or drawing.
func TestRootLinksOnlySolvers(t *testing.T) {
	const module = "github.com/dimer-go/dimer"
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", module).Output()
	paths := strings.Fields(string(out))
	if err != nil || !slices.Contains(paths, module) {
		t.Fatalf("go list gave %q, %v", out, err)
	}
	banned := []string{"draw", "edgescan", "table", "text"}
	for _, path := range paths {
		rest, internal := strings.CutPrefix(path, module+"/internal/")
		if top, _, _ := strings.Cut(rest, "/"); path != module && (!internal || slices.Contains(banned, top)) {
			t.Errorf("package dimer depends on %s", path)
		}
	}
}
