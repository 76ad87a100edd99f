//go:build mpi && mpich

package cluster

// #cgo pkg-config: mpich
import "C"
