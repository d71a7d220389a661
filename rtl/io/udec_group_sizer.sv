// Says how many LLRs to take next for a frame that is dealt by rows: groups of the frame's own size
// until its body is used up, the last perhaps short, and then the steps of its tails.
module udec_group_sizer
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic         clk_i,
  input  logic         good_i,
  input  config_t      config_i,  // steady from two cycles before restart_i falls, like the next two
  input  length_t      codeword_length_i,
  input  logic         paired_i,  // two symbols make a group
  input  logic         restart_i,
  input  logic         claim_i,
  output group_count_t wanted_o,
  output logic         in_body_o
);
  localparam int CountW = larger(LengthW + 2, HasViterbi ? 23 : 0);

  typedef logic [CountW-1:0] count_t;

  shape_t        shape;
  trellis_word_t trellis;
  convolution_t  code;
  logic [2:0]    parities, step_llrs, per_step;
  logic [20:0]   steps;

  assign {shape, trellis, code} = {config_i.shape, config_i.trellis, config_i.convolution};

  assign parities  = parities_of(trellis.parity_1, trellis.parity_2);
  assign step_llrs = 3'd1 + (parities << 1) - 3'($countones(trellis.unsent));
  assign steps     = 21'(config_i.length)
                   + (config_i.viterbi && code.zero_tail ? 21'(code.memory) : '0);
  assign per_step  = config_i.viterbi ? code.outputs : shape.one_parity ? 3'd2
                   : shape.double_binary ? 3'd3 : step_llrs;

  // A binary symbol's bits may go to one RAM if a table says so, and then come one at a time.
  count_t       body_q;
  group_count_t size_q, tail_size_q;

  always_ff @(posedge clk_i) begin
    if (restart_i) begin
      body_q <= config_i.any_matrix ? count_t'(codeword_length_i)
              : (per_step[0] ? count_t'(steps) : '0) + (per_step[1] ? count_t'(steps) << 1 : '0)
                + (per_step[2] ? count_t'(steps) << 2 : '0);
      size_q <= config_i.viterbi ? group_count_t'(code.outputs) << (is_dense(code.outputs) ? 2 : 1)
              : config_i.any_matrix || shape.one_parity  ? group_count_t'(NumFields)
              : shape.from_table && !shape.double_binary ? group_count_t'(step_llrs)
              :                                            group_count_t'(SymbolLlrs) << paired_i;
      tail_size_q <= group_count_t'({trellis.joint_tail ? step_llrs : 3'(parities + 1'b1)});
    end
  end

  count_t left, left_q;  // from the next group on, and after this one
  logic   is_last;

  assign left    = !restart_i ? left_q : good_i ? body_q : '0;
  assign is_last = left <= count_t'(size_q);

  always_ff @(posedge clk_i) begin
    if (restart_i || claim_i) begin
      in_body_o <= left != '0;
      left_q    <= left == '0 || is_last ? '0 : left - count_t'(size_q);
      wanted_o  <= !good_i    ? group_count_t'(SymbolLlrs)
                 : left == '0 ? tail_size_q
                 : is_last    ? group_count_t'(left)
                 :              size_q;
    end
  end

  logic unused_rest;
  assign unused_rest = ^{config_i, shape, trellis, code, steps};
endmodule
