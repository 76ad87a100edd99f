//go:build !mpi

package cluster

import "errors"

// Join fails, since this binary was built without MPI.
func Join(func(why string)) (Job, error) {
	return nil, errors.New(`this binary was built without MPI; install MPICH (Debian: mpich libmpich-dev pkg-config) and build one with "go build -tags mpi ./cmd/dimer"`)
}
