package blossom

import "unsafe"

// resize returns a slice of n elements that reuses s if it can. It does not
// clear them.
func resize[T any](s []T, n int) []T {
	if cap(s) >= n {
		return s[:n]
	}
	s = make([]T, n)
	if size := n * int(unsafe.Sizeof(s[0])); size >= hugePage {
		preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}

// hugePage is the size of Linux's huge pages on amd64 and arm64.
const hugePage = 2 << 20
