/* A quasi-cyclic code's control packet. udec_build_*.c describes a dealing.
 *
 * The edges are first listed in the packet's own words. Each then gets a rank in its layer, the
 * layers are sorted, and last the words take their real form. */
#include "udec_private.h"

#define PLACE_MASK (UDEC_COLUMN_NODE_MASK | UDEC_COLUMN_BANK_MASK | UDEC_COLUMN_SLOT_MASK)

enum { DEALING_PATTERN, DEALING_COLUMNS, DEALING_LISTED, DEALING_BANKS };
enum { SHIFT_BITS = 10, COLUMN_BITS = 8, RANK_LSB = SHIFT_BITS + COLUMN_BITS };

#define ENDS_LAYER 0x80000000u

static uint32_t shift_of(uint32_t edge) { return edge & ((1u << SHIFT_BITS) - 1); }

static uint32_t column_of(uint32_t edge) { return edge >> SHIFT_BITS & ((1u << COLUMN_BITS) - 1); }

static uint32_t rank_of(uint32_t edge) { return (edge & ~ENDS_LAYER) >> RANK_LSB; }

/* ---------------------------------------------------------------- The list */

static uint32_t listed_edge(const udec_code *code, size_t at) {
  const uint32_t z = code->law.ldpc.z, scaled_from = code->law.ldpc.scaled_from;
  const uint16_t *edge = code->law.ldpc.edges + at;
  if (code->law.ldpc.edge_columns) {
    const uint32_t ends = *edge & UDEC_TABLE_ENDS_LAYER ? ENDS_LAYER : 0;
    return ends | (uint32_t)code->law.ldpc.edge_columns[at] << SHIFT_BITS | shift_of(*edge);
  }
  const uint32_t mask = (1u << UDEC_TABLE_COLUMN_BITS) - 1, column = *edge & mask;
  const uint32_t shift = (uint32_t)*edge >> UDEC_TABLE_COLUMN_BITS;
  return ((edge[1] & mask) > column ? 0 : ENDS_LAYER) | column << SHIFT_BITS |
         (scaled_from ? shift * z / scaled_from : shift % z);
}

static size_t count_edges(const udec_code *code, size_t *highest_degree) {
  size_t count = 0;
  *highest_degree = 0;
  for (size_t layer = 0; layer < code->law.ldpc.layers; layer++) {
    const size_t first = count;
    while (!(listed_edge(code, count++) & ENDS_LAYER)) continue;
    if (count - first > *highest_degree) *highest_degree = count - first;
  }
  return count;
}

static void list_edges(const udec_code *code, bool reversed, uint32_t *edges, size_t count) {
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (!(listed_edge(code, end++) & ENDS_LAYER)) continue;
    uint32_t *layer = edges + (reversed ? count - end : first);
    for (size_t at = first; at < end; at++) layer[at - first] = listed_edge(code, at);
  }
}

static size_t degree_of(const uint32_t *layer) {
  size_t degree = 0;
  while (!(layer[degree++] & ENDS_LAYER)) continue;
  return degree;
}

static void sort_layer(uint32_t *layer, size_t degree) {
  layer[degree - 1] &= ~ENDS_LAYER;
  for (size_t sorted = 1; sorted < degree; sorted++) {
    const uint32_t edge = layer[sorted];
    size_t at = sorted;
    for (; at > 0 && layer[at - 1] > edge; at--) layer[at] = layer[at - 1];
    layer[at] = edge;
  }
  layer[degree - 1] |= ENDS_LAYER;
}

/* ---------------------------------------------------------------- The ring */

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

/* An edge goes into the first round in which its bank is free. */
static void rank_by_round(uint32_t *layer, const uint32_t *columns) {
  for (size_t edge = degree_of(layer); edge-- > 0;) {
    for (size_t earlier = 0; earlier < edge; earlier++) {
      if (share_a_bank(columns[column_of(layer[earlier])], columns[column_of(layer[edge])])) {
        layer[edge] += 1u << RANK_LSB;
      }
    }
  }
}

/* ---------------------------------------------------------------- The block-parallel engine */

static bool engine_holds(const udec_code *code, const udec_options *options,
                         const udec_build *build, size_t edges, size_t degree) {
  const bool watched = options->check != UDEC_CHECK_NONE && options->check != UDEC_CHECK_PARITY;
  return code->law.ldpc.columns <= build->max_columns &&
         code->law.ldpc.layers <= build->max_rounds && edges <= build->max_circulants &&
         degree <= build->max_degree && !(watched && code->law.ldpc.information_ways > 1);
}

static uint32_t diagonals(const uint32_t *layer, uint32_t column) {
  uint32_t count = 0;
  for (size_t edge = degree_of(layer); edge-- > 0;) count += column_of(layer[edge]) == column;
  return count;
}

/* docs/engine.md explains this order. */
static void rank_by_neighbours(uint32_t *layer, const uint32_t *before, const uint32_t *after) {
  for (size_t edge = degree_of(layer); edge-- > 0;) {
    const uint32_t column = column_of(layer[edge]);
    const uint32_t rank = (diagonals(layer, column) > 1 ? 0u : 3u) +
                          (diagonals(before, column) ? 1u : 0u) +
                          (diagonals(after, column) ? 0u : 1u);
    layer[edge] |= rank << RANK_LSB;
  }
}

/* ---------------------------------------------------------------- The words */

