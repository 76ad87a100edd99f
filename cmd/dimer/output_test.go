package main

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writing(text string, outcome error) func(*bufio.Writer) error {
	return func(w *bufio.Writer) error {
		w.WriteString(text)
		return outcome
	}
}

// checkFolder checks that path holds text, and that its folder has so many entries.
func checkFolder(t *testing.T, path, text string, entries int) {
	t.Helper()
	got, err := os.ReadFile(path)
	all, _ := os.ReadDir(filepath.Dir(path))
	if err != nil || string(got) != text || len(all) != entries {
		t.Errorf("read %.20q (error %v) among %v; want %q among %d entries", got, err, all, text, entries)
	}
}

func oldFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out")
	if err := errors.Join(os.WriteFile(path, []byte("old"), 0o600), os.Chmod(path, 0o662)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	path, failure := oldFile(t), errors.New("failure")
	if err := new(app).writeFile(path, writing(strings.Repeat("new", 1<<18), failure)); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	checkFolder(t, path, "old", 1)
}

func TestInterruptedWriteKeepsTheOldFile(t *testing.T) {
	path, a := oldFile(t), new(app)
	err := a.writeFile(path, func(*bufio.Writer) error {
		checkFolder(t, path, "old", 2)
		a.drafts.discard()
		checkFolder(t, path, "old", 1)
		return nil
	})
	if err == nil {
		t.Error("a discarded draft counted as written")
	}
	checkFolder(t, path, "old", 1)
}

func TestWriteKeepsLinksAndPermissions(t *testing.T) {
	path := oldFile(t)
	link, dangling := path+".link", path+".dangling"
	if err := errors.Join(os.Symlink("out", link), os.Symlink("fresh", dangling)); err != nil {
		t.Skip(err)
	}
	a := new(app)
	if err := errors.Join(a.writeFile(link, writing("new", nil)), a.writeFile(dangling, writing("first", nil))); err != nil {
		t.Fatal(err)
	}
	checkFolder(t, path, "new", 4)
	checkFolder(t, filepath.Join(filepath.Dir(path), "fresh"), "first", 4)
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o662 {
		t.Errorf("got %v, %v; want the old permissions", info, err)
	}
}
