/* The options, and the part of a control packet that every mode has. */
#include "udec_private.h"

#define IN_RANGE(name, value) ((value) >= UDEC_MIN_##name && (value) <= UDEC_MAX_##name)
#define AUTO_OR(name, value) ((value) == UDEC_AUTO || IN_RANGE(name, value))
#define IN_STEPS(name, value) (IN_RANGE(name, value) && (value) % UDEC_STEP_MULTIPLE == 0)

udec_options udec_default_options(const udec_code *code) {
  const bool ldpc = code->mode == UDEC_MODE_QC_LDPC, viterbi = code->mode == UDEC_MODE_CONVOLUTIONAL;
  udec_options options;
  options.iterations = ldpc ? code->law.ldpc.iterations : viterbi ? 1 : code->law.turbo.iterations;
  options.scale = options.rounding = options.input_shift = options.input_limit = UDEC_AUTO;
  options.check_node = UDEC_AUTO;
  options.check = ldpc ? UDEC_CHECK_PARITY : UDEC_CHECK_NONE;
  options.asips = options.window = options.block = options.warm_up = options.depth = 0;
  options.shuffled = options.soft = options.bit_level = options.unknown_start = false;
  if (viterbi) {
    options.warm_up = options.depth = code->law.convolutional.overlap;
    options.unknown_start = code->law.convolutional.continuous;
  }
  return options;
}

static bool check_suits(int32_t check, const udec_code *code) {
  switch (check) {
    case UDEC_CHECK_NONE:
    case UDEC_CHECK_UNCHANGED:
      return true;
    case UDEC_CHECK_PARITY:
      return code->mode == UDEC_MODE_QC_LDPC;
    case UDEC_CHECK_CRC24A:
    case UDEC_CHECK_CRC24B:
      return code->k > UDEC_CRC_BITS;
    case UDEC_CHECK_CRC16:
      return code->mode == UDEC_MODE_QC_LDPC && code->k > 16;
    default:
      return false;
  }
}

static bool check_node_suits(const udec_options *options, const udec_code *code) {
  if (options->check_node == UDEC_CHECK_NODE_THREE_MIN) {
    return code->mode != UDEC_MODE_QC_LDPC || !is_scaled(options);
  }
  return options->check_node == UDEC_AUTO || options->check_node == UDEC_CHECK_NODE_MIN_SUM;
}

static bool options_suit(const udec_options *options, const udec_code *code) {
  const bool only_bits = code->mode == UDEC_MODE_CONVOLUTIONAL;
  if (only_bits && (options->soft || options->check != UDEC_CHECK_NONE)) return false;
  return IN_RANGE(ITERATIONS, options->iterations) && AUTO_OR(SCALE, options->scale) &&
         AUTO_OR(ROUNDING, options->rounding) && AUTO_OR(INPUT_SHIFT, options->input_shift) &&
         AUTO_OR(INPUT_LIMIT, options->input_limit) &&
         (options->asips == 0 || IN_RANGE(ASIPS, options->asips)) &&
         (options->window == 0 || IN_RANGE(WINDOW, options->window)) &&
         (options->block == 0 || IN_STEPS(BLOCK, options->block)) &&
         (options->depth == 0 || IN_STEPS(DEPTH, options->depth)) &&
         IN_STEPS(WARM_UP, options->warm_up) && check_suits(options->check, code) &&
         check_node_suits(options, code);
}

udec_result udec_control_words(const udec_code *code, const udec_options *options,
                               const udec_build *build, uint16_t frame_id, uint32_t *words,
                               size_t capacity, size_t *count) {
  udec_options chosen = options ? *options : udec_default_options(code);
  const struct udec_request request = {code, &chosen, build, words, capacity, count};

  *count = 0;
  if (!code->compile) return UDEC_UNKNOWN_CODE;
  if (!options_suit(&chosen, code)) return UDEC_BAD_OPTION;
  if (!(build->modes & (1u << code->mode))) return UDEC_DOES_NOT_FIT;
  const udec_result result = code->compile(&request);
  if (result != UDEC_OK) return result;

  const bool one_pass = code->mode == UDEC_MODE_CONVOLUTIONAL;
  words[UDEC_HEADER_WORD] = PACK(HEADER_FRAME_ID, frame_id) | PACK(HEADER_MODE, code->mode) |
                            PACK(HEADER_VERSION, UDEC_CONTROL_VERSION);
  words[UDEC_FRAME_WORD] = PACK(FRAME_LENGTH, code->k) |
                           PACK(FRAME_ITERATIONS, one_pass ? 1 : chosen.iterations) |
                           PACK(FRAME_INPUT_SHIFT, chosen.input_shift);
  if (one_pass) return UDEC_OK; /* it has no exchange word */
  words[UDEC_EXCHANGE_WORD] |= PACK(EXCHANGE_SCALE, chosen.scale) |
                               PACK(EXCHANGE_ROUNDING, chosen.rounding) |
                               PACK(EXCHANGE_LIMIT_LOW, chosen.input_limit) |
                               PACK(EXCHANGE_LIMIT_HIGH, chosen.input_limit >> UDEC_LIMIT_LOW_BITS) |
                               PACK(EXCHANGE_CHECK, chosen.check) |
                               PACK(EXCHANGE_SOFT, chosen.soft);
  return UDEC_OK;
}
