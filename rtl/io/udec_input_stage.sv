// Consumes exactly one LLR packet for each frame that the configuration manager holds: it clips the
// LLRs, has them dealt to the ASIPs, and checks the packet's length and the interleaver. A refused
// frame's LLRs are dropped. A convolutional frame may be handed on in several parts.
module udec_input_stage
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_table_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic                   clk_i,
  input  logic                   rst_ni,
  input  logic                   padded_llrs_i,      // a packet may be longer, by less than a beat

  input  logic                   frame_valid_i,
  input  logic [1:0]             frame_number_i,
  input  logic [15:0]            frame_id_i,
  input  logic [7:0]             frame_error_i,
  input  claim_t                 frame_claim_i,
  input  config_t                config_i,
  input  seed_t                  seed_i [2],
  input  steps_t                 steps_i[2],
  input  length_t                codeword_length_i,  // of either kind of LDPC frame
  input  order_t                 order_i,
  input  column_write_t          column_write_i,
  input  map_write_t             map_write_i,
  input  locations_t             locations_i,
  input  logic                   buffer_free_i,      // for a further part
  output logic                   done_o,             // every write has landed
  output frame_t                 frame_o,

  input  logic                   llr_valid_i,
  input  logic [8*BeatBytes-1:0] llr_data_i,
  input  logic [BeatBytes-1:0]   llr_keep_i,
  input  logic                   llr_last_i,
  output logic                   llr_ready_o,

  output wipe_t                  wipe_o,
  output share_write_t           share_write_o[LoadSymbols],
  output channel_write_t         channel_write_o[LoadWrites],
  output tail_write_t            tail_write_o,
  output run_load_t              run_load_o,
  output block_write_t           block_write_o,
  output row_bus_t               row_bus_o
);
  localparam int FlushCycles = NodeW + 3;  // from the last group to its interleaved writes

  logic unused_options;
  assign unused_options = ^{config_i.iterations, config_i.scale, config_i.matrix};

  // ---------------------------------------------------------------- Regroup and clip

  logic                  open_q, good, ldpc_q, viterbi_q;
  logic                  has_room, draining, group_valid, ended, bad_keep;
  logic [8*MaxGroup-1:0] group;
  group_count_t          wanted, run_length, row_length, leftover;

  assign good   = frame_error_i == ERROR_NONE;
  assign wanted = ldpc_q ? run_length : row_length;

  udec_llr_gearbox u_gearbox (
    .clk_i,
    .open_i       (open_q),
    .beat_valid_i (llr_valid_i),
    .beat_data_i  (llr_data_i),
    .beat_keep_i  (llr_keep_i),
    .beat_last_i  (llr_last_i),
    .beat_ready_o (llr_ready_o),
    .wanted_i     (wanted),
    .room_i       (has_room && !draining),
    .group_valid_o(group_valid),
    .group_o      (group),
    .ended_o      (ended),
    .leftover_o   (leftover),
    .bad_keep_o   (bad_keep)
  );

  logic [MaxGroup*ChannelW-1:0] llrs_d, llrs_q;
  logic [MaxGroup-1:0]          clipped_d, clipped_q;
  logic                         claimed_q, valid_q;
  logic [ChannelW-2:0]          limit;

  assign limit = config_i.input_limit == '0 || int'(config_i.input_limit) > ChannelMax
               ? '1 : (ChannelW - 1)'(config_i.input_limit);
  group_count_t                 claimed_count_q, count_q;

  for (genvar i = 0; i < MaxGroup; i++) begin : g_llr
    logic [7:0] port_byte;
    assign port_byte = i < int'(wanted) ? group[8*i+:8] : 8'd0;

    udec_llr_clip u_clip (
      .clk_i,
      .valid_i  (group_valid),
      .byte_i   (port_byte),
      .shift_i  (config_i.input_shift),
      .limit_i  (limit),
      .llr_o    (llrs_d[i*ChannelW+:ChannelW]),
      .clipped_o(clipped_d[i])
    );
  end

  always_ff @(posedge clk_i) begin
    ldpc_q               <= HasLdpc && good && config_i.ldpc;
    viterbi_q            <= HasViterbi && good && config_i.viterbi;
    {valid_q, claimed_q} <= rst_ni ? {claimed_q, group_valid && good} : '0;
    claimed_count_q      <= wanted;
    if (claimed_q) {llrs_q, clipped_q, count_q} <= {llrs_d, clipped_d, claimed_count_q};
  end

  // ---------------------------------------------------------------- Block columns

  logic columns_done;

  if (HasEngine) begin : g_engine
    udec_group_dealer u_dealer (
      .clk_i,
      .rst_ni,
      .lifting_i (config_i.matrix.lifting),
      .columns_i (config_i.matrix.columns),
      .column_write_i,
      .restart_i (!open_q),
      .draining_o(draining),
      .claim_i   (group_valid && ldpc_q),
      .wanted_o  (run_length),
      .llrs_i    (llrs_q[LdpcLanes*ChannelW-1:0]),
      .full_o    (columns_done),
      .run_load_o
    );
  end else begin : g_ring
    udec_column_dealer u_dealer (
      .clk_i,
      .rst_ni,
      .lifting_i(config_i.matrix.lifting),
      .length_i (codeword_length_i),
      .column_write_i,
      .restart_i(!open_q),
      .claim_i  (group_valid && ldpc_q),
      .wanted_o (run_length),
      .llrs_i   (llrs_q[LdpcLanes*ChannelW-1:0]),
      .full_o   (columns_done),
      .run_load_o
    );

    assign draining = 1'b0;
  end

  // ---------------------------------------------------------------- Rows, then the two tails

  // An any-matrix frame is dealt like a turbo frame's decoder 0, with four LLRs for a symbol.
  shape_t    shape;
  logic      any_matrix, stepwise, in_body, second_q, paired;
  location_t location;

  assign any_matrix = config_i.any_matrix;
  assign stepwise   = shape.from_table && !shape.double_binary;

  always_comb begin
    shape = config_i.shape;
    if (any_matrix) shape.symbols = IndexW'((int'(codeword_length_i) + 3) / 4);
  end

  udec_group_sizer u_sizer (
    .clk_i,
    .good_i   (good),
    .config_i,
    .codeword_length_i,
    .paired_i (paired),
    .restart_i(!open_q),
    .claim_i  (group_valid),
    .wanted_o (row_length),
    .in_body_o(in_body)
  );

  always_ff @(posedge clk_i) second_q <= open_q && second_q ^ group_valid;

  if (HasTables) begin : g_tables
    logic read;
    assign read = group_valid && in_body && shape.from_table;

    udec_input_map u_input_map (
      .clk_i,
      .write_i    (map_write_i),
      .locations_i,
      .bank_i     (frame_claim_i.bank),
      .sub_block_i(shape.sub_block),
      .restart_i  (!open_q),
      .read_i     (read),
      .advance_i  (read && (second_q || !stepwise)),
      .location_o (location)
    );
  end else begin : g_no_tables
    assign location = '0;

    logic unused_tables;
    assign unused_tables = ^{map_write_i, locations_i, in_body, second_q, stepwise};
  end

  logic uses_network;
  assign uses_network = HasNetwork && good && !config_i.ldpc && !config_i.viterbi;

  udec_wiper u_wiper (
    .clk_i,
    .config_i,
    .wanted_i (uses_network),
    .restart_i(!open_q),
    .wipe_o
  );

  channel_t llr[MaxGroup];

  for (genvar i = 0; i < MaxGroup; i++) begin : g_symbol_llr
    assign llr[i] = llrs_q[i*ChannelW+:ChannelW];
  end

  logic       by_symbols, has_tails, symbols_done, tails_done, repeated;
  step_llrs_t step[2];

  assign by_symbols = valid_q && !ldpc_q && !viterbi_q;
  assign has_tails  = !shape.double_binary && !any_matrix;

  udec_step_splitter u_step_splitter (
    .clk_i,
    .trellis_i(config_i.trellis),
    .memory_i (shape.memory),
    .llr_i    (llr),
    .step_o   (step),
    .restart_i(!open_q),
    .tail_i   (by_symbols && symbols_done && has_tails && !tails_done),
    .tail_write_o,
    .full_o   (tails_done)
  );

  if (HasNetwork) begin : g_symbols
    udec_symbol_dealer u_symbol_dealer (
      .clk_i,
      .rst_ni,
      .any_matrix_i(any_matrix),
      .shape_i     (shape),
      .window_i    (config_i.window),
      .swap_i      (config_i.swap),
      .seed_i,
      .steps_i,
      .paired_o    (paired),
      .restart_i   (!open_q),
      .valid_i     (by_symbols && !symbols_done),
      .llr_i       (llr),
      .step_i      (step),
      .location_i  (location),
      .full_o      (symbols_done),
      .repeated_o  (repeated),
      .share_write_o,
      .channel_write_o
    );
  end else begin : g_no_symbols
    assign {paired, symbols_done, repeated} = '0;

    for (genvar i = 0; i < LoadSymbols; i++) begin : g_share
      assign share_write_o[i] = '0;
    end
    for (genvar i = 0; i < LoadWrites; i++) begin : g_channel
      assign channel_write_o[i] = '0;
    end

    logic unused_symbols;
    assign unused_symbols = ^{seed_i[0], seed_i[1], steps_i[0], steps_i[1], step[0], step[1],
                              location, shape};
  end

  // ---------------------------------------------------------------- Blocks, a part at a time

  logic [FlushCycles-1:0] flushed_q;
  logic                   flushed, rows_done, part_done, resumes, continues;
  length_t                decided;
  convolution_t           code;

  assign flushed = flushed_q[FlushCycles-1];
  assign code    = config_i.convolution;

  if (HasViterbi) begin : g_viterbi
    udec_block_dealer u_block_dealer (
      .clk_i,
      .code_i     (code),
      .length_i   (config_i.length),
      .restart_i  (!(open_q && viterbi_q)),
      .buffer_free_i,
      .has_room_o (has_room),
      .valid_i    (valid_q && viterbi_q && !rows_done),
      .llrs_i     (llrs_q[$bits(row_llrs_t)-1:0]),
      .full_o     (rows_done),
      .flushed_i  (flushed),
      .block_write_o,
      .row_bus_o,
      .done_o     (part_done),
      .resumes_o  (resumes),
      .continues_o(continues),
      .decided_o  (decided)
    );
  end else begin : g_no_viterbi
    assign has_room = 1'b1;
    assign {block_write_o, row_bus_o, rows_done, part_done, resumes, continues, decided} = '0;

    logic unused_viterbi;
    assign unused_viterbi = buffer_free_i;
  end

  // ---------------------------------------------------------------- Verdict

  typedef logic [$clog2(BeatBytes+2*MaxGroup)-1:0] surplus_t;

  logic [23:0] clips_q;
  surplus_t    surplus_q, allowed;  // bytes after the last LLR, counted until they fill a beat
  logic        blank_q, complete, too_long_q, more;

  assign complete = ldpc_q    ? columns_done
                  : viterbi_q ? rows_done
                  :             symbols_done && (!has_tails || tails_done);
  assign done_o   = open_q && (viterbi_q ? part_done : flushed && !wipe_o.valid);
  assign more     = viterbi_q && continues;
  assign allowed  = padded_llrs_i ? surplus_t'(BeatBytes - 1) : '0;

  always_ff @(posedge clk_i) begin
    open_q     <= rst_ni && frame_valid_i && !(done_o && !more);
    too_long_q <= surplus_q + surplus_t'(leftover) > allowed;

    if (!open_q) begin
      surplus_q <= '0;
      clips_q   <= '0;
      blank_q   <= 1'b1;
      flushed_q <= '0;
    end else begin
      if (valid_q && !complete) begin
        clips_q <= clips_q + 24'($countones(clipped_q));
        if (llrs_q != '0) blank_q <= 1'b0;
      end
      if (valid_q && complete && surplus_q < surplus_t'(BeatBytes)) begin
        surplus_q <= surplus_q + surplus_t'(count_q);
      end
      flushed_q <= FlushCycles'({flushed_q, ended && !draining});
    end
  end

  logic [7:0] error;

  assign error = !good      ? frame_error_i
               : more       ? 8'(ERROR_NONE)
               : bad_keep   ? 8'(ERROR_LLR_KEEP)
               : !complete  ? 8'(ERROR_LLR_SHORT)
               : too_long_q ? 8'(ERROR_LLR_LONG)
               : repeated   ? 8'(ERROR_INTERLEAVER)
               :              8'(ERROR_NONE);

  span_t span;
  assign span = ldpc_q    ? span_t'(config_i.matrix.lifting)
              : viterbi_q ? span_t'(code.block)
              :             span_t'({shape.sub_block, 1'b0}) << any_matrix;

  logic unused_code;
  assign unused_code = ^code;

  assign frame_o = {frame_id_i, error, frame_number_i, ldpc_q, any_matrix, viterbi_q,
                    viterbi_q && resumes, more, shape.double_binary, frame_claim_i,
                    viterbi_q ? decided : length_t'(config_i.length), span,
                    ldpc_q ? order_i : order_t'(0), config_i.rule, config_i.soft_output,
                    config_i.input_shift, blank_q,
                    error == ERROR_NONE ? clips_q : 24'd0};

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};

    if (rst_ni && was_reset_q && !live_q)
      assert ({open_q, claimed_q, valid_q, run_load_o.valid} == '0)
        else $fatal(1, "%m: LLRs that were loading outlive a reset");

    if (rst_ni && live_q) begin
      if (llr_ready_o) assert (frame_valid_i) else $fatal(1, "%m: LLRs are taken for no frame");
      if (group_valid) assert (wanted != '0 && int'(wanted) <= MaxGroup)
        else $fatal(1, "%m: the gearbox is asked for a group of no size that it has");
      if (done_o && !more) assert (ended && !valid_q && !claimed_q)
        else $fatal(1, "%m: a frame is handed on before its LLR packet has been used up");
    end
  end
`endif
endmodule
