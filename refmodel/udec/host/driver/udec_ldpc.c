/* The quasi-cyclic LDPC codes. udec_tables.h describes the edges, and udec_build_*.c a dealing. */
#include "udec_private.h"

#define PLACE_MASK (UDEC_COLUMN_NODE_MASK | UDEC_COLUMN_BANK_MASK | UDEC_COLUMN_SLOT_MASK)

enum { DEALING_PATTERN, DEALING_COLUMNS, DEALING_LISTED, DEALING_BANKS };

static uint32_t column_of(uint16_t edge) { return edge & ((1u << UDEC_TABLE_COLUMN_BITS) - 1); }

static uint32_t shift_of(uint16_t edge, const udec_code *code) {
  const uint32_t shift = (uint32_t)edge >> UDEC_TABLE_COLUMN_BITS, z = code->law.ldpc.z;
  return code->law.ldpc.scaled_from ? shift * z / code->law.ldpc.scaled_from : shift % z;
}

static size_t degree_of(const uint16_t *layer) {
  size_t degree = 1;
  while (column_of(layer[degree]) > column_of(layer[degree - 1])) degree++;
  return degree;
}

static const uint8_t *find_dealing(const udec_code *code, const udec_build *build) {
  for (const uint8_t *dealing = build->dealings; dealing[DEALING_PATTERN] != 0;
       dealing += DEALING_BANKS + dealing[DEALING_LISTED]) {
    if (dealing[DEALING_PATTERN] == code->law.ldpc.pattern &&
        dealing[DEALING_COLUMNS] == code->law.ldpc.columns) {
      return dealing;
    }
  }
  return NULL;
}

static bool share_a_bank(uint32_t a, uint32_t b) {
  return ((a ^ b) & (UDEC_COLUMN_NODE_MASK | UDEC_COLUMN_BANK_MASK)) == 0;
}

static void write_columns(const udec_code *code, const uint8_t *dealing, uint32_t asips,
                          uint32_t *words) {
  const uint32_t first = code->law.ldpc.first_information, end = first + code->k / code->law.ldpc.z;
  for (uint32_t column = 0; column < code->law.ldpc.columns; column++) {
    const uint32_t bank = column < dealing[DEALING_LISTED] ? dealing[DEALING_BANKS + column]
                                                           : column % (asips * UDEC_BANKS);
    const uint32_t word = PACK(COLUMN_NODE, bank % asips) | PACK(COLUMN_BANK, bank / asips);
    uint32_t slot = 0;
    for (uint32_t earlier = 0; earlier < column; earlier++) {
      if (share_a_bank(words[earlier], word)) slot++;
    }
    words[column] =
        word | PACK(COLUMN_SLOT, slot) | PACK(COLUMN_INFORMATION, column >= first && column < end);
  }
}

/* An edge goes into the first round in which its bank is free. */
static size_t round_of(const uint16_t *layer, size_t edge, const uint32_t *columns) {
  size_t round = 0;
  for (size_t earlier = 0; earlier < edge; earlier++) {
    if (share_a_bank(columns[column_of(layer[earlier])], columns[column_of(layer[edge])])) round++;
  }
  return round;
}

static void write_layer(const udec_code *code, const uint16_t *layer, size_t degree,
                        const uint32_t *columns, uint32_t *words) {
  size_t written = 0;
  for (size_t round = 0; written < degree; round++) {
    for (size_t edge = 0; edge < degree; edge++) {
      if (round_of(layer, edge, columns) != round) continue;
      const uint32_t place = columns[column_of(layer[edge])] & PLACE_MASK;
      words[written++] = place | PACK(EDGE_SHIFT, shift_of(layer[edge], code));
    }
    words[written - 1] |= UDEC_EDGE_ENDS_ROUND_MASK;
  }
  words[degree - 1] |= UDEC_EDGE_ENDS_LAYER_MASK;
}

/* A right shift that rounds down, which C does not promise for a negative number. */
static int32_t shifted_down(int32_t value, int32_t shift) {
  return value < 0 ? ~(~value >> shift) : value >> shift;
}

static const udec_ldpc_row *table_for(const udec_code *code, const udec_build *build) {
  const int32_t guard_bits = build->posterior_bits - build->message_bits;
  if (guard_bits == 0) return udec_no_guard_bits_defaults;
  if (build->message_bits == UDEC_SHORTEST_MESSAGE_BITS) return udec_shortest_messages_defaults;
  const bool narrow = least(build->channel_bits, build->message_bits) < UDEC_FULL_BITS ||
                      guard_bits < UDEC_POSTERIOR_GUARD_BITS;
  return narrow ? udec_narrow_defaults : code->law.ldpc.defaults;
}

/* docs/arithmetic.md explains these rules. */
static void fill_in_defaults(const udec_code *code, const udec_build *build,
                             udec_options *options) {
  const udec_ldpc_row *row = table_for(code, build);
  while (code->law.ldpc.per_mille > row->most_rate) row++;
  fill_in(&options->input_shift, row->input_shift);
  fill_in(&options->scale, row->scale);
  const int32_t coarser = greater(0, options->input_shift - row->input_shift);
  fill_in(&options->rounding, greater(row->rounding, shifted_down(row->rounding, coarser)));

  const int32_t largest = (1 << (lesser(build->message_bits, build->posterior_bits - 1) - 1)) - 1;
  const int32_t strongest = greater(0, options->scale * largest + options->rounding) >> 4;
  const int32_t limit = greater(1, lesser(3 * strongest / 4, UDEC_MAX_INPUT_LIMIT));
  fill_in(&options->input_limit, limit < (1 << (build->channel_bits - 1)) - 1 ? limit : 0);
}

