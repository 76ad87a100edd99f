//go:build !purego

// The twins of the loops in probe.go. BX is the probe, DX its point, R8 the count of
// axes, and SI and R9 move through panels. Given a NaN, VMAXPD returns the operand that
// is written first here.

#include "textflag.h"
#include "go_asm.h"

#define LESS $0x11
#define AT Y8
#define SIZES Y10
#define SLOPE Y11
#define FLOOR Y12
#define BAR Y13

// EACH applies a step to the four registers of a panel, each with a second to spare.
#define EACH(step) step(0, Y0, Y4); step(32, Y1, Y5); step(64, Y2, Y6); step(96, Y3, Y7)
#define CLEAR(at, sum, t) VXORPD sum, sum, sum
#define ROOT(at, sum, t) VSQRTPD sum, sum
#define SQUARE(at, sum, t) VMULPD t, t, t; VADDPD t, sum, sum
#define SIZE(at, sum, t) VANDPD SIZES, t, t; VADDPD t, sum, sum
#define MARK(at, sum, t) VMOVMSKPD t, CX; SHLL $(at/8), CX; ORL CX, AX
#define KEEP(at, sum, t) VMOVUPD sum, at(DI); VCMPPD LESS, BAR, sum, t

#define START \
	MOVQ         p+0(FP), BX;             \
	MOVQ         Probe_X(BX), DX;         \
	MOVQ         Probe_X+8(BX), R8;       \
	MOVQ         $0x7fffffffffffffff, AX; \
	VMOVQ        AX, X10;                 \
	VBROADCASTSD X10, SIZES;              \
	VBROADCASTSD Probe_slope(BX), SLOPE;  \
	VBROADCASTSD Probe_Floor(BX), FLOOR;  \
	VBROADCASTSD Probe_Bar(BX), BAR;      \
	EACH(CLEAR)

// AXES is a loop that takes two steps on each axis.
#define AXES(label, gap, add) \
	XORQ         AX, AX;         \
label:                           \
	VBROADCASTSD (DX)(AX*8), AT; \
	EACH(gap);                   \
	EACH(add);                   \
	ADDQ         $128, SI;       \
	ADDQ         $128, R9;       \
	INCQ         AX;             \
	CMPQ         AX, R8;         \
	JLT          label

#define POINT(at, sum, t) VSUBPD at(SI), AT, t
#define ROOM(at, sum, t) VMAXPD at(DI), FLOOR, t; VSUBPD t, BAR, t; VMULPD Y14, t, t
#define SQUARED(at, sum, t) VANDPD SIZES, t, Y9; VMULPD Y9, t, t
#define FITS(at, sum, t) VMULPD SLOPE, sum, sum; VCMPPD LESS, t, sum, t

TEXT ·pointsAVX2(SB), NOSPLIT, $0-28
	START
	MOVQ         panel+8(FP), SI
	MOVQ         prices+16(FP), DI
	VBROADCASTSD Probe_rate(BX), Y14
	VBROADCASTSD Probe_sign(BX), SLOPE
	CMPB         Probe_squares(BX), $0
	JEQ          manhattan
	AXES(squares, POINT, SQUARE)
	EACH(ROOM)
	EACH(SQUARED)
	JMP          mark

manhattan:
	AXES(sizes, POINT, SIZE)
	EACH(ROOM)

mark:
	EACH(FITS)
	XORL AX, AX
	EACH(MARK)
	MOVL AX, ret+24(FP)
	VZEROUPPER
	RET

#define BOX(at, sum, t) VMOVUPD at(SI), t; VSUBPD AT, t, t; VSUBPD at(R9), AT, Y9; VMAXPD Y9, t, t; VMAXPD Y14, t, t
#define VALUE(at, sum, t) VMULPD SLOPE, sum, sum; VMAXPD at(R10), FLOOR, t; VADDPD t, sum, sum

TEXT ·boxesAVX2(SB), NOSPLIT, $0-44
	START
	MOVQ   bounds+8(FP), DI
	MOVQ   low+16(FP), SI
	MOVQ   high+24(FP), R9
	MOVQ   lowest+32(FP), R10
	VXORPD Y14, Y14, Y14
	CMPB   Probe_squares(BX), $0
	JEQ    manhattan
	AXES(squares, BOX, SQUARE)
	EACH(ROOT)
	JMP    mark

manhattan:
	AXES(sizes, BOX, SIZE)

mark:
	EACH(VALUE)
	EACH(KEEP)
	XORL AX, AX
	EACH(MARK)
	MOVL AX, ret+40(FP)
	VZEROUPPER
	RET

// The second loop finds slope × distance at R11, and the rates at 128(R11).
#define MIDDLE(at, sum, t) VMOVUPD at(SI), t; VSUBPD AT, t, t; VMOVUPD at(R9), Y9; VSUBPD AT, Y9, Y9; VADDPD Y9, t, t
#define RATE(at, sum, t) VDIVPD sum, SLOPE, t; VMOVUPD t, (128+at)(R11); VMULPD SLOPE, sum, sum; VMOVUPD sum, at(R11)
#define DROP(at, sum, t) \
	VMULPD  (128+at)(R11), t, t;    \
	VADDPD  at(SI)(R10*1), t, t;    \
	VANDPD  SIZES, t, t;            \
	VMOVUPD at(R9), Y9;             \
	VSUBPD  at(SI), Y9, Y9;         \
	VMULPD  Y9, t, t;               \
	VADDPD  t, sum, sum
#define RAISE(at, sum, t) \
	VMOVUPD at(R11), t;          \
	VSUBPD  sum, t, t;           \
	VMULPD  Y14, t, t;           \
	VADDPD  at(SI)(R10*1), t, t; \
	VMAXPD  at(DI), t, sum

TEXT ·planesAVX2(SB), NOSPLIT, $256-44
	START
	MOVQ         bounds+8(FP), DI
	MOVQ         low+16(FP), SI
	MOVQ         high+24(FP), R9
	MOVQ         planes+32(FP), R10
	SUBQ         SI, R10
	LEAQ         (SP), R11
	AXES(distance, MIDDLE, SQUARE)
	EACH(ROOT)
	EACH(RATE)
	EACH(CLEAR)
	MOVQ         low+16(FP), SI
	MOVQ         high+24(FP), R9
	AXES(drop, MIDDLE, DROP)
	MOVQ         $0x3fe0000000000000, AX // a half
	VMOVQ        AX, X14
	VBROADCASTSD X14, Y14
	EACH(RAISE)
	EACH(KEEP)
	XORL         AX, AX
	EACH(MARK)
	MOVL         AX, ret+40(FP)
	VZEROUPPER
	RET
