package draw

import (
	"math"
	"slices"
)

// Globe flattens longitudes and latitudes, in degrees. The map has north up, is
// true to scale at its middle latitude, and is cut open where it is emptiest, so
// that neighbours across the date line stay together.
func Globe(lonLat []Point) []Point {
	if len(lonLat) == 0 {
		return nil
	}
	east := func(degrees float64) float64 { return degrees - 360*math.Floor(degrees/360) }
	lons := make([]float64, len(lonLat))
	for v, p := range lonLat {
		lons[v] = east(p[0] + 180)
	}
	slices.Sort(lons)
	// The date line is the familiar cut, so a gap there counts double.
	west, widest := lons[0], 2*(lons[0]+360-lons[len(lons)-1])
	for i := 1; i < len(lons); i++ {
		if gap := lons[i] - lons[i-1]; gap > min(widest, 180) {
			west, widest = lons[i], gap
		}
	}
	low, high := bounds(lonLat)
	shrink := max(math.Cos((low[1]+high[1])/2*math.Pi/180), 0.01)
	at := make([]Point, len(lonLat))
	for v, p := range lonLat {
		at[v] = Point{shrink * east(east(p[0]+180)-west), p[1]}
	}
	return at
}

// Columns puts the vertices below left in one column and the others beside them,
// each in order from the top.
func Columns(n, left int) []Point {
	at := make([]Point, n)
	width := max(1.5, 0.8*float64(max(left, n-left)))
	for v := range at {
		if v < left {
			at[v] = Point{0, float64(left)/2 - float64(v)}
		} else {
			at[v] = Point{width, float64(n-left)/2 - float64(v-left)}
		}
	}
	return at
}
