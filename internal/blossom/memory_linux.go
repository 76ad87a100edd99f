package blossom

import (
	"os"
	"syscall"
)

var noHuge = os.Getenv("NOHUGE") != ""

// preferHugePages spares a large array most of its page faults and TLB misses.
// It is only advice, so a refusal changes nothing.
func preferHugePages(memory []byte) {
	if !noHuge {
		_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE)
	}
}
