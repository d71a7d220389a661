// Tables: an interleaver or a matrix, as entries in each ASIP's circular location memory.
//
// A table has the same number of rows on every ASIP. In a turbo table, an entry names the two bits
// to which a forward step sends. An any-matrix table has three sections, each read by a pass of its
// own: where the ASIP's LLRs go, its stops (the edges of its checks), and where its decisions go.
package udec_table_pkg;
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;

  // ---------------------------------------------------------------- Entries

  localparam int MemoryRows = larger(TableRows, 2);
  localparam int TableRowW  = $clog2(MemoryRows + 1);
  localparam int BitW       = $clog2(2 * NumAsips * SymbolRows);
  localparam int StopFlags  = 6;
  localparam int HalfW      = larger(BitW, HasAnyMatrix ? larger(OffsetW, StopFlags + NodeW) : 0);
  localparam int LocationW  = 2 * HalfW;

  typedef logic [TableRowW-1:0] table_row_t;  // an address, or a number of rows
  typedef logic [LocationW-1:0] location_t;   // the low bits of both halves of an entry's word
  typedef logic [HalfW-1:0]     listed_t;     // one half: a bit's index in the other decoder

  // Wraps the sum of an address and a distance, neither of which is above MemoryRows.
  function automatic table_row_t round_the_memory(input table_row_t address, input table_row_t by);
    logic [TableRowW:0] sum;
    sum = {1'b0, address} + {1'b0, by};
    return TableRowW'(int'(sum) < MemoryRows ? sum : sum - (TableRowW + 1)'(MemoryRows));
  endfunction

  // ---------------------------------------------------------------- Loading

  // Bus b serves the ASIPs b, b + TableBuses and so on, in turn.
  localparam int Turns = (NumAsips + TableBuses - 1) / TableBuses;

  typedef logic [larger($clog2(Turns), 1)-1:0] turn_t;
  typedef logic [TableBuses*LocationW-1:0]     locations_t;

  typedef struct packed {
    logic       valid;
    turn_t      turn;
    table_row_t address;
    locations_t locations;
  } table_write_t;

  // The input stage keeps its own copy of decoder 0's entries, in a RAM for each bus.
  localparam int MapRows = SymbolRows * larger(Turns, 2 * ((NumAsips / 2 - 1) / TableBuses + 1));

  typedef logic [$clog2(MapRows)-1:0] map_row_t;

  typedef struct packed {
    logic     valid;  // for the locations of the table_write_t beside it
    logic     bank;
    map_row_t row;
  } map_write_t;

  // What a frame and its table must agree on.
  typedef struct packed {
    logic [31:0] id;
    logic [7:0]  mode;
    logic        shuffled;
    logic [19:0] length;
    logic [15:0] sub_block;
    logic [15:0] edges;
  } description_t;

  // The table of the frame that is being decoded.
  typedef struct packed {
    table_row_t start;
    table_row_t rows;
    table_row_t loaded;
    table_row_t freed;  // rows, from the first, that the next table may overwrite
  } table_view_t;

  // A seek moves the read pointer to a row. A read takes that row, and moves on.
  typedef struct packed {
    logic       seek;
    table_row_t row;
    logic       read;
    logic       last_use;  // the frame is done with this row, and all before it
  } table_access_t;

  // ---------------------------------------------------------------- Any-matrix decoding

  typedef struct packed {
    node_t   node;        // with `slot`, where the result goes
    logic    reported;    // the first stop of an information bit
    logic    last;        // of its bit in a sweep, like the next
    logic    first;
    logic    ends_check;
    logic    checked;     // is an edge of a check, and does not just pass its bit on
    logic    used;
    offset_t slot;
  } stop_t;

  // What travels from one stop of a bit to the next. The phase changes with each sweep, so that a
  // slot shows whether its token has come, and nothing needs to clear it.
  typedef struct packed {
    logic      phase;
    variable_t variable;
  } token_t;

  typedef enum logic [1:0] {
    PASS_INJECT,
    PASS_SWEEP,
    PASS_GATHER,
    PASS_DECIDE
  } pass_e;

  // One of the channel memory's words: an LLR, or later a check's message. Two's complement.
  localparam int HeldW = larger(ChannelW, HasAnyMatrix ? MessageW : 0);

  typedef logic [HeldW-1:0]   held_t;
  typedef logic [4*HeldW-1:0] slot_values_t;

  typedef struct packed {
    logic    valid;
    offset_t at;  // {slot, field}
    held_t   data;
  } held_write_t;

  // A stop on its way through the check node.
  typedef struct packed {
    logic    updates;     // gets a message from its check
    logic    decides;     // sends a decision, and no token
    logic    fresh;
    logic    phase;
    logic    decision;
    node_t   node;
    offset_t slot;
    offset_t step;        // its place in the pass
    pc_t     pc;          // only monitors read this; synthesis drops it
  } route_t;

  typedef struct packed {
    logic   valid;
    logic   ends_check;
    logic   in_parity;
    logic   forward_backward;  // its check's method, like the next; otherwise 2-min
    logic   tree_way;
    route_t route;
  } stop_op_t;

  // A packet that needs no address worked out.
  typedef struct packed {
    logic    valid;
    logic    plane;
    packet_t packet;
  } direct_t;

  // One edge's results, for monitors.
  typedef struct packed {
    logic       valid;
    offset_t    step;
    pc_t        pc;
    held_t      message;
    posterior_t posterior;
  } edge_trace_t;
endpackage
