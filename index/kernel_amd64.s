//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Predicates of VCMPPD, ordered and quiet, and of VPCMPUQ.
#define LE $0x12
#define GE $0x1d
#define BELOW $1
#define NOT_ABOVE $2

// func nearAVX2(squares *[64]float64, first *float64, stride, n int, q []float64, limit float64) mask
TEXT ·nearAVX2(SB), NOSPLIT, $0-72
	MOVQ         squares+0(FP), DI
	MOVQ         first+8(FP), SI
	MOVQ         stride+16(FP), R8
	MOVQ         n+24(FP), CX
	MOVQ         q_base+32(FP), R9
	MOVQ         q_len+40(FP), R10
	VBROADCASTSD limit+56(FP), Y7
	XORL         AX, AX            // the result
	DECQ         CX
	ANDQ         $-8, CX           // first entry of the last group of eight

group:
	LEAQ   (SI)(CX*8), BX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	XORL   DX, DX

axis:
	VBROADCASTSD (R9)(DX*8), Y2
	VSUBPD       (BX), Y2, Y3
	VSUBPD       32(BX), Y2, Y4
	VMULPD       Y3, Y3, Y3
	VMULPD       Y4, Y4, Y4
	VADDPD       Y3, Y0, Y0
	VADDPD       Y4, Y1, Y1
	LEAQ         (BX)(R8*8), BX
	INCQ         DX
	CMPQ         DX, R10
	JLT          axis

	VMOVUPD   Y0, (DI)(CX*8)
	VMOVUPD   Y1, 32(DI)(CX*8)
	VCMPPD    LE, Y7, Y0, Y0
	VCMPPD    LE, Y7, Y1, Y1
	VMOVMSKPD Y0, BX
	VMOVMSKPD Y1, DX
	SHLQ      $8, AX
	SHLL      $4, DX
	ORQ       BX, AX
	ORQ       DX, AX
	SUBQ      $8, CX
	JGE       group

	VZEROUPPER
	MOVQ AX, ret+64(FP)
	RET

// func betweenAVX2(column []float64, lo, hi float64) mask
TEXT ·betweenAVX2(SB), NOSPLIT, $0-48
	MOVQ         column_base+0(FP), SI
	MOVQ         column_len+8(FP), CX
	VBROADCASTSD lo+24(FP), Y6
	VBROADCASTSD hi+32(FP), Y7
	XORL         AX, AX               // the result
	DECQ         CX
	ANDQ         $-4, CX              // first entry of the last group of four

group:
	VMOVUPD   (SI)(CX*8), Y0
	VCMPPD    GE, Y6, Y0, Y1
	VCMPPD    LE, Y7, Y0, Y0
	VANDPD    Y1, Y0, Y0
	VMOVMSKPD Y0, BX
	SHLQ      $4, AX
	ORQ       BX, AX
	SUBQ      $4, CX
	JGE       group

	VZEROUPPER
	MOVQ AX, ret+40(FP)
	RET

// func matchingAVX512(ids []uint64, among mask, id uint64) mask
TEXT ·matchingAVX512(SB), NOSPLIT, $0-48
	MOVQ         ids_base+0(FP), SI
	MOVQ         among+24(FP), DX
	VPBROADCASTQ id+32(FP), Z0
	XORL         AX, AX             // the result
	XORL         CX, CX             // first slot of the group of eight

group:
	KMOVW    DX, K1
	VPCMPEQQ (SI)(CX*8), Z0, K1, K1
	KMOVW    K1, BX
	SHLQ     CX, BX
	ORQ      BX, AX
	ADDQ     $8, CX
	SHRQ     $8, DX
	JNZ      group

	VZEROUPPER
	MOVQ AX, ret+40(FP)
	RET

// func siftAVX512(ranks, spill []rank, pivot uint64) int
//
// Each step stores a whole vector at the front, over ranks that it has already read.
TEXT ·siftAVX512(SB), NOSPLIT, $0-64
	MOVQ         ranks_base+0(FP), SI
	MOVQ         ranks_len+8(FP), CX
	MOVQ         SI, DI                // the front
	MOVQ         spill_base+24(FP), BX
	MOVQ         pivot+48(FP), R8
	VPBROADCASTQ R8, Z0
	JMP          more

four:
	VMOVDQU64     (SI), Z1
	VPUNPCKLQDQ   Z1, Z1, Z2        // the key, in both words of each rank
	VPCMPUQ       BELOW, Z0, Z2, K1
	KNOTW         K1, K2
	VPCOMPRESSQ.Z Z1, K1, Z2
	VPCOMPRESSQ.Z Z1, K2, Z3
	VMOVDQU64     Z2, (DI)
	VMOVDQU64     Z3, (BX)
	KMOVW         K1, AX
	POPCNTL       AX, AX
	SHLL          $3, AX
	ADDQ          $64, SI
	ADDQ          $64, BX
	ADDQ          AX, DI
	SUBQ          AX, BX