static udec_result compile(const struct udec_request *request) {
  const udec_code *code = request->code;
  const uint16_t *edges = code->law.ldpc.edges;
  const size_t layers = code->law.ldpc.layers, columns = code->law.ldpc.columns;
  const uint8_t *dealing = find_dealing(code, request->build);
  if (!dealing || code->law.ldpc.z > request->build->max_lifting) return UDEC_DOES_NOT_FIT;

  size_t edge_count = 0;
  for (size_t layer = 0; layer < layers; layer++) edge_count += degree_of(edges + edge_count);
  if (!make_room(request, UDEC_PREAMBLE_WORDS + columns + edge_count)) return UDEC_SHORT_BUFFER;

  fill_in_defaults(code, request->build, request->options);
  uint32_t *words = request->words, *column_words = words + UDEC_PREAMBLE_WORDS;
  words[UDEC_MATRIX_WORD] = PACK(MATRIX_LIFTING, code->law.ldpc.z) | PACK(MATRIX_COLUMNS, columns) |
                            PACK(MATRIX_LAYERS, layers);
  words[UDEC_EXCHANGE_WORD] = 0;
  write_columns(code, dealing, request->build->asips, column_words);
  for (size_t edge = 0; edge < edge_count;) {
    const size_t degree = degree_of(edges + edge);
    write_layer(code, edges + edge, degree, column_words, column_words + columns + edge);
    edge += degree;
  }
  return UDEC_OK;
}

/* A higher rate drops the last layers, and a column with each. */
static udec_result lift(udec_code *code, const udec_matrix *matrix, const uint16_t *edges,
                        const udec_ldpc_row *defaults, uint32_t z, uint32_t dropped) {
  code->k = z * (uint32_t)(matrix->columns - matrix->layers);
  code->llrs = z * (matrix->columns - dropped);
  code->mode = UDEC_MODE_QC_LDPC;
  code->compile = compile;
  code->law.ldpc.edges = edges + matrix->first_edge;
  code->law.ldpc.defaults = defaults;
  code->law.ldpc.per_mille = (uint16_t)ceil_div(1000 * code->k, code->llrs - z * matrix->unsent);
  code->law.ldpc.z = (uint16_t)z;
  code->law.ldpc.scaled_from = matrix->scaled ? matrix->z : 0;
  code->law.ldpc.pattern = matrix->pattern;
  code->law.ldpc.layers = (uint8_t)(matrix->layers - dropped);
  code->law.ldpc.columns = (uint8_t)(matrix->columns - dropped);
  code->law.ldpc.first_information = matrix->first_information;
  return UDEC_OK;
}

udec_result udec_wimax_ldpc(udec_code *code, uint32_t n, udec_rate rate) {
  for (size_t i = 0; i < COUNT(udec_wimax_ldpc_matrices); i++) {
    const udec_matrix *matrix = &udec_wimax_ldpc_matrices[i];
    if (matrix->choice != rate) continue;
    for (size_t size = 0; size < COUNT(udec_wimax_ldpc_liftings); size++) {
      const uint32_t z = udec_wimax_ldpc_liftings[size];
      if (z * matrix->columns != n) continue;
      return lift(code, matrix, udec_wimax_ldpc_edges, udec_wimax_ldpc_defaults, z, 0);
    }
  }
  return unknown_code(code);
}

udec_result udec_wifi_ldpc(udec_code *code, uint32_t n, udec_rate rate) {
  for (size_t i = 0; i < COUNT(udec_wifi_ldpc_matrices); i++) {
    const udec_matrix *matrix = &udec_wifi_ldpc_matrices[i];
    if (matrix->choice == rate && (uint32_t)matrix->z * matrix->columns == n) {
      return lift(code, matrix, udec_wifi_ldpc_edges, udec_wifi_ldpc_defaults, matrix->z, 0);
    }
  }
  return unknown_code(code);
}

udec_result udec_dtmb_ldpc(udec_code *code, udec_rate rate) {
  for (size_t i = 0; i < COUNT(udec_dtmb_ldpc_matrices); i++) {
    const udec_matrix *matrix = &udec_dtmb_ldpc_matrices[i];
    if (matrix->choice != rate) continue;
    return lift(code, matrix, udec_dtmb_ldpc_edges, udec_dtmb_ldpc_defaults, matrix->z, 0);
  }
  return unknown_code(code);
}

/* A set of NR's lifting sizes is its largest, halved while that leaves a whole number above 1. */
static bool in_lifting_set(uint32_t z, uint32_t largest) {
  while (largest > z && largest % 2 == 0) largest /= 2;
  return largest == z && z > 1;
}

udec_result udec_nr_ldpc(udec_code *code, uint32_t graph, uint32_t z, uint32_t columns_sent) {
  for (size_t i = 0; i < COUNT(udec_nr_ldpc_matrices); i++) {
    const udec_matrix *matrix = &udec_nr_ldpc_matrices[i];
    if (matrix->choice != graph || !in_lifting_set(z, matrix->z)) continue;
    const uint32_t most = (uint32_t)(matrix->columns - matrix->unsent);
    const uint32_t sent = columns_sent ? columns_sent : most;
    if (sent > most || most - sent + UDEC_NR_FEWEST_LAYERS > matrix->layers) break;
    const udec_ldpc_row *defaults =
        graph == 1 ? udec_nr_ldpc_bg1_defaults : udec_nr_ldpc_bg2_defaults;
    return lift(code, matrix, udec_nr_ldpc_edges, defaults, z, most - sent);
  }
  return unknown_code(code);
}
