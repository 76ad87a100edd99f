// The body of reflect.
	ENTER
	MODULUS(polyJob_mod)
	ADDRESS(polyJob_dst, DI)
	ADDRESS(polyJob_src, SI)
	BYTES(polyJob_dstStride, R8)
	BYTES(polyJob_srcStride, R9)
	MOVQ polyJob_count(BX), AX

polynomial:
	BYTES(polyJob_terms, CX)

term:
	VMOVUPD (SI)(CX*1), V0
	VADDPD V0, V0, V0
	VSUBPD (DI)(CX*1), V0, V0
	REDUCE(V0, V1)
	VMOVUPD V0, (DI)(CX*1)
	SUBQ $64, CX
	JNZ  term
	ADDQ R8, DI
	ADDQ R9, SI
	DECQ AX
	JNZ  polynomial
	VZEROUPPER
	RET
