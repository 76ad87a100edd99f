//go:build !amd64 || purego

package sift

func vectorKernels() []Kernel { return nil }
