// Starts the ASIPs on each loaded frame, releases their barriers, and passes the frame on when all
// have halted. The next frame starts in the very next cycle. A refused frame passes through without
// a start, so frames leave in order. The parts of a frame add up their cycles, and once one has
// failed so have the rest.
module udec_scheduler
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
(
  input  logic                clk_i,
  input  logic                rst_ni,
  input  logic [31:0]         cycle_limit_i,

  input  logic                frame_valid_i,  // loaded, and with a decision buffer free
  input  frame_t              frame_i,
  output logic                take_o,
  output frame_t              frame_o,        // from its start on
  output logic                done_o,
  output result_t             result_o,
  output logic                decoding_o,     // from a start to done_o

  output command_t            command_o,
  input  logic [NumAsips-1:0] parked_i,
  input  logic [NumAsips-1:0] halted_i,
  input  logic [NumAsips-1:0] fault_i,
  input  logic [NumAsips-1:0] starved_i,
  input  logic                unsatisfied_i,
  input  logic                repeated_i,
  input  logic                table_loading_i,
  input  logic [7:0]          table_error_i,
  input  logic [7:0]          iterations_i,
  input  logic                passed_i,
  input  logic                checking_i,
  input  logic                holds_i,
  input  logic                network_idle_i  // as of the same cycle as parked_i and halted_i
);
  logic        good, busy_q, taken_q, buffer_q, start_q, start_ldpc_q, start_any_matrix_q;
  logic        start_viterbi_q, proceed_q, late_q, stuck_q, unsatisfied_q, enable;
  logic [31:0] cycles_q, counted_q;
  logic [7:0]  error, earlier_error_q;

  udec_pacer u_pacer (.clk_i, .restart_i(take_o), .enable_o(enable));

  assign good      = frame_i.error == ERROR_NONE;
  assign done_o    = busy_q && !taken_q && &halted_i && network_idle_i && !checking_i;
  assign take_o    = frame_valid_i && (!busy_q || done_o);
  assign command_o = {frame_i.ldpc, frame_i.any_matrix, frame_i.viterbi, buffer_q, start_q,
                      start_ldpc_q, start_any_matrix_q, start_viterbi_q, frame_o.resumes, proceed_q,
                      late_q || stuck_q, checking_i, holds_i, unsatisfied_q, enable};

  // A table whose stops wait for each other leaves everything still. In a good one that lasts only
  // while a pass begins, or a token is being found in its slot.
  logic       still;
  logic [3:0] still_q;

  assign still = |starved_i && &(starved_i | parked_i) && network_idle_i && !table_loading_i;

  always_ff @(posedge clk_i) begin
    taken_q            <= take_o;
    start_q            <= take_o && good;
    start_ldpc_q       <= take_o && good && HasLdpc && frame_i.ldpc;
    start_any_matrix_q <= take_o && good && HasAnyMatrix && frame_i.any_matrix;
    start_viterbi_q    <= take_o && good && HasViterbi && frame_i.viterbi;

    proceed_q     <= decoding_o && !taken_q && &parked_i && network_idle_i && !proceed_q && !done_o;
    unsatisfied_q <= unsatisfied_i || frame_o.blank;
    still_q       <= still && decoding_o ? still_q + 1'b1 : '0;

    if (taken_q) buffer_q <= !buffer_q;
    if (decoding_o) begin
      cycles_q <= cycles_q + 1'b1;
      // The control stream may stall for ever, so a frame that waits for its table is not late.
      if (!table_loading_i) counted_q <= counted_q + 1'b1;
      if ((HasAnyMatrix || HasViterbi ? counted_q : cycles_q) >= cycle_limit_i) late_q <= 1'b1;
      if (&still_q) stuck_q <= 1'b1;
    end

    if (done_o) {busy_q, decoding_o, late_q, stuck_q} <= '0;
    if (done_o) earlier_error_q <= error;
    if (take_o) begin
      {busy_q, decoding_o} <= {1'b1, good};
      frame_o              <= frame_i;
      counted_q            <= '0;
      if (!frame_i.resumes) cycles_q <= '0;
    end

    if (!rst_ni) begin
      {busy_q, decoding_o, taken_q, buffer_q, late_q, stuck_q} <= '0;
      {start_q, start_ldpc_q, start_any_matrix_q}              <= '0;
      {start_viterbi_q, frame_o.claim, frame_o.continues}      <= '0;
    end
  end

  logic has_failed;
  assign has_failed = frame_o.resumes && earlier_error_q != ERROR_NONE;

  assign error = has_failed                             ? earlier_error_q
               : !decoding_o                            ? frame_o.error
               : |fault_i                               ? 8'(ERROR_PROGRAM)
               : late_q                                 ? 8'(ERROR_TIMEOUT)
               : stuck_q && table_error_i != ERROR_NONE ? table_error_i
               : !stuck_q && !repeated_i                ? 8'(ERROR_NONE)
               : frame_o.any_matrix                     ? 8'(ERROR_MATRIX)
               :                                        8'(ERROR_INTERLEAVER);

  // A program may have replaced the decisions since it asked the checker for its verdict.
  logic stopped;
  assign stopped = passed_i && (frame_o.rule.parity || holds_i || HasEngine && frame_o.ldpc);

  localparam int RestW = $bits(frame_o) - $bits(frame_o.id) - $bits(error);

  assign result_o = {frame_o.id, error, frame_o[RestW-1:0], iterations_i, stopped, cycles_q};

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};

    if (rst_ni && was_reset_q && !live_q) begin
      assert ({busy_q, decoding_o, taken_q, command_o.next_buffer, command_o.give_up} == '0
              && {start_q, start_ldpc_q, start_any_matrix_q, start_viterbi_q} == '0
              && !frame_o.claim.valid && !frame_o.continues)
        else $fatal(1, "%m: the scheduler's frame outlives a reset");
    end

    if (rst_ni && live_q) begin
      if (command_o.give_up) assert (decoding_o && !command_o.start)
        else $fatal(1, "%m: the order to give up outlives its frame");
      if (taken_q) assert (!done_o && !command_o.proceed)
        else $fatal(1, "%m: a new frame is judged by the ASIPs' state in the one before");
    end
  end
`endif
endmodule
