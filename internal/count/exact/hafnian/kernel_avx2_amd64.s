//go:build !purego

// The AVX2 kernels: the bodies in the headers, on Y registers.

#include "textflag.h"
#include "go_asm.h"
#include "kernel_amd64.h"

#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4
#define V5 Y5
#define V6 Y6
#define V7 Y7
#define V8 Y8
#define V9 Y9
#define V10 Y10
#define V11 Y11
#define V12 Y12
#define V13 Y13
#define V14 Y14
#define V15 Y15

TEXT ·convolveAVX2(SB), NOSPLIT, $0-16
#include "convolve_amd64.h"

TEXT ·reflectAVX2(SB), NOSPLIT, $0-16
#include "reflect_amd64.h"

TEXT ·dotAVX2(SB), NOSPLIT, $0-16
#include "dot_amd64.h"

TEXT ·glynnAVX2(SB), NOSPLIT, $0-16
#include "glynn_amd64.h"

TEXT ·glynnComplexAVX2(SB), NOSPLIT, $0-16
#include "glynn_complex_amd64.h"
