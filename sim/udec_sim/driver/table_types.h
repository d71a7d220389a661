typedef struct {
  uint16_t k, f1, f2;
} udec_qpp;

typedef struct {
  uint16_t couples, p0, p1, p2, p3;
} udec_arp;

typedef struct {
  uint16_t couples;
  uint8_t p, q0, q1, q2, q3;
} udec_arp2;

/* A mother code. There is one for each udec_cc, in that order. */
typedef struct {
  uint8_t constraint_length, outputs;
  uint8_t ending;     /* a udec_ending */
  uint8_t continuous; /* its encoder is never reset */
  uint16_t taps[4];   /* 0 past the last output */
} udec_generators;

/* A rate of inputs/sent, or 0/0 for the mother code, with its default warm-up and depth. */
typedef struct {
  uint8_t standard; /* a udec_cc */
  uint8_t inputs, sent, overlap;
  uint8_t inverted;                            /* a bit for each output */
  uint8_t first_undecodable, last_undecodable; /* the lengths that need a known start, or 0 */
} udec_cc_rate;

/* A matrix at its largest Z. Its edges are listed layer by layer, each as a shift above a column.
 * The columns of a layer rise, and the edge after a layer's last has no higher column. */
typedef struct {
  uint16_t first_edge, z;
  uint8_t choice;  /* a udec_rate, or the number of NR's base graph */
  uint8_t scaled;  /* a smaller Z scales the shifts down, rather than taking them modulo Z */
  uint8_t pattern; /* equal for matrices that differ in their shifts only, and so are dealt alike */
  uint8_t layers, columns, first_information;
  uint8_t unsent; /* whole columns at the start that never cross the channel */
} udec_matrix;

/* A matrix as the block-parallel engine takes it. Each edge has a column, and a shift to which
 * UDEC_TABLE_ENDS_LAYER may be added. */
typedef struct {
  uint16_t first_edge, z, k, per_mille;
  uint8_t rate;    /* a udec_rate */
  uint8_t pattern; /* as above, or 0 if no ring takes it */
  uint8_t layers, columns;
  uint8_t information_ways, parity_ways; /* the columns in a group whose LLRs are interleaved */
} udec_form;

/* Default options, for rates up to most_rate thousandths. A table's last row has 1000. */
typedef struct {
  uint16_t most_rate;
  uint8_t window, iterations, llr_bits;
} udec_turbo_row;

typedef struct udec_ldpc_row {
  uint16_t most_rate;
  int8_t input_shift, scale, rounding;
} udec_ldpc_row;
