package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/internal/testkit"
)

// blocks returns the fenced blocks of one language in a page.
func blocks(t *testing.T, page, language string) (list []string) {
	t.Helper()
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	fence := regexp.MustCompile("(?ms)^```" + language + "\n(.*?)^```")
	for _, match := range fence.FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r\n", "\n"), -1) {
		list = append(list, match[1])
	}
	return list
}

// TestManualCommands runs the commands in every console block of the README and
// the manual, beside a copy of the examples, and compares all that they print.
func TestManualCommands(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	root := testkit.Root(t)
	readme := filepath.Join(root, "README.md")
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if err != nil || len(blocks(t, readme, "console")) == 0 {
		t.Fatalf("found no command to run: %v", err)
	}
	for _, page := range append(pages, readme) {
		dir := t.TempDir()
		if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(root, "examples"))); err != nil {
			t.Fatal(err)
		}
		transcript := "\n" + strings.Join(blocks(t, page, "console"), "")
		for _, step := range strings.Split(transcript, "\n$ ")[1:] {
			command, want, _ := strings.Cut(step, "\n")
			cmd := exec.CommandContext(t.Context(), "sh", "-c", strings.Replace(command, "go run ./cmd/dimer", "dimer", 1))
			cmd.Dir = dir
			if got, err := cmd.CombinedOutput(); err != nil || strings.TrimSpace(string(got)) != strings.TrimSpace(want) {
				t.Errorf("%s: %s: %v\ngot:\n%s\nwant:\n%s", filepath.Base(page), command, err, got, want)
			}
		}
	}
}

// The README's program ends with a comment that gives its output.
func TestReadmeProgram(t *testing.T) {
	root, file := testkit.Root(t), filepath.Join(t.TempDir(), "main.go")
	program := blocks(t, filepath.Join(root, "README.md"), "go")[0]
	if err := os.WriteFile(file, []byte(program), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "go", "run", file)
	cmd.Dir = root
	if got, err := cmd.CombinedOutput(); err != nil || len(got) == 0 || !strings.Contains(program, "// "+string(got)) {
		t.Errorf("it printed %q: %v", got, err)
	}
}
