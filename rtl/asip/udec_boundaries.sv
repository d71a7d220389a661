// State metrics that last from one iteration to the next: beta between windows, and what the ring
// brings to the two ends of the sub-block. One that has not been written in this frame is zero.
//
// Windows open in rising order, so a boundary is read before the same iteration replaces it.
// Every input is in step with the kernels, except the read, which comes a cycle earlier.
module udec_boundaries
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic               clk_i,
  input  logic               clear_i,
  input  logic               decoder_i,

  input  logic               read_i,
  input  logic [WindowW-1:0] read_boundary_i,
  input  logic               last_window_i,
  output metrics_t           window_end_o,
  output metrics_t           block_start_o,

  input  logic               write_i,
  input  logic [WindowW-1:0] write_boundary_i,
  input  logic               first_window_i,
  input  metrics_t           beta_i,

  input  logic               exchange_i,
  input  metrics_t           ring_alpha_i,  // from the end of the sub-block before
  input  metrics_t           ring_beta_i,   // from the start of the sub-block after
  output metrics_t           ring_beta_o
);
  metrics_t                between_windows, first_beta_q;
  metrics_t                start_alpha_0_q, start_alpha_1_q, end_beta_0_q, end_beta_1_q;
  logic [2*MaxWindows-1:0] written_q;
  logic                    read_written_q;
  logic [1:0]              exchanged_q;

  udec_ram #(.Depth(2 * MaxWindows), .Width($bits(metrics_t))) u_ram (
    .clk_i,
    .write_i,
    .write_addr_i(write_boundary_i),
    .write_data_i(beta_i),
    .read_i,
    .read_addr_i (read_boundary_i),
    .read_data_o (between_windows)
  );

  always_ff @(posedge clk_i) begin
    // The first `open` of a frame may come straight behind the clear.
    if (read_i) read_written_q <= written_q[read_boundary_i] && !clear_i;

    if (exchange_i) begin
      if (decoder_i) {start_alpha_1_q, end_beta_1_q} <= {ring_alpha_i, ring_beta_i};
      else {start_alpha_0_q, end_beta_0_q} <= {ring_alpha_i, ring_beta_i};
      exchanged_q[decoder_i] <= 1'b1;
    end
    if (write_i) begin
      written_q[write_boundary_i] <= 1'b1;
      if (first_window_i) first_beta_q <= beta_i;
    end
    if (clear_i) begin
      written_q    <= '0;
      exchanged_q  <= '0;
      first_beta_q <= '0;
    end
  end

  logic     has_neighbours;
  metrics_t block_end;

  assign has_neighbours = exchanged_q[decoder_i] && !clear_i;

  assign block_start_o = !has_neighbours ? '0 : decoder_i ? start_alpha_1_q : start_alpha_0_q;
  assign block_end     = !has_neighbours ? '0 : decoder_i ? end_beta_1_q : end_beta_0_q;
  assign window_end_o  = last_window_i ? block_end : read_written_q ? between_windows : '0;
  assign ring_beta_o   = exchange_i ? first_beta_q : '0;
endmodule
