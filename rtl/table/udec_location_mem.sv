// An ASIP's circular location memory, with its read pointer. An entry follows its read by a cycle,
// and stays until the next.
//
// The next table may overwrite rows that a frame has used for the last time. A program that goes
// back to one gets a zero entry, which addresses nothing amiss, and a fault.
module udec_location_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_table_pkg::*;
(
  input  logic          clk_i,
  input  node_t         node_i,
  input  table_write_t  write_i,

  input  logic          new_frame_i,
  input  table_view_t   view_i,       // from a cycle after new_frame_i
  input  table_access_t access_i,
  output location_t     location_o,
  output logic          available_o,  // the next row to read has been loaded
  output logic          released_o,   // the first row that is not yet freed can be
  output logic          fault_o
);
  localparam int AddrW = $clog2(MemoryRows);

  table_row_t row_q, pointer_q, released_q;
  locations_t locations;
  location_t  stored;
  int         bus, turn;

  assign locations = write_i.locations;
  assign bus       = int'(node_i) % TableBuses;
  assign turn      = int'(node_i) / TableBuses;

  udec_ram #(.Depth(MemoryRows), .Width(LocationW)) u_ram (
    .clk_i,
    .write_i     (write_i.valid && int'(write_i.turn) == turn),
    .write_addr_i(AddrW'(write_i.address)),
    .write_data_i(locations[bus*LocationW+:LocationW]),
    .read_i      (access_i.read),
    .read_addr_i (AddrW'(pointer_q)),
    .read_data_o (stored)
  );

  assign location_o  = fault_o ? '0 : stored;
  assign available_o = row_q < view_i.loaded;
  assign released_o  = released_q > view_i.freed;

  always_ff @(posedge clk_i) begin
    if (access_i.seek) begin
      row_q     <= access_i.row;
      pointer_q <= round_the_memory(view_i.start, access_i.row);
    end else if (access_i.read) begin
      row_q     <= row_q + 1'b1;
      pointer_q <= int'(pointer_q) == MemoryRows - 1 ? '0 : pointer_q + 1'b1;
    end

    if (new_frame_i) {released_q, fault_o} <= '0;
    else if (access_i.read && row_q < released_q) fault_o <= 1'b1;
    else if (access_i.read && access_i.last_use) released_q <= row_q + 1'b1;
  end

  logic unused_rows;
  assign unused_rows = ^view_i.rows;
endmodule
