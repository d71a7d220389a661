// Deals an LDPC frame's block columns to their places, a run a cycle. A run is claimed in the cycle
// that it leaves the gearbox, its LLRs come two cycles later, and its write is out in the next.
module udec_column_dealer
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
(
  input  logic                          clk_i,
  input  logic                          rst_ni,
  input  lifting_t                      lifting_i,
  input  length_t                       length_i,
  input  column_write_t                 column_write_i,

  input  logic                          restart_i,
  input  logic                          claim_i,
  output group_count_t                  wanted_o,
  input  logic [LdpcLanes*ChannelW-1:0] llrs_i,
  output logic                          full_o,  // in step with llrs_i
  output run_load_t                     run_load_o
);
  progress_t progress;
  run_t      claimed_run_q, run_q;
  place_t    place, place_q;
  logic      past, past_q, advance, claimed_q, valid_q;

  // Past the end the count means nothing, and any size lets the surplus drain.
  assign advance  = claim_i && !past;
  assign wanted_o = past ? group_count_t'(1) : group_count_t'(progress.count);

  udec_run_counter u_counter (
    .clk_i,
    .span_i    (SpanW'(lifting_i)),
    .length_i,
    .restart_i,
    .advance_i (advance),
    .progress_o(progress),
    .past_o    (past)
  );

  udec_ram #(.Depth(MaxColumns), .Width($bits(place_t))) u_places (
    .clk_i,
    .write_i     (column_write_i.valid),
    .write_addr_i(column_write_i.column),
    .write_data_i(column_write_i.place),
    .read_i      (advance),
    .read_addr_i (progress.piece),
    .read_data_o (place)
  );

  logic unused_information;
  assign unused_information = ^{column_write_i.information, column_write_i.followers,
                                column_write_i.information_column, progress};

  always_ff @(posedge clk_i) begin
    {valid_q, claimed_q} <= rst_ni ? {claimed_q, advance} : '0;
    {full_o, past_q}     <= restart_i ? '0 : {past_q, past};
    if (advance) claimed_run_q <= run_t'(progress.run);
    if (claimed_q) {place_q, run_q} <= {place, claimed_run_q};
    if (valid_q) run_load_o <= {1'b1, place_q, run_q, llrs_i};
    run_load_o.valid <= rst_ni && valid_q;
  end
endmodule
