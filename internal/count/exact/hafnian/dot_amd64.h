// The body of dot.
	ENTER
	MODULUS(polyJob_mod)
	CONSTANT(0x7fffffffffffffff, X12, V12)
	ADDRESS(polyJob_dst, DI)
	ADDRESS(polyJob_a, R8)
	ADDRESS(polyJob_b, R9)
	BYTES(polyJob_terms, CX)
	ZERO(0, V0)
	ZERO(0, V1)

term:
	VMOVUPD (R8), V2
	VMULPD -64(R9)(CX*1), V2, V2
	VADDPD V2, V0, V0
	VANDPD V12, V2, V2
	VADDPD V2, V1, V1
	ADDQ $64, R8
	SUBQ $64, CX
	JNZ  term

	VBROADCASTSD polyJob_sign(BX), V2
	VFMADD213PD (DI), V2, V0
	REDUCE(V0, V2)
	VMOVUPD V0, (DI)
	VADDPD 64(DI), V1, V1
	VMOVUPD V1, 64(DI)
	VZEROUPPER
	RET
