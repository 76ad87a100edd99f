//go:build !mpi

package main

import (
	"strings"
	"testing"
)

func TestMPISaysHowToBuild(t *testing.T) {
	var stderr strings.Builder
	args := []string{"count", "--mpi", "g.dimacs"}
	status := (&app{stderr: &stderr}).runOnCluster(t.Context(), args)
	if !wantsMPI(args) || status != exitUsage || !strings.Contains(stderr.String(), "go build -tags mpi") {
		t.Errorf("status %d: %s", status, &stderr)
	}
}
