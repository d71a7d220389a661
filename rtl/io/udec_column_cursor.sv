// Counts through some block columns in order, a run of lanes at a time.
module udec_column_cursor
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic        clk_i,
  input  lifting_t    lifting_i,  // steady from the last cycle of restart_i on
  input  logic [7:0]  columns_i,
  input  logic        restart_i,
  input  logic        advance_i,
  output column_t     column_o,
  output run_t        run_o,
  output lane_count_t count_o,    // of the run's positions
  output logic        last_o,     // at the last column's last run
  output logic        past_o      // beyond it
);
  lifting_t left_q, left;
  logic     ends_column;

  assign ends_column = left_q == '0;
  assign last_o      = ends_column && 8'(column_o) + 1'b1 == columns_i;
  assign left        = restart_i || ends_column ? lifting_i : left_q;

  always_ff @(posedge clk_i) begin
    if (restart_i || advance_i) begin
      count_o  <= left > lifting_t'(LdpcLanes) ? lane_count_t'(LdpcLanes) : lane_count_t'(left);
      left_q   <= left > lifting_t'(LdpcLanes) ? left - lifting_t'(LdpcLanes) : '0;
      run_o    <= restart_i || ends_column ? '0 : run_o + 1'b1;
      column_o <= restart_i ? '0 : column_o + column_t'(ends_column);
      past_o   <= !restart_i && last_o;
    end
  end
endmodule
