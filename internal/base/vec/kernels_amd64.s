//go:build !purego

// The twins of the loops in vec.go and distance.go. Given a NaN, VMINPD and VMAXPD
// return the operand that is written first here.

#include "textflag.h"
#include "go_asm.h"

#define LESS $0x11
#define DIFFERENT $0x0c // and neither is NaN
#define EQUAL $0x00
#define EITHER_NAN $0x03
#define NEAREST $8
#define TRUNCATE $11

#define SPREAD(bits, X, V) MOVQ $bits, AX; VMOVQ AX, X; VBROADCASTSD X, V
#define SIZE_MASK 0x7fffffffffffffff
#define INFINITY 0x7ff0000000000000
#define HALF 0x3fe0000000000000

TEXT ·cpuid(SB), NOSPLIT, $0-20
	MOVL leaf+0(FP), AX
	XORL CX, CX
	CPUID
	MOVL AX, a+8(FP)
	MOVL BX, b+12(FP)
	MOVL CX, c+16(FP)
	RET

TEXT ·savedState(SB), NOSPLIT, $0-4
	XORL CX, CX
	XGETBV
	MOVL AX, ret+0(FP)
	RET

#define ADD(at, least) \
	VMAXPD  at(DX)(AX*8), Y4, Y5; \
	VMULPD  at(SI)(AX*8), Y6, Y7; \
	VADDPD  Y7, Y5, Y5;           \
	VMOVUPD Y5, at(DI)(AX*8);     \
	VMINPD  least, Y5, least

TEXT ·addAVX2(SB), NOSPLIT, $0-56
	MOVQ         sums+0(FP), DI
	MOVQ         costs+8(FP), SI
	MOVQ         prices+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSD sign+32(FP), Y6
	VBROADCASTSD floor+40(FP), Y4
	MOVQ         least+48(FP), BX
	VMOVUPD      (BX), Y0
	VMOVAPD      Y0, Y1
	VMOVAPD      Y0, Y2
	VMOVAPD      Y0, Y3
	XORQ         AX, AX

group:
	ADD(0, Y0)
	ADD(32, Y1)
	ADD(64, Y2)
	ADD(96, Y3)
	ADDQ    $16, AX
	CMPQ    AX, CX
	JLT     group
	VMOVUPD Y0, (BX)
	VMOVUPD Y1, 32(BX)
	VMOVUPD Y2, 64(BX)
	VMOVUPD Y3, 96(BX)
	VZEROUPPER
	RET

// MASK adds the bits of four values to DX.
#define MASK(at, bit) \
	VMOVUPD   at(SI)(AX*8), Y1; \
	VCMPPD    LESS, Y0, Y1, Y1; \
	VMOVMSKPD Y1, R8;           \
	SHLL      $bit, R8;         \
	ORL       R8, DX

// The first index of a group is stored whether or not there is one, which spares a
// branch that no processor could predict.
TEXT ·belowAVX2(SB), NOSPLIT, $0-40
	MOVQ         found+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD bar+24(FP), Y0
	XORQ         AX, AX
	XORQ         BX, BX

group:
	XORL DX, DX
	MASK(0, 0)
	MASK(32, 4)
	MASK(64, 8)
	MASK(96, 12)

index:
	TZCNTL DX, R8
	ADDL   AX, R8
	MOVL   R8, (DI)(BX*4)
	CMPL   DX, $1
	SBBQ   $-1, BX
	LEAL   -1(DX), R8
	ANDL   R8, DX
	JNE    index
	ADDQ   $16, AX
	CMPQ   AX, CX
	JLT    group
	MOVQ   BX, ret+32(FP)
	VZEROUPPER
	RET

TEXT ·roundAVX2(SB), NOSPLIT, $0-40
	MOVQ         out+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD scale+24(FP), Y0
	VBROADCASTSD limit+32(FP), Y1
	VXORPD       Y2, Y2, Y2
	VSUBPD       Y1, Y2, Y2
	XORQ         AX, AX

