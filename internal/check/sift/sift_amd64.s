//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both kernels keep the sums of 4 rows by 2 vectors of columns in registers 0 to 7.
//
//	R8  the rows             SI  their current axis     R9   their reliefs
//	R10 the panel            DI  its current axis       R11  its reliefs
//	R12 the panel's doubts   R13 the panels left        BX   the bytes of a panel's coordinates
//
// AX is the sign bit when maximising, and otherwise 0.
#define START \
	MOVQ    b+0(FP), DX; \
	MOVQ    Batch_Row(DX), R8; \
	MOVQ    Batch_RowRelief(DX), R9; \
	MOVQ    Batch_Columns(DX), R10; \
	MOVQ    Batch_ColumnRelief(DX), R11; \
	MOVQ    Batch_Doubts(DX), R12; \
	MOVQ    (Batch_Doubts+8)(DX), R13; \
	MOVQ    Batch_Dim(DX), BX; \
	SHLQ    $7, BX; \
	MOVBQZX Batch_Maximize(DX), AX; \
	SHLQ    $63, AX

DATA  allButSign<>(SB)/8, $0x7fffffffffffffff
GLOBL allButSign<>(SB), RODATA|NOPTR, $8
DATA  one<>(SB)/8, $1.0
GLOBL one<>(SB), RODATA|NOPTR, $8

// A metric is two macros: one adds a gap to a sum, and one brings a limit to the scale
// of the sums. Manhattan adds by multiplying by 1, since the adders are busy with gaps.
#define ADD_SQUARE(gap, sum, abs, unit) VFMADD231PD gap, gap, sum
#define ADD_GAP(gap, sum, abs, unit) VANDPD abs, gap, gap; VFMADD231PD unit, gap, sum
#define SQUARE(limit, spare, abs) VANDPD abs, limit, spare; VMULPD spare, limit, limit
#define KEEP(limit, spare, abs)

// AVX-512 takes a panel at a time. Z13 is 1, Z14 has AX, and Z15 clears a sign.
#define STEP512(ADD, row, left, right) \
	VBROADCASTSD (8*row)(SI), Z10; \
	VSUBPD       Z10, Z8, Z11; \
	VSUBPD       Z10, Z9, Z12; \
	ADD(Z11, left, Z15, Z13); \
	ADD(Z12, right, Z15, Z13)

#define JUDGE512(SCALE, row, half, reach, relief, sum) \
	VADDPD.BCST (8*row)(SI), reach, Z10; \
	VMINPD.BCST (8*row)(R9), relief, Z11; \
	VSUBPD      Z11, Z10, Z10; \
	SCALE(Z10, Z11, Z15); \
	VXORPD      Z14, sum, Z11; \
	VCMPPD      $1, Z10, Z11, K1; \
	KMOVB       K1, (2*row+half)(R12)

#define CLEAR \
	VXORPD X0, X0, X0; VXORPD X1, X1, X1; VXORPD X2, X2, X2; VXORPD X3, X3, X3; \
	VXORPD X4, X4, X4; VXORPD X5, X5, X5; VXORPD X6, X6, X6; VXORPD X7, X7, X7

#define PANELS512(ADD, SCALE, panel, axis) \
panel: \
	CLEAR; \
	MOVQ    R8, SI; \
	MOVQ    R10, DI; \
	ADDQ    BX, R10; \
axis: \
	VMOVUPD (DI), Z8; \
	VMOVUPD 64(DI), Z9; \
	STEP512(ADD, 0, Z0, Z1); \
	STEP512(ADD, 1, Z2, Z3); \
	STEP512(ADD, 2, Z4, Z5); \
	STEP512(ADD, 3, Z6, Z7); \
	ADDQ    $128, SI; \
	ADDQ    $128, DI; \
	CMPQ    DI, R10; \
	JNE     axis; \
	VMOVUPD (DI), Z8; \
	VMOVUPD 64(DI), Z9; \
	VMOVUPD (R11), Z16; \
	VMOVUPD 64(R11), Z17; \
	JUDGE512(SCALE, 0, 0, Z8, Z16, Z0); \
	JUDGE512(SCALE, 0, 1, Z9, Z17, Z1); \
	JUDGE512(SCALE, 1, 0, Z8, Z16, Z2); \
	JUDGE512(SCALE, 1, 1, Z9, Z17, Z3); \
	JUDGE512(SCALE, 2, 0, Z8, Z16, Z4); \
	JUDGE512(SCALE, 2, 1, Z9, Z17, Z5); \
	JUDGE512(SCALE, 3, 0, Z8, Z16, Z6); \
	JUDGE512(SCALE, 3, 1, Z9, Z17, Z7); \
	ADDQ    $128, R10; \
	ADDQ    $128, R11; \
	ADDQ    $8, R12; \
	DECQ    R13; \
	JNE     panel; \
	VZEROUPPER; \
	RET

// AVX2 takes half a panel at a time, with the same constants in Y13 to Y15. R13 counts
// halves, so it is even at the first half of a panel.
#define STEP256(ADD, row, left, right) \
	VBROADCASTSD (8*row)(SI), Y10; \
	VSUBPD       Y10, Y8, Y11; \
	VSUBPD       Y10, Y9, Y12; \
	ADD(Y11, left, Y15, Y13); \
	ADD(Y12, right, Y15, Y13)

