//go:build !purego

#include "textflag.h"

// DI is the destination, SI and DX are the operands, CX is the number of
// elements left and AX the offset in bytes. Every kernel splits a vector the same
// way, into fours, a pair and a single, so that a load can take its value straight
// from the previous kernel's store.

#define REQUIRE_AVX2 \
	CMPB ·hasAVX2(SB), $0; \
	JEQ  portable

#define REQUIRE_LENGTH(n) \
	CMPQ CX, n; \
	JNE  portable

// FOURS runs STEP(offset) for each whole group of four, and leaves the number of
// remaining elements in the low two bits of CX.
#define FOURS(STEP) \
	XORL  AX, AX;    \
	SUBQ  $16, CX;   \
	JLT   eight;     \
sixteen:             \
	STEP(0);         \
	STEP(32);        \
	STEP(64);        \
	STEP(96);        \
	ADDQ  $128, AX;  \
	SUBQ  $16, CX;   \
	JGE   sixteen;   \
eight:               \
	TESTB $8, CX;    \
	JEQ   four;      \
	STEP(0);         \
	STEP(32);        \
	ADDQ  $64, AX;   \
four:                \
	TESTB $4, CX;    \
	JEQ   two;       \
	STEP(0);         \
	ADDQ  $32, AX;   \
two:

// MAP runs an element-wise kernel, given its steps for four, two and one.
#define MAP(STEP4, STEP2, STEP1) \
	FOURS(STEP4);  \
	TESTB $2, CX;  \
	JEQ   one;     \
	STEP2;         \
	ADDQ  $16, AX; \
one:               \
	TESTB $1, CX;  \
	JEQ   done;    \
	STEP1;         \
done:              \
	VZEROUPPER

// SUM leaves in X0 the total of the terms that STEP4 adds to Y0 and STEP1 to X0.
#define SUM(STEP4, STEP1) \
	VXORPD       X0, X0, X0; \
	FOURS(STEP4);            \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPD       X1, X0, X0; \
	VUNPCKHPD    X0, X0, X1; \
	VADDSD       X1, X0, X0; \
	TESTB        $2, CX;     \
	JEQ          one;        \
	STEP1(0);                \
	STEP1(8);                \
	ADDQ         $16, AX;    \
one:                         \
	TESTB        $1, CX;     \
	JEQ          done;       \
	STEP1(0);                \
done:                        \
	VZEROUPPER

#define DOT4(o) VMOVUPD o(SI)(AX*1), Y1; VMULPD o(DX)(AX*1), Y1, Y1; VADDPD Y1, Y0, Y0
#define DOT1(o) VMOVSD o(SI)(AX*1), X1; VMULSD o(DX)(AX*1), X1, X1; VADDSD X1, X0, X0

#define DISTANCE4(o) VMOVUPD o(SI)(AX*1), Y1; VSUBPD o(DX)(AX*1), Y1, Y1; VMULPD Y1, Y1, Y1; VADDPD Y1, Y0, Y0
#define DISTANCE1(o) VMOVSD o(SI)(AX*1), X1; VSUBSD o(DX)(AX*1), X1, X1; VMULSD X1, X1, X1; VADDSD X1, X0, X0

#define ADD_SCALED4(o) VMULPD o(DX)(AX*1), Y0, Y1; VADDPD o(SI)(AX*1), Y1, Y1; VMOVUPD Y1, o(DI)(AX*1)
#define ADD_SCALED2 VMULPD (DX)(AX*1), X0, X1; VADDPD (SI)(AX*1), X1, X1; VMOVUPD X1, (DI)(AX*1)
#define ADD_SCALED1 VMULSD (DX)(AX*1), X0, X1; VADDSD (SI)(AX*1), X1, X1; VMOVSD X1, (DI)(AX*1)

#define SCALE4(o) VMULPD o(SI)(AX*1), Y0, Y1; VMOVUPD Y1, o(DI)(AX*1)
#define SCALE2 VMULPD (SI)(AX*1), X0, X1; VMOVUPD X1, (DI)(AX*1)
#define SCALE1 VMULSD (SI)(AX*1), X0, X1; VMOVSD X1, (DI)(AX*1)

