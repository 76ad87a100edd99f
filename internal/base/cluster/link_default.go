//go:build mpi && !mpich && !openmpi

package cluster

// Each library has a file of its own, since Go's build cache tells files apart, but not
// what they ask of pkg-config.

// #cgo pkg-config: mpi
import "C"
