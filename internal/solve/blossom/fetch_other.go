//go:build !amd64 || purego

package blossom

func prefetchVertex(*vertex) {}

func prefetchArcs([]arc) {}

func prefetchEnds(*vertex, []arc) {}

func prefetchPlaces([]arc, []int32, []int32) {}
