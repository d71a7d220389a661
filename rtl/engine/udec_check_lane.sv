// One check of each layer. udec_engine_pkg has the stages, and docs/arithmetic.md the rules.
// Each edge's message is kept as a sign, and as a choice of its check's two sizes.
module udec_check_lane
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic                    clk_i,
  input  logic                    three_min_i,
  input  scale_t                  scale_i,

  input  logic                    shift_i,
  input  posterior_t              shifted_i,

  input  logic                    subtract_i,
  input  logic                    has_message_i,
  input  logic [1:0]              flags_i,  // {negative, is least}
  input  logic [2*MagnitudeW-1:0] sizes_i,  // {to the least, to the others}
  output posterior_t              read_o,

  input  logic                    search_i,
  input  logic                    opens_i,
  input  logic                    absent_i,
  output lambda_t                 input_o,

  input  logic                    combine_i,
  input  logic                    heavy_i,

  input  logic                    repeated_i,  // so input_o has the posterior that it changes
  input  logic                    silent_i,
  input  lambda_t                 input_i,
  output logic [1:0]              flags_o,
  output logic [2*MagnitudeW-1:0] sizes_o,
  output message_t                message_o,
  output posterior_t              posterior_o
);
  // ---------------------------------------------------------------- Subtract

  lambda_t old;

  assign old = !has_message_i ? '0
             : LambdaW'(flags_i[0] ? sizes_i[MagnitudeW+:MagnitudeW] : sizes_i[0+:MagnitudeW]);

  always_ff @(posedge clk_i) begin
    if (shift_i) read_o <= shifted_i;
    if (subtract_i) begin
      input_o <= LambdaW'($signed(read_o)) + (has_message_i && flags_i[1] ? old : ~old)
               + LambdaW'(!(has_message_i && flags_i[1]));
    end
  end

  // ---------------------------------------------------------------- Find the minima

  magnitude_t magnitude, own, least_q, second_q, third_q;
  logic       negative_q;

  udec_magnitude u_gathered (.lambda_i(input_o), .magnitude_o(magnitude));

  assign own = absent_i ? '1 : magnitude;

  always_ff @(posedge clk_i) begin
    if (search_i) begin
      negative_q <= (negative_q && !opens_i) ^ (input_o[LambdaW-1] && !absent_i);
      if (opens_i || own < least_q) least_q <= own;
      if (opens_i || own < second_q) second_q <= opens_i ? '1 : own < least_q ? least_q : own;
      if (opens_i || own < third_q) third_q <= opens_i ? '1 : own < second_q ? second_q : own;
    end
  end

  // ---------------------------------------------------------------- Combine

  // The magnitude of the sum of two bits, from the lesser of theirs and the gap to the other.
  function automatic magnitude_t combined(input magnitude_t lesser, input magnitude_t gap);
    logic [MagnitudeW:0] rest;
    logic [1:0]          loss;
    loss = gap == '0 ? 2'd3 : int'(gap) < 4 ? 2'd2 : 2'(int'(gap) < 9);
    rest = {1'b0, lesser} - (MagnitudeW + 1)'(loss);
    return rest[MagnitudeW] ? '0 : rest[MagnitudeW-1:0];
  endfunction

  magnitude_t          pair, triple, check_least_q;
  logic [MagnitudeW:0] lead;
  logic                check_negative_q;

  // The pair is at most 3 below the least, and every such gap loses as much as 1 does.
  assign pair   = combined(second_q, third_q - second_q);
  assign lead   = {1'b0, pair} - {1'b0, least_q};
  assign triple = combined(lead[MagnitudeW] ? pair : least_q,
                           lead[MagnitudeW] ? MagnitudeW'(1) : lead[MagnitudeW-1:0]);

  always_ff @(posedge clk_i) begin
    if (combine_i) begin
      {check_negative_q, check_least_q} <= {negative_q, least_q};
      sizes_o <= three_min_i ? {pair - (heavy_i ? pair >> 4 : '0), triple}
                             : {scaled_size(scale_i, second_q), scaled_size(scale_i, least_q)};
    end
  end

  // ---------------------------------------------------------------- Add

  magnitude_t kept, size;

  udec_magnitude u_scattered (.lambda_i(input_i), .magnitude_o(kept));

  assign flags_o   = {check_negative_q ^ input_i[LambdaW-1], kept == check_least_q};
  assign size      = silent_i ? '0
                   : flags_o[0] ? sizes_o[MagnitudeW+:MagnitudeW] : sizes_o[0+:MagnitudeW];
  assign message_o = {flags_o[1], size};

  udec_posterior_adder u_adder (
    .lambda_i  (repeated_i ? input_o : input_i),
    .negative_i(flags_o[1]),
    .size_i    (size),
    .posterior_o
  );
endmodule
