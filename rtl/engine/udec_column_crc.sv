// Checks the CRC of a bank of signs, half the lanes a cycle: for NR that takes less than the
// shortest sweep. One further request can wait while it works.
module udec_column_crc
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_engine_pkg::*;
(
  input  logic         clk_i,
  input  logic         rst_ni,
  input  config_t      config_i,
  input  logic         start_i,
  input  logic         bank_i,

  output logic         list_o,
  output logic         advance_o,
  input  logic         listed_i,
  input  logic         last_i,
  output logic         read_o,
  output logic         bank_o,
  input  column_bits_t signs_i,

  output logic         busy_o,
  output verdict_t     verdict_o
);
  localparam int Half   = (MaxLifting + 1) / 2;
  localparam int CountW = $clog2(Half + 1);

  typedef logic [CountW-1:0] count_t;

  logic            asked_q, asked_bank_q, working_q, is_upper_q, in_halves;
  logic            valid_q, upper_q, dividing_q;
  logic [2:0]      ends_q;
  logic [Half-1:0] half, bits, bits_q;
  count_t          count, count_q;
  logic [23:0]     crc, crc_q;
  lifting_t        lifting;

  assign lifting   = config_i.matrix.lifting;
  assign in_halves = int'(lifting) > Half;
  assign list_o    = asked_q && !working_q;
  assign read_o    = working_q && listed_i && !is_upper_q;
  assign advance_o = working_q && listed_i && (is_upper_q || !in_halves);
  assign busy_o    = asked_q || working_q;
  assign verdict_o = {ends_q[2], bank_o, crc_q == '0};

  assign half  = upper_q ? Half'(signs_i >> Half) : signs_i[Half-1:0];
  assign count = !in_halves ? count_t'(lifting)
               : upper_q    ? count_t'(lifting - lifting_t'(Half)) : count_t'(Half);

  for (genvar lane = 0; lane < Half; lane++) begin : g_lane
    assign bits[Half-1-lane] = half[lane];
  end

  udec_crc #(.Lanes(Half)) u_crc (
    .rule_i  (config_i.rule),
    .short_i (config_i.crc_16),
    .crc_i   (crc_q),
    .bits_i  (bits_q),
    .absent_i(count_q),
    .crc_o   (crc)
  );

  always_ff @(posedge clk_i) begin
    {dividing_q, valid_q} <= {valid_q, working_q && listed_i};
    {ends_q, upper_q}     <= {ends_q[1:0], advance_o && last_i, is_upper_q};
    is_upper_q            <= read_o && in_halves;

    if (valid_q) {bits_q, count_q} <= {bits, count_t'(Half) - count};
    if (dividing_q) crc_q <= crc;

    if (ends_q[2]) working_q <= 1'b0;
    if (list_o) {working_q, asked_q, bank_o, crc_q} <= {2'b10, asked_bank_q, 24'd0};
    if (start_i) {asked_q, asked_bank_q} <= {1'b1, bank_i};
    if (!rst_ni) {asked_q, working_q, valid_q, ends_q} <= '0;
  end

  logic unused_config;
  assign unused_config = ^config_i;
endmodule
