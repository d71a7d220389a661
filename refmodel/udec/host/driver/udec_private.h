/* What the driver's own files share. */
#ifndef UDEC_PRIVATE_H
#define UDEC_PRIVATE_H

#include "udec.h"
#include "udec_tables.h"

#define PACK(field, value) (((uint32_t)(value) << UDEC_##field##_LSB) & UDEC_##field##_MASK)
#define UNPACK(field, word) (((word) & UDEC_##field##_MASK) >> UDEC_##field##_LSB)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* A call of udec_control_words, with its options in range. A mode's `compile` writes the words
 * from the third on, and of any exchange word only the fields that are its own. It also replaces
 * each UDEC_AUTO that its mode heeds. */
struct udec_request {
  const udec_code *code;
  udec_options *options;
  const udec_build *build;
  uint32_t *words;
  size_t capacity;
  size_t *count;
};

static inline uint32_t ceil_div(uint32_t a, uint32_t b) { return (a + b - 1) / b; }

static inline uint32_t least(uint32_t a, uint32_t b) { return a < b ? a : b; }

static inline int32_t greater(int32_t a, int32_t b) { return a > b ? a : b; }

static inline int32_t lesser(int32_t a, int32_t b) { return a < b ? a : b; }

static inline bool whole_symbols(uint32_t length, uint32_t bits_per_symbol) {
  return length > 0 && length <= UDEC_MOST_SENT_BITS && bits_per_symbol > 0 &&
         bits_per_symbol <= UDEC_MOST_BITS_PER_SYMBOL && length % bits_per_symbol == 0;
}

static inline void fill_in(int32_t *option, int32_t value) {
  if (*option == UDEC_AUTO) *option = value;
}

/* Whoever gives a scale or a rounding means min-sum. */
static inline bool is_scaled(const udec_options *options) {
  return options->scale != UDEC_AUTO || options->rounding != UDEC_AUTO;
}

udec_result udec_compile_matrix(const struct udec_request *request);

static inline udec_result unknown_code(udec_code *code) {
  code->k = code->llrs = 0;
  code->mode = UDEC_MODE_BINARY_TURBO;
  code->law.turbo.iterations = UDEC_MIN_ITERATIONS;
  code->compile = NULL;
  return UDEC_UNKNOWN_CODE;
}

static inline bool make_room(const struct udec_request *request, size_t words) {
  *request->count = words;
  return words <= request->capacity;
}

#endif
