// Shares out the circular location memory between two tables: the newest, and the one before it.
//
// A frame claims the table that it names, until it has been decoded. The older table can be claimed
// until the newest has been, or needs its rows. Those are then freed one by one, as its last frame
// uses them for the last time, or else all at once when that frame ends.
module udec_table_directory
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_frame_pkg::*;
  import udec_table_pkg::*;
(
  input  logic         clk_i,
  input  logic         rst_ni,

  // The loader, which has the newest table's facts.
  input  logic         opening_i,
  output logic         may_open_o,
  input  logic         has_row_i,
  output logic         has_room_o,
  output logic         claimed_o,
  output table_row_t   start_o,
  output logic         bank_o,
  input  description_t description_i,
  input  table_row_t   rows_i,
  input  table_row_t   loaded_i,
  input  logic [7:0]   error_i,

  // The frame whose control packet is being judged.
  input  description_t wanted_i,
  output logic [7:0]   verdict_o,
  output logic         wanted_bank_o,
  input  logic         claim_i,

  // The frame that the scheduler has.
  input  claim_t       running_i,
  input  logic         released_i,  // it has started, and every ASIP is done with row view_o.freed
  input  logic         done_i,
  output table_view_t  view_o,
  output logic         loading_o,   // more of its table is to come
  output logic [7:0]   error_o      // why none will, if so
);
  description_t older_description_q;
  table_row_t   older_start_q, older_rows_q, older_loaded_q, freed_q;
  logic [7:0]   older_error_q;
  logic         older_open_q;  // to claims
  logic [1:0]   older_claims_q, newest_claims_q;

  // ---------------------------------------------------------------- Claims

  logic is_newest, is_older, complete, runs_newest, runs_older, turns_over, frees_a_row;

  // An interleaver is needed to load the LLRs, but a matrix only as the first iteration goes on.
  assign complete      = loaded_i == rows_i;
  assign is_newest     = wanted_i == description_i;
  assign is_older      = wanted_i == older_description_q && older_open_q;
  assign wanted_bank_o = is_newest ? bank_o : !bank_o;
  assign verdict_o     = !is_newest            ? (is_older ? older_error_q : 8'(ERROR_TABLE))
                       : error_i != ERROR_NONE ? error_i
                       : complete || wanted_i.mode == MODE_ANY_MATRIX_LDPC ? 8'(ERROR_NONE)
                       :                         8'(ERROR_TABLE);

  assign runs_newest = running_i.valid && running_i.bank == bank_o;
  assign runs_older  = running_i.valid && running_i.bank != bank_o;

  // A table that nobody has claimed is simply replaced.
  assign may_open_o = !claimed_o || older_claims_q == '0 && !done_i
                                    && (complete || error_i != ERROR_NONE);
  assign turns_over = opening_i && claimed_o && may_open_o;
  assign has_room_o = int'(loaded_i) + int'(older_loaded_q) - int'(freed_q) < TableRows;

  assign frees_a_row = older_claims_q == 2'd1 && runs_older && released_i
                    && freed_q != older_loaded_q;

  always_ff @(posedge clk_i) begin
    newest_claims_q <= newest_claims_q + 2'(claim_i && is_newest) - 2'(done_i && runs_newest);
    older_claims_q  <= older_claims_q + 2'(claim_i && !is_newest) - 2'(done_i && runs_older);

    if (claim_i && is_newest) {claimed_o, older_open_q} <= 2'b10;
    if (has_row_i && !has_room_o) older_open_q <= 1'b0;

    if (!older_open_q) begin
      if (older_claims_q == '0) freed_q <= older_loaded_q;
      else if (frees_a_row) freed_q <= freed_q + 1'b1;
    end

    if (turns_over) begin
      {older_description_q, older_error_q}          <= {description_i, error_i};
      {older_start_q, older_rows_q, older_loaded_q} <= {start_o, rows_i, loaded_i};
      {older_claims_q, newest_claims_q}             <= {newest_claims_q, 2'd0};
      {older_open_q, claimed_o, bank_o}             <= {2'b10, !bank_o};
      start_o                                       <= round_the_memory(start_o, loaded_i);
      freed_q                                       <= '0;
    end

    if (!rst_ni) begin
      {older_open_q, claimed_o, bank_o, older_claims_q, newest_claims_q} <= '0;
      {start_o, older_loaded_q, freed_q}                                 <= '0;
    end
  end

  // ---------------------------------------------------------------- What the ASIPs see

  // A cycle late, which lets the last entry of a row land first.
  table_row_t start_q, rows_q, loaded_q;

  always_ff @(posedge clk_i) begin
    {start_q, rows_q, loaded_q} <= runs_older ? {older_start_q, older_rows_q, older_loaded_q}
                                              : {start_o, rows_i, loaded_i};
  end

  assign view_o    = {start_q, rows_q, loaded_q, freed_q};
  assign error_o   = runs_older ? older_error_q : error_i;
  assign loading_o = runs_newest && !complete && error_i == ERROR_NONE;

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  logic       opened_q;
  logic [3:0] claims_q;  // two bits for each bank, whichever table is the newest

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};
    opened_q <= opening_i && may_open_o;
    if (claim_i || done_i) begin
      claims_q <= claims_q + (4'(claim_i) << {claim_i && wanted_bank_o, 1'b0})
                           - (4'(done_i && running_i.valid) << {running_i.bank, 1'b0});
    end
    if (!rst_ni) claims_q <= '0;

    if (rst_ni && was_reset_q && !live_q) begin
      assert ({claimed_o, older_open_q, older_loaded_q, freed_q, start_o, bank_o} == '0)
        else $fatal(1, "%m: a table's rows outlive a reset");
    end

    if (rst_ni && live_q) begin
      assert ({claims_q[2*bank_o+:2], claims_q[2*!bank_o+:2]} == {newest_claims_q, older_claims_q})
        else $fatal(1, "%m: a table's claim is lost or doubled");
      if (opened_q) assert (claims_q[2*bank_o+:2] == '0)
        else $fatal(1, "%m: a new table replaces one that a frame has claimed");
      if (claim_i && wanted_bank_o != bank_o) assert (freed_q == '0 && !claimed_o)
        else $fatal(1, "%m: a frame claims a table whose rows have been given up");
    end
  end
`endif
endmodule
