// The second half of the forward-backward check node, on two of the beta kernel's units. Edges come
// back last first. Each brings its magnitude, and the forward least of the edge that comes next, so
// that one's size is ready in time.
module udec_backward_pass
  import udec_pkg::*;
(
  input  logic                  clk_i,
  input  magnitude_t            ceiling_i,
  input  logic                  begin_i,  // a cycle before a check's last edge comes
  input  magnitude_t            last_size_i,
  input  logic                  valid_i,
  input  magnitude_t            magnitude_i,
  input  magnitude_t            next_forward_i,
  output magnitude_t            size_o,   // of the edge that is here
  output logic [2*ContestW-1:0] contests_o,
  input  logic [2*WinnerW-1:0]  winners_i
);
  magnitude_t backward_q;
  winner_t    backward, size;

  // The units pick the largest, so they get inverted magnitudes.
  assign contests_o = !valid_i ? '0 : {ContestW'({~next_forward_i, ~magnitude_i, ~backward_q}),
                                       ContestW'({~magnitude_i, ~backward_q})};
  assign {size, backward} = winners_i;

  always_ff @(posedge clk_i) begin
    if (begin_i) {size_o, backward_q} <= {last_size_i, ceiling_i};
    else if (valid_i) {size_o, backward_q} <= ~{size.value, backward.value};
  end

  logic unused_choices;
  assign unused_choices = ^{size.choice, backward.choice};
endmodule
