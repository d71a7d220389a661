// The one interface between the modes' units and the ASIP's memories. Each memory has a narrow port
// and a wide one, onto the same bits. A reply follows its request by a cycle.
package udec_access_pkg;
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_table_pkg::*;
  import udec_viterbi_pkg::*;

  // The extrinsic memory's wide rows: the messages of a run of checks, or four beats' survivors.
  localparam int WideRows = larger(MessageRows, HasViterbi ? SurvivorRows : 0);
  localparam int WideW    = larger($bits(run_messages_t), HasViterbi ? $bits(survivors_t) : 0);

  typedef logic [$clog2(WideRows)-1:0] wide_row_t;
  typedef logic [WideW-1:0]            wide_word_t;

  typedef struct packed {
    logic       read;
    wide_row_t  read_row;
    logic [3:0] write;  // each quarter of the row
    wide_row_t  write_row;
    wide_word_t data;
  } wide_access_t;

  typedef struct packed {
    slot_read_t       slot;       // channel memory
    held_write_t      held;
    variable_access_t variables;
    prior_read_t      prior;      // extrinsic memory
    wide_access_t     wide;
    bits_write_t      bits;       // decision memory
    decision_access_t decisions;
    table_access_t    locations;  // location memory
  } request_t;

  typedef struct packed {
    slot_values_t slot;
    variables_t   variables;
    extrinsics_t  prior;
    token_t       token;
    logic         clash;      // the token was being written, so must be read again
    wide_word_t   wide;
    location_t    location;
    logic         available;  // the next location has been loaded
  } reply_t;
endpackage
