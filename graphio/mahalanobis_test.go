package graphio

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/dimer-go/dimer"
)

// The total is that of the best of all 135,135 pairings, at gonum's distances.
func TestMahalanobisPairsAreTheClosest(t *testing.T) {
	const path = "../examples/participants.csv"
	text, _ := os.ReadFile(path)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) != 15 {
		t.Fatal(rows, err)
	}
	x := mat.NewDense(14, 3, nil)
	var everyone []int
	for i, row := range rows[1:] {
		everyone = append(everyone, i)
		for j, cell := range row[1:] {
			value, _ := strconv.ParseFloat(cell, 64)
			x.Set(i, j, value)
		}
	}
	var covariance mat.SymDense
	var factor mat.Cholesky
	stat.CovarianceMatrix(&covariance, x, nil)
	factor.Factorize(&covariance)
	distance := mat.NewDense(14, 14, nil)
	distance.Apply(func(i, j int, _ float64) float64 { return stat.Mahalanobis(x.RowView(i), x.RowView(j), &factor) }, distance)

	file, err := ReadFile(t.Context(), path, Options{Metric: "mahalanobis"})
	if err != nil {
		t.Fatal(err)
	}
	result, err := dimer.Solve(t.Context(), file.Graph, dimer.Options{})
	if want := cheapest(distance, everyone); err != nil || math.Abs(result.Cost.Float64()-want) > 1e-9 {
		t.Errorf("got %+v, %v; want the total %v", result, err, want)
	}
}

func cheapest(distance *mat.Dense, left []int) float64 {
	if len(left) == 0 {
		return 0
	}
	best := math.Inf(1)
	for i := 1; i < len(left); i++ {
		best = min(best, distance.At(left[0], left[i])+cheapest(distance, slices.Concat(left[1:i], left[i+1:])))
	}
	return best
}
