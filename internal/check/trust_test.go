package check

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/internal/testkit"
)

func goTool(t *testing.T, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput()
	if err != nil {
		t.Fatalf("go %v: %v\n%s", args, err, out)
	}
	return string(out)
}

func readFile(t *testing.T, rel string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testkit.Root(t), rel))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// overlay returns the flag that makes the go tool see other text in some files.
func overlay(t *testing.T, texts map[string]string) string {
	t.Helper()
	write := func(text []byte) string {
		path := filepath.Join(t.TempDir(), "text")
		if err := os.WriteFile(path, text, 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	replace := map[string]string{}
	for rel, text := range texts {
		replace[filepath.Join(testkit.Root(t), rel)] = write([]byte(text))
	}
	text, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	if err != nil {
		t.Fatal(err)
	}
	return "-overlay=" + write(text)
}

// borrowed returns the functions of the module's other packages that a package uses.
func borrowed(t *testing.T, dir string) map[string]bool {
	t.Helper()
	files, exports := token.NewFileSet(), map[string]string{}
	for line := range strings.Lines(goTool(t, "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", dir)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
	}
	var syntax []*ast.File
	for name := range strings.FieldsSeq(goTool(t, "list", "-f", `{{join .GoFiles " "}}`, dir)) {
		file, err := parser.ParseFile(files, filepath.Join(dir, name), nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		syntax = append(syntax, file)
	}
	config := types.Config{Importer: importer.ForCompiler(files, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })}
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}}
	if _, err := config.Check(dir, files, syntax, info); err != nil {
		t.Fatal(err)
	}
	names := map[string]bool{}
	for _, object := range info.Uses {
		if f, ok := object.(*types.Func); ok && f.Pkg() != nil && strings.Contains(f.Pkg().Path(), "/internal/model/") {
			names[f.Pkg().Name()+"."+f.Name()] = true
		}
	}
	return names
}

func TestTrustsOnlyWhatTheManualLists(t *testing.T) {
	used, listed := borrowed(t, "."), map[string]bool{}
	maps.Copy(used, borrowed(t, "./certificate"))
	_, section, _ := strings.Cut(readFile(t, "docs/certificates.md"), "## What the checker trusts")
	section, _, _ = strings.Cut(section, "\n## ")
	for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)` \\|(.*?)\\|").FindAllStringSubmatch(section, -1) {
		for _, name := range regexp.MustCompile(`\w+`).FindAllString(row[2], -1) {
			listed[row[1]+"."+name] = true
		}
	}
	if len(used) == 0 || !maps.Equal(used, listed) {
		t.Errorf("the checker calls\n%v\nand docs/certificates.md lists\n%v", slices.Sorted(maps.Keys(used)), slices.Sorted(maps.Keys(listed)))
	}
}

const solverBounds = "internal/model/metric/bounds.go"

// So not even a cost reaches them.
func TestBuildsWithoutTheSolversBounds(t *testing.T) {
	for _, name := range []string{"Extend", "AtLeast", "AtMost"} {
		if !strings.Contains(readFile(t, solverBounds), ") "+name+"(") {
			t.Errorf("%s has left %s", name, solverBounds)
		}
	}
	goTool(t, "build", overlay(t, map[string]string{solverBounds: "package metric"}), "./...")
}

// mutations are faults, each of which is on while the variable MUTANT has its name.
var mutations = []struct{ file, name, from, to string }{
	{solverBounds, "AtLeast", "AtLeast(norm float64) int64 {", "$0 if $on { norm *= 4 };"},
	{solverBounds, "AtMost", "AtMost(norm float64) int64 {", "$0 if $on { norm /= 4 };"},
	{solverBounds, "Extend", "Extend(norm, gap float64) float64 {", "$0 if $on { gap *= 2 };"},
	{"internal/check/bounds.go", "ruler", "add(sum, gap float64) float64 {", "$0 if $on { gap *= 2 };"},
	{"internal/check/sieve.go", "sieve", "y := dual(vertices[i])", "$0; if $on { y -= math.Abs(y) / 2 }"},
	{"internal/check/points.go", "blind", "if err == nil && in.Edges() > 0 {", "if $on {} else $0"},
}

func buildMutant(t *testing.T) string {
	t.Helper()
	texts := map[string]string{}
	for _, m := range mutations {
		if texts[m.file] == "" {
			texts[m.file] = readFile(t, m.file)
		}
		if strings.Count(texts[m.file], m.from) != 1 {
			t.Fatalf("%s must have %q once", m.file, m.from)
		}
		to := strings.NewReplacer("$0", m.from, "$on", fmt.Sprintf("mutant[%q]", m.name)).Replace(m.to)
		texts[m.file] = strings.Replace(texts[m.file], m.from, to, 1)
	}
	for _, dir := range []string{"internal/check", "internal/model/metric"} {
		texts[dir+"/mutant.go"] = "package " + filepath.Base(dir) + `; import ("os"; "strings"); var mutant = map[string]bool{}
			func init() { for _, name := range strings.Fields(os.Getenv("MUTANT")) { mutant[name] = true } }`
	}
	program := filepath.Join(t.TempDir(), "mutant.exe")
	goTool(t, "build", overlay(t, texts), "-o", program, "./testdata/mutant")
	return program
}

func TestBrokenBoundsAreCaught(t *testing.T) {
	program := buildMutant(t)
	for _, c := range []struct {
		faults         string
		wrong, refused bool
	}{
		{"", false, false},
		{"AtLeast", false, true},
		{"AtMost", false, true},
		{"Extend", false, true},
		{"ruler", false, true},
		{"Extend ruler", false, true},
		{"sieve", false, true},
		{"Extend sieve", false, true},
		// A checker that looks at no pair lets wrong answers pass: the test can see them.
		{"Extend blind", true, false},
	} {
		run := exec.CommandContext(t.Context(), program)
		run.Env = append(os.Environ(), "MUTANT="+c.faults)
		out, err := run.CombinedOutput()
		var right, wrong, refused int
		if _, scanErr := fmt.Sscan(string(out), &right, &wrong, &refused); err != nil || scanErr != nil {
			t.Fatalf("%q: %v: %s", c.faults, err, out)
		}
		t.Logf("%q: %d right, %d wrong, %d refused", c.faults, right, wrong, refused)
		if (wrong > 0) != c.wrong || (refused > 0) != c.refused {
			t.Errorf("%q: want wrong answers %t, refusals %t", c.faults, c.wrong, c.refused)
		}
	}
}