#define SUB4(o) VMOVUPD o(SI)(AX*1), Y1; VSUBPD o(DX)(AX*1), Y1, Y1; VMOVUPD Y1, o(DI)(AX*1)
#define SUB2 VMOVUPD (SI)(AX*1), X1; VSUBPD (DX)(AX*1), X1, X1; VMOVUPD X1, (DI)(AX*1)
#define SUB1 VMOVSD (SI)(AX*1), X1; VSUBSD (DX)(AX*1), X1, X1; VMOVSD X1, (DI)(AX*1)

#define MUL4(o) VMOVUPD o(SI)(AX*1), Y1; VMULPD o(DX)(AX*1), Y1, Y1; VMOVUPD Y1, o(DI)(AX*1)
#define MUL2 VMOVUPD (SI)(AX*1), X1; VMULPD (DX)(AX*1), X1, X1; VMOVUPD X1, (DI)(AX*1)
#define MUL1 VMOVSD (SI)(AX*1), X1; VMULSD (DX)(AX*1), X1, X1; VMOVSD X1, (DI)(AX*1)

#define CRC1(o) CRC32Q o(SI)(AX*1), BX
#define CRC2(o) CRC1(o); CRC1((o+8))
#define CRC4(o) CRC2(o); CRC2((o+16))
#define THIRDS(o) CRC32Q o(SI), BX; CRC32Q (o+80)(SI), R8; CRC32Q (o+160)(SI), R9

// SHIFT leaves in X what a CRC becomes after n more bytes, before its last reduction.
// K is x^(8n-33) modulo the polynomial, with its bits reflected.
#define SHIFT(CRC, K, X) \
	MOVL       $K, AX; \
	VMOVD      AX, X2; \
	VMOVD      CRC, X; \
	VPCLMULQDQ $0, X2, X, X

// COLUMNS combines the next n columns: CLEAR zeroes their sums, ADD adds to them
// the row at AX times the weight in Y0, and STORE writes them. The weights run
// from R8 to R9, and a row is R10 bytes long.
#define COLUMNS(n, loop, CLEAR, ADD, STORE) \
	CLEAR;                   \
	MOVQ         SI, AX;     \
	MOVQ         R8, BX;     \
loop:                        \
	VBROADCASTSD (BX), Y0;   \
	ADD;                     \
	ADDQ         R10, AX;    \
	ADDQ         $8, BX;     \
	CMPQ         BX, R9;     \
	JNE          loop;       \
	STORE;                   \
	ADDQ         $(8*n), SI; \
	ADDQ         $(8*n), DI

#define CLEAR4 VXORPD X2, X2, X2
#define CLEAR8 CLEAR4; VXORPD X3, X3, X3
#define CLEAR16 CLEAR8; VXORPD X4, X4, X4; VXORPD X5, X5, X5

#define ROW(o, sum) VMULPD o(AX), Y0, Y1; VADDPD Y1, sum, sum
#define ROW1 VMULSD (AX), X0, X1; VADDSD X1, X2, X2
#define ROW2 VMULPD (AX), X0, X1; VADDPD X1, X2, X2
#define ROW4 ROW(0, Y2)
#define ROW8 ROW4; ROW(32, Y3)
#define ROW16 ROW8; ROW(64, Y4); ROW(96, Y5)

#define STORE1 VMOVSD X2, (DI)
#define STORE2 VMOVUPD X2, (DI)
#define STORE4 VMOVUPD Y2, (DI)
#define STORE8 STORE4; VMOVUPD Y3, 32(DI)
#define STORE16 STORE8; VMOVUPD Y4, 64(DI); VMOVUPD Y5, 96(DI)

// func dot(x, y []float64) float64
TEXT ·dot(SB), NOSPLIT, $0-56
	REQUIRE_AVX2
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DX
	REQUIRE_LENGTH(y_len+32(FP))
	SUM(DOT4, DOT1)
	VMOVSD X0, ret+48(FP)
	RET

portable:
	JMP ·dotGo(SB)

// func distance2(x, y []float64) float64
TEXT ·distance2(SB), NOSPLIT, $0-56
	REQUIRE_AVX2
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DX
	REQUIRE_LENGTH(y_len+32(FP))
	SUM(DISTANCE4, DISTANCE1)
	VMOVSD X0, ret+48(FP)
	RET

portable:
	JMP ·distance2Go(SB)

