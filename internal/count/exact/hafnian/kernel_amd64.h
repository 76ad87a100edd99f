// What the kernel bodies share. Each body is written once, for registers V0 to
// V15 of either width, and mirrors its twin in kernel.go operation by operation.
// A vec takes 64 bytes.

// ENTER loads the memory into AX and the job into BX.
#define ENTER MOVQ mem+0(FP), AX; MOVQ j+8(FP), BX

#define PRIME V13
#define INVERSE V14
#define ROUNDER V15

// CONSTANT fills v, whose low part is x, with the given bits. It clobbers CX.
#define CONSTANT(bits, x, v) \
	MOVQ $bits, CX; \
	VMOVQ CX, x; \
	VBROADCASTSD x, v

#define MODULUS(field) \
	VBROADCASTSD (field+modulus_p)(BX), PRIME; \
	VBROADCASTSD (field+modulus_inv)(BX), INVERSE; \
	CONSTANT(0x4338000000000000, X15, ROUNDER)

// REDUCE is modulus.reduce, and leaves finite x alone under the zero modulus.
#define REDUCE(x, tmp) \
	VMOVAPD ROUNDER, tmp; \
	VFMADD231PD INVERSE, x, tmp; \
	VSUBPD ROUNDER, tmp, tmp; \
	VFNMADD231PD PRIME, tmp, x

// BYTES loads a number of vecs from the job, as a number of bytes.
#define BYTES(field, r) \
	MOVQ field(BX), r; \
	SHLQ $6, r

// ADDRESS loads the index of a vec from the job, as a pointer.
#define ADDRESS(field, r) \
	BYTES(field, r); \
	ADDQ AX, r

// PARITY sets a = (a - b) - (c - d).
#define PARITY(a, b, c, d) \
	VSUBPD b, a, a; \
	VSUBPD d, c, c; \
	VSUBPD c, a, a

// PAIR sets out = |a| + |b|, given the mask in V12.
#define PAIR(a, b, out) \
	VANDPD V12, a, out; \
	VANDPD V12, b, V11; \
	VADDPD V11, out, out

// MASS adds the sizes of V0 to V7 to the mass of a glynnJob.
#define MASS \
	CONSTANT(0x7fffffffffffffff, X12, V12); \
	PAIR(V0, V1, V8); \
	PAIR(V2, V3, V9); \
	VADDPD V9, V8, V8; \
	PAIR(V4, V5, V9); \
	PAIR(V6, V7, V10); \
	VADDPD V10, V9, V9; \
	VADDPD V9, V8, V8; \
	VADDPD (const_glynnMass*64)(AX), V8, V8; \
	VMOVUPD V8, (const_glynnMass*64)(AX)

// BASE sets out = high[i] + mid[i], for the column at SI and DI.
#define BASE(i, out) \
	VBROADCASTSD (i*8)(SI), out; \
	VBROADCASTSD (i*8)(DI), V12; \
	VADDPD V12, out, out

// EACH applies op to the eight products and their places.
#define EACH(op) \
	op(0, V0); op(64, V1); op(128, V2); op(192, V3); \
	op(256, V4); op(320, V5); op(384, V6); op(448, V7)

// Steps of convolve.

#define ZERO(at, v) VXORPD v, v, v

#define FACTORS(at) \
	VMOVUPD at(R8)(CX*1), V8; \
	VMOVUPD at(R10)(CX*1), V9

#define TERM(at, ab, cd) \
	VFMADD231PD at(R9)(DX*1), V8, ab; \
	VFMADD231PD at(R11)(DX*1), V9, cd

#define COMBINE(at, ab, cd) \
	VADDPD cd, ab, ab; \
	VFMADD213PD (64+at)(SI)(R12*1), V12, ab

// Steps of glynn. The products of earlier groups wait in the scratch vecs.

#define FIRST(at, v) VADDPD at(R8), V8, v

#define TIMES(at, v) \
	VADDPD at(R8), V8, V9; \
	VMULPD V9, v, v

#define SHRINK(at, v) REDUCE(v, V9)

#define SAVE(at, v) VMOVUPD v, (const_glynnScratch*64+at)(AX)

#define MULMOD(at, v) \
	VMOVUPD (const_glynnScratch*64+at)(AX), V8; \
	VMULPD V8, v, V10; \
	VFMSUB213PD V10, V8, v; \
	REDUCE(V10, V9); \
	VADDPD V10, v, v

// TURN multiplies a + ib by the factor at the given place, whose base is V8 + iV9.
#define TURN(at, a, b) \
	VADDPD at(R8), V8, V10; \
	VADDPD (256+at)(R8), V9, V11; \
	VMULPD V11, b, V12; \
	VMULPD V11, a, V11; \
	VFMSUB213PD V12, V10, a; \
	VFMADD213PD V11, V10, b
