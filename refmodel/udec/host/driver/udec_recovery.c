/* Rate recovery of one code block, with soft combining, as udec.matching.RateMatcher does it. */
#include "udec_private.h"

#define KNOWN_ZERO INT16_MAX
#define LTE_COLUMNS 32u
#define NOT_SENT UINT32_MAX

struct transmission {
  const int8_t *llrs;
  uint32_t length, rv, bits_per_symbol;
};

/* What differs between the standards. Through it, only the one in use gets linked. */
struct udec_scheme {
  void (*add)(const udec_block *block, const struct transmission *sent, int16_t *soft);
  void (*mark_fillers)(const udec_block *block, int16_t *soft);
  void (*choose_code)(const udec_block *block, const int16_t *soft, udec_code *code);
};

static int32_t clip(int32_t value, int32_t most) { return greater(-most, lesser(value, most)); }

static void combine(int16_t *soft, int8_t llr) { *soft = (int16_t)clip(*soft + llr, INT16_MAX); }

/* How many values there are up to the last that is no erasure. */
static uint32_t extent(const udec_block *block, const int16_t *soft) {
  uint32_t count = block->code.llrs;
  while (count > 0 && soft[count - 1] == 0) count--;
  return count;
}

static uint32_t limited(uint32_t places, uint32_t buffer) {
  return buffer ? least(places, buffer) : places;
}

/* ---------------------------------------------------------------- 3GPP TS 36.212, 5.1.4.1 */

/* A place of the circular buffer, and its index in its stream's interleaver, with the dummies. */
struct lte_cursor {
  uint32_t place, stream, index;
};

static uint32_t lte_rows(const udec_block *block) {
  return ceil_div(block->code.llrs / 3, LTE_COLUMNS);
}

static uint32_t bit_reversed(uint32_t column) {
  uint32_t reversed = 0;
  for (uint32_t bit = 1; bit < LTE_COLUMNS; bit *= 2) reversed = 2 * reversed + !!(column & bit);
  return reversed;
}

static struct lte_cursor lte_seek(uint32_t place, uint32_t rows) {
  const uint32_t size = LTE_COLUMNS * rows, read = place < size ? place : (place - size) / 2;
  const struct lte_cursor at = {place, place < size ? 0 : 1 + place % 2,
                                bit_reversed(read / rows) + LTE_COLUMNS * (read % rows)};
  return at;
}

/* Only a new column costs a division. */
static void lte_advance(struct lte_cursor *at, uint32_t rows, uint32_t buffer) {
  at->place++;
  if (at->stream != 1) at->index += LTE_COLUMNS;
  if (at->stream != 0) at->stream = 3 - at->stream;
  if (at->place == buffer) {
    *at = lte_seek(0, rows);
  } else if (at->index >= LTE_COLUMNS * rows) {
    *at = lte_seek(at->place, rows);
  }
}

static uint32_t lte_position(const udec_block *block, const struct lte_cursor *at, uint32_t rows) {
  /* Stream 2 is read one index on. Its last wraps round to a dummy, since K + 4 fills no row. */
  const uint32_t index = at->index + (at->stream == 2), size = LTE_COLUMNS * rows;
  const uint32_t dummies = 3 * size - block->code.llrs;
  const uint32_t first = dummies + (at->stream == 2 ? 0 : 3 * block->fillers);
  return 3 * index < first || index == size ? NOT_SENT : 3 * index + at->stream - dummies;
}

static void lte_add(const udec_block *block, const struct transmission *sent, int16_t *soft) {
  const uint32_t rows = lte_rows(block), stride = 2 * ceil_div(block->buffer, 8 * rows);
  struct lte_cursor at = lte_seek(rows * (stride * sent->rv + 2) % block->buffer, rows);
  for (uint32_t i = 0; i < sent->length; lte_advance(&at, rows, block->buffer)) {
    const uint32_t position = lte_position(block, &at, rows);
    if (position != NOT_SENT) combine(&soft[position], sent->llrs[i++]);
  }
}

/* Encoder 0 stays in state 0 through the fillers, so their parity is known too. */
static void lte_mark_fillers(const udec_block *block, int16_t *soft) {
  for (uint32_t i = 0; i < block->fillers; i++) soft[3 * i] = soft[3 * i + 1] = KNOWN_ZERO;
}

static void lte_choose_code(const udec_block *block, const int16_t *soft, udec_code *code) {
  uint32_t heard = 0;
  for (uint32_t i = 0; i < block->code.llrs; i++) heard += soft[i] != 0;
  *code = block->code;
  if (heard <= 2 * block->fillers) return;
  const uint32_t data = code->k - block->fillers, sent = heard - 2 * block->fillers;
  if (data * code->llrs > sent * code->k) udec_turbo_rate(code, least(data, sent), sent);
}

