/* UDec's host driver: builds control packets and reads status packets. See docs/host.md.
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
  UDEC_UNDECODABLE   /* A convolutional frame too short to be decoded even without noise. */
} udec_result;

/* The hardware that the words are for. Each udec_build_NAME.h declares one. */
typedef struct {
  uint16_t modes; /* a bit for each udec_mode */
  uint16_t asips, symbol_rows, max_window, max_windows, max_lifting, max_states;
  uint16_t max_constraint, max_outputs, survivor_rows;
  uint16_t channel_bits, message_bits, posterior_bits;
  const uint8_t *dealings;
} udec_build;

/* In scale, rounding, input_shift or input_limit: choose by the code, its rate and the build. */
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
      const struct udec_ldpc_row *defaults;
      uint16_t z, scaled_from, per_mille;
      uint8_t pattern, layers, columns, first_information;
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

#ifdef __cplusplus
}
#endif

#endif
