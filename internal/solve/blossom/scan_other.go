//go:build !amd64 || purego

package blossom

func scan(s *search, x, node *vertex) (wait int64, tight int, inner bool) {
	return s.scanBranchFree(x, node)
}
