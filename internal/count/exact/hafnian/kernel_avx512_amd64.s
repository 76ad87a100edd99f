//go:build !purego

// The AVX-512 kernels: the bodies in the headers, on Z registers.

#include "textflag.h"
#include "go_asm.h"
#include "kernel_amd64.h"

#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5
#define V6 Z6
#define V7 Z7
#define V8 Z8
#define V9 Z9
#define V10 Z10
#define V11 Z11
#define V12 Z12
#define V13 Z13
#define V14 Z14
#define V15 Z15

TEXT ·convolveAVX512(SB), NOSPLIT, $0-16
#include "convolve_amd64.h"

TEXT ·reflectAVX512(SB), NOSPLIT, $0-16
#include "reflect_amd64.h"

TEXT ·dotAVX512(SB), NOSPLIT, $0-16
#include "dot_amd64.h"

TEXT ·glynnAVX512(SB), NOSPLIT, $0-16
#include "glynn_amd64.h"

TEXT ·glynnComplexAVX512(SB), NOSPLIT, $0-16
#include "glynn_complex_amd64.h"
