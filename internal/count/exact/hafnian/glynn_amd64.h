// The body of glynn. V0 to V7 are the products; R8, SI and DI walk along low,
// high and mid; R10 counts the columns left, and DX those left in the group.
	ENTER
	MODULUS(glynnJob_mod)
	MOVQ glynnJob_mid(BX), DI
	MOVQ glynnJob_count(BX), R9

step:
	LEAQ (const_glynnLow*64)(AX), R8
	MOVQ glynnJob_high(BX), SI
	MOVQ glynnJob_columns(BX), R10

group:
	MOVQ glynnJob_group(BX), DX
	CMPQ DX, R10
	CMOVQGT R10, DX
	MOVQ R10, R11
	SUBQ DX, R10
	BASE(0, V8)
	EACH(FIRST)
	JMP  advance

column:
	BASE(0, V8)
	EACH(TIMES)

advance:
	ADDQ $512, R8
	ADDQ $8, SI
	ADDQ $8, DI
	DECQ DX
	JNZ  column

	CMPQ (glynnJob_mod+modulus_p)(BX), $0
	JEQ  sum
	CMPQ R11, glynnJob_columns(BX)
	JNE  merge
	EACH(SHRINK)
	JMP  merged

merge:
	EACH(MULMOD)

merged:
	TESTQ R10, R10
	JZ   sum
	EACH(SAVE)
	JMP  group

sum:
	MASS
	PARITY(V0, V1, V2, V3)
	PARITY(V4, V5, V6, V7)
	VSUBPD V4, V0, V0
	VSUBPD (const_glynnRe*64)(AX), V0, V0
	REDUCE(V0, V1)
	VMOVUPD V0, (const_glynnRe*64)(AX)
	DECQ R9
	JNZ  step
	VZEROUPPER
	RET
