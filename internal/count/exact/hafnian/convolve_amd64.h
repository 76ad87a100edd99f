// The body of convolve. Coefficients are made four at a time, in eight
// independent sums with ten loads to eight multiply-adds; the terms%4 lowest,
// which are the shortest, are made singly. R12 is t, CX is i and DX is t-i.
	ENTER
	MODULUS(polyJob_mod)
	VBROADCASTSD polyJob_sign(BX), V12
	ADDRESS(polyJob_dst, DI)
	ADDRESS(polyJob_src, SI)
	ADDRESS(polyJob_a, R8)
	ADDRESS(polyJob_b, R9)
	ADDRESS(polyJob_c, R10)
	ADDRESS(polyJob_d, R11)
	BYTES(polyJob_terms, R13)
	MOVQ polyJob_count(BX), AX

polynomial:
	VMOVUPD (SI), V0
	VMOVUPD V0, (DI)
	XORQ R12, R12

single:
	MOVQ R13, CX
	SUBQ R12, CX
	JZ   next
	TESTQ $192, CX
	JZ   four
	ZERO(0, V0)
	ZERO(0, V4)
	XORQ CX, CX
	MOVQ R12, DX

singleTerm:
	FACTORS(0)
	TERM(0, V0, V4)
	ADDQ $64, CX
	SUBQ $64, DX
	JGE  singleTerm
	COMBINE(0, V0, V4)
	REDUCE(V0, V8)
	VMOVUPD V0, 64(DI)(R12*1)
	ADDQ $64, R12
	JMP  single

four:
	EACH(ZERO)
	XORQ CX, CX
	MOVQ R12, DX

fourTerms:
	FACTORS(0)
	TERM(0, V0, V4)
	TERM(64, V1, V5)
	TERM(128, V2, V6)
	TERM(192, V3, V7)
	ADDQ $64, CX
	SUBQ $64, DX
	JGE  fourTerms

	// The triangle that is left: DX is now -64.
	FACTORS(0)
	TERM(64, V1, V5)
	TERM(128, V2, V6)
	TERM(192, V3, V7)
	FACTORS(64)
	TERM(64, V2, V6)
	TERM(128, V3, V7)
	FACTORS(128)
	TERM(64, V3, V7)

	COMBINE(0, V0, V4)
	COMBINE(64, V1, V5)
	COMBINE(128, V2, V6)
	COMBINE(192, V3, V7)
	CMPQ (polyJob_mod+modulus_p)(BX), $0
	JEQ  store
	REDUCE(V0, V4)
	REDUCE(V1, V5)
	REDUCE(V2, V6)
	REDUCE(V3, V7)

store:
	VMOVUPD V0, 64(DI)(R12*1)
	VMOVUPD V1, 128(DI)(R12*1)
	VMOVUPD V2, 192(DI)(R12*1)
	VMOVUPD V3, 256(DI)(R12*1)
	ADDQ $256, R12
	CMPQ R12, R13
	JLT  four

next:
	BYTES(polyJob_dstStride, CX)
	ADDQ CX, DI
	BYTES(polyJob_srcStride, CX)
	ADDQ CX, SI
	LEAQ 64(R9)(R13*1), R9
	LEAQ 64(R11)(R13*1), R11
	DECQ AX
	JNZ  polynomial
	VZEROUPPER
	RET
