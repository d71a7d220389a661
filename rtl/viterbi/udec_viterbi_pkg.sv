// Convolutional codes. A frame is cut into overlapping blocks, and a part is a block for each ASIP.
// Parts take the frame buffers in turn, like frames.
//
// A symbol is two steps. In a beat, both kernels take sixteen states through a symbol. A code runs
// as one of 64 states, or if it is deep of 256: a shorter one repeats itself in them.
package udec_viterbi_pkg;
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_trellis_pkg::*;

  localparam int ShallowMemory = 6;
  localparam bit HasDeep       = MaxConstraint - 1 > ShallowMemory;

  function automatic logic is_deep(input logic [3:0] memory);
    return HasDeep && int'(memory) > ShallowMemory;
  endfunction

  // ---------------------------------------------------------------- Loading

  // A row of the channel memory has two slots. Each holds a step, or at rate 1/2 two.
  function automatic logic is_dense(input logic [2:0] outputs);
    return MaxOutputs == 2 || outputs == 3'd2;
  endfunction

  typedef logic [NumFields*ChannelW-1:0]   slot_llrs_t;
  typedef logic [2*NumFields*ChannelW-1:0] row_llrs_t;

  typedef logic [20:0]      frame_step_t;  // a place in the frame, or a number of its steps or rows
  typedef logic [OffsetW:0] block_step_t;  // and in a block

  // The low bits of a row's number in the frame: enough to tell apart all that a part can mean.
  localparam int PartRowW = $clog2((NumAsips + 1) * SymbolRows + MaxOverlap + 1);

  typedef logic [PartRowW-1:0] part_row_t;

  typedef struct packed {
    logic        active;
    logic        known_start;
    logic        known_end;
    part_row_t   first_row;   // lies in row 0 of the ASIP's memory
    block_step_t first_step;  // in that memory; zero unless the trellis is circular
    block_step_t steps;
    offset_t     warm_up;     // symbols, like the next
    offset_t     decided;
  } block_t;

  typedef struct packed {
    logic   valid;
    node_t  node;
    block_t block;
  } block_write_t;

  // A part's rows pass every ASIP. The LLRs follow their row's number by a cycle.
  typedef struct packed {
    logic      valid;
    part_row_t row;
    row_llrs_t llrs;
  } row_bus_t;

  typedef struct packed {
    logic      valid;
    row_t      row;
    row_llrs_t llrs;
  } row_load_t;

  // ---------------------------------------------------------------- Decoding

  typedef struct packed {
    logic       valid;
    logic [3:0] beat;
    logic       last;    // of its symbol
    logic       opens;   // the symbol is the block's first
    logic       kept;    // it lies beyond the warm-up
    offset_t    symbol;  // only monitors read these two; synthesis drops them
    pc_t        pc;
  } beat_op_t;

  // Two bits for each state of a beat: the b of its best path. The state is {x, beat, j}, with two
  // bits each for x and j, and its place here is {x, j}.
  typedef logic [2*KernelStates-1:0]   beat_survivors_t;
  typedef logic [4*2*KernelStates-1:0] survivors_t;

  typedef logic [$clog2(SurvivorRows)-1:0] survivor_row_t;

  typedef struct packed {
    logic [3:0]      write;  // the beat's place in its row
    survivor_row_t   write_row;
    beat_survivors_t data;
    logic            read;
    survivor_row_t   read_row;
  } survivor_access_t;

  typedef struct packed {
    logic       valid;
    offset_t    offset;
    logic [1:0] bits;  // the symbol's first in bit 0
  } bits_write_t;

  // One beat's results, for monitors.
  typedef struct packed {
    logic            valid;
    offset_t         symbol;
    logic [3:0]      beat;
    pc_t             pc;
    beat_survivors_t survivors;
  } survivor_trace_t;
endpackage
