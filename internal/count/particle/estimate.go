package particle

import (
	"math"
	"slices"
)

// Batches is the number of independent sweeps behind an estimate. With this many,
// their spread is known well enough that two standard errors cover about 94%.
const Batches = 32

// An Estimate is the mean of independent batches.
type Estimate struct {
	LogZ     float64 // -Inf if every particle died
	StdError float64 // of LogZ
	// Degenerate says that a few batches carry most of the mean. The rare large
	// ones that decide Z have then probably not been seen: LogZ tends to be low,
	// and StdError means nothing.
	Degenerate bool
}

// Combine averages batches, in the order given.
func Combine(batches []Batch) Estimate {
	logs := make([]float64, len(batches))
	for i, b := range batches {
		logs[i] = b.LogZ
	}
	top, n := slices.Max(logs), float64(len(logs))
	if math.IsInf(top, -1) {
		return Estimate{LogZ: top, Degenerate: true}
	}
	var mean, variance float64
	for _, x := range logs {
		mean += math.Exp(x-top) / n
	}
	for _, x := range logs {
		d := math.Exp(x-top)/mean - 1
		variance += d * d / (n - 1)
	}
	// A relative variance of 1 halves the effective number of batches.
	return Estimate{LogZ: top + math.Log(mean), StdError: math.Sqrt(variance / n), Degenerate: variance > 1}
}
