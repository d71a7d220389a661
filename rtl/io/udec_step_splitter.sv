// Splits one step of a binary turbo codeword into each encoder's LLRs, and counts the tails' steps.
//
// A step is the input, encoder 0's parities, and those that encoder 1 sends. So is a step of a joint
// tail. Otherwise each encoder has a tail to itself, whose steps are its input and its parities.
module udec_step_splitter
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
(
  input  logic          clk_i,
  input  trellis_word_t trellis_i,
  input  logic [2:0]    memory_i,
  input  channel_t      llr_i[MaxGroup],
  output step_llrs_t    step_o[2],

  input  logic          restart_i,
  input  logic          tail_i,  // never while full_o
  output tail_write_t   tail_write_o,
  output logic          full_o
);
  parities_t  natural, interleaved;
  logic [2:0] parities;

  assign parities = parities_of(trellis_i.parity_1, trellis_i.parity_2);

  // LLRs past the end of a group are zero, and so is any parity that is not sent.
  for (genvar i = 0; i < MaxParities; i++) begin : g_parity
    logic [2:0] at;

    assign at = 3'(1 + i) + parities - 3'($countones(trellis_i.unsent & 3'((1 << i) - 1)));

    assign natural[i*ChannelW+:ChannelW]     = llr_i[1+i];
    assign interleaved[i*ChannelW+:ChannelW] = trellis_i.unsent[i] ? '0 : llr_i[int'(at)];
  end

  assign step_o[0] = {natural, llr_i[0]};
  assign step_o[1] = {interleaved, llr_i[0]};

  logic [1:0] step_q;
  logic       joint, decoder_q, ends;

  assign joint        = trellis_i.joint_tail;
  assign ends         = 3'(step_q) + 1'b1 == memory_i;
  assign tail_write_o = {tail_i && (joint || decoder_q), tail_i && !decoder_q, step_q,
                         joint ? {interleaved, channel_t'(0)} : step_o[0], step_o[0]};

  always_ff @(posedge clk_i) begin
    if (restart_i) begin
      {step_q, decoder_q, full_o} <= '0;
    end else if (tail_i) begin
      step_q <= ends ? '0 : step_q + 1'b1;
      if (ends) {decoder_q, full_o} <= {1'b1, joint || decoder_q};
    end
  end

  logic unused_fields;
  assign unused_fields = ^trellis_i;

`ifndef SYNTHESIS
  always @(posedge clk_i) begin
    if (tail_i) assert (!full_o) else $fatal(1, "%m: a step comes after the tails' last");
  end
`endif
endmodule
