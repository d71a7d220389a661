/* The register accesses that take more than one assignment. See docs/host.md.
 * `regs` must be mapped uncached and in order. Only one thread may use a core's at a time. */
#ifndef UDEC_DEVICE_H
#define UDEC_DEVICE_H

#include "udec.h"
#include "udec_regs.h"

#ifdef __cplusplus
extern "C" {
#endif

/* For INTERRUPT_ENABLE, and from udec_take_interrupts. */
#define UDEC_FRAME_ENDED UDEC_REGS__INTERRUPT_STATUS__FRAME_ENDED_bm
#define UDEC_FRAME_FAILED UDEC_REGS__INTERRUPT_STATUS__FRAME_FAILED_bm
#define UDEC_PROGRAM_STARTED UDEC_REGS__INTERRUPT_STATUS__PROGRAM_STARTED_bm

/* UDEC_WRONG_CORE, unless the core has this driver's versions and this build's limits. */
udec_result udec_identify(const volatile udec_regs_t *regs, const udec_build *build);

/* Returns once the reset is over, even if the bus posts writes. Stop the DMA first, unless
 * stream_resetn does. */
void udec_soft_reset(volatile udec_regs_t *regs);

/* Clears the causes that are set and enabled, and returns them. Serve them afterwards. */
uint32_t udec_take_interrupts(volatile udec_regs_t *regs);

/* Makes the writes that `udec asm --format c` lists. It makes none, and gives UDEC_BUSY while an
 * earlier program is pending, or UDEC_BAD_OPTION unless they are a program of this version. */
udec_result udec_load_program(volatile udec_regs_t *regs, const uint32_t writes[][2], size_t count);

#ifdef __cplusplus
}
#endif

#endif
