// Says how many LLRs to take next for a frame that is dealt by rows: groups of the frame's own size
// until its body is used up, the last perhaps short, and then a tail's six.
module udec_group_sizer
  import udec_pkg::*;
(
  input  logic         clk_i,
  input  group_count_t size_i,
  input  logic [19:0]  body_i,
  input  logic         restart_i,
  input  logic         claim_i,
  output group_count_t wanted_o,
  output logic         in_body_o
);
  typedef logic [LengthW+1:0] count_t;

  count_t left, left_q;  // from the next group on, and after this one
  logic   is_last;

  assign left    = restart_i ? count_t'(body_i) : left_q;
  assign is_last = left <= count_t'(size_i);

  always_ff @(posedge clk_i) begin
    if (restart_i || claim_i) begin
      in_body_o <= left != '0;
      wanted_o  <= left == '0 ? group_count_t'(GroupLlrs) : is_last ? group_count_t'(left) : size_i;
      left_q    <= is_last ? '0 : left - count_t'(size_i);
    end
  end

  logic unused_high_bits;
  assign unused_high_bits = ^body_i;
endmodule
