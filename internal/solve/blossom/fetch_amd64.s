//go:build !purego

#include "textflag.h"
#include "go_asm.h"

TEXT ·prefetchVertex(SB), NOSPLIT, $0-8
	MOVQ       x+0(FP), AX
	PREFETCHT0 (AX)
	RET

TEXT ·prefetchArcs(SB), NOSPLIT, $0-24
	MOVQ       arcs_base+0(FP), SI
	MOVQ       arcs_len+8(FP), CX
	PREFETCHT0 (SI)
	PREFETCHT0 -1(SI)(CX*8)
	RET

TEXT ·prefetchEnds(SB), NOSPLIT, $0-32
	MOVQ first+0(FP), DI
	MOVQ arcs_base+8(FP), SI
	MOVQ arcs_len+16(FP), CX
	JMP  test

next:
	MOVL       arc_to(SI)(CX*8), AX
	SHLQ       $6, AX // a vertex takes 2^6 bytes
	PREFETCHT0 (DI)(AX*1)

test:
	DECQ CX
	JGE  next
	RET

TEXT ·prefetchPlaces(SB), NOSPLIT, $0-72
	MOVQ arcs_base+0(FP), DI
	MOVQ cursors_base+24(FP), BX
	MOVQ vertices_base+48(FP), SI
	MOVQ vertices_len+56(FP), CX
	JMP  test

next:
	MOVL       (SI)(CX*4), AX
	MOVL       (BX)(AX*4), AX
	PREFETCHT0 (DI)(AX*8)

test:
	DECQ CX
	JGE  next
	RET
