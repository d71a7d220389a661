// Consumes exactly one LLR packet for each frame that the configuration manager holds: it clips the
// LLRs, has them dealt to the ASIPs, and checks the packet's length. A refused frame's LLRs are
// dropped.
module udec_input_stage
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic                   clk_i,
  input  logic                   rst_ni,

  input  logic                   frame_valid_i,
  input  logic [15:0]            frame_id_i,
  input  logic [7:0]             frame_error_i,
  input  config_t                config_i,
  input  seed_t                  seed_i [2],
  input  steps_t                 steps_i[2],
  output logic                   done_o,  // every write has landed
  output frame_t                 frame_o,

  input  logic                   llr_valid_i,
  input  logic [8*BeatBytes-1:0] llr_data_i,
  input  logic [BeatBytes-1:0]   llr_keep_i,
  input  logic                   llr_last_i,
  output logic                   llr_ready_o,

  output share_write_t           share_write_o,
  output channel_write_t         channel_write_o[2*NumFields],
  output tail_write_t            tail_write_o
);
  localparam int FlushCycles = NodeW + 2;  // from the last group to its interleaved writes

  logic unused_options;
  assign unused_options = ^{config_i.iterations, config_i.scale};

  // ---------------------------------------------------------------- Regroup and clip

  logic                   open_q, group_valid, ended, leftover, bad_keep;
  logic [8*GroupLlrs-1:0] group;

  udec_llr_gearbox u_gearbox (
    .clk_i,
    .open_i       (open_q),
    .beat_valid_i (llr_valid_i),
    .beat_data_i  (llr_data_i),
    .beat_keep_i  (llr_keep_i),
    .beat_last_i  (llr_last_i),
    .beat_ready_o (llr_ready_o),
    .group_valid_o(group_valid),
    .group_o      (group),
    .ended_o      (ended),
    .leftover_o   (leftover),
    .bad_keep_o   (bad_keep)
  );

  channel_t                      llr[GroupLlrs];
  logic [GroupLlrs*ChannelW-1:0] llrs_d, llrs_q;
  logic [GroupLlrs-1:0]          clipped_d, clipped_q;
  logic                          valid_q;

  for (genvar i = 0; i < GroupLlrs; i++) begin : g_llr
    udec_llr_clip u_clip (
      .byte_i   (group[8*i+:8]),
      .shift_i  (config_i.input_shift),
      .llr_o    (llrs_d[i*ChannelW+:ChannelW]),
      .clipped_o(clipped_d[i])
    );
    assign llr[i] = llrs_q[i*ChannelW+:ChannelW];
  end

  always_ff @(posedge clk_i) begin
    valid_q <= rst_ni && open_q && group_valid && frame_error_i == ERROR_NONE;
    if (group_valid) {llrs_q, clipped_q} <= {llrs_d, clipped_d};
  end

  // ---------------------------------------------------------------- Symbols, then the two tails

  logic       symbols_done, complete, surplus_q;
  logic [1:0] tails_q;

  udec_symbol_dealer u_dealer (
    .clk_i,
    .rst_ni,
    .shape_i  (config_i.shape),
    .window_i (config_i.window),
    .swap_i   (config_i.swap),
    .seed_i,
    .steps_i,
    .restart_i(!open_q),
    .valid_i  (valid_q && !symbols_done),
    .llr_i    (llr),
    .full_o   (symbols_done),
    .share_write_o,
    .channel_write_o
  );

  assign complete     = symbols_done && (config_i.shape.double_binary || tails_q[1]);
  assign tail_write_o = {valid_q && symbols_done && !complete, tails_q[0], llrs_q};

  // ---------------------------------------------------------------- Verdict

  logic [FlushCycles-1:0] flushed_q;
  logic [23:0]            clips_q;

  assign done_o = open_q && flushed_q[FlushCycles-1];

  always_ff @(posedge clk_i) begin
    open_q <= rst_ni && frame_valid_i && !done_o;

    if (!open_q) begin
      tails_q   <= '0;
      surplus_q <= 1'b0;
      clips_q   <= '0;
      flushed_q <= '0;
    end else begin
      if (tail_write_o.valid) tails_q <= tails_q + 1'b1;
      if (valid_q && complete) surplus_q <= 1'b1;
      if (valid_q) clips_q <= clips_q + 24'($countones(clipped_q));
      flushed_q <= FlushCycles'({flushed_q, ended});
    end
  end

  logic [7:0] error;

  assign error = frame_error_i != ERROR_NONE ? frame_error_i
               : bad_keep                    ? 8'(ERROR_LLR_KEEP)
               : !complete                   ? 8'(ERROR_LLR_SHORT)
               : surplus_q || leftover       ? 8'(ERROR_LLR_LONG)
               :                               8'(ERROR_NONE);

  assign frame_o = {frame_id_i, error, config_i.shape, error == ERROR_NONE ? clips_q : 24'd0};
endmodule