/* With no dealing, the columns take the banks in turn. */
static void write_columns(const udec_code *code, const uint8_t *dealing, uint32_t asips,
                          uint32_t *words) {
  const uint32_t first = code->law.ldpc.first_information;
  const uint32_t end = first + ceil_div(code->k, code->law.ldpc.z);
  for (uint32_t column = 0; column < code->law.ldpc.columns; column++) {
    const uint32_t bank = dealing && column < dealing[DEALING_LISTED]
                              ? dealing[DEALING_BANKS + column]
                              : column % (asips * UDEC_BANKS);
    const uint32_t word = PACK(COLUMN_NODE, bank % asips) | PACK(COLUMN_BANK, bank / asips);
    uint32_t slot = 0;
    for (uint32_t earlier = 0; earlier < column; earlier++) {
      if (share_a_bank(words[earlier], word)) slot++;
    }
    const bool information = column >= first && column < end;
    const uint32_t ways =
        information ? code->law.ldpc.information_ways : code->law.ldpc.parity_ways;
    const uint32_t member = (information ? column : column - end) % ways;
    words[column] = word | PACK(COLUMN_SLOT, slot) | PACK(COLUMN_INFORMATION, information) |
                    PACK(COLUMN_FOLLOWERS, ways - 1 - member);
  }
}

static void write_edges(const udec_code *code, bool on_engine, const uint32_t *columns,
                        uint32_t *edges, size_t count) {
  const uint32_t *before = edges + count - 1;
  while (before > edges && !(before[-1] & ENDS_LAYER)) before--;
  for (uint32_t *layer = edges, *next; layer < edges + count; before = layer, layer = next) {
    next = layer + degree_of(layer);
    if (on_engine) rank_by_neighbours(layer, before, next < edges + count ? next : edges);
    else rank_by_round(layer, columns);
    sort_layer(layer, (size_t)(next - layer));
  }

  const size_t first_degree = degree_of(edges);
  for (size_t at = 0; at < count; at++) {
    const uint32_t edge = edges[at], column = column_of(edge);
    const bool ends_layer = edge >= ENDS_LAYER;
    const bool ends_round = ends_layer || (!on_engine && rank_of(edges[at + 1]) != rank_of(edge));
    const bool masked =
        code->law.ldpc.chained && at < first_degree && column + 1 == code->law.ldpc.columns;
    edges[at] = (columns[column] & PLACE_MASK) | PACK(EDGE_SHIFT, shift_of(edge)) |
                PACK(EDGE_ENDS_ROUND, ends_round) | PACK(EDGE_ENDS_LAYER, ends_layer) |
                PACK(EDGE_MASKED, masked);
  }
}

/* ---------------------------------------------------------------- The options */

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

static int32_t scaled(const udec_options *options, int32_t magnitude) {
  return shifted_down(options->scale * magnitude + options->rounding, 4);
}

/* docs/arithmetic.md explains these rules. */
static void fill_in_defaults(const udec_code *code, const udec_build *build, bool three_min,
                             udec_options *options) {
  static const udec_ldpc_row unscaled = {1000, 0, 16, 0};
  const udec_ldpc_row *row = three_min ? &unscaled : table_for(code, build);
  while (code->law.ldpc.per_mille > row->most_rate) row++;
  fill_in(&options->input_shift, row->input_shift);
  fill_in(&options->scale, row->scale);
  const int32_t coarser = greater(0, options->input_shift - row->input_shift);
  fill_in(&options->rounding, greater(row->rounding, shifted_down(row->rounding, coarser)));

  const int32_t largest = (1 << (lesser(build->message_bits, build->posterior_bits - 1) - 1)) - 1;
  const int32_t strongest = greater(0, scaled(options, largest));
  int32_t limit = 3 * strongest / 4;
  while (code->law.ldpc.chained && limit > 1 && scaled(options, strongest - limit) <= limit) {
    limit--;
  }
  limit = three_min ? 7 * largest / 16 : greater(1, lesser(limit, UDEC_MAX_INPUT_LIMIT));
  fill_in(&options->input_limit, limit < (1 << (build->channel_bits - 1)) - 1 ? limit : 0);
}

udec_result udec_compile_matrix(const struct udec_request *request) {
  const udec_code *code = request->code;
  const udec_build *build = request->build;
  udec_options *options = request->options;
  const size_t columns = code->law.ldpc.columns;
  const bool on_engine = build->max_circulants != 0;
  const bool three_min = options->check_node == UDEC_AUTO
                             ? on_engine && !is_scaled(options)
                             : options->check_node == UDEC_CHECK_NODE_THREE_MIN;
  const uint8_t *dealing = find_dealing(code, build);

  size_t degree;
  const size_t edges = count_edges(code, &degree);
  const bool holds = on_engine ? engine_holds(code, options, build, edges, degree)
                               : dealing && !three_min && options->check != UDEC_CHECK_CRC16;
  if (!holds || code->law.ldpc.z > build->max_lifting) return UDEC_DOES_NOT_FIT;
  if (!make_room(request, UDEC_PREAMBLE_WORDS + columns + edges)) return UDEC_SHORT_BUFFER;

  fill_in_defaults(code, build, three_min, options);
  uint32_t *words = request->words, *column_words = words + UDEC_PREAMBLE_WORDS;
  words[UDEC_MATRIX_WORD] = PACK(MATRIX_LIFTING, code->law.ldpc.z) | PACK(MATRIX_COLUMNS, columns) |
                            PACK(MATRIX_LAYERS, code->law.ldpc.layers);
  words[UDEC_EXCHANGE_WORD] = PACK(EXCHANGE_THREE_MIN, three_min);
  write_columns(code, dealing, build->asips, column_words);
  list_edges(code, three_min && code->law.ldpc.reversible, column_words + columns, edges);
  write_edges(code, on_engine, column_words, column_words + columns, edges);
  return UDEC_OK;
}
