// One address generator. Numbers cross to Python as 16-bit fields, lane 0 first.
module udec_tb_addr_gen
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_tb_pkg::*;
#(
  localparam int LanesW = AddressLanes * FieldW
) (
  input  logic                       aclk,
  input  logic                       aresetn,
  input  logic [FieldW-1:0]          modulus,
  input  logic [MaxSteps*LanesW-1:0] steps,
  input  logic [1:0]                 last_step,
  input  logic [2*LanesW-1:0]        seed,  // the addresses, then the differences
  input  logic                       load,
  input  logic                       advance
);
  function automatic lanes_t narrow(input logic [LanesW-1:0] lanes);
    return {lanes[FieldW+:IndexW], lanes[0+:IndexW]};
  endfunction

  logic [MaxSteps*$bits(lanes_t)-1:0] narrow_steps;
  seed_t                              state;
  lanes_t                             address;

  for (genvar s = 0; s < MaxSteps; s++) begin : g_step
    assign narrow_steps[s*$bits(lanes_t)+:$bits(lanes_t)] = narrow(steps[s*LanesW+:LanesW]);
  end

  udec_addr_gen u_addr_gen (
    .clk_i    (aclk),
    .modulus_i(IndexW'(modulus)),
    .steps_i  ({narrow_steps, last_step}),
    .load_i   (load),
    .seed_i   ({narrow(seed[0+:LanesW]), narrow(seed[LanesW+:LanesW]), phase_t'(0)}),
    .advance_i(advance),
    .state_o  (state)
  );

  assign address = state.address;

  int                addresses;
  logic              advanced_q = 1'b0;
  logic [LanesW-1:0] address_q;

  initial addresses = open_probe("addresses");

  always @(posedge aclk) begin
    advanced_q <= aresetn === 1'b1 && advance;
    address_q  <= {FieldW'(address[IndexW+:IndexW]), FieldW'(address[0+:IndexW])};
    `PROBE(addresses, 0, advanced_q, {address_q, FieldW'(1)})
  end
endmodule