// func addScaled(dst, x []float64, a float64, y []float64)
TEXT ·addScaled(SB), NOSPLIT, $0-80
	REQUIRE_AVX2
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	MOVQ         y_base+56(FP), DX
	REQUIRE_LENGTH(x_len+32(FP))
	REQUIRE_LENGTH(y_len+64(FP))
	VBROADCASTSD a+48(FP), Y0
	MAP(ADD_SCALED4, ADD_SCALED2, ADD_SCALED1)
	RET

portable:
	JMP ·addScaledGo(SB)

// func scale(dst []float64, a float64, x []float64)
TEXT ·scale(SB), NOSPLIT, $0-56
	REQUIRE_AVX2
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+32(FP), SI
	REQUIRE_LENGTH(x_len+40(FP))
	VBROADCASTSD a+24(FP), Y0
	MAP(SCALE4, SCALE2, SCALE1)
	RET

portable:
	JMP ·scaleGo(SB)

// func sub(dst, x, y []float64)
TEXT ·sub(SB), NOSPLIT, $0-72
	REQUIRE_AVX2
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	REQUIRE_LENGTH(x_len+32(FP))
	REQUIRE_LENGTH(y_len+56(FP))
	MAP(SUB4, SUB2, SUB1)
	RET

portable:
	JMP ·subGo(SB)

// func mul(dst, x, y []float64)
TEXT ·mul(SB), NOSPLIT, $0-72
	REQUIRE_AVX2
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	REQUIRE_LENGTH(x_len+32(FP))
	REQUIRE_LENGTH(y_len+56(FP))
	MAP(MUL4, MUL2, MUL1)
	RET

portable:
	JMP ·mulGo(SB)

// func combine(dst, weights, rows []float64)
TEXT ·combine(SB), NOSPLIT, $0-72
	REQUIRE_AVX2
	MOVQ  dst_base+0(FP), DI
	MOVQ  dst_len+8(FP), DX
	MOVQ  weights_base+24(FP), R8
	MOVQ  weights_len+32(FP), CX
	MOVQ  rows_base+48(FP), SI
	TESTQ CX, CX
	JEQ   portable
	LEAQ  (R8)(CX*8), R9
	LEAQ  (DX*8), R10
	IMULQ DX, CX
	REQUIRE_LENGTH(rows_len+56(FP))
	SUBQ  $16, DX
	JLT   eight

sixteen:
	COLUMNS(16, rows16, CLEAR16, ROW16, STORE16)
	SUBQ $16, DX
	JGE  sixteen

eight:
	TESTB $8, DX
	JEQ   four
	COLUMNS(8, rows8, CLEAR8, ROW8, STORE8)

four:
	TESTB $4, DX
	JEQ   two
	COLUMNS(4, rows4, CLEAR4, ROW4, STORE4)

two:
	TESTB $2, DX
	JEQ   one
	COLUMNS(2, rows2, CLEAR4, ROW2, STORE2)

one:
	TESTB $1, DX
	JEQ   done
	COLUMNS(1, rows1, CLEAR4, ROW1, STORE1)

done:
	VZEROUPPER
	RET

portable:
	JMP ·combineGo(SB)

// func checksum(seed uint32, x []float64) uint32
TEXT ·checksum(SB), NOSPLIT, $0-36
	REQUIRE_AVX2
	MOVL seed+0(FP), BX
	MOVQ x_base+8(FP), SI
	MOVQ x_len+16(FP), CX
	CMPQ CX, $1024
	JGT  portable // the standard library's longer streams win on long input
	NOTL BX

	// The instruction takes three cycles but can start every cycle, so each block
	// of 30 elements goes as three streams, which are then joined.
	JMP blocks

block:
	XORL   R8, R8
	XORL   R9, R9
	THIRDS(0); THIRDS(8); THIRDS(16); THIRDS(24); THIRDS(32)
	THIRDS(40); THIRDS(48); THIRDS(56); THIRDS(64); THIRDS(72)
	SHIFT(BX, 0x878a92a7, X0)
	SHIFT(R8, 0x39d3b296, X1)
	VPXOR  X1, X0, X0
	VMOVQ  X0, AX
	XORL   BX, BX
	CRC32Q AX, BX
	XORL   R9, BX
	ADDQ   $240, SI
	SUBQ   $30, CX

blocks:
	CMPQ CX, $30
	JGE  block
	MAP(CRC4, CRC2(0), CRC1(0))
	NOTL BX
	MOVL BX, ret+32(FP)
	RET

portable:
	JMP ·checksumGo(SB)
