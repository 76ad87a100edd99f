//go:build !purego

package blossom

import "unsafe"

// scan is scanBranchFree in under half the instructions: the compiler runs out of registers.
//
//go:noescape
func scan(s *search, x, node *vertex) (wait int64, tight int, inner bool)

// This compiles only while a vertex has the size that scan assumes.
var _ [64]byte = [unsafe.Sizeof(vertex{})]byte{}
