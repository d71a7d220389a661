// Starts the ASIPs on each loaded frame, releases their barriers, and passes the frame on when all
// have halted. A refused frame passes straight through, so frames leave in order.
module udec_scheduler
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic                clk_i,
  input  logic                rst_ni,
  input  logic [31:0]         cycle_limit_i,

  input  logic                frame_valid_i,  // loaded, and with a decision buffer free
  input  frame_t              frame_i,
  output logic                done_o,
  output result_t             result_o,

  output logic                buffer_o,
  output logic                start_o,
  output logic                busy_o,         // from start_o to done_o
  output logic                abort_o,
  output logic                release_o,
  input  logic [NumAsips-1:0] parked_i,
  input  logic [NumAsips-1:0] halted_i,
  input  logic [NumAsips-1:0] fault_i,
  input  logic [7:0]          iterations_i,
  input  logic                passed_i,
  input  logic                network_idle_i  // as of the same cycle as parked_i and halted_i
);
  logic        refused, finished;
  logic [31:0] cycles_q;
  logic [7:0]  error;

  assign refused  = frame_i.error != ERROR_NONE;
  assign finished = busy_o && !start_o && &halted_i && network_idle_i;
  assign done_o   = finished || frame_valid_i && refused;

  always_ff @(posedge clk_i) begin
    start_o   <= frame_valid_i && !refused && !busy_o;
    release_o <= busy_o && !start_o && &parked_i && network_idle_i && !release_o;

    if (frame_valid_i && !refused) busy_o <= 1'b1;
    if (busy_o) begin
      cycles_q <= cycles_q + 1'b1;
      if (cycles_q >= cycle_limit_i) abort_o <= 1'b1;
    end

    if (!rst_ni || done_o) begin
      buffer_o <= rst_ni && !buffer_o;
      start_o  <= 1'b0;
      busy_o   <= 1'b0;
      abort_o  <= 1'b0;
      cycles_q <= '0;
    end
  end

  assign error = refused  ? frame_i.error
               : |fault_i ? 8'(ERROR_PROGRAM)
               : abort_o  ? 8'(ERROR_TIMEOUT)
               :            8'(ERROR_NONE);

  assign result_o = {frame_i, error, iterations_i, passed_i, cycles_q};
endmodule
