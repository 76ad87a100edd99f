//go:build !purego

package hafnian

import "golang.org/x/sys/cpu"

// available lists the kernels that this processor runs, fastest first.
func available() []kernels {
	var all []kernels
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		all = append(all, kernels{
			"avx512", whole(convolveAVX512), whole(reflectAVX512), whole(dotAVX512),
			whole(glynnAVX512), whole(glynnComplexAVX512),
		})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		all = append(all, kernels{
			"avx2", halves(convolveAVX2), halves(reflectAVX2), halves(dotAVX2),
			halves(glynnAVX2), halves(glynnComplexAVX2),
		})
	}
	return append(all, portable())
}

// whole adapts a kernel whose registers hold all the lanes.
func whole[Job polyJob | glynnJob](kernel func(*float64, *Job)) func([]vec, *Job) {
	return func(mem []vec, j *Job) { kernel(&mem[0][0], j) }
}

// halves adapts a kernel whose registers hold half of the lanes.
func halves[Job polyJob | glynnJob](kernel func(*float64, *Job)) func([]vec, *Job) {
	return func(mem []vec, j *Job) {
		kernel(&mem[0][0], j)
		kernel(&mem[0][lanes/2], j)
	}
}

//go:noescape
func convolveAVX512(mem *float64, j *polyJob)

//go:noescape
func reflectAVX512(mem *float64, j *polyJob)

//go:noescape
func dotAVX512(mem *float64, j *polyJob)

//go:noescape
func glynnAVX512(mem *float64, j *glynnJob)

//go:noescape
func glynnComplexAVX512(mem *float64, j *glynnJob)

//go:noescape
func convolveAVX2(mem *float64, j *polyJob)

//go:noescape
func reflectAVX2(mem *float64, j *polyJob)

//go:noescape
func dotAVX2(mem *float64, j *polyJob)

//go:noescape
func glynnAVX2(mem *float64, j *glynnJob)

//go:noescape
func glynnComplexAVX2(mem *float64, j *glynnJob)
