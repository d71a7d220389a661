// The input stage's copy of decoder 0's entries, for the two newest tables: the ASIPs' own memories
// are busy with the frame before. It gives them in natural order, each two cycles after its read.
module udec_input_map
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_table_pkg::*;
(
  input  logic       clk_i,
  input  map_write_t write_i,
  input  locations_t locations_i,

  input  logic       bank_i,
  input  offset_t    sub_block_i,
  input  logic       restart_i,
  input  logic       read_i,
  input  logic       advance_i,  // to the next symbol, after this read
  output location_t  location_o
);
  typedef logic [larger($clog2(TableBuses), 1)-1:0] bus_t;

  offset_t    offset_q;
  map_row_t   base_q;
  bus_t       bus_q, read_bus_q;
  locations_t stored;

  for (genvar bus = 0; bus < TableBuses; bus++) begin : g_bus
    udec_ram #(.Depth(2 * MapRows), .Width(LocationW)) u_ram (
      .clk_i,
      .write_i     (write_i.valid),
      .write_addr_i({write_i.row, write_i.bank}),
      .write_data_i(locations_i[bus*LocationW+:LocationW]),
      .read_i      (read_i && bus_q == bus_t'(bus)),
      .read_addr_i ({base_q + map_row_t'(offset_q), bank_i}),
      .read_data_o (stored[bus*LocationW+:LocationW])
    );
  end

  logic ends_block, ends_turn;

  assign ends_block = offset_q + 1'b1 == sub_block_i;
  assign ends_turn  = int'(bus_q) == TableBuses - 1;

  always_ff @(posedge clk_i) begin
    read_bus_q <= bus_q;
    location_o <= stored[read_bus_q*LocationW+:LocationW];

    if (restart_i) {offset_q, base_q, bus_q} <= '0;
    else if (advance_i) begin
      offset_q <= ends_block ? '0 : offset_q + 1'b1;
      if (ends_block) bus_q <= ends_turn ? '0 : bus_q + 1'b1;
      if (ends_block && ends_turn) base_q <= base_q + map_row_t'(sub_block_i);
    end
  end
endmodule
