/* The hardware of soc.sv, and what start.S offers. */
#ifndef SOC_H
#define SOC_H

#include "udec_device.h"

typedef struct {
  uint32_t address, words;
} dma_channel;

enum { DMA_CONTROL, DMA_LLRS, DMA_MAC, DMA_BITS, DMA_STATUS, DMA_RADIO };

#define UDEC ((volatile udec_regs_t *)0x10000000)
#define DMA ((volatile dma_channel *)0x20000000)
#define CONSOLE (*(volatile uint32_t *)0x30000000)

/* Sleeps until UDec's interrupt has come, and on_interrupt has run. At other times it is masked. */
void wait_for_interrupt(void);
void on_interrupt(void);

/* A buffer is aligned to 4 bytes, and has room for whole words. With no cache, it is enough that
 * the compiler moves no access to it across these two. */
static inline void dma_start(int channel, const void *buffer, size_t bytes) {
  __asm__ volatile("" : : "r"(buffer) : "memory");
  DMA[channel].address = (uintptr_t)buffer;
  DMA[channel].words = (bytes + 3) / 4;
}

static inline void dma_finish(int channel) {
  while (DMA[channel].words != 0) continue;
  __asm__ volatile("" : : : "memory");
}

void *memset(void *to, int value, size_t bytes);
void *memcpy(void *to, const void *from, size_t bytes);

#endif
