// Notices an index that comes twice, at one index a cycle. The verdict follows by two cycles, and
// stays until clear_i. The set is a bitmap in a RAM, which a flag for each row empties at once.
module udec_index_set
  import udec_pkg::*;
#(
  parameter int Size = 4  // every index is below this
) (
  input  logic   clk_i,
  input  logic   clear_i,
  input  logic   valid_i,
  input  index_t index_i,
  output logic   repeated_o
);
  localparam int BitW  = larger($clog2(Size / 2) / 2, 1);
  localparam int Width = 2 ** BitW;
  localparam int Rows  = larger((Size + Width - 1) / Width, 2);

  typedef logic [$clog2(Rows)-1:0] address_t;

  address_t         row, row_q;
  logic [BitW-1:0]  bit_q;
  logic [Rows-1:0]  in_use_q;
  logic [Width-1:0] stored, marks, marked, marked_q;
  logic             valid_q, was_in_use_q, same_row_q;

  assign row = address_t'(index_i >> BitW);

  udec_ram #(.Depth(Rows), .Width(Width)) u_ram (
    .clk_i,
    .write_i     (valid_q),
    .write_addr_i(row_q),
    .write_data_i(marked),
    .read_i      (valid_i),
    .read_addr_i (row),
    .read_data_o (stored)
  );

  // A row is written a cycle after its read, too late for an index right behind.
  assign marks  = same_row_q ? marked_q : was_in_use_q ? stored : '0;
  assign marked = marks | Width'(1) << bit_q;

  always_ff @(posedge clk_i) begin
    valid_q <= valid_i;
    if (valid_i) begin
      {row_q, bit_q} <= {row, index_i[BitW-1:0]};
      was_in_use_q   <= in_use_q[row];
      same_row_q     <= valid_q && row == row_q;
      in_use_q[row]  <= 1'b1;
    end
    if (valid_q) {marked_q, repeated_o} <= {marked, repeated_o || marks[bit_q]};
    if (clear_i) {valid_q, in_use_q, repeated_o} <= '0;
  end
endmodule
