package dimer_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/dimer-go/dimer"

// layers lists the folders from the top down, as docs/architecture.md does. A
// package may import from its own layer and from those below.
var layers = [][]string{
	{"cmd", "bench", "examples", "scripts"},
	{"internal/report"},
	{".", "graphio", "partition", "generate", "gonumgraph"},
	{"internal/read"},
	{"internal/count"},
	{"internal/paper"},
	{"internal/solve"},
	{"internal/check"},
	{"internal/model"},
	{"internal/base"},
}

// skips narrows that rule: these folders import only from themselves and the ones listed.
var skips = map[string][]string{
	"internal/check": {"internal/model"},
	"internal/read":  {"internal/model", "internal/base"},
}

// folder returns the entry of layers that an import path belongs in.
func folder(path string) string {
	if path == module {
		return "."
	}
	parts := strings.Split(strings.TrimPrefix(path, module+"/"), "/")
	if parts[0] == "internal" {
		return parts[0] + "/" + parts[1]
	}
	return parts[0]
}

func layer(path string) int {
	return slices.IndexFunc(layers, func(l []string) bool { return slices.Contains(l, folder(path)) })
}

func goList(t *testing.T, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...).Output()
	if err != nil {
		t.Fatalf("go list %v: %v", args, err)
	}
	return string(out)
}

func TestImportsPointDown(t *testing.T) {
	seen := map[string]bool{}
	for line := range strings.Lines(goList(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")) {
		paths := strings.Fields(line)
		from := paths[0]
		seen[folder(from)] = true
		if folder(from) == "internal/testkit" {
			continue // it has no layer, so only tests can import it
		}
		if layer(from) < 0 {
			t.Errorf("%s is in no layer", from)
		}
		for _, to := range paths[1:] {
			if !strings.HasPrefix(to, module) || folder(to) == folder(from) {
				continue
			}
			if only, narrowed := skips[folder(from)]; layer(to) < layer(from) || narrowed && !slices.Contains(only, folder(to)) {
				t.Errorf("%s imports %s", from, to)
			}
		}
	}
	for _, name := range slices.Concat(layers...) {
		if !seen[name] {
			t.Errorf("no package lies in %s", name)
		}
	}
}

// A program that only solves must link no third-party package, file format or drawing.
func TestRootLinksOnlySolvers(t *testing.T) {
	for path := range strings.FieldsSeq(goList(t, "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", module)) {
		if path != module && layer(path) < layer(module+"/internal/paper") {
			t.Errorf("package dimer depends on %s", path)
		}
	}
}
