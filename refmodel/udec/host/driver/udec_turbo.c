/* The turbo codes. One law covers the interleavers of all four standards: interleaved step j is
 * natural step (f1 * j + f2 * j * j + offsets[j mod 4]) mod steps. */
#include "udec_private.h"

/* Two periods that both fit twice the longest one are both right, so no more need be compared. */
enum { STEPS_SEEN = 2 * UDEC_MAX_STEPS, SYMBOLS_SEEN = STEPS_SEEN + 2 };

/* For the first symbols of a component decoder, each lane's symbol in the other decoder. */
typedef uint16_t addresses[SYMBOLS_SEEN][UDEC_ADDRESS_LANES];

/* For values below twice the modulus. Small processors divide slowly. */
static uint32_t wrap(uint32_t value, uint32_t modulus) {
  return value < modulus ? value : value - modulus;
}

static void note(addresses seen, bool couples, uint32_t from, uint32_t to) {
  if (couples && from < SYMBOLS_SEEN) seen[from][0] = seen[from][1] = (uint16_t)to;
  if (!couples && from < 2 * SYMBOLS_SEEN) seen[from / 2][from % 2] = (uint16_t)(to / 2);
}

/* The inverse has no such simple law, so it takes one walk through the whole interleaver. */
static void walk(const udec_code *code, bool couples, addresses seen[2]) {
  const uint32_t steps = couples ? code->k / 2 : code->k;
  const uint32_t f1 = code->law.turbo.f1, f2 = code->law.turbo.f2, growth = 2 * f2 % steps;
  uint32_t polynomial = 0, difference = (f1 + f2) % steps;
  for (uint32_t j = 0; j < steps; j++) {
    const uint32_t natural = wrap(polynomial + code->law.turbo.offsets[j % 4], steps);
    note(seen[0], couples, natural, j);
    note(seen[1], couples, j, natural);
    polynomial = wrap(polynomial + difference, steps);
    difference = wrap(difference + growth, steps);
  }
}

static uint32_t lanes_word(const uint16_t *lanes) {
  return PACK(LANES_LANE_0, lanes[0]) | PACK(LANES_LANE_1, lanes[1]);
}

/* Replaces each row after `first` by its difference from the row before. */
static void differentiate(addresses rows, size_t first, uint32_t symbols) {
  for (size_t row = SYMBOLS_SEEN - 1; row > first; row--) {
    for (size_t lane = 0; lane < UDEC_ADDRESS_LANES; lane++) {
      rows[row][lane] = (uint16_t)wrap(rows[row][lane] + symbols - rows[row - 1][lane], symbols);
    }
  }
}

static bool steps_repeat(addresses rows, size_t period) {
  for (size_t row = 2 + period; row < SYMBOLS_SEEN; row++) {
    if (lanes_word(rows[row]) != lanes_word(rows[row - period])) return false;
  }
  return true;
}

/* Writes the first address, the first difference and the steps. Returns the last step's index. */
static size_t write_recurrence(addresses rows, uint32_t symbols, uint32_t *words) {
  size_t period = 1;
  differentiate(rows, 0, symbols);
  differentiate(rows, 1, symbols);
  while (period < UDEC_MAX_STEPS && !steps_repeat(rows, period)) period++;
  for (size_t row = 0; row < UDEC_RECURRENCE_WORDS; row++) {
    words[row] = row < 2 + period ? lanes_word(rows[row]) : 0;
  }
  return period - 1;
}

static udec_result compile(const struct udec_request *request) {
  const udec_code *code = request->code;
  udec_options *options = request->options;
  const udec_build *build = request->build;
  const bool couples = code->mode == UDEC_MODE_DOUBLE_BINARY_TURBO;
  const uint32_t symbols = code->k / 2, trellis = code->law.turbo.trellis;
  const size_t trellis_words = trellis != 0;
  if (trellis && build->max_states < UDEC_DVB_RCS2_STATES) return UDEC_DOES_NOT_FIT;

  const udec_turbo_row *row = &udec_turbo_defaults[code->law.turbo.row];
  fill_in(&options->scale, UDEC_TURBO_SCALE);
  fill_in(&options->rounding, UDEC_TURBO_ROUNDING);
  fill_in(&options->input_shift, greater(0, row->llr_bits - build->channel_bits));
  fill_in(&options->input_limit, 0);

  /* Two groups each serve one decoder, which leaves an ASIP twice the memory for it. */
  const uint32_t groups = options->shuffled ? 2 : 1, most_asips = build->asips / groups;
  uint32_t asips = (uint32_t)options->asips, window = (uint32_t)options->window;
  if (asips == 0) asips = least(most_asips, symbols / UDEC_SHORTEST_DEFAULT_SUB_BLOCK);
  if (asips == 0) asips = 1;
  if (window == 0) window = least(row->window, build->max_window);
  const uint32_t sub_block = ceil_div(symbols, asips);
  if (asips > most_asips || window > build->max_window || sub_block > build->symbol_rows * groups ||
      ceil_div(sub_block, window) > build->max_windows * groups) {
    return UDEC_DOES_NOT_FIT;
  }
  if (!make_room(request, UDEC_TURBO_WORDS + trellis_words)) return UDEC_SHORT_BUFFER;

  addresses seen[2];
  walk(code, couples, seen);
  uint32_t swap = 0;
  for (size_t j = 0; couples && j < 2; j++) {
    if (seen[1][j][0] % 2 == code->law.turbo.swapped_parity) swap |= 1u << j;
  }
  uint32_t *words = request->words, *lanes = words + UDEC_LANES_WORD + trellis_words;
  if (trellis) words[UDEC_LANES_WORD] = trellis;
  const size_t last_0 = write_recurrence(seen[0], symbols, lanes);
  const size_t last_1 = write_recurrence(seen[1], symbols, lanes + UDEC_RECURRENCE_WORDS);
  words[UDEC_SCHEDULE_WORD] = PACK(SCHEDULE_SUB_BLOCK, sub_block) | PACK(SCHEDULE_WINDOW, window) |
                              PACK(SCHEDULE_SHUFFLED, options->shuffled) |
                              PACK(SCHEDULE_BIT_LEVEL, options->bit_level && couples) |
                              PACK(SCHEDULE_OWN_TRELLIS, trellis != 0);
  words[UDEC_EXCHANGE_WORD] = PACK(EXCHANGE_SWAP, swap) | PACK(EXCHANGE_LAST_STEP_0, last_0) |
                              PACK(EXCHANGE_LAST_STEP_1, last_1);
  return UDEC_OK;
}

