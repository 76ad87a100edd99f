// Package vec holds the solvers' loops over rows of floats. Each is plain Go here,
// and has a twin in assembly that takes the whole groups of a row where the processor
// allows. The two give the same bits, so no result depends on the processor.
//
// NaN stands for an absent entry: it is never the least, and never below a bar.
package vec

import "math"

// Lanes is the size of a group.
const Lanes = 16

// A level is a set of instructions.
type level int

const (
	portable level = iota
	avx2
	avx512
)

// best is what this processor runs. Only tests change it.
var best = detect()

// grouped returns how many of n entries the assembly takes.
func grouped(n int) int {
	if best == portable {
		return 0
	}
	return n &^ (Lanes - 1)
}

// Add sets each sum to sign × cost + max(price, floor). It returns the least sum of each
// lane, which is the entries whose indices are equal modulo Lanes.
func Add(sums, costs []float64, sign float64, prices []float64, floor float64) (least [Lanes]float64) {
	sums, prices = sums[:len(costs)], prices[:len(costs)]
	for i := range least {
		least[i] = math.Inf(1)
	}
	done := grouped(len(costs))
	if done > 0 {
		addAVX2(&sums[0], &costs[0], &prices[0], done, sign, floor, &least)
	}
	for i := done; i < len(costs); i++ {
		price := prices[i]
		if price < floor {
			price = floor
		}
		sums[i] = sign*costs[i] + price // the sign is ±1, so fusing changes nothing
		if sums[i] < least[i%Lanes] {
			least[i%Lanes] = sums[i]
		}
	}
	return least
}

// Below returns the indices of the values that are less than bar, in the memory of
// found, which must have room for all.
func Below(found []int32, values []float64, bar float64) []int32 {
	found = found[:len(values)]
	count, done := 0, grouped(len(values))
	if done > 0 {
		count = belowAVX2(&found[0], &values[0], done, bar)
	}
	for i := done; i < len(values); i++ {
		if values[i] < bar {
			found[count] = int32(i)
			count++
		}
	}
	return found[:count]
}

// Round sets each entry of out to the whole number nearest to value × scale, held
// within ±limit.
func Round(out, values []float64, scale, limit float64) {
	out = out[:len(values)]
	done := grouped(len(values))
	if done > 0 {
		roundAVX2(&out[0], &values[0], done, scale, limit)
	}
	for i := done; i < len(values); i++ {
		out[i] = max(-limit, min(limit, math.RoundToEven(values[i]*scale)))
	}
}

// AreMultiples reports whether each value is the float nearest to a whole number ÷ scale.
func AreMultiples(values []float64, scale float64) bool {
	done := grouped(len(values))
	if done > 0 && !multiplesAVX2(&values[0], done, scale) {
		return false
	}
	for _, x := range values[done:] {
		if math.RoundToEven(x*scale)/scale != x && !math.IsNaN(x) {
			return false
		}
	}
	return true
}

// An Extent sums up the values that are not NaN.
type Extent struct {
	Low, High float64
	Finest    float64 // the least size but 0
	Absent    bool    // some value is NaN
}

// ExtentOf returns the extent of values. Without any, its bounds are infinite.
func ExtentOf(values []float64) Extent {
	e := Extent{Low: math.Inf(1), High: math.Inf(-1), Finest: math.Inf(1)}
	done := grouped(len(values))
	if done > 0 {
		var parts [3][4]float64
		e.Absent = extentAVX2(&values[0], done, &parts)
		for i := range 4 {
			e.Low, e.High, e.Finest = min(e.Low, parts[0][i]), max(e.High, parts[1][i]), min(e.Finest, parts[2][i])
		}
	}
	for _, x := range values[done:] {
		if math.IsNaN(x) {
			e.Absent = true
			continue
		}
		e.Low, e.High = min(e.Low, x), max(e.High, x)
		if x != 0 {
			e.Finest = min(e.Finest, math.Abs(x))
		}
	}
	return e
}