four:
	VMULPD   (SI)(AX*8), Y0, Y3
	VROUNDPD NEAREST, Y3, Y3
	VMINPD   Y3, Y1, Y3
	VMAXPD   Y3, Y2, Y3
	VMOVUPD  Y3, (DI)(AX*8)
	ADDQ     $4, AX
	CMPQ     AX, CX
	JLT      four
	VZEROUPPER
	RET

TEXT ·multiplesAVX2(SB), NOSPLIT, $0-25
	MOVQ         values+0(FP), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSD scale+16(FP), Y0
	VXORPD       Y1, Y1, Y1
	XORQ         AX, AX

four:
	VMULPD   (SI)(AX*8), Y0, Y2
	VROUNDPD NEAREST, Y2, Y2
	VDIVPD   Y0, Y2, Y2
	VCMPPD   DIFFERENT, (SI)(AX*8), Y2, Y2
	VORPD    Y2, Y1, Y1
	ADDQ     $4, AX
	CMPQ     AX, CX
	JLT      four
	VTESTPD  Y1, Y1
	SETEQ    ret+24(FP)
	VZEROUPPER
	RET

// A size of 0 becomes all ones, which is a NaN, and so is passed over.
#define EXTEND(at, low, high, finest) \
	VMOVUPD at(SI)(AX*8), Y8;       \
	VMINPD  low, Y8, low;           \
	VMAXPD  high, Y8, high;         \
	VCMPPD  EITHER_NAN, Y8, Y8, Y9; \
	VORPD   Y9, Y6, Y6;             \
	VCMPPD  EQUAL, Y10, Y8, Y9;     \
	VANDPD  Y7, Y8, Y8;             \
	VORPD   Y9, Y8, Y8;             \
	VMINPD  finest, Y8, finest

TEXT ·extentAVX2(SB), NOSPLIT, $0-25
	MOVQ    values+0(FP), SI
	MOVQ    n+8(FP), CX
	MOVQ    parts+16(FP), DI
	SPREAD(SIZE_MASK, X7, Y7)
	SPREAD(INFINITY, X0, Y0)
	VXORPD  Y6, Y6, Y6
	VXORPD  Y10, Y10, Y10
	VSUBPD  Y0, Y10, Y1
	VMOVAPD Y0, Y2
	VMOVAPD Y0, Y3
	VMOVAPD Y1, Y4
	VMOVAPD Y0, Y5
	XORQ    AX, AX

eight:
	PREFETCHT0 2048(SI)(AX*8)
	EXTEND(0, Y0, Y1, Y2)
	EXTEND(32, Y3, Y4, Y5)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     eight
	VMINPD  Y3, Y0, Y0
	VMAXPD  Y4, Y1, Y1
	VMINPD  Y5, Y2, Y2
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VTESTPD Y6, Y6
	SETNE   ret+24(FP)
	VZEROUPPER
	RET

// EACH applies a step to each register of a tile.
#define EACH(step) step(0, Y0); step(32, Y1); step(64, Y2); step(96, Y3); step(128, Y4); step(160, Y5); step(192, Y6); step(224, Y7)
#define AT Y8
#define GAP Y9
#define SIZES Y10
#define SCALE Y11
#define SIGN Y12
#define HALVES Y13
#define AND VANDPD
#define XOR VXORPD
#define WHOLE VROUNDPD

TEXT ·costsAVX2(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ x+8(FP), DX
	MOVQ coords+16(FP), SI
	MOVQ tiles+24(FP), CX
	MOVQ r+32(FP), BX
#include "costs_amd64.h"

#undef EACH
#undef AT
#undef GAP
#undef SIZES
#undef SCALE
#undef SIGN
#undef HALVES
#undef AND
#undef XOR
#undef WHOLE
#define EACH(step) step(0, Z0); step(64, Z1); step(128, Z2); step(192, Z3)
#define AT Z8
#define GAP Z9
#define SIZES Z10
#define SCALE Z11
#define SIGN Z12
#define HALVES Z13
#define AND VPANDQ
#define XOR VPXORQ
#define WHOLE VRNDSCALEPD

TEXT ·costsAVX512(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ x+8(FP), DX
	MOVQ coords+16(FP), SI
	MOVQ tiles+24(FP), CX
	MOVQ r+32(FP), BX
#include "costs_amd64.h"
