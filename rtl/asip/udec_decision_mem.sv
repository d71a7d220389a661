// Soft decisions. One buffer fills while the output stage reads the other. There is a bank for each
// plane of the network, as for the a-priori values. A row holds a run of a turbo sub-block, or a
// run of each of the three LDPC banks, or the engine's lanes of a column.
// A run follows its read by a cycle, and is otherwise zero, so the ASIPs' outputs can be ORed.
module udec_decision_mem
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
(
  input  logic             clk_i,
  input  node_t            node_i,
  input  logic             buffer_i,
  input  logic             double_binary_i,
  input  decision_write_t  write_i[NumPlanes],
  input  decision_access_t access_i,
  input  decision_read_t   read_i,
  output run_decisions_t   read_data_o
);
  localparam int RunBits   = $bits(run_decisions_t);
  localparam int HalfBits  = RunBits / NumPlanes;
  localparam int WideWidth = NumEdges * SoftW / NumPlanes;
  localparam int SymbolW   = $clog2(RunSymbols);
  localparam int PartW     = larger($clog2(RowRuns), 1);
  localparam int RowBits   = $clog2(OwnRuns);

  logic                      read, read_q, ldpc_q, double_binary_q, odd_q;
  logic [RunW:0]             part;
  logic [PartW-1:0]          part_q;
  logic [HalfBits-1:0]       half[NumPlanes];
  logic [NumEdges*SoftW-1:0] columns;
  run_decisions_t            symbols;

  assign part = HasEngine ? part_at(RunW'(read_i.run), node_i) : (RunW + 1)'(read_i.place.bank);
  assign read = read_i.valid
             && (HasEngine && read_i.ldpc ? int'(part) < RowRuns : read_i.place.node == node_i);

  // A bit goes to its symbol's lane. A couple takes two, which the other bank gives its neighbour.
  for (genvar bank = 0; bank < NumPlanes; bank++) begin : g_bank
    logic                  valid;
    offset_t               offset;
    decisions_t            data;
    logic [SymbolW-1:0]    symbol;
    logic [RunSymbols-1:0] lanes;

    assign {valid, offset, data} = write_i[bank];

    assign symbol = offset[SymbolW-1:0];
    assign lanes  = !valid          ? '0
                  : double_binary_i ? RunSymbols'(3) << (symbol & ~SymbolW'(1))
                  :                   RunSymbols'(1) << symbol;

    udec_shared_ram #(
      .NarrowDepth(2 * OwnRuns),
      .NarrowWidth(HalfBits),
      .NarrowLanes(RunSymbols),
      .WideDepth  (2 * ColumnRows),
      .WideWidth  (WideWidth),
      .Pages      (2)
    ) u_decisions (
      .clk_i,
      .narrow_write_i     (lanes),
      .narrow_write_addr_i({RowBits'(offset >> SymbolW), buffer_i}),
      .narrow_write_data_i({(RunSymbols / 2) {double_binary_i ? data : {2{data[SoftW-1:0]}}}}),
      .narrow_read_i      (read && !read_i.ldpc),
      .narrow_read_addr_i ({RowBits'(read_i.run), read_i.buffer}),
      .narrow_read_data_o (half[bank]),
      .wide_write_i       (access_i.write),
      .wide_write_addr_i  ({access_i.row, buffer_i}),
      .wide_write_data_i  (access_i.data[bank*WideWidth+:WideWidth]),
      .wide_read_i        (read && read_i.ldpc),
      .wide_read_addr_i   ({row_at(read_i.place, RunW'(read_i.run)), read_i.buffer}),
      .wide_read_data_o   (columns[bank*WideWidth+:WideWidth])
    );
  end

  for (genvar i = 0; i < RunSymbols; i++) begin : g_symbol
    localparam int Pair = i / 2 * 2 * SoftW;

    assign symbols[2*i*SoftW+:2*SoftW] =
        !double_binary_q ? {half[1][i*SoftW+:SoftW], half[0][i*SoftW+:SoftW]}
      : odd_q == 1'(i)   ? half[0][Pair+:2*SoftW]
      :                    half[1][Pair+:2*SoftW];
  end

  always_ff @(posedge clk_i) begin
    read_q <= read;
    if (read) begin
      {ldpc_q, odd_q, part_q} <= {read_i.ldpc, read_i.odd, PartW'(part)};
      double_binary_q         <= HasDoubleBinary && read_i.double_binary;
    end
  end

  assign read_data_o = !read_q ? '0 : ldpc_q ? columns[part_q*RunBits+:RunBits] : symbols;
endmodule