udec_result udec_turbo_rate(udec_code *code, uint32_t inputs, uint32_t sent) {
  if (!code->compile) return UDEC_UNKNOWN_CODE;
  if (code->compile != compile || inputs == 0 || inputs > sent) return UDEC_BAD_OPTION;
  uint8_t row = 0;
  while (UINT64_C(1000) * inputs > (uint64_t)sent * udec_turbo_defaults[row].most_rate) row++;
  code->law.turbo.row = row;
  code->law.turbo.iterations = udec_turbo_defaults[row].iterations;
  return UDEC_OK;
}

udec_result udec_lte_turbo(udec_code *code, uint32_t k) {
  for (size_t i = 0; i < COUNT(udec_lte_turbo_sizes); i++) {
    const udec_qpp *size = &udec_lte_turbo_sizes[i];
    if (size->k != k) continue;
    code->k = k;
    code->llrs = 3 * k + UDEC_LTE_TAIL_BITS;
    code->mode = UDEC_MODE_BINARY_TURBO;
    code->compile = compile;
    code->law.turbo.trellis = 0;
    code->law.turbo.f1 = size->f1;
    code->law.turbo.f2 = size->f2;
    for (size_t j = 0; j < 4; j++) code->law.turbo.offsets[j] = 0;
    return udec_turbo_rate(code, code->k, code->llrs);
  }
  return unknown_code(code);
}

static udec_result almost_regular(udec_code *code, uint32_t couples, uint16_t stride,
                                  uint32_t start, const uint32_t offsets[4], uint8_t swapped_parity,
                                  uint32_t trellis) {
  code->k = 2 * couples;
  code->llrs = 3 * code->k;
  code->mode = UDEC_MODE_DOUBLE_BINARY_TURBO;
  code->compile = compile;
  code->law.turbo.trellis = trellis;
  code->law.turbo.f1 = stride;
  code->law.turbo.f2 = 0;
  code->law.turbo.swapped_parity = swapped_parity;
  for (size_t j = 0; j < 4; j++) {
    code->law.turbo.offsets[j] = (uint16_t)((start + offsets[j]) % couples);
  }
  return udec_turbo_rate(code, code->k, code->llrs);
}

static udec_result double_binary(udec_code *code, uint32_t k, const udec_arp *sizes, size_t count,
                                 uint8_t swapped_parity) {
  for (const udec_arp *size = sizes; size < sizes + count; size++) {
    if (2u * size->couples != k) continue;
    const uint32_t half = size->couples / 2u;
    const uint32_t offsets[4] = {0, half + size->p1, size->p2, half + size->p3};
    return almost_regular(code, size->couples, size->p0, 1, offsets, swapped_parity, 0);
  }
  return unknown_code(code);
}

udec_result udec_wimax_ctc(udec_code *code, uint32_t k) {
  return double_binary(code, k, udec_wimax_ctc_sizes, COUNT(udec_wimax_ctc_sizes), 1);
}

udec_result udec_dvb_rcs(udec_code *code, uint32_t k) {
  return double_binary(code, k, udec_dvb_rcs_sizes, COUNT(udec_dvb_rcs_sizes), 1);
}

udec_result udec_dvb_rcs_swap_even(udec_code *code, uint32_t k) {
  return double_binary(code, k, udec_dvb_rcs_sizes, COUNT(udec_dvb_rcs_sizes), 0);
}

static udec_result dvb_rcs2(udec_code *code, uint32_t k, uint8_t swapped_parity) {
  for (size_t i = 0; i < COUNT(udec_dvb_rcs2_sizes); i++) {
    const udec_arp2 *size = &udec_dvb_rcs2_sizes[i];
    if (2u * size->couples != k) continue;
    const uint32_t both = (uint32_t)size->q0 * size->p;
    const uint32_t offsets[4] = {0, 4u * size->q1, 4 * (both + size->q2), 4 * (both + size->q3)};
    return almost_regular(code, size->couples, size->p, 3, offsets, swapped_parity,
                          UDEC_DVB_RCS2_TRELLIS);
  }
  return unknown_code(code);
}

udec_result udec_dvb_rcs2(udec_code *code, uint32_t k) { return dvb_rcs2(code, k, 1); }

udec_result udec_dvb_rcs2_swap_even(udec_code *code, uint32_t k) { return dvb_rcs2(code, k, 0); }
