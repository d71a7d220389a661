/* Calls the driver for the tests: a request a line in, and an answer a line out. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "udec.h"
#include "udec_build_butterfly8.h"
#include "udec_build_default.h"
#include "udec_build_kautz22.h"
#include "udec_build_kautz8.h"
#include "udec_build_large.h"
#include "udec_build_my_own.h"
#include "udec_build_lean.h"
#include "udec_build_nr.h"
#include "udec_build_satellite.h"
#include "udec_build_slim.h"
#include "udec_build_small.h"
#include "udec_build_tiny.h"
#include "udec_build_wide.h"
#include "udec_device.h"

#define IS(a, b) (strcmp(a, b) == 0)
#define UNTOUCHED 0xa5a5a5a5u

static const char *const results[] = {"ok",     "code",        "option", "fit", "buffer",
                                      "status", "undecodable", "core",   "busy"};

static char *next(void) { return strtok(NULL, " \n"); }

static uint32_t number(void) { return (uint32_t)strtoll(next(), NULL, 10); }

static const udec_build *read_build(void) {
  const char *name = next();
  if (IS(name, "default")) return &udec_build_default;
  if (IS(name, "small")) return &udec_build_small;
  if (IS(name, "large")) return &udec_build_large;
  if (IS(name, "butterfly8")) return &udec_build_butterfly8;
  if (IS(name, "kautz22")) return &udec_build_kautz22;
  if (IS(name, "kautz8")) return &udec_build_kautz8;
  if (IS(name, "lean")) return &udec_build_lean;
  if (IS(name, "nr")) return &udec_build_nr;
  if (IS(name, "satellite")) return &udec_build_satellite;
  if (IS(name, "slim")) return &udec_build_slim;
  if (IS(name, "tiny")) return &udec_build_tiny;
  if (IS(name, "wide")) return &udec_build_wide;
  if (IS(name, "my-own")) return &udec_build_my_own;
  abort();
}

static udec_result read_code(udec_code *code) {
  const char *family = next();
  const uint32_t size = number(), choice = number(), inputs = number(), sent = number();
  udec_result (*turbo)(udec_code *, uint32_t) = NULL;
  if (IS(family, "lte-turbo")) turbo = udec_lte_turbo;
  if (IS(family, "wimax-ctc")) turbo = udec_wimax_ctc;
  if (IS(family, "dvb-rcs")) turbo = choice ? udec_dvb_rcs_swap_even : udec_dvb_rcs;
  if (IS(family, "dvb-rcs2")) turbo = choice ? udec_dvb_rcs2_swap_even : udec_dvb_rcs2;
  if (turbo) {
    const udec_result found = turbo(code, size);
    return inputs || sent ? udec_turbo_rate(code, inputs, sent) : found;
  }
  if (IS(family, "wimax-ldpc")) return udec_wimax_ldpc(code, size, (udec_rate)choice);
  if (IS(family, "wifi-ldpc")) return udec_wifi_ldpc(code, size, (udec_rate)choice);
  if (IS(family, "dtmb-ldpc")) return udec_dtmb_ldpc(code, (udec_rate)choice);
  if (IS(family, "nr-ldpc")) return udec_nr_ldpc(code, choice, size, sent);
  if (IS(family, "dvb-s2-ldpc")) return udec_dvb_s2_ldpc(code, size, (udec_rate)choice);
  if (IS(family, "ccsds-ldpc")) return udec_ccsds_ldpc(code, size, (udec_rate)choice);
  if (IS(family, "ccsds-tc-ldpc")) return udec_ccsds_tc_ldpc(code, size);
  if (IS(family, "cc")) return udec_convolutional(code, (udec_cc)choice, size, inputs, sent);
  abort();
}

static const udec_options *read_options(udec_options *options) {
  const udec_options *given = NULL;
  for (const char *name; (name = next()); given = options) {
    const int32_t value = (int32_t)number();
    if (IS(name, "iterations")) options->iterations = value;
    else if (IS(name, "scale")) options->scale = value;
    else if (IS(name, "rounding")) options->rounding = value;
    else if (IS(name, "input_shift")) options->input_shift = value;
    else if (IS(name, "input_limit")) options->input_limit = value;
    else if (IS(name, "check")) options->check = value;
    else if (IS(name, "check_node")) options->check_node = value;
    else if (IS(name, "asips")) options->asips = value;
    else if (IS(name, "window")) options->window = value;
    else if (IS(name, "block")) options->block = value;
    else if (IS(name, "warm_up")) options->warm_up = value;
    else if (IS(name, "depth")) options->depth = value;
    else if (IS(name, "shuffled")) options->shuffled = value != 0;
    else if (IS(name, "soft")) options->soft = value != 0;
    else if (IS(name, "bit_level")) options->bit_level = value != 0;
    else if (IS(name, "unknown_start")) options->unknown_start = value != 0;
    else abort();
  }
  return given;
}

/* The buffer has exactly the stated size, so that the sanitiser sees any overrun. */
static void control(void) {
  const udec_build *build = read_build();
  const uint16_t id = (uint16_t)number();
  size_t capacity = number(), count;
  udec_code code;
  const udec_result found = read_code(&code);
  if (found == UDEC_BAD_OPTION) {
    printf("rate 0");
    return;
  }
  udec_options storage = udec_default_options(&code);
  const udec_options *options = read_options(&storage);
  if (capacity > UDEC_MAX_CONTROL_WORDS) capacity = UDEC_MAX_CONTROL_WORDS;
  uint32_t *words = (uint32_t *)malloc(capacity * sizeof *words);
  for (size_t i = 0; i < capacity; i++) words[i] = UNTOUCHED;

  const udec_result result = udec_control_words(&code, options, build, id, words, capacity, &count);
  if ((found == UDEC_UNKNOWN_CODE) != (result == UDEC_UNKNOWN_CODE)) abort();
  for (size_t i = result == UDEC_OK ? count : 0; i < capacity; i++) {
    if (words[i] != UNTOUCHED) abort();
  }
  printf("%s %zu", results[result], count);
  if (result == UDEC_OK) {
    printf(" %" PRIu32 " %" PRIu32, code.llrs, udec_output_bytes(&code, options));
    for (size_t i = 0; i < count; i++) printf(" %" PRIu32, words[i]);
  }
  free(words);
}

