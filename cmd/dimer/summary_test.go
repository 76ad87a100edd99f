package main

import (
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/decimal"
)

func TestOnlyAnOptimumIsSaidToBeNearTheTrueOne(t *testing.T) {
	for _, status := range []dimer.Status{dimer.Optimal, dimer.Feasible, dimer.Unknown} {
		var summary strings.Builder
		result := &dimer.Result{Status: status, Tolerance: dimer.Number(decimal.New(1, -9))}
		(&app{stderr: &summary}).summarize(&answer{Result: result, graph: dimer.NewGraph(2)})
		if strings.Contains(summary.String(), "true optimum") != (status == dimer.Optimal) {
			t.Errorf("%s: the summary is %q", status, summary.String())
		}
	}
}