#define QUARTER256(SCALE, at, sum, bits) \
	VADDPD    at(DI), Y8, Y10; \
	VMINPD    at(R11), Y9, Y11; \
	VSUBPD    Y11, Y10, Y10; \
	SCALE(Y10, Y11, Y15); \
	VXORPD    Y14, sum, Y11; \
	VCMPPD    $1, Y10, Y11, Y11; \
	VMOVMSKPD Y11, bits

#define JUDGE256(SCALE, row, left, right) \
	VBROADCASTSD (8*row)(SI), Y8; \
	VBROADCASTSD (8*row)(R9), Y9; \
	QUARTER256(SCALE, 0, left, AX); \
	QUARTER256(SCALE, 32, right, CX); \
	SHLL         $4, CX; \
	ORL          CX, AX; \
	MOVB         AX, (2*row)(R12)

#define PANELS256(ADD, SCALE, half, axis) \
half: \
	CLEAR; \
	MOVQ    R8, SI; \
	MOVQ    R10, DI; \
	LEAQ    (R10)(BX*1), CX; \
axis: \
	VMOVUPD (DI), Y8; \
	VMOVUPD 32(DI), Y9; \
	STEP256(ADD, 0, Y0, Y1); \
	STEP256(ADD, 1, Y2, Y3); \
	STEP256(ADD, 2, Y4, Y5); \
	STEP256(ADD, 3, Y6, Y7); \
	ADDQ    $128, SI; \
	ADDQ    $128, DI; \
	CMPQ    DI, CX; \
	JNE     axis; \
	JUDGE256(SCALE, 0, Y0, Y1); \
	JUDGE256(SCALE, 1, Y2, Y3); \
	JUDGE256(SCALE, 2, Y4, Y5); \
	JUDGE256(SCALE, 3, Y6, Y7); \
	ADDQ    $64, R10; \
	ADDQ    $64, R11; \
	INCQ    R12; \
	DECQ    R13; \
	TESTQ   $1, R13; \
	JNE     half; \
	ADDQ    BX, R10; \
	ADDQ    $6, R12; \
	TESTQ   R13, R13; \
	JNE     half; \
	VZEROUPPER; \
	RET

// func avx512(b *Batch)
TEXT ·avx512(SB), NOSPLIT, $0-8
	START
	VBROADCASTSD one<>(SB), Z13
	VPBROADCASTQ AX, Z14
	VBROADCASTSD allButSign<>(SB), Z15
	CMPB         Batch_Squares(DX), $0
	JEQ          gaps
	PANELS512(ADD_SQUARE, SQUARE, squares, squaresAxis)
	PANELS512(ADD_GAP, KEEP, gaps, gapsAxis)

// func avx2(b *Batch)
TEXT ·avx2(SB), NOSPLIT, $0-8
	START
	SHLQ         $1, R13
	VBROADCASTSD one<>(SB), Y13
	VMOVQ        AX, X14
	VPBROADCASTQ X14, Y14
	VBROADCASTSD allButSign<>(SB), Y15
	CMPB         Batch_Squares(DX), $0
	JEQ          gaps
	PANELS256(ADD_SQUARE, SQUARE, squares, squaresAxis)
	PANELS256(ADD_GAP, KEEP, gaps, gapsAxis)

// func cpuid(leaf uint32) (eax, ebx, ecx uint32)
TEXT ·cpuid(SB), NOSPLIT, $0-20
	MOVL leaf+0(FP), AX
	XORL CX, CX
	CPUID
	MOVL AX, eax+8(FP)
	MOVL BX, ebx+12(FP)
	MOVL CX, ecx+16(FP)
	RET

// func savedState() uint32
TEXT ·savedState(SB), NOSPLIT, $0-4
	XORL CX, CX
	XGETBV
	MOVL AX, ret+0(FP)
	RET

// DOUBT sets in DX the bits of four entries that are not cleared.
#define DOUBT(at, bit) \
	VMULPD    at(SI)(AX*8), Y0, Y2; \
	VADDPD    at(DI)(AX*8), Y1, Y3; \
	VCMPPD    $0x12, Y3, Y2, Y2;    \
	VMOVMSKPD Y2, BX;               \
	SHLL      $bit, BX;             \
	ORL       BX, DX

TEXT ·clearedGroups(SB), NOSPLIT, $0-48
	MOVQ         values+0(FP), SI
	MOVQ         upper+8(FP), DI
	MOVQ         n+16(FP), CX
	VBROADCASTSD sign+24(FP), Y0
	VBROADCASTSD own+32(FP), Y1
	XORQ         AX, AX
	XORL         DX, DX

group:
	DOUBT(0, 0)
	DOUBT(32, 4)
	DOUBT(64, 8)
	DOUBT(96, 12)
	JNE  doubtful
	ADDQ $16, AX
	CMPQ AX, CX
	JLT  group
	JMP  done

doubtful:
	BSFL DX, DX
	ADDQ DX, AX

done:
	MOVQ AX, ret+40(FP)
	VZEROUPPER
	RET
