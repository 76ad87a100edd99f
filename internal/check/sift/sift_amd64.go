//go:build !purego

package sift

//go:noescape
func avx512(b *Batch)

//go:noescape
func avx2(b *Batch)

// clearedGroups is Cleared for a multiple of Width entries. It needs AVX2.
//
//go:noescape
func clearedGroups(values, upper *float64, n int, sign, own float64) int

func cpuid(leaf uint32) (eax, ebx, ecx uint32)

// savedState returns XCR0, which says what registers the system keeps for a thread.
func savedState() uint32

func vectorKernels() (list []Kernel) {
	const (
		fma, osxsave, avx          = 1 << 12, 1 << 27, 1 << 28 // in ECX of leaf 1
		avx2Bit, avx512F, avx512DQ = 1 << 5, 1 << 16, 1 << 17  // in EBX of leaf 7
		ymmRegisters, zmmRegisters = 0x06, 0xe6                // in XCR0
	)
	all := func(word, bits uint32) bool { return word&bits == bits }
	leaves, _, _ := cpuid(0)
	if _, _, basic := cpuid(1); leaves < 7 || !all(basic, fma|osxsave|avx) {
		return nil
	}
	_, extended, _ := cpuid(7)
	if all(extended, avx512F|avx512DQ) && all(savedState(), zmmRegisters) {
		list = append(list, Kernel{"avx512", 32, func(b *Batch) { avx512(checked(b)) }})
	}
	if all(extended, avx2Bit) && all(savedState(), ymmRegisters) {
		list = append(list, Kernel{"avx2", 16, func(b *Batch) { avx2(checked(b)) }})
	}
	return list
}

// checked makes the tests of bounds that the assembly leaves out.
func checked(b *Batch) *Batch {
	panels := len(b.Doubts)
	if panels < 1 || b.Dim < 1 || len(b.Row) < b.Dim*Width+Rows || len(b.RowRelief) < Rows ||
		len(b.Columns) < panels*(b.Dim+1)*Width || len(b.ColumnRelief) < panels*Width {
		panic("sift: a malformed batch")
	}
	return b
}
