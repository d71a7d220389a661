// The rows of a frame's information columns, in order. The first comes a cycle after the start.
module udec_column_list
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  config_write_t bus_i,
  input  logic          buffer_i,
  input  logic          start_i,
  input  logic          advance_i,
  output logic          valid_o,
  output column_entry_t column_o
);
  column_t load_at_q, at_q, at;
  logic    loads, goes_on;

  assign loads   = bus_i.valid && int'(bus_i.address) == ColumnAddress;
  assign goes_on = valid_o && advance_i && !column_o.last;
  assign at      = start_i ? '0 : at_q + 1'b1;

  udec_ram #(.Depth(2 * MaxColumns), .Width($bits(column_entry_t))) u_columns (
    .clk_i,
    .write_i     (loads),
    .write_addr_i({load_at_q, bus_i.buffer}),
    .write_data_i(bus_i.word[$bits(column_entry_t)-1:0]),
    .read_i      (start_i || goes_on),
    .read_addr_i ({at, buffer_i}),
    .read_data_o (column_o)
  );

  always_ff @(posedge clk_i) begin
    if (bus_i.valid) load_at_q <= loads ? load_at_q + 1'b1 : '0;
    if (start_i || goes_on) at_q <= at;
    valid_o <= rst_ni && (start_i || goes_on || valid_o && !advance_i);
  end

  logic unused_bus;
  assign unused_bus = ^bus_i;
endmodule
