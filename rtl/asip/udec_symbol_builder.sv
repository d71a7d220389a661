// Makes a turbo symbol from its slot's LLRs and its a-priori values, or from the tails, which it
// keeps. The memories' words follow read_i by a cycle. The symbol follows by three, and stays until
// the next.
module udec_symbol_builder
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
(
  input  logic                          clk_i,
  input  logic                          load_buffer_i,
  input  tail_write_t                   tail_write_i,
  input  logic                          buffer_i,
  input  shape_t                        shape_i,

  input  logic                          fetch_i,  // the first step's slot, some time before read_i
  input  logic                          read_i,
  input  logic                          decoder_i,
  input  logic                          tail_i,
  input  logic                          tail_end_i,
  input  logic                          straddle_i,

  input  logic [NumFields*ChannelW-1:0] llrs_i,
  input  extrinsics_t                   prior_i,
  output symbol_t                       symbol_o
);
  localparam int StepW = $bits(step_llrs_t);
  localparam int TailW = MaxMemory * StepW;

  // ---------------------------------------------------------------- Cycle 0: read the tails

  logic [MaxMemory-1:0] step_lane;
  logic [2*TailW-1:0]   tails;

  assign step_lane = MaxMemory'(1) << tail_write_i.step;

  // The straddling step comes straight after the tail's, whose word is still there.
  udec_ram #(.Depth(2), .Width(2 * TailW), .Lanes(2 * MaxMemory)) u_tail_ram (
    .clk_i,
    .write_i     ({tail_write_i.valid[1] ? step_lane : '0, tail_write_i.valid[0] ? step_lane : '0}),
    .write_addr_i(load_buffer_i),
    .write_data_i({{MaxMemory{tail_write_i.llrs_1}}, {MaxMemory{tail_write_i.llrs_0}}}),
    .read_i      (read_i && tail_i),
    .read_addr_i (buffer_i),
    .read_data_o (tails)
  );

  // ---------------------------------------------------------------- Cycle 1: select

  logic [2:1]  valid_q;
  logic        fetched_q, decoder_q, tail_q, straddle_q, made_up, made_up_q;
  logic [1:0]  tail_step_q;
  step_llrs_t  tail[4], early_q, first_q, second_q;
  channel_t    llr[NumFields];
  extrinsics_t prior_q;

  for (genvar i = 0; i < NumFields; i++) begin : g_llr
    assign llr[i]  = llrs_i[i*ChannelW+:ChannelW];
    assign tail[i] = StepW'((decoder_q ? tails[TailW+:TailW] : tails[0+:TailW]) >> i * StepW);
  end

  // A tail that ends within a symbol gets a step more, from state 0 to state 0.
  assign made_up = tail_q && 3'(tail_step_q) + 1'b1 == shape_i.memory;

  always_ff @(posedge clk_i) begin
    {valid_q, fetched_q} <= {valid_q[1], read_i, fetch_i};
    if (read_i) begin
      {decoder_q, tail_q, straddle_q} <= {decoder_i, tail_i, straddle_i};
      tail_step_q                     <= {tail_end_i, shape_i.odd_length};
    end
    if (fetched_q) early_q <= StepW'(llrs_i);
    if (valid_q[1]) begin
      first_q   <= tail_q                ? tail[tail_step_q]
                 : shape_i.many_parities ? early_q
                 :                         StepW'({llr[2], llr[0]});
      second_q  <= made_up               ? '0
                 : tail_q                ? tail[2'(tail_step_q+1'b1)]
                 : straddle_q            ? tail[0]
                 : shape_i.many_parities ? StepW'(llrs_i)
                 :                         StepW'({llr[3], llr[1]});
      prior_q   <= tail_q ? '0 : prior_i;
      made_up_q <= made_up;
    end
  end

  // ---------------------------------------------------------------- Cycle 2: add

  // What 01, 10 and 11 gain over 00. A couple's priors say so; a bit's LLR is what a one loses.
  // One other state leads to state 0, with a one. The made-up step charges that more than it can
  // have gained in the tail: see docs/arithmetic.md.
  info_t first, second, lane[NumExtrinsics], gain[1:NumExtrinsics];
  logic  of_couple;

  assign of_couple = shape_i.double_binary && !shape_i.bit_level;

  for (genvar i = 0; i < NumExtrinsics; i++) begin : g_lane
    assign lane[i] = i == 1 && made_up_q ? InfoW'(TailSpread)
                                         : InfoW'($signed(prior_q[i*ExtrinsicW+:ExtrinsicW]));
  end

  assign first   = InfoW'($signed(first_q.systematic));
  assign second  = InfoW'($signed(second_q.systematic));
  assign gain[1] = of_couple ? lane[0] : -lane[1];
  assign gain[2] = of_couple ? lane[1] : -lane[0];
  assign gain[3] = of_couple ? lane[2] : -lane[0] - lane[1];

  always_ff @(posedge clk_i) begin
    if (valid_q[2]) begin
      symbol_o <= {gain[3] - first - second, gain[2] - first, gain[1] - second, second_q.parities,
                   first_q.parities};
    end
  end

  logic unused_shape;
  assign unused_shape = ^shape_i;
endmodule
