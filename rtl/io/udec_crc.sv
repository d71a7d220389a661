// Takes up to Lanes more bits into a CRC's remainder, which is zero after a word that passes.
// Combinational. The polynomials are those of 3GPP TS 36.212, 5.1.1.
module udec_crc
  import udec_config_pkg::*;
#(
  parameter int Lanes = 8
) (
  input  rule_t                      rule_i,
  input  logic                       short_i,   // CRC16
  input  logic [23:0]                crc_i,
  input  logic [Lanes-1:0]           bits_i,    // the first is the highest
  input  logic [$clog2(Lanes+1)-1:0] absent_i,  // how many of the lowest are none
  output logic [23:0]                crc_o
);
  typedef logic [Lanes+23:0] dividend_t;

  // The powers of x whose remainders have this bit. It runs only at elaboration.
  // verilator coverage_off
  function automatic dividend_t terms_of(input logic [24:0] divisor, input int degree,
                                         input logic [4:0] at);
    logic [24:0] power;
    dividend_t   terms;
    power = 25'd1;
    for (int i = 0; i < Lanes + 24; i++) begin
      terms[i] = power[at];
      power    = power[degree-1] ? power << 1 ^ divisor : power << 1;
    end
    return terms;
  endfunction
  // verilator coverage_on

  dividend_t dividend;
  assign dividend = {crc_i, bits_i} >> absent_i;

  for (genvar i = 0; i < 24; i++) begin : g_bit
    localparam dividend_t OfA     = terms_of(25'h1864cfb, 24, 5'(i));
    localparam dividend_t OfB     = terms_of(25'h1800063, 24, 5'(i));
    localparam dividend_t OfShort = terms_of(25'h11021, 16, 5'(i));

    assign crc_o[i] = short_i ? ^(dividend & OfShort)
                    : rule_i.crc_b ? ^(dividend & OfB) : ^(dividend & OfA);
  end

  logic unused_rule;
  assign unused_rule = ^rule_i;
endmodule
