/* UDec's host driver: recovers a codeword, builds control packets and reads status packets.
 * udec_device.h has the registers. See docs/host.md.
 * C99, with no allocation, floating point or state, so any thread or interrupt may call it. */
#ifndef UDEC_H
#define UDEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "udec_constants.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  UDEC_OK = 0,
  UDEC_UNKNOWN_CODE, /* The standard has no such size or rate. */
  UDEC_BAD_OPTION,   /* Out of range, or a check or an output that this code cannot have. */
  UDEC_DOES_NOT_FIT, /* The build lacks the mode, the ASIPs or the memory, or needs a table. */
  UDEC_SHORT_BUFFER, /* The packet has more words than the buffer. */
  UDEC_BAD_STATUS,   /* Not a status packet of this version. */
  UDEC_UNDECODABLE,  /* A convolutional frame too short to be decoded even without noise. */
  UDEC_WRONG_CORE,   /* The registers show another build or version, or no UDec. */
  UDEC_BUSY          /* An earlier program has not taken over yet. */
} udec_result;

/* The hardware that the words are for. Each udec_build_NAME.h declares one. */
typedef struct {
  uint16_t modes; /* a bit for each udec_mode */
  uint16_t asips, symbol_rows, max_window, max_windows, max_lifting, max_states;
  uint16_t max_constraint, max_outputs, survivor_rows;
  uint16_t channel_bits, message_bits, posterior_bits;
  const uint8_t *dealings;
  uint16_t max_columns, max_rounds, max_circulants, max_degree; /* 0 without the LDPC engine */
} udec_build;

/* In scale, rounding, input_shift, input_limit or check_node: choose by the code, its rate and the
 * build. */
#define UDEC_AUTO INT32_MIN

/* Start from udec_default_options. The fields are wide, so that a wrong value is refused uncut. */
typedef struct {
  int32_t iterations;
  int32_t scale, rounding; /* a magnitude m is sent as (scale * m + rounding) >> 4 */
  int32_t input_shift;
  int32_t check;  /* the stop rule: a udec_check */
  int32_t asips;  /* turbo: on one component decoder; 0 chooses by the frame's length */
  int32_t window; /* turbo: in symbols; 0 chooses by the rate and the build */
  int32_t block;  /* Viterbi: bits that one traceback decides; 0 chooses by the frame and build */
  int32_t warm_up, depth; /* Viterbi: steps before a block, and after it; depth 0 is the default */
  bool shuffled;  /* turbo: the schedule */
  bool soft;      /* a signed byte for each decision */
  bool bit_level; /* double-binary turbo: exchange an LLR for each bit, not three for a couple */
  bool unknown_start; /* Viterbi: the encoder may have begun in any state */
  int32_t input_limit; /* turbo and LDPC: the largest channel value; 0 is the build's largest */
  int32_t check_node;  /* LDPC: a udec_check_node */
} udec_options;

struct udec_request;
struct udec_ldpc_row;

/* One of the functions below fills this in. It may be copied, and kept for any number of frames. */
typedef struct {
  uint32_t k;    /* information bits */
  uint32_t llrs; /* bytes in a frame's LLR packet: the mother codeword */
  udec_mode mode;

  /* The rest is the driver's. Through this pointer, only the modes in use get linked. */
  udec_result (*compile)(const struct udec_request *request);
  union {
    struct {
      uint32_t trellis; /* its word, or 0 if the core has it built in */
      uint16_t f1, f2, offsets[4];
      uint8_t swapped_parity;
      uint8_t row, iterations; /* its rate's place in udec_turbo_defaults, and what that gives */
    } turbo;
    struct {
      const uint16_t *edges;
      const uint8_t *edge_columns; /* if the edges have only their shifts */
      const struct udec_ldpc_row *defaults;
      uint16_t z, scaled_from, per_mille;
      uint8_t pattern, layers, columns, first_information;
      uint8_t iterations, information_ways, parity_ways;
      bool reversible, chained; /* NR's layers; DVB-S2's parity */
    } ldpc;
    struct {
      uint8_t rate; /* its place in udec_cc_rates */
      uint8_t overlap, continuous;
    } convolutional;
  } law;
} udec_code;

typedef struct {
  uint16_t frame_id;
  udec_error error;
  udec_stop stop;
  uint8_t iterations;
  bool checked, passed; /* passed has a meaning only if checked */
  uint32_t clipped, cycles;
} udec_status;

/* Each gives UDEC_OK, or UDEC_UNKNOWN_CODE and a code that udec_control_words refuses.
 * k counts information bits, and n the bits of a codeword. */
udec_result udec_lte_turbo(udec_code *code, uint32_t k);
udec_result udec_wimax_ctc(udec_code *code, uint32_t k);
udec_result udec_dvb_rcs(udec_code *code, uint32_t k);
udec_result udec_dvb_rcs_swap_even(udec_code *code, uint32_t k);
udec_result udec_dvb_rcs2(udec_code *code, uint32_t k);
udec_result udec_dvb_rcs2_swap_even(udec_code *code, uint32_t k);
udec_result udec_wimax_ldpc(udec_code *code, uint32_t n, udec_rate rate);
udec_result udec_wifi_ldpc(udec_code *code, uint32_t n, udec_rate rate);
udec_result udec_dtmb_ldpc(udec_code *code, udec_rate rate);
/* Base graph 1 or 2. At rate 22/24, columns_sent is 24; 0 keeps the whole graph. */
udec_result udec_nr_ldpc(udec_code *code, uint32_t graph, uint32_t z, uint32_t columns_sent);
/* These need the block-parallel engine, but for a few of AR4JA. C2 has the rate 7/8, and its
 * shortened form takes 18 known zeros before its LLRs. */
