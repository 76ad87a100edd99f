package sift

// Cleared returns how many entries of a matrix row, from the first, are NaN or have
// sign × value > own + upper.
func Cleared(values, upper []float64, sign, own float64) int {
	upper = upper[:len(values)]
	done := 0
	if len(kernels) > 1 && len(values) >= Width {
		done = clearedGroups(&values[0], &upper[0], len(values)&^(Width-1), sign, own)
	}
	return done + clearedPlainly(values[done:], upper[done:], sign, own)
}

func clearedPlainly(values, upper []float64, sign, own float64) int {
	for j, x := range values {
		if sign*x <= own+upper[j] {
			return j
		}
	}
	return len(values)
}
