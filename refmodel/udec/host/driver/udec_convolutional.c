/* The convolutional codes. The core takes the mother codeword, which the host depunctures. */
#include "udec_private.h"

/* A row of the frame buffer has eight values, and a step takes two of them or four. */
static int32_t steps_held(const udec_generators *mother, const udec_build *build) {
  return build->symbol_rows * (mother->outputs == 2 ? 4 : 2);
}

/* A code with more states than a row has is decoded as one of the most states. */
static int32_t survivor_steps(const udec_generators *mother, const udec_build *build) {
  const bool in_one_row = 1 << (mother->constraint_length - 1) <= UDEC_STATES_IN_A_ROW;
  const int32_t rows_for_two_steps = in_one_row ? 1 : UDEC_MOST_STATES / UDEC_STATES_IN_A_ROW;
  return 2 * (build->survivor_rows / rows_for_two_steps - UDEC_SPARE_SURVIVOR_ROWS);
}

/* The longest block that the memories hold, or 0 if there is none. */
static uint32_t longest_block(const udec_generators *mother, int32_t warm_up, int32_t depth,
                              const udec_build *build) {
  int32_t longest = lesser(survivor_steps(mother, build) - depth, 2 * build->symbol_rows);
  if (mother->ending != UDEC_ENDING_TAIL_BITING) {
    longest = lesser(longest, steps_held(mother, build) - warm_up - depth);
  }
  longest = lesser(longest, UDEC_MAX_BLOCK);
  return longest > 0 ? (uint32_t)(longest - longest % UDEC_STEP_MULTIPLE) : 0;
}

/* The ASIPs decode a block each at a time. Take the fewest such parts, and share evenly. */
static uint32_t default_block(uint32_t k, uint32_t longest, uint32_t asips) {
  const uint32_t blocks = asips * ceil_div(k, asips * longest);
  const uint32_t share = ceil_div(k, blocks * UDEC_STEP_MULTIPLE) * UDEC_STEP_MULTIPLE;
  const uint32_t shortest = least(UDEC_SHORTEST_DEFAULT_BLOCK, longest);
  return share > shortest ? share : shortest;
}

static udec_result compile(const struct udec_request *request) {
  const udec_code *code = request->code;
  const udec_options *options = request->options;
  const udec_build *build = request->build;
  const udec_cc_rate *rate = &udec_cc_rates[code->law.convolutional.rate];
  const udec_generators *mother = &udec_cc_generators[rate->standard];
  const int32_t depth = options->depth ? options->depth : rate->overlap;
  const bool circular = mother->ending == UDEC_ENDING_TAIL_BITING;
  if ((circular || options->unknown_start) && code->k >= rate->first_undecodable &&
      code->k <= rate->last_undecodable) {
    return UDEC_UNDECODABLE;
  }

  const uint32_t longest = longest_block(mother, options->warm_up, depth, build);
  if (mother->constraint_length > build->max_constraint || mother->outputs > build->max_outputs ||
      longest == 0) {
    return UDEC_DOES_NOT_FIT;
  }
  uint32_t block = (uint32_t)options->block;
  if (block == 0) block = default_block(code->k, longest, build->asips);
  if (block > longest) return UDEC_DOES_NOT_FIT;
  /* A tail-biting frame cannot stream: every ASIP holds all of it, and decides one block. */
  if (circular && code->k > least((uint32_t)steps_held(mother, build), build->asips * block)) {
    return UDEC_DOES_NOT_FIT;
  }
  if (!make_room(request, UDEC_CONVOLUTIONAL_WORDS)) return UDEC_SHORT_BUFFER;

  fill_in(&request->options->input_shift, greater(1, UDEC_VITERBI_LLR_BITS - build->channel_bits));
  uint32_t *words = request->words;
  const bool unknown_start = options->unknown_start && !circular;
  words[UDEC_CONVOLUTION_WORD] = PACK(CONVOLUTION_CONSTRAINT_LENGTH, mother->constraint_length) |
                                 PACK(CONVOLUTION_OUTPUTS, mother->outputs) |
                                 PACK(CONVOLUTION_ENDING, mother->ending) |
                                 PACK(CONVOLUTION_UNKNOWN_START, unknown_start) |
                                 PACK(CONVOLUTION_INVERTED, rate->inverted);
  words[UDEC_BLOCKS_WORD] = PACK(BLOCKS_BLOCK, block) | PACK(BLOCKS_WARM_UP, options->warm_up) |
                            PACK(BLOCKS_DEPTH, depth);
  for (size_t pair = 0; pair < COUNT(mother->taps) / 2; pair++) {
    words[UDEC_GENERATORS_WORD + pair] = PACK(GENERATORS_FIRST, mother->taps[2 * pair]) |
                                         PACK(GENERATORS_SECOND, mother->taps[2 * pair + 1]);
  }
  return UDEC_OK;
}

udec_result udec_convolutional(udec_code *code, udec_cc standard, uint32_t k, uint32_t inputs,
                               uint32_t sent) {
  for (const udec_cc_rate *rate = udec_cc_rates; rate < udec_cc_rates + COUNT(udec_cc_rates);
       rate++) {
    if (rate->standard != standard || rate->inputs != inputs || rate->sent != sent) continue;
    const udec_generators *mother = &udec_cc_generators[standard];
    const uint32_t memory = mother->constraint_length - 1u;
    const uint32_t fewest = mother->ending == UDEC_ENDING_TAIL_BITING ? memory : 1;
    if (k < fewest || k > UDEC_MOST_BITS) break;
    code->k = k;
    code->llrs = (k + (mother->ending == UDEC_ENDING_ZERO_TAIL ? memory : 0)) * mother->outputs;
    code->mode = UDEC_MODE_CONVOLUTIONAL;
    code->compile = compile;
    code->law.convolutional.rate = (uint8_t)(rate - udec_cc_rates);
    code->law.convolutional.overlap = rate->overlap;
    code->law.convolutional.continuous = mother->continuous;
    return UDEC_OK;
  }
  return unknown_code(code);
}
