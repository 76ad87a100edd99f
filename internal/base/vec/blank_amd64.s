//go:build !purego

#include "textflag.h"

// func blankAVX2(out, values, keys *float64, n int, low, high float64)
TEXT ·blankAVX2(SB), NOSPLIT, $0-48
	MOVQ         out+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         keys+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSD low+32(FP), Y0
	VBROADCASTSD high+40(FP), Y1
	XORQ         AX, AX

loop:
	VMOVUPD (DX)(AX*8), Y2
	VCMPPD  $0x19, Y0, Y2, Y3  // not key >= low
	VCMPPD  $0x16, Y1, Y2, Y4  // not key <= high
	VORPD   Y3, Y4, Y3
	VORPD   (SI)(AX*8), Y3, Y3
	VMOVUPD Y3, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET
