//go:build !purego

#include "textflag.h"

// Both kernels take eight components at a time. Their levels are w = rate+1 bits
// wide, so a group fills exactly w bytes.

DATA lanes<>+0(SB)/8, $0x0706050403020100
GLOBL lanes<>(SB), RODATA|NOPTR, $8

// The constants of roundingNoise, and eight times the first.
DATA hash<>+0(SB)/4, $0x9e3779b9
DATA hash<>+4(SB)/4, $0x21f0aaad
DATA hash<>+8(SB)/4, $0x735a2d97
DATA hash<>+12(SB)/4, $0xf1bbcdc8
GLOBL hash<>(SB), RODATA|NOPTR, $16

DATA half<>+0(SB)/8, $0.5
GLOBL half<>(SB), RODATA|NOPTR, $8

DATA twoToMinus32<>+0(SB)/8, $0x3df0000000000000
GLOBL twoToMinus32<>(SB), RODATA|NOPTR, $8

DATA twoTo52<>+0(SB)/8, $0x4330000000000000
GLOBL twoTo52<>(SB), RODATA|NOPTR, $8

// WIDTH sets BX to w and DX to 2^w, or leaves for the portable loop.
#define WIDTH(rate) \
	CMPB  ·hasAVX2(SB), $0; \
	JEQ   portable;         \
	MOVQ  rate, BX;         \
	INCQ  BX;               \
	CMPQ  BX, $8;           \
	JHI   portable;         \
	MOVL  $1, DX;           \
	SHLXQ BX, DX, DX

// ROUND turns four components and their noise into four levels.
#define ROUND(x, noise, levels) \
	VCVTDQ2PD   noise, Y4;  \
	VMULPD      Y12, Y4, Y4; \
	VADDPD      Y13, Y4, Y4; \
	VMULPD      Y14, x, x;  \
	VADDPD      Y4, x, x;   \
	VCVTTPD2DQY x, levels

// func packLevels(payload []byte, x []float64, scale float64, rate int, key uint64)
TEXT ·packLevels(SB), NOSPLIT, $0-72
	WIDTH(rate+56(FP))
	MOVQ payload_base+0(FP), DI
	MOVQ payload_len+8(FP), R8
	ADDQ DI, R8                 // the end of the payload
	ADDQ $4, DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	LEAQ (BX*4), R9

	LEAQ         -2(DX), AX
	VMOVD        AX, X5
	VPBROADCASTW X5, X11               // the ceiling, 2L
	VCVTDQ2PD    X5, X13
	VMOVSD       half<>(SB), X4
	VMULSD       X4, X13, X13
	VADDSD       X4, X13, X13
	VBROADCASTSD X13, Y13              // L + 1/2
	VBROADCASTSD twoToMinus32<>(SB), Y12
	VBROADCASTSD scale+48(FP), Y14
	MOVL         DX, AX
	SHLL         $16, AX
	INCL         AX
	VMOVD        AX, X10
	VPBROADCASTD X10, X10              // the words 1 and 2^w
	MOVL         $16, AX
	SUBL         BX, AX
	ADDL         AX, AX
	VMOVD        AX, X15               // 32 - 2w

	VPMOVZXBD    lanes<>(SB), Y5
	VPBROADCASTD hash<>+0(SB), Y6
	VPMULLD      Y5, Y6, Y6
	MOVQ         key+64(FP), AX
	VMOVQ        AX, X7
	VPBROADCASTD X7, Y8
	VPADDD       Y8, Y6, Y6            // the counters
	VPSRLQ       $32, X7, X7
	VPBROADCASTD X7, Y7                // the key's high half
	VPBROADCASTD hash<>+4(SB), Y8
	VPBROADCASTD hash<>+8(SB), Y9
	JMP          next

group:
	VMOVUPD (SI), Y0
	VMOVUPD 32(SI), Y1

loaded:
	VPSRLD       $16, Y6, Y2
	VPXOR        Y6, Y2, Y2
	VPMULLD      Y8, Y2, Y2
	VPSRLD       $15, Y2, Y3
	VPXOR        Y7, Y2, Y2
	VPXOR        Y3, Y2, Y2
	VPMULLD      Y9, Y2, Y2
	VPSRLD       $15, Y2, Y3
	VPXOR        Y3, Y2, Y2
	VEXTRACTI128 $1, Y2, X3
	VPBROADCASTD hash<>+12(SB), Y4
	VPADDD       Y4, Y6, Y6
	ROUND(Y0, X2, X0)
	ROUND(Y1, X3, X1)

	// Join the levels into pairs, fours, and then all eight.
	VPACKUSDW X1, X0, X0
	VPMINUW   X11, X0, X0
	VPMADDWD  X10, X0, X0
	VPSRLQ    X15, X0, X1
	VPOR      X1, X0, X0
	VMOVD     X0, AX
	VPEXTRD   $2, X0, DX
	SHLXQ     R9, DX, DX
	ORQ       DX, AX

	ADDQ $64, SI
	SUBQ $8, CX
	LEAQ 8(DI), DX
	CMPQ DX, R8
	JHI  bytes
	MOVQ AX, (DI)
	ADDQ BX, DI

next:
	CMPQ  CX, $8
	JGE   group
	TESTQ CX, CX
	JLE   done

	// Past the end of x, read nothing and lower the ceiling to zero.
	VMOVD        CX, X2
	VPBROADCASTD X2, Y2
	VPCMPGTD     Y5, Y2, Y2
	VEXTRACTI128 $1, Y2, X3
	VPACKSSDW    X3, X2, X4
	VPAND        X4, X11, X11
	VPMOVSXDQ    X2, Y2
	VPMOVSXDQ    X3, Y3
	VMASKMOVPD   (SI), Y2, Y0
	VMASKMOVPD   32(SI), Y3, Y1
	JMP          loaded

bytes:
	// A whole word would pass the end of the payload.
	LEAQ    (DI)(BX*1), DX
	CMPQ    DX, R8
	CMOVQHI R8, DX

byte:
	MOVB AX, (DI)
	SHRQ $8, AX
	INCQ DI
	CMPQ DI, DX
	JNE  byte
	JMP  next

done:
	VZEROUPPER
	RET

portable:
	JMP ·packLevelsGo(SB)

// VALUES turns the four levels of the word in Y2 that lie at the given shifts into
// values, and notes in Y3 any level that is all ones. An integer placed in the
// low bits of 2^52 is that much above 2^52.
#define VALUES(shifts, out) \
	VPSRLVQ  shifts, Y2, out; \
	VPAND    Y10, out, out;   \
	VPCMPEQQ Y10, out, Y4;    \
	VPOR     Y4, Y3, Y3;      \
	VPOR     Y11, out, out;   \
	VSUBPD   Y12, out, out;   \
	VMULPD   Y13, out, out

// func unpackLevels(dst []float64, payload []byte, step float64, rate int) bool
TEXT ·unpackLevels(SB), NOSPLIT, $0-65
	WIDTH(rate+56(FP))
	MOVQ payload_len+32(FP), R8
	SUBQ $8, R8
	JLT  portable
	MOVQ payload_base+24(FP), SI
	ADDQ SI, R8                  // the last whole word of the payload
	ADDQ $4, SI
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX

	DECQ         DX
	VMOVQ        DX, X10
	VPBROADCASTQ X10, Y10            // 2^w - 1
	VPBROADCASTQ twoTo52<>(SB), Y11
	VPSRLQ       $1, Y10, Y12
	VPOR         Y11, Y12, Y12       // 2^52 + L
	VBROADCASTSD step+48(FP), Y13
	VMOVQ        BX, X4
	VPBROADCASTQ X4, Y4
	VPMOVZXBQ    lanes<>+0(SB), Y8
	VPMOVZXBQ    lanes<>+4(SB), Y9
	VPMULUDQ     Y4, Y8, Y8          // the shifts of levels 0 to 3
	VPMULUDQ     Y4, Y9, Y9          // and of levels 4 to 7
	VPXOR        X3, X3, X3

group:
	CMPQ         SI, R8
	JHI          last
	VPBROADCASTQ (SI), Y2

loaded:
	VALUES(Y8, Y0)
	VALUES(Y9, Y1)
	SUBQ    $8, CX
	JLT     four
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	JEQ     done
	ADDQ    BX, SI
	ADDQ    $64, DI
	JMP     group

last:
	// Read the last word, and drop the bytes that come before this group.
	MOVQ         SI, AX
	SUBQ         R8, AX
	SHLQ         $3, AX
	SHRXQ        AX, (R8), AX
	VMOVQ        AX, X2
	VPBROADCASTQ X2, Y2
	JMP          loaded

four:
	TESTB   $4, CX
	JEQ     two
	VMOVUPD Y0, (DI)
	VMOVAPD Y1, Y0
	ADDQ    $32, DI

two:
	TESTB        $2, CX
	JEQ          one
	VMOVUPD      X0, (DI)
	VEXTRACTF128 $1, Y0, X0
	ADDQ         $16, DI

one:
	TESTB  $1, CX
	JEQ    done
	VMOVSD X0, (DI)

done:
	VPTEST Y3, Y3
	SETEQ  ret+64(FP)
	VZEROUPPER
	RET

portable:
	JMP ·unpackLevelsGo(SB)
