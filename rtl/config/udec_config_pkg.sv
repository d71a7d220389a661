// A frame's configuration, the bus that carries it, and the scheduler's commands.
package udec_config_pkg;
  import udec_format_pkg::*;
  import udec_pkg::*;

  typedef logic [AddressLanes*IndexW-1:0] lanes_t;  // lane 0 in the low bits
  typedef logic [1:0]                     phase_t;

  // Where an address generator stands.
  typedef struct packed {
    lanes_t address;
    lanes_t difference;
    phase_t phase;
  } seed_t;

  localparam int SeedW = 2 * AddressLanes * IndexW + 2;

  // How it moves on.
  typedef struct packed {
    logic [MaxSteps*AddressLanes*IndexW-1:0] steps;
    phase_t                                  last_step;
  } steps_t;

  // How a turbo frame lies in the memories.
  typedef struct packed {
    logic       double_binary;
    logic       one_parity;     // a couple has no W
    logic       bit_level;      // its extrinsics are those of its two bits
    logic       odd_length;     // the last symbol's second bit is the tail's first
    logic       from_table;
    logic       shuffled;
    logic       many_parities;  // so each step of a binary symbol has a slot of its own
    logic [2:0] memory;         // of the encoder: 2 to 4 cells
    index_t     symbols;
    offset_t    sub_block;
  } shape_t;

  // A polynomial's highest bit is the coefficient of D^0, as in octal notation.
  function automatic logic [2:0] memory_of(input logic [4:3] feedback);
    return feedback[4] ? 3'd4 : feedback[3] ? 3'd3 : 3'd2;
  endfunction

  function automatic logic [2:0] parities_of(input logic [4:0] second, input logic [4:0] third);
    return third != '0 ? 3'd3 : second != '0 ? 3'd2 : 3'd1;
  endfunction

  localparam int GeneratorW = 9;

  // A convolutional code, and how its frame is cut. Lengths are in steps of the trellis.
  typedef struct packed {
    logic [3:0]              memory;
    logic [2:0]              outputs;
    logic                    zero_tail;
    logic                    circular;
    logic                    known_start;  // in state 0
    logic [3:0]              inverted;     // a bit for each output
    logic [4*GeneratorW-1:0] generators;   // the first in the low bits
    offset_t                 block;
    logic [7:0]              warm_up;
    logic [7:0]              depth;
  } convolution_t;

  localparam int FractionW = 4;  // of a scale's factor

  typedef struct packed {
    logic [4:0] factor;
    logic [7:0] rounding;  // two's complement
  } scale_t;

  // The stop rule. A sweep checks parity; the checker reads the decisions for the other rules.
  typedef struct packed {
    logic parity;
    logic watched;
    logic crc;
    logic crc_b;  // CRC24B, not CRC24A
  } rule_t;

  typedef struct packed {
    lifting_t   lifting;
    logic [7:0] columns;
    logic [7:0] layers;
  } matrix_t;

  typedef struct packed {
    logic          ldpc;
    logic          any_matrix;
    logic          viterbi;
    logic [19:0]   length;
    shape_t        shape;
    logic          own_trellis;
    trellis_word_t trellis;
    offset_t       window;
    matrix_t       matrix;
    offset_t       edges;  // of any matrix, on one ASIP
    convolution_t  convolution;
    logic [7:0]    iterations;
    logic [2:0]    input_shift;
    logic [5:0]    input_limit;  // of a channel value's magnitude; 0 for the largest
    scale_t        scale;
    logic [1:0]    swap;  // A and B change places at even (bit 0) or odd (bit 1) interleaved indices
    rule_t         rule;
    logic          crc_16;  // in place of CRC24A; only the engine has it, like the next
    logic          three_min;
    logic          soft_output;
  } config_t;

  // The configuration bus. Its first addresses are those of a turbo control packet's words.
  localparam int EdgeAddress    = ControlWords;
  localparam int RoundAddress   = ControlWords + 1;
  localparam int ColumnAddress  = RoundAddress;  // the engine has no rounds
  localparam int TrellisAddress = ControlWords + 2;
  localparam int BusAddressW    = $clog2(TrellisAddress + 1);

  typedef enum logic [1:0] {
    REACH_NODE,
    REACH_DECODER_0,  // the ASIPs of that component decoder in the shuffled schedule
    REACH_DECODER_1,
    REACH_ALL
  } reach_e;

  typedef struct packed {
    logic                   valid;
    logic [1:0]             reach;
    node_t                  node;
    logic                   buffer;
    logic [BusAddressW-1:0] address;
    logic [31:0]            word;
  } config_write_t;

  // What an ASIP knows of its own part of the frame.
  typedef struct packed {
    logic    active;
    logic    first;    // holds the frame's first symbol
    logic    last;     // holds the frame's last symbol
    logic    upper;    // works on decoder 1 of a shuffled frame
    logic    odd;      // starts at an odd index
    offset_t length;
    offset_t windows;  // of a full sub-block, so that every ASIP meets every wait
  } share_t;

  typedef struct packed {
    logic                valid;
    logic                bank;
    logic [ProgramW-1:0] address;
    instruction_t        instruction;
  } program_write_t;

  typedef struct packed {
    logic bank;
    pc_t  length;  // zero selects the resident program
    pc_t  ldpc_entry;
    pc_t  any_matrix_entry;
    pc_t  viterbi_entry;
  } program_t;

  // The scheduler's word to every ASIP.
  typedef struct packed {
    logic next_ldpc;        // of the frame that may start in the next cycle, like the next two
    logic next_any_matrix;
    logic next_viterbi;
    logic next_buffer;      // of the next frame to start, up to and including its start
    logic start;
    logic start_ldpc;
    logic start_any_matrix;
    logic start_viterbi;
    logic resumes;          // with a start: it is a further part of the same frame
    logic proceed;          // from a barrier
    logic give_up;
    logic checking;         // the checker is busy
    logic holds;            // or else this is its verdict
    logic unsatisfied;      // some check of an any-matrix sweep
    logic enable;           // the ASIPs' clock enable
  } command_t;
endpackage
