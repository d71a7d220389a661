// Stages 1 to 4 of a beat: gathers the symbol's two steps, and works out the branches' labels.
module udec_beat_feeder
  import udec_build_pkg::*;
  import udec_config_pkg::*;
  import udec_trellis_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic         clk_i,
  input  logic         rst_ni,
  input  convolution_t code_i,

  input  beat_op_t     op_i,  // stage 1, like the next three
  input  logic         read_i,
  input  logic         odd_i,
  input  logic         forced_i,
  input  slot_llrs_t   llrs_i,  // stage 2

  output logic         idle_o,
  output beat_op_t     op_o,  // stage 4, like the rest
  output logic [1:0]   forced_o,
  output beat_feed_t   feed_o
);
  localparam int StepW = MaxOutputs * ChannelW;

  beat_op_t         op2_q, op3_q;
  logic             read_q, odd_q, forced_q, early_forced_q;
  logic [StepW-1:0] llrs, early_q, first_q, second_q;

  assign llrs   = !read_q ? '0 : StepW'(odd_q ? llrs_i >> 2 * ChannelW : llrs_i);
  assign idle_o = !(op_i.valid || op2_q.valid || op3_q.valid || op_o.valid);

  always_ff @(posedge clk_i) begin
    if (!idle_o) {op_o, op3_q, op2_q} <= {op3_q, op2_q, op_i};
    if (!rst_ni) {op_o.valid, op3_q.valid, op2_q.valid} <= '0;

    if (op_i.valid) {read_q, odd_q, forced_q} <= {read_i, odd_i, forced_i};
    if (op2_q.valid && op2_q.beat == 4'd0) {early_q, early_forced_q} <= {llrs, forced_q};
    if (op2_q.valid && op2_q.beat == 4'd1) begin
      {second_q, first_q, forced_o} <= {llrs, early_q, forced_q, early_forced_q};
    end
  end

  // ---------------------------------------------------------------- Labels

  // A path is {state, b}: the encoder's last inputs, the newest in the highest bit.
  function automatic logic [LabelW-1:0] label_of(input logic [4*GeneratorW-1:0] generators,
                                                 input logic [GeneratorW:0] path);
    logic [3:0] near, far;
    for (int i = 0; i < 4; i++) begin
      near[i] = i < MaxOutputs && ^(generators[i*GeneratorW+:GeneratorW] & path[GeneratorW:1]);
      far[i]  = i < MaxOutputs && ^(generators[i*GeneratorW+:GeneratorW] & path[GeneratorW-1:0]);
    end
    return {near, far};
  endfunction

  // The newest bit picks a half of each kernel, and the one before it the kernel.
  logic [GeneratorW:0] newest;
  label_t              offset, alpha_offset_q, beta_offset_q, of_newest_q;
  terms_t              terms;

  assign newest = is_deep(code_i.memory) ? 10'h200 : 10'h080;
  assign offset = label_of(code_i.generators, {2'b00, op3_q.beat, 4'b0000}) ^ {2{code_i.inverted}};
  assign terms  = {of_newest_q,
                   label_of(code_i.generators, 10'd8), label_of(code_i.generators, 10'd4),
                   label_of(code_i.generators, 10'd2), label_of(code_i.generators, 10'd1)};

  always_ff @(posedge clk_i) begin
    if (op3_q.valid) begin
      alpha_offset_q <= offset;
      beta_offset_q  <= offset ^ label_of(code_i.generators, newest >> 1);
      of_newest_q    <= label_of(code_i.generators, newest);
    end
  end

  assign feed_o = {op_o.valid, slot_llrs_t'(second_q), slot_llrs_t'(first_q), terms,
                   beta_offset_q, alpha_offset_q};

  logic unused_rest;
  assign unused_rest = ^code_i;
endmodule
