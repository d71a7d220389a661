/* The registers. */
#include "udec_device.h"

#include "udec_private.h"

#define FIELD(name, field, word) \
  (((word) & UDEC_REGS__##name##__##field##_bm) >> UDEC_REGS__##name##__##field##_bp)
#define READ(name, field) FIELD(name, field, regs->name)
#define ADDRESS(name) offsetof(udec_regs_t, name)

static bool has(const udec_build *build, udec_mode mode) { return (build->modes >> mode & 1) != 0; }

udec_result udec_identify(const volatile udec_regs_t *regs, const udec_build *build) {
  bool same = regs->MAGIC == UDEC_REGS__MAGIC__VALUE_reset &&
              READ(VERSIONS, CONTROL) == UDEC_CONTROL_VERSION &&
              READ(VERSIONS, STATUS) == UDEC_STATUS_VERSION &&
              READ(VERSIONS, ISA) == UDEC_ISA_VERSION &&
              READ(FEATURES, MODES) == build->modes && READ(FEATURES, ASIPS) == build->asips &&
              READ(WIDTHS, CHANNEL_BITS) == build->channel_bits &&
              READ(WIDTHS, MAX_WINDOW) == build->max_window &&
              READ(CAPACITY, SYMBOL_ROWS) == build->symbol_rows &&
              READ(CAPACITY, MAX_WINDOWS) == build->max_windows &&
              READ(KERNEL, MAX_STATES) == build->max_states;
  /* The limits of a mode that is left out read as zero. */
  if (same && has(build, UDEC_MODE_QC_LDPC)) {
    same = READ(LDPC_CAPACITY, MAX_LIFTING) == build->max_lifting &&
           READ(ENGINE_CAPACITY, MAX_CIRCULANTS) == build->max_circulants &&
           READ(ENGINE_CAPACITY, MAX_DEGREE) == build->max_degree &&
           READ(LDPC_WIDTHS, MESSAGE_BITS) == build->message_bits &&
           READ(LDPC_WIDTHS, POSTERIOR_BITS) == build->posterior_bits;
  }
  if (same && has(build, UDEC_MODE_CONVOLUTIONAL)) {
    same = READ(VITERBI_CAPACITY, SURVIVOR_ROWS) == build->survivor_rows &&
           READ(VITERBI_CAPACITY, MAX_CONSTRAINT) == build->max_constraint &&
           READ(VITERBI_CAPACITY, MAX_OUTPUTS) == build->max_outputs;
  }
  return same ? UDEC_OK : UDEC_WRONG_CORE;
}

/* A read cannot pass a write to the same device. */
static void wait_for_writes(const volatile udec_regs_t *regs) {
  const uint32_t any = regs->MAGIC;
  (void)any;
}

void udec_soft_reset(volatile udec_regs_t *regs) {
  regs->COMMAND = UDEC_REGS__COMMAND__SOFT_RESET_bm;
  wait_for_writes(regs);
}

uint32_t udec_take_interrupts(volatile udec_regs_t *regs) {
  const uint32_t enabled = regs->INTERRUPT_ENABLE, causes = regs->INTERRUPT_STATUS & enabled;
  regs->INTERRUPT_STATUS = causes;
  wait_for_writes(regs); /* or the handler could return while irq is still high */
  return causes;
}

/* A write that the core refuses would be a bus fault. */
static bool is_a_program(const uint32_t writes[][2], size_t count) {
  if (count < 2 || count - 2 > UDEC_PROGRAM_WORDS) return false;
  const size_t length = count - 2;
  for (size_t i = 0; i < length; i++) {
    const bool in_place = writes[i][0] == ADDRESS(PROGRAM) + i * sizeof(uint32_t);
    if (!in_place || writes[i][1] >> UDEC_INSTRUCTION_BITS) return false;
  }
  const uint32_t *entry = writes[length], *commit = writes[length + 1];
  return entry[0] == ADDRESS(VITERBI_ENTRY) && entry[1] < UDEC_PROGRAM_WORDS &&
         commit[0] == ADDRESS(PROGRAM_COMMIT) &&
         FIELD(PROGRAM_COMMIT, LENGTH, commit[1]) == length &&
         FIELD(PROGRAM_COMMIT, VERSION, commit[1]) == UDEC_ISA_VERSION;
}

udec_result udec_load_program(volatile udec_regs_t *regs, const uint32_t writes[][2], size_t count) {
  if (!is_a_program(writes, count)) return UDEC_BAD_OPTION;
  if (READ(STATE, PROGRAM_PENDING)) return UDEC_BUSY;
  volatile uint32_t *words = (volatile uint32_t *)regs;
  for (size_t i = 0; i < count; i++) words[writes[i][0] / sizeof *words] = writes[i][1];
  return UDEC_OK;
}
