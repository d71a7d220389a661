// All that an ASIP adds for the block-parallel engine: its lanes, and its place in the program.
// It borrows the turbo mode's memories. The shared part, udec_engine, gives each stage its orders.
module udec_lane_unit
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
(
  input  logic             clk_i,
  input  logic             rst_ni,
  input  node_t            node_i,

  input  logic             new_frame_i,
  input  config_t          config_i,  // from the cycle after it

  input  opcodes_t         is_i,
  input  opcodes_t         issue_i,
  input  pc_t              pc_i,
  output report_t          report_o,

  input  orders_t          orders_i,
  output answers_t         answers_o,

  output variable_access_t variable_access_o,  // channel memory
  input  variables_t       variables_i,
  output message_access_t  message_access_o,   // extrinsic memory
  input  run_messages_t    messages_i,
  output input_access_t    input_access_o,     // window buffer
  input  check_inputs_t    inputs_i,
  output decision_access_t decision_access_o,

  output lanes_trace_t     trace_o
);
  job_t job;

  udec_job_tracker u_tracker (
    .clk_i,
    .rst_ni,
    .new_frame_i,
    .rule_i   (config_i.rule),
    .soft_i   (config_i.soft_output),
    .is_i,
    .issue_i,
    .report_o,
    .job_o    (job),
    .taken_i  (orders_i.taken),
    .busy_i   (orders_i.busy),
    .verdict_i(orders_i.verdict)
  );

  turn_t            read, shift, subtract, search, combine, fetch, add;
  circulant_entry_t reading, shifting, subtracting, searching, combining, adding;

  assign {read, shift, subtract} = {orders_i.read, orders_i.shift, orders_i.subtract};
  assign {search, combine}       = {orders_i.search, orders_i.combine};
  assign {fetch, add}            = {orders_i.fetch, orders_i.add};

  assign {reading, shifting, subtracting} = {read.circulant, shift.circulant, subtract.circulant};
  assign {searching, combining, adding}   = {search.circulant, combine.circulant, add.circulant};

  logic unused_fields;
  assign unused_fields = ^{config_i, read, shift, subtract, search, combine, fetch, add, reading,
                           shifting, subtracting, searching, combining, adding};

  // An ASIP whose lanes all lie beyond Z is still.
  logic used_q, reads, recalls, writes, fresh_q;

  always_ff @(posedge clk_i) begin
    used_q  <= int'(config_i.matrix.lifting) > int'(node_i) * AsipLanes;
    fresh_q <= read.first_sweep && reading.fresh;
  end

  assign reads   = read.reads && used_q;
  assign recalls = shift.reads && !shift.decides && !shift.first_sweep && used_q;
  assign writes  = add.updates && used_q;

  // ---------------------------------------------------------------- Memories

  // A posterior's low bits replace the channel value, so only those need two buffers.
  localparam int HighW = larger(PosteriorW - ChannelW, 1);

  logic [AsipLanes*HighW-1:0] highs, new_highs;
  logic [2*AsipLanes-1:0]     flags, new_flags;
  variables_t                 lows;
  run_messages_t              sizes;
  check_inputs_t              inputs;
  logic [AsipLanes*SoftW-1:0] decisions;

  udec_ram #(.Depth(ColumnRows), .Width(AsipLanes * HighW)) u_highs (
    .clk_i,
    .write_i     (writes),
    .write_addr_i(adding.row),
    .write_data_i(new_highs),
    .read_i      (reads),
    .read_addr_i (reading.row),
    .read_data_o (highs)
  );

  udec_ram #(.Depth(MaxCirculants), .Width(2 * AsipLanes)) u_flags (
    .clk_i,
    .write_i     (writes),
    .write_addr_i(add.number),
    .write_data_i(new_flags),
    .read_i      (recalls),
    .read_addr_i (shift.number),
    .read_data_o (flags)
  );

  assign variable_access_o = {reads, (NumBanks * PositionW)'(reading.row), {NumEdges{writes}},
                              (NumBanks * PositionW)'(adding.row), lows};
  assign message_access_o  = {recalls && shift.updates && shift.opens_layer, shift.layer,
                              writes && add.opens_layer, add.layer, sizes};
  assign input_access_o    = {fetch.updates && used_q, fetch.input_row,
                              search.updates && used_q, search.input_row, inputs};
  assign decision_access_o = {subtract.decides && used_q, subtracting.row, decisions};

  // ---------------------------------------------------------------- Lanes

  asip_posteriors_t              stored, shifted, posteriors;
  asip_bits_t                    earlier_signs, signs, signs_q, valid;
  logic [AsipLanes*MessageW-1:0] messages;

  assign {shifted, earlier_signs} = {orders_i.shifted, orders_i.signs};

  for (genvar lane = 0; lane < AsipLanes; lane++) begin : g_lane
    logic       is_check_0;
    channel_t   low;
    posterior_t earlier, later;
    soft_t      value;

    assign is_check_0 = lane == 0 && node_i == '0;
    assign low        = variables_i[lane*ChannelW+:ChannelW];

    assign stored[lane*PosteriorW+:PosteriorW] =
        PosteriorW'({fresh_q ? {HighW{low[ChannelW-1]}} : highs[lane*HighW+:HighW], low});

    udec_check_lane u_lane (
      .clk_i,
      .three_min_i  (config_i.three_min),
      .scale_i      (config_i.scale),
      .shift_i      (shift.reads && used_q),
      .shifted_i    (shifted[lane*PosteriorW+:PosteriorW]),
      .subtract_i   (subtract.reads && !subtract.decides && used_q),
      .has_message_i(!subtract.first_sweep && !(subtracting.masked && is_check_0)),
      .flags_i      (flags[2*lane+:2]),
      .sizes_i      (messages_i[2*lane*MagnitudeW+:2*MagnitudeW]),
      .read_o       (earlier),
      .search_i     (search.updates && used_q),
      .opens_i      (search.opens_layer),
      .absent_i     (searching.masked && is_check_0),
      .input_o      (inputs[lane*LambdaW+:LambdaW]),
      .combine_i    (combine.updates && combining.ends_layer && used_q),
      .heavy_i      (combining.heavy),
      .repeated_i   (adding.repeated),
      .silent_i     (adding.masked && is_check_0),
      .input_i      (inputs_i[lane*LambdaW+:LambdaW]),
      .flags_o      (new_flags[2*lane+:2]),
      .sizes_o      (sizes[2*lane*MagnitudeW+:2*MagnitudeW]),
      .message_o    (messages[lane*MessageW+:MessageW]),
      .posterior_o  (later)
    );

    udec_soft_clip #(.Width(PosteriorW)) u_clip (.value_i(earlier), .soft_o(value));

    assign posteriors[lane*PosteriorW+:PosteriorW] = later;
    assign lows[lane*ChannelW+:ChannelW]           = later[ChannelW-1:0];
    assign new_highs[lane*HighW+:HighW]            = later[PosteriorW-1-:HighW];
    assign signs[lane]                             = later[PosteriorW-1];

    // After a discarded sweep only the earlier sign is right.
    assign decisions[lane*SoftW+:SoftW] = {earlier_signs[lane], value[SoftW-2:0]};

    logic unused_sign;
    assign unused_sign = value[SoftW-1];
  end

  always_ff @(posedge clk_i) if (writes) signs_q <= signs;

  assign answers_o = {job, stored, signs_q};

  // Only monitors read these; synthesis drops them.
  pc_t pc_q;

  always_ff @(posedge clk_i) if (issue_i[OPCODE_SWEEP]) pc_q <= pc_i;

  assign valid   = !writes ? '0
                 : ~({AsipLanes{1'b1}} << int'(config_i.matrix.lifting) - int'(node_i) * AsipLanes)
                   & ~asip_bits_t'(adding.masked && node_i == '0);
  assign trace_o = {valid, add.layer, adding.row, adding.shift, pc_q, messages, posteriors};
endmodule
