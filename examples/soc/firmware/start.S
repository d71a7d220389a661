/* Reset, the interrupt, and the two routines of the C library that a compiler may call. */

/* PicoRV32's own instructions. */
#define RETIRQ .insn r CUSTOM_0, 0, 2, x0, x0, x0
#define MASKIRQ(mask) .insn r CUSTOM_0, 6, 3, x0, mask, x0
#define WAITIRQ .insn r CUSTOM_0, 4, 4, x0, x0, x0

#define UDEC_IRQ 3
#define CALLER_SAVED ra, t0, t1, t2, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7

.macro each_register operation
  .set offset, 0
  .irp register, CALLER_SAVED
    \operation \register, offset(sp)
    .set offset, offset + 4
  .endr
.endm

  .section .vectors, "ax"
  .option norelax
  .global _start
_start:
  j reset

  .org 0x10
  addi sp, sp, -64
  each_register sw
  call on_interrupt
  each_register lw
  addi sp, sp, 64
  RETIRQ

reset:
  la a0, bss_start
  li a1, 0
  la a2, bss_bytes
  call memset
  call main
  ebreak /* halts, since its interrupt is masked */

/* WAITIRQ ignores the mask, so an interrupt that came earlier is not slept through. */
  .global wait_for_interrupt
wait_for_interrupt:
  WAITIRQ
  li t0, ~(1 << UDEC_IRQ)
  MASKIRQ(t0)
  li t0, ~0
  MASKIRQ(t0)
  ret

  .global memset
memset:
  beqz a2, 1f
  addi a2, a2, -1
  add t0, a0, a2
  sb a1, (t0)
  j memset
1:
  ret

  .global memcpy
memcpy:
  beqz a2, 1f
  addi a2, a2, -1
  add t0, a1, a2
  lb t1, (t0)
  add t0, a0, a2
  sb t1, (t0)
  j memcpy
1:
  ret
