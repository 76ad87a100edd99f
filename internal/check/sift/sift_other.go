//go:build !amd64 || purego

package sift

func vectorKernels() []Kernel { return nil }

func clearedGroups(_, _ *float64, _ int, _, _ float64) int { return 0 }
