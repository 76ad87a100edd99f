//go:build !amd64 || purego

package hafnian

// available lists the kernels that this processor runs, fastest first.
func available() []kernels { return []kernels{portable()} }