udec_result udec_dvb_s2_ldpc(udec_code *code, uint32_t n, udec_rate rate);
udec_result udec_ccsds_ldpc(udec_code *code, uint32_t k, udec_rate rate);
udec_result udec_ccsds_tc_ldpc(udec_code *code, uint32_t k);
/* Punctured to the rate inputs/sent, such as 3, 4. With 0, 0 it is the mother code. */
udec_result udec_convolutional(udec_code *code, udec_cc standard, uint32_t k, uint32_t inputs,
                               uint32_t sent);

/* Says that the host punctures or rate-matches a turbo code to inputs/sent, such as 6, 7 or 6144,
 * 6600. It only chooses the defaults. UDEC_BAD_OPTION, for a rate that is not above 0 and at most 1
 * or for another kind of code, leaves the code as it was. */
udec_result udec_turbo_rate(udec_code *code, uint32_t inputs, uint32_t sent);

udec_options udec_default_options(const udec_code *code);

/* Writes one frame's control packet, and its length to *count. NULL options are the defaults.
 * UDEC_MAX_CONTROL_WORDS is room for any code. After a refusal the buffer is untouched, and *count
 * is 0, or with UDEC_SHORT_BUFFER the words needed.
 * If the build has several table buses, send each word as the lowest of a beat of its own. */
udec_result udec_control_words(const udec_code *code, const udec_options *options,
                               const udec_build *build, uint16_t frame_id, uint32_t *words,
                               size_t capacity, size_t *count);

/* Bytes in the decision packet of a frame that ends without an error. Options may be NULL. */
uint32_t udec_output_bytes(const udec_code *code, const udec_options *options);

/* UDEC_OK says that the packet was read; status->error says how the frame fared. */
udec_result udec_unpack_status(const uint32_t *words, size_t count, udec_status *status);

/* ---------------------------------------------------------------- Rate recovery and HARQ */

struct udec_scheme;

/* What all transmissions of an LTE or NR code block share. */
typedef struct {
  udec_code code;   /* the whole mother code */
  uint32_t fillers; /* of its k decisions: the first in LTE, and the last in NR */
  uint32_t buffer;  /* the places of the circular buffer that are used: Ncb */

  const struct udec_scheme *scheme; /* the driver's */
} udec_block;

/* A buffer of 0 is the whole. UDEC_BAD_OPTION: too many fillers, or no bit left to be sent. */
udec_result udec_lte_block(udec_block *block, uint32_t k, uint32_t fillers, uint32_t buffer);
udec_result udec_nr_block(udec_block *block, uint32_t graph, uint32_t z, uint32_t fillers,
                          uint32_t buffer);

/* Adds a transmission's descrambled LLRs, in the port's units, to `soft`: block->code.llrs values,
 * which you zero for new data. Sums saturate at 32767. The length is whole symbols, whose bits set
 * NR's interleaver. After a refusal `soft` is untouched. */
udec_result udec_recover(const udec_block *block, const int8_t *llrs, uint32_t length, uint32_t rv,
                         uint32_t bits_per_symbol, int16_t *soft);

/* Makes the frame to send: a code for udec_control_words, and its code->llrs bytes. That code has
 * the defaults of the rate that was heard, and none of NR's last layers that were not. */
udec_result udec_block_frame(const udec_block *block, const int16_t *soft, udec_code *code,
                             int8_t *llrs);

typedef struct {
  uint32_t blocks;   /* C, or 0 after a refusal. If there are several, each ends in a CRC24B */
  uint32_t crc_bits; /* of the CRC that follows the payload */
  udec_check check;  /* the stop rule for its blocks */

  uint32_t smaller; /* The rest is the driver's. */
  udec_block first, shorter, longer;
} udec_transport;

/* Each segments a payload of `size` bits. soft_bits is N_IR; it and tbs_lbrm are 0 for no limit.
 * NR's target rate is inputs/sent, such as 449, 1024. */
udec_result udec_lte_transport(udec_transport *transport, uint32_t size, uint32_t soft_bits);
udec_result udec_nr_transport(udec_transport *transport, uint32_t size, uint32_t inputs,
                              uint32_t sent, uint32_t tbs_lbrm);

/* Points into `transport`, or is NULL past its last block. */
const udec_block *udec_transport_block(const udec_transport *transport, uint32_t index);

/* A block's share E of a transmission's length G. It is 0 past the last block, and unless G is whole
 * symbols on every layer, with at least one for each block. */
uint32_t udec_block_length(const udec_transport *transport, uint32_t index, uint32_t length,
                           uint32_t bits_per_symbol, uint32_t mimo_layers);

#ifdef __cplusplus
}
#endif

#endif
