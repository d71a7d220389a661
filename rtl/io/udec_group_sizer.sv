// Says how many LLRs to take next for a frame that is dealt by rows: a group of the frame's own size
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
  logic [LengthW:0] left, left_q;  // from the next group on, and after this one

  assign left = restart_i ? (LengthW + 1)'(body_i) : left_q;

  always_ff @(posedge clk_i) begin
    if (restart_i || claim_i) begin
      in_body_o <= left != '0;
      if (left > (LengthW + 1)'(size_i)) {wanted_o, left_q} <= {size_i, left - (LengthW + 1)'(size_i)};
      else begin
        wanted_o <= left == '0 ? group_count_t'(GroupLlrs) : group_count_t'(left);
        left_q   <= '0;
      end
    end
  end

  logic unused_high_bits;
  assign unused_high_bits = ^body_i;
endmodule
