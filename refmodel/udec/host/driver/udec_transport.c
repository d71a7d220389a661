/* The code blocks of a transport block, and their shares of a transmission. */
#include "udec_private.h"

#define LTE_LARGEST_BLOCK 6144u
#define NR_LARGEST_WITH_CRC16 3824u

/* C and B' of both standards: how many code blocks, and their bits with all CRCs. */
static uint32_t count_blocks(uint32_t bits, uint32_t largest, uint32_t *total) {
  const uint32_t count = bits <= largest ? 1 : ceil_div(bits, largest - UDEC_CRC_BITS);
  *total = count > 1 ? bits + count * UDEC_CRC_BITS : bits;
  return count;
}

/* 3GPP TS 36.212, clause 5.1.2. */
udec_result udec_lte_transport(udec_transport *transport, uint32_t size, uint32_t soft_bits) {
  transport->blocks = 0;
  if (size == 0 || size > UDEC_LARGEST_TRANSPORT) return UDEC_UNKNOWN_CODE;
  uint32_t total;
  const uint32_t count = count_blocks(size + UDEC_CRC_BITS, LTE_LARGEST_BLOCK, &total);
  if (soft_bits && (soft_bits < count || soft_bits > UDEC_MOST_SOFT_BITS)) return UDEC_BAD_OPTION;

  const udec_qpp *fitting = udec_lte_turbo_sizes;
  while (fitting->k * count < total) fitting++;
  const uint32_t large = fitting->k, small = count > 1 ? fitting[-1].k : large;
  const uint32_t smaller = count > 1 ? (count * large - total) / (large - small) : 0;
  const uint32_t fillers = count * large - smaller * (large - small) - total;
  const uint32_t buffer = least(soft_bits / count, UDEC_MOST_SENT_BITS);
  if (udec_lte_block(&transport->first, smaller ? small : large, fillers, buffer) != UDEC_OK ||
      udec_lte_block(&transport->shorter, smaller ? small : large, 0, buffer) != UDEC_OK ||
      udec_lte_block(&transport->longer, large, 0, buffer) != UDEC_OK) {
    return UDEC_BAD_OPTION;
  }
  transport->blocks = count;
  transport->crc_bits = UDEC_CRC_BITS;
  transport->check = count > 1 ? UDEC_CHECK_CRC24B : UDEC_CHECK_CRC24A;
  transport->smaller = smaller;
  return UDEC_OK;
}

static uint32_t nr_graph(uint32_t size, uint64_t inputs, uint64_t sent) {
  const bool is_short = size <= NR_LARGEST_WITH_CRC16;
  return size <= 292 || (is_short && 100 * inputs <= 67 * sent) || 4 * inputs <= sent ? 2 : 1;
}

/* 3GPP TS 38.212, clauses 5.2.2 and 7.2. */
udec_result udec_nr_transport(udec_transport *transport, uint32_t size, uint32_t inputs,
                              uint32_t sent, uint32_t tbs_lbrm) {
  transport->blocks = 0;
  if (size == 0 || size > UDEC_LARGEST_TRANSPORT) return UDEC_UNKNOWN_CODE;
  if (inputs == 0 || inputs >= sent) return UDEC_BAD_OPTION;
  const uint32_t graph = nr_graph(size, inputs, sent);
  const uint32_t crc_bits = size <= NR_LARGEST_WITH_CRC16 ? 16 : UDEC_CRC_BITS;
  const uint32_t bits = size + crc_bits;
  uint32_t total;
  const uint32_t count = count_blocks(bits, graph == 1 ? 8448 : 3840, &total);
  if (total % count) return UDEC_UNKNOWN_CODE;
  if (tbs_lbrm && (tbs_lbrm < count || tbs_lbrm > UDEC_MOST_SENT_BITS)) return UDEC_BAD_OPTION;

  const uint32_t columns = graph == 1 ? 22 : bits > 640 ? 10 : bits > 560 ? 9 : bits > 192 ? 8 : 6;
  uint32_t z = ceil_div(total / count, columns);
  udec_code code;
  while (udec_nr_ldpc(&code, graph, z, 0) != UDEC_OK) z++;
  const uint32_t buffer = least(3 * tbs_lbrm / 2 / count, UDEC_MOST_SENT_BITS); /* at rate 2/3 */
  if (udec_nr_block(&transport->first, graph, z, code.k - total / count, buffer) != UDEC_OK) {
    return UDEC_BAD_OPTION;
  }
  transport->shorter = transport->longer = transport->first;
  transport->blocks = count;
  transport->crc_bits = crc_bits;
  transport->check = UDEC_CHECK_PARITY;
  transport->smaller = 0;
  return UDEC_OK;
}

const udec_block *udec_transport_block(const udec_transport *transport, uint32_t index) {
  if (index >= transport->blocks) return NULL;
  if (index == 0) return &transport->first;
  return index < transport->smaller ? &transport->shorter : &transport->longer;
}

uint32_t udec_block_length(const udec_transport *transport, uint32_t index, uint32_t length,
                           uint32_t bits_per_symbol, uint32_t mimo_layers) {
  if (index >= transport->blocks || mimo_layers == 0 || mimo_layers > UDEC_MOST_MIMO_LAYERS ||
      !whole_symbols(length, bits_per_symbol)) {
    return 0;
  }
  const uint32_t unit = bits_per_symbol * mimo_layers, count = transport->blocks;
  const uint32_t units = length / unit;
  if (length % unit || units < count) return 0;
  return unit * (units / count + (index >= count - units % count));
}
