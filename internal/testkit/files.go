// Package testkit holds what the tests of several packages need: reference
// data, small random graphs and exhaustive search.
package testkit

import (
	"os"
	"path/filepath"
	"testing"
)

// Case returns the path of one of the project's own small inputs.
func Case(t testing.TB, rel string) string {
	t.Helper()
	return filepath.Join(Root(t), "testdata", "cases", filepath.FromSlash(rel))
}

// Public returns the path of a public file, in the folder that DIMER_DATA names.
// Without that variable it skips the test.
func Public(t testing.TB, rel string) string {
	t.Helper()
	dir := os.Getenv("DIMER_DATA")
	if dir == "" {
		t.Skip("DIMER_DATA names no folder of public data")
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
