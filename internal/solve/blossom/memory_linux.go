package blossom

import "syscall"

// preferHugePages spares a large array most of its page faults and TLB misses.
// It is only advice, so a refusal changes nothing.
func preferHugePages(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
