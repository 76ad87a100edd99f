// Package testkit holds what the tests of several packages need: reference
// data, small random graphs and exhaustive search.
package testkit

import (
	"os"
	"path/filepath"
	"testing"
)

// Shared returns the path of a file in the folder of reference data, "shared",
// that stands beside the checkout. Without that folder it skips the test, or
// fails it when CI=true.
func Shared(t testing.TB, rel string) string {
	t.Helper()
	dir := filepath.Join(filepath.Dir(Root(t)), "shared")
	if _, err := os.Stat(filepath.Join(dir, "data", "answers.tsv")); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatalf("the reference data is missing: %v", err)
		}
		t.Skip("no reference data in ../shared")
	}
	return filepath.Join(dir, filepath.FromSlash(rel))
}

// Root returns the top folder of the checkout.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; filepath.Dir(dir) != dir; dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the working directory")
	return ""
}

// Long reports whether DIMER_LONG=1 asks for the full test campaigns.
func Long() bool { return os.Getenv("DIMER_LONG") == "1" }

// Trials returns long in a full campaign, and otherwise quick.
func Trials(quick, long int) int {
	if Long() {
		return long
	}
	return quick
}
