// How decisions are read back, by the output stage and by the checker.
//
// Every frame lies in pieces of one span each: an LDPC frame's information columns, or each ASIP's
// share of any other. A piece is read a run of LdpcLanes decisions at a time.
package udec_decision_pkg;
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;

  localparam int RunSymbols   = LdpcLanes / 2;
  localparam int SubBlockRuns = (2 * SymbolRows + RunSymbols - 1) / RunSymbols;
  localparam int PieceRunW    = larger(RunW, $clog2(SubBlockRuns));

  // An ASIP has room for a sub-block of the serial schedule, and for any other mode's share. For
  // the rest see udec_decision_spill.
  localparam int OwnSymbols = HasAnyMatrix || HasViterbi && SurvivorRows > 2 * SymbolRows
                            ? 2 * SymbolRows : larger(SymbolRows, HasViterbi ? SurvivorRows : 0);
  localparam int OwnRuns    = (OwnSymbols + RunSymbols - 1) / RunSymbols;
  localparam bit Spills     = OwnRuns < SubBlockRuns;

  typedef struct packed {
    logic       valid;
    offset_t    offset;
    decisions_t decisions;
  } decision_write_t;

  typedef logic [PieceRunW-1:0]       piece_run_t;
  typedef logic [LdpcLanes*SoftW-1:0] run_decisions_t;  // the first in the low byte

  // Where a udec_run_counter stands.
  typedef struct packed {
    column_t     piece;
    piece_run_t  run;
    lane_count_t count;  // of the run's values
    logic        last;   // the frame's last run
  } progress_t;

  typedef struct packed {
    logic       valid;
    logic       buffer;
    logic       ldpc;
    logic       double_binary;
    logic       odd;  // the sub-block starts at an odd index
    place_t     place;
    piece_run_t run;
  } decision_read_t;

  localparam int ReadLatency = 5;  // of udec_decision_port
endpackage
