// What the input stage writes into the ASIPs, and what goes with a frame to the output stage.
package udec_frame_pkg;
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;

  localparam int SymbolLlrs = 6;  // of a couple, or of two steps at rate 1/3
  localparam int NumFields  = 4;  // of these, what one decoder needs: two systematic, two parity

  // Symbols load in pairs if a beat brings enough, and the RAMs need not be laid out as lanes.
  localparam int LoadSymbols = BeatBytes >= 2 * SymbolLlrs && !HasLdpc ? 2 : 1;
  localparam int LoadWrites  = LoadSymbols * 2 * NumFields;  // by symbol, decoder and field

  // The most LLRs of one turbo symbol or step, and that enter the memories in any one cycle.
  localparam int GroupLlrs = larger(SymbolLlrs, 1 + 2 * MaxParities);
  localparam int MaxGroup  = larger(larger(GroupLlrs, LoadSymbols * SymbolLlrs),
                                    larger(LdpcLanes, HasViterbi ? 2 * NumFields : 0));

  typedef logic [$clog2(MaxGroup+1)-1:0] group_count_t;

  // Where a symbol lies in its frame.
  typedef struct packed {
    index_t  index;
    node_t   block;
    offset_t offset;
    offset_t windows;  // of the first sub-block, so far
    logic    last;
  } spot_t;

  typedef struct packed {
    logic     valid;
    node_t    node;
    slot_t    slot;
    channel_t llr;
  } channel_write_t;

  // Goes with each symbol that is loaded, and tells its ASIPs how far their share now reaches.
  typedef struct packed {
    logic    valid;
    logic    shuffled;
    node_t   block;
    offset_t offset;
    logic    odd;
    logic    last;
    offset_t windows;
    seed_t   seed_1;
    seed_t   seed_0;
  } share_write_t;

  typedef struct packed {
    logic [1:0] valid;  // for each decoder
    logic [1:0] step;
    step_llrs_t llrs_1;
    step_llrs_t llrs_0;
  } tail_write_t;

  // Clears a row of every ASIP's marks, in the buffer that is loading.
  typedef struct packed {
    logic valid;
    row_t row;
  } wipe_t;

  // Which table a frame holds on to, from its control packet until it has been decoded.
  typedef struct packed {
    logic valid;
    logic bank;
  } claim_t;

  // How the engine's information lies in its columns: the size of its groups, less one, and how
  // many of its first bits are not sent out.
  typedef struct packed {
    followers_t                            followers;
    logic [(HasEngine ? LiftingW : 1)-1:0] skipped;
  } order_t;

  // A frame on its way from the input stage to the output stage, or a part of one that streams.
  typedef struct packed {
    logic [15:0] id;
    logic [7:0]  error;
    logic [1:0]  number;  // tells apart the four frames that the core can hold
    logic        ldpc;
    logic        any_matrix;
    logic        viterbi;
    logic        resumes;    // a part came before this one
    logic        continues;  // and one comes after it
    logic        double_binary;
    claim_t      claim;
    length_t     length;
    span_t       span;
    order_t      order;
    rule_t       rule;
    logic        soft_output;
    logic [2:0]  input_shift;
    logic        blank;  // every channel value is zero
    logic [23:0] clipped;
  } frame_t;

  typedef struct packed {
    frame_t      frame;
    logic [7:0]  iterations;
    logic        stopped;  // by its rule
    logic [31:0] cycles;
  } result_t;
endpackage
