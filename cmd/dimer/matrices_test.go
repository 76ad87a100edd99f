package main

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// These scripts read files that are not text, from the folder $CASES.
func TestMatrixScripts(t *testing.T) {
	cases, err := filepath.Abs("../../testdata/cases/matrices")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Dir: "testdata/matrices", Setup: func(env *testscript.Env) error {
		env.Setenv("CASES", cases)
		return nil
	}})
}
