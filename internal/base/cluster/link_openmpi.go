//go:build mpi && openmpi

package cluster

// #cgo pkg-config: ompi
import "C"