more:
	SUBQ $4, CX
	JGE  four
	ADDQ $4, CX
	JZ   done

one:
	VMOVDQU (SI), X1
	CMPQ    (SI), R8
	SBBQ    AX, AX
	ANDL    $16, AX
	VMOVDQU X1, (DI)
	VMOVDQU X1, (BX)
	ADDQ    $16, SI
	ADDQ    $16, BX
	ADDQ    AX, DI
	SUBQ    AX, BX
	DECQ    CX
	JNZ     one

done:
	VZEROUPPER
	SUBQ ranks_base+0(FP), DI
	SHRQ $4, DI
	MOVQ DI, ret+56(FP)
	RET

// func enlistAVX512(list *shortlist, k int, squares []float64, ids []uint64, hits mask)
//
// Each lane that the newcomer precedes takes, from the lane before it, the later
// of the newcomer and that lane's entry. Distances compare as integers.
TEXT ·enlistAVX512(SB), NOSPLIT, $0-72
	MOVQ list+0(FP), DI
	MOVQ k+8(FP), R8
	MOVQ squares_base+16(FP), SI
	MOVQ ids_base+40(FP), R9
	MOVQ hits+64(FP), AX
	LEAQ (DI)(R8*8), R8

hit:
	BSFQ         AX, CX
	VMOVSD       (SI)(CX*8), X0
	VSQRTSD      X0, X0, X0
	VPBROADCASTQ X0, Z0         // the newcomer
	VPBROADCASTQ (R9)(CX*8), Z1
	VMOVDQA64    Z0, Z2         // what the previous eight lanes pass on
	VMOVDQA64    Z1, Z3
	MOVQ         DI, BX

lanes:
	VMOVDQU64 shortlist_distances(BX), Z4
	VMOVDQU64 shortlist_ids(BX), Z5
	VPCMPUQ   BELOW, Z5, Z1, K1
	VPCMPUQ   NOT_ABOVE, Z4, Z0, K1, K1
	VPCMPUQ   BELOW, Z4, Z0, K2
	KORW      K1, K2, K1                  // the lanes that the newcomer precedes
	VPBLENDMQ Z4, Z0, K1, Z6
	VPBLENDMQ Z5, Z1, K1, Z7
	VALIGNQ   $7, Z2, Z6, K1, Z4
	VALIGNQ   $7, Z3, Z7, K1, Z5
	VMOVDQU64 Z4, shortlist_distances(BX)
	VMOVDQU64 Z5, shortlist_ids(BX)
	VMOVDQA64 Z6, Z2
	VMOVDQA64 Z7, Z3
	ADDQ      $64, BX
	CMPQ      BX, R8
	JCS       lanes

	LEAQ -1(AX), CX
	ANDQ CX, AX
	JNZ  hit
	VZEROUPPER
	RET

// func prefetch(address uintptr, size int)
TEXT ·prefetch(SB), NOSPLIT, $0-16
	MOVQ address+0(FP), SI
	MOVQ size+8(FP), CX
	ADDQ SI, CX
	ANDQ $-64, SI

line:
	PREFETCHT0 (SI)
	ADDQ       $64, SI
	CMPQ       SI, CX
	JCS        line
	RET

// func prefetchEvery(address uintptr, stride, n int)
TEXT ·prefetchEvery(SB), NOSPLIT, $0-24
	MOVQ address+0(FP), SI
	MOVQ stride+8(FP), DX
	MOVQ n+16(FP), CX

line:
	PREFETCHT0 (SI)
	ADDQ       DX, SI
	DECQ       CX
	JNZ        line
	RET

// func reachesAVX2(q []float64, a, b *float64) (toA, toB float64)
TEXT ·reachesAVX2(SB), NOSPLIT, $0-56
	MOVQ   q_base+0(FP), SI
	MOVQ   q_len+8(FP), CX
	MOVQ   a+24(FP), AX
	MOVQ   b+32(FP), BX
	MOVQ   CX, DX            // axes left
	VXORPD X0, X0, X0        // the sums, for a and for b

axis:
	VMOVDDUP (SI), X1
	VMOVSD   (AX), X2
	VMOVHPD  (BX), X2, X2       // the low sides
	VMOVSD   (AX)(CX*8), X3
	VMOVHPD  (BX)(CX*8), X3, X3 // the high sides
	VMAXPD   X1, X2, X2
	VMINPD   X3, X2, X2         // the nearest coordinate in each box
	VSUBPD   X1, X2, X2
	VMULPD   X2, X2, X2
	VADDPD   X2, X0, X0
	ADDQ     $8, SI
	ADDQ     $8, AX
	ADDQ     $8, BX
	DECQ     DX
	JNZ      axis

	VMOVLPD X0, toA+40(FP)
	VMOVHPD X0, toB+48(FP)
	RET
