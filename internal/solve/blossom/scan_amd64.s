//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// ARC does the rest of what scanBranchFree does for arc R9, whose cost is in BX.
// A vertex takes 2^6 bytes.
#define ARC \
	MOVL    arc_to(SI)(R9*8), AX;      \
	SHLQ    $6, AX;                    \
	MOVL    vertex_head(DI)(AX*1), DX; \
	ADDQ    BX, BX;                    \
	SUBQ    R10, BX;                   \
	SUBQ    vertex_offset(DI)(AX*1), BX; \
	MOVL    DX, AX;                    \
	SHLQ    $6, AX;                    \
	XORL    head-24(SP), DX;           \
	ORL     DX, R13;                   \
	SUBQ    vertex_dual(DI)(AX*1), BX; \
	MOVBQSX vertex_sign(DI)(AX*1), CX; \
	MOVQ    now-8(SP), AX;             \
	IMULQ   CX, AX;                    \
	SUBQ    AX, BX;                    \
	ADDQ    rate-16(SP), CX;           \
	SARQ    CX, BX;                    \
	DECQ    DX;                        \
	ORQ     CX, DX;                    \
	SARQ    $63, DX;                   \
	ORQ     DX, BX;                    \
	MOVQ    BX, (R8)(R9*8);            \
	INCQ    R9;                        \
	SUBQ    $1, BX;                    \
	CMOVQCS R9, R12;                   \
	CMPQ    BX, R11;                   \
	CMOVQCS BX, R11

TEXT ·scan(SB), NOSPLIT, $32-41
	MOVQ    s+0(FP), BX
	MOVQ    x+8(FP), AX
	MOVQ    node+16(FP), DX
	MOVBQSX vertex_sign(DX), R10
	LEAQ    -1(R10), CX
	MOVQ    CX, rate-16(SP)                       // less 1, which is the shift
	MOVQ    search_now(BX), CX
	MOVQ    CX, now-8(SP)
	IMULQ   CX, R10
	ADDQ    vertex_dual(DX), R10
	ADDQ    vertex_offset(AX), R10                // the dual of x
	MOVL    vertex_head(AX), CX
	MOVL    CX, head-24(SP)
	MOVL    vertex_first(AX), AX
	MOVQ    (search_state+state_vertices)(BX), DI
	MOVQ    (search_state+state_arcs)(BX), SI
	LEAQ    (SI)(AX*8), SI
	MOVQ    search_delays(BX), R8
	MOVQ    (search_delays+8)(BX), CX
	MOVQ    CX, count-32(SP)
	XORL    R9, R9
	MOVQ    $0x7ffffffffffffffe, R11              // the least delay, less 1
	XORL    R12, R12                              // the arcs up to the last tight one
	XORL    R13, R13                              // not 0 once an arc leaves the node
	TESTQ   CX, CX
	JEQ     done
	CMPQ    (search_state+state_wide+8)(BX), $0
	JNE     wide

narrow:
	MOVLQSX arc_narrow(SI)(R9*8), BX
	ARC
	CMPQ    R9, count-32(SP)
	JLT     narrow

done:
	INCQ  R11
	MOVQ  R11, wait+24(FP)
	MOVQ  R12, tight+32(FP)
	TESTL R13, R13
	SETEQ inner+40(FP)
	RET

wide:
	MOVQ (search_state+state_wide)(BX), R15
	LEAQ (R15)(AX*8), R15

next:
	MOVQ (R15)(R9*8), BX
	ARC
	CMPQ R9, count-32(SP)
	JLT  next
	JMP  done