static void status(void) {
  const size_t count = number();
  uint32_t *words = (uint32_t *)malloc(count * sizeof *words);
  for (size_t i = 0; i < count; i++) words[i] = number();
  udec_status s;
  const udec_result result = udec_unpack_status(words, count, &s);
  printf("%s", results[result]);
  if (result == UDEC_OK) {
    printf(" %d %d %d %d %d %d %" PRIu32 " %" PRIu32, s.frame_id, (int)s.error, s.iterations,
           (int)s.stop, s.checked, s.passed, s.clipped, s.cycles);
  }
  free(words);
}

static void print_number(int64_t value) { printf(" %" PRId64, value); }

static udec_result add_transmission(const udec_block *block, int16_t *soft) {
  const uint32_t rv = number(), bits_per_symbol = number(), length = number();
  int8_t *llrs = (int8_t *)malloc(length);
  for (uint32_t i = 0; i < length; i++) llrs[i] = (int8_t)number();
  const udec_result result = udec_recover(block, llrs, length, rv, bits_per_symbol, soft);
  free(llrs);
  return result;
}

/* Gives the soft buffer, then the frame's LLRs and its control words for the large build. */
static void recover(void) {
  const uint32_t graph = number(), size = number(), fillers = number(), buffer = number();
  udec_block block;
  const udec_result found = graph ? udec_nr_block(&block, graph, size, fillers, buffer)
                                  : udec_lte_block(&block, size, fillers, buffer);
  int16_t *soft = (int16_t *)calloc(block.code.llrs, sizeof *soft);
  int8_t *llrs = (int8_t *)malloc(block.code.llrs);
  udec_result result = UDEC_OK;
  for (uint32_t left = number(); left > 0; left--) result = add_transmission(&block, soft);
  udec_code code;
  uint32_t words[UDEC_MAX_CONTROL_WORDS];
  size_t count;
  udec_block_frame(&block, soft, &code, llrs);
  const udec_result packed =
      udec_control_words(&code, NULL, &udec_build_large, 0, words, UDEC_MAX_CONTROL_WORDS, &count);
  if (found != UDEC_OK && (result != UDEC_UNKNOWN_CODE || packed != UDEC_UNKNOWN_CODE)) abort();

  printf("%s", results[found == UDEC_OK ? result : found]);
  for (uint32_t i = 0; found == UDEC_OK && i < block.code.llrs; i++) print_number(soft[i]);
  for (uint32_t i = 0; i < code.llrs; i++) print_number(llrs[i]);
  for (size_t i = 0; i < count; i++) print_number(words[i]);
  free(soft);
  free(llrs);
}

static void transport(void) {
  const uint32_t size = number(), limit = number(), inputs = number(), sent = number();
  const uint32_t length = number(), bits_per_symbol = number(), layers = number();
  udec_transport whole;
  const udec_result result = sent ? udec_nr_transport(&whole, size, inputs, sent, limit)
                                  : udec_lte_transport(&whole, size, limit);
  printf("%s", results[result]);
  if (result == UDEC_OK) printf(" %" PRIu32 " %d", whole.crc_bits, (int)whole.check);
  uint32_t index = 0;
  for (const udec_block *block; (block = udec_transport_block(&whole, index)); index++) {
    print_number(block->code.k);
    print_number(block->code.llrs);
    print_number(block->fillers);
    print_number(block->buffer);
    print_number(udec_block_length(&whole, index, length, bits_per_symbol, layers));
  }
  if (index != whole.blocks || udec_block_length(&whole, index, length, 1, 1)) abort();
}

static size_t read_pairs(uint32_t pairs[][2]) {
  const size_t count = number();
  for (size_t i = 0; i < 2 * count; i++) pairs[i / 2][i % 2] = number();
  return count;
}

/* The registers are plain memory. Gives the address and the value of each that has changed. */
static void device(void) {
  uint32_t pairs[2 * UDEC_PROGRAM_WORDS][2], before[sizeof(udec_regs_t) / 4] = {0};
  for (size_t i = read_pairs(pairs); i-- > 0;) before[pairs[i][0] / 4] = pairs[i][1];
  udec_regs_t regs;
  memcpy(&regs, before, sizeof regs);
  const char *routine = next();
  if (IS(routine, "identify")) printf("%s", results[udec_identify(&regs, read_build())]);
  if (IS(routine, "take")) printf("ok %" PRIu32, udec_take_interrupts(&regs));
  if (IS(routine, "load")) {
    const size_t count = read_pairs(pairs);
    printf("%s", results[udec_load_program(&regs, (const uint32_t(*)[2])pairs, count)]);
  }
  for (size_t i = 0; i < sizeof regs / 4; i++) {
    const uint32_t now = ((const uint32_t *)&regs)[i];
    if (now != before[i]) printf(" %zu %" PRIu32, 4 * i, now);
  }
}

int main(void) {
  static char line[1 << 21];
  while (fgets(line, sizeof line, stdin)) {
    const char *request = strtok(line, " ");
    if (IS(request, "control")) control();
    if (IS(request, "status")) status();
    if (IS(request, "recover")) recover();
    if (IS(request, "transport")) transport();
    if (IS(request, "device")) device();
    putchar('\n');
  }
  return 0;
}