udec_result udec_lte_block(udec_block *block, uint32_t k, uint32_t fillers, uint32_t buffer) {
  static const struct udec_scheme lte = {lte_add, lte_mark_fillers, lte_choose_code};
  block->scheme = NULL;
  if (udec_lte_turbo(&block->code, k) != UDEC_OK) return UDEC_UNKNOWN_CODE;
  if (fillers >= k || buffer > UDEC_MOST_SENT_BITS) return UDEC_BAD_OPTION;
  const uint32_t rows = lte_rows(block);
  block->fillers = fillers;
  block->buffer = limited(3 * LTE_COLUMNS * rows, buffer);

  struct lte_cursor at = lte_seek(0, rows);
  while (lte_position(block, &at, rows) == NOT_SENT) {
    lte_advance(&at, rows, block->buffer);
    if (at.place == 0) return UDEC_BAD_OPTION;
  }
  block->scheme = &lte;
  return UDEC_OK;
}

/* ---------------------------------------------------------------- 3GPP TS 38.212, 5.4.2 */

enum { NR_UNSENT_COLUMNS = 2, NR_GRAPH_1_COLUMNS = 68 };

static uint32_t nr_graph(const udec_block *block) {
  return block->code.law.ldpc.columns == NR_GRAPH_1_COLUMNS ? 1 : 2;
}

static void nr_add(const udec_block *block, const struct transmission *sent, int16_t *soft) {
  static const uint8_t start_columns[2][4] = {{0, 17, 33, 56}, {0, 13, 25, 43}};
  const uint32_t z = block->code.law.ldpc.z, first = NR_UNSENT_COLUMNS * z;
  const uint32_t end = first + block->buffer, k = block->code.k;
  const uint32_t column = start_columns[nr_graph(block) - 1][sent->rv];
  uint32_t position = first + column * block->buffer / (block->code.llrs - first) * z;

  /* The bit interleaver is written row by row, and each of its columns is a symbol. */
  for (uint32_t row = 0; row < sent->bits_per_symbol; row++) {
    for (uint32_t i = row; i < sent->length; i += sent->bits_per_symbol) {
      while (position >= end || (position < k && position >= k - block->fillers)) {
        position = position >= end ? first : k;
      }
      combine(&soft[position++], sent->llrs[i]);
    }
  }
}

static void nr_mark_fillers(const udec_block *block, int16_t *soft) {
  for (uint32_t i = block->code.k - block->fillers; i < block->code.k; i++) soft[i] = KNOWN_ZERO;
}

static void nr_choose_code(const udec_block *block, const int16_t *soft, udec_code *code) {
  const uint32_t z = block->code.law.ldpc.z, fewest = block->code.k / z + UDEC_NR_FEWEST_LAYERS;
  const uint32_t heard = ceil_div(extent(block, soft), z);
  udec_nr_ldpc(code, nr_graph(block), z, (heard > fewest ? heard : fewest) - NR_UNSENT_COLUMNS);
}

udec_result udec_nr_block(udec_block *block, uint32_t graph, uint32_t z, uint32_t fillers,
                          uint32_t buffer) {
  static const struct udec_scheme nr = {nr_add, nr_mark_fillers, nr_choose_code};
  block->scheme = NULL;
  if (udec_nr_ldpc(&block->code, graph, z, 0) != UDEC_OK) return UDEC_UNKNOWN_CODE;
  const uint32_t most_fillers = block->code.k - NR_UNSENT_COLUMNS * z;
  if (fillers > most_fillers || buffer > UDEC_MOST_SENT_BITS) return UDEC_BAD_OPTION;
  block->fillers = fillers;
  block->buffer = limited(block->code.llrs - NR_UNSENT_COLUMNS * z, buffer);
  if (fillers == most_fillers && block->buffer <= fillers) return UDEC_BAD_OPTION;
  block->scheme = &nr;
  return UDEC_OK;
}

/* ---------------------------------------------------------------- Either */

udec_result udec_recover(const udec_block *block, const int8_t *llrs, uint32_t length, uint32_t rv,
                         uint32_t bits_per_symbol, int16_t *soft) {
  if (!block->scheme) return UDEC_UNKNOWN_CODE;
  if (rv > 3 || !whole_symbols(length, bits_per_symbol)) return UDEC_BAD_OPTION;
  const struct transmission sent = {llrs, length, rv, bits_per_symbol};
  block->scheme->add(block, &sent, soft);
  /* A frame of erasures stays one, for with known zeros it would pass as the zero word. */
  if (block->fillers && extent(block, soft)) block->scheme->mark_fillers(block, soft);
  return UDEC_OK;
}

udec_result udec_block_frame(const udec_block *block, const int16_t *soft, udec_code *code,
                             int8_t *llrs) {
  if (!block->scheme) return unknown_code(code);
  block->scheme->choose_code(block, soft, code);
  for (uint32_t i = 0; i < code->llrs; i++) llrs[i] = (int8_t)clip(soft[i], INT8_MAX);
  return UDEC_OK;
}
