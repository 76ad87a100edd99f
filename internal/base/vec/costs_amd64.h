// The body of the kernels that measure tiles, for registers of either width. DI is
// out, DX is x, SI the coordinates, CX the count of tiles and BX the rule.

#ifndef CLEAR
#define CLEAR(at, sum) XOR sum, sum, sum
#define SQUARE(at, sum) VSUBPD at(SI), AT, GAP; VMULPD GAP, GAP, GAP; VADDPD GAP, sum, sum
#define SIZE(at, sum) VSUBPD at(SI), AT, GAP; AND SIZES, GAP, GAP; VADDPD GAP, sum, sum
#define ROOT(at, sum) VSQRTPD sum, sum
#define STORE(at, sum) VMULPD SCALE, sum, sum; VADDPD HALVES, sum, sum; WHOLE TRUNCATE, sum, sum; VMULPD SIGN, sum, sum; VMOVUPD sum, at(DI)
#endif

	SPREAD(SIZE_MASK, X10, SIZES)
	SPREAD(HALF, X13, HALVES)
	VBROADCASTSD rule_scale(BX), SCALE
	VBROADCASTSD rule_sign(BX), SIGN
	MOVQ         rule_dim(BX), R8

tile:
	EACH(CLEAR)
	XORQ AX, AX
	CMPB rule_squares(BX), $0
	JEQ  sizes

squares:
	VBROADCASTSD (DX)(AX*8), AT
	EACH(SQUARE)
	ADDQ         $256, SI
	INCQ         AX
	CMPQ         AX, R8
	JLT          squares
	EACH(ROOT)
	JMP          store

sizes:
	VBROADCASTSD (DX)(AX*8), AT
	EACH(SIZE)
	ADDQ         $256, SI
	INCQ         AX
	CMPQ         AX, R8
	JLT          sizes

store:
	EACH(STORE)
	ADDQ $256, DI
	DECQ CX
	JNE  tile
	VZEROUPPER
	RET
