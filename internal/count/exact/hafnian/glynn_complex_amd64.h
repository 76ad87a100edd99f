// The body of glynnComplex. V0 to V3 are the real parts of the products and V4
// to V7 the imaginary parts; R8, SI and DI walk along low, high and mid.
	ENTER
	MOVQ glynnJob_mid(BX), DI
	MOVQ glynnJob_count(BX), R9

step:
	LEAQ (const_glynnLow*64)(AX), R8
	MOVQ glynnJob_high(BX), SI
	MOVQ glynnJob_columns(BX), DX
	BASE(0, V8)
	FIRST(0, V0)
	FIRST(64, V1)
	FIRST(128, V2)
	FIRST(192, V3)
	BASE(1, V8)
	FIRST(256, V4)
	FIRST(320, V5)
	FIRST(384, V6)
	FIRST(448, V7)
	JMP  advance

column:
	BASE(0, V8)
	BASE(1, V9)
	TURN(0, V0, V4)
	TURN(64, V1, V5)
	TURN(128, V2, V6)
	TURN(192, V3, V7)

advance:
	ADDQ $512, R8
	ADDQ $16, SI
	ADDQ $16, DI
	DECQ DX
	JNZ  column

	MASS
	PARITY(V0, V1, V2, V3)
	PARITY(V4, V5, V6, V7)
	VSUBPD (const_glynnRe*64)(AX), V0, V0
	VSUBPD (const_glynnIm*64)(AX), V4, V4
	VMOVUPD V0, (const_glynnRe*64)(AX)
	VMOVUPD V4, (const_glynnIm*64)(AX)
	DECQ R9
	JNZ  step
	VZEROUPPER
	RET
