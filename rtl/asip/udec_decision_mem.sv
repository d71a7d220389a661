// Hard decisions. One buffer fills while the output stage reads the other. Turbo decisions are laid
// out like the a-priori values that they arrive with; in LDPC mode a row holds a run of each bank.
// Data follow a read by one cycle, and are otherwise zero, so the ASIPs' outputs can be ORed.
module udec_decision_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic                 clk_i,
  input  node_t                node_i,
  input  logic                 buffer_i,
  input  logic                 double_binary_i,
  input  logic [NumPlanes-1:0] write_i,
  input  slot_t                write_slot_i[NumPlanes],
  input  decisions_t           write_data_i[NumPlanes],
  input  decision_access_t     access_i,
  input  decision_read_t       read_i,
  input  run_unload_t          run_unload_i,
  output lane_mask_t           read_data_o
);
  localparam int WideWidth = NumEdges / NumPlanes;

  logic       read_symbol, read_run, read_symbol_q, read_run_q, half_q, odd_q, double_binary_q;
  bank_t      bank_q;
  decisions_t row[NumPlanes], symbol;
  edge_mask_t runs;

  assign read_symbol = read_i.valid && read_i.node == node_i;
  assign read_run    = run_unload_i.valid && run_unload_i.place.node == node_i;

  always_ff @(posedge clk_i) begin
    {read_symbol_q, read_run_q} <= {read_symbol, read_run};
    if (read_run) bank_q <= run_unload_i.place.bank;
    if (read_symbol) begin
      half_q          <= read_i.slot.half;
      odd_q           <= read_i.odd;
      double_binary_q <= read_i.double_binary;
    end
  end

  for (genvar bank = 0; bank < NumPlanes; bank++) begin : g_bank
    slot_t      slot;
    logic [1:0] halves;

    assign slot   = write_slot_i[bank];
    assign halves = !write_i[bank] ? 2'b00 : double_binary_i ? 2'b11 : 2'b01 << slot.half;

    udec_shared_ram #(
      .NarrowDepth(2 * SymbolRows),
      .NarrowWidth(2),
      .NarrowLanes(2),
      .WideDepth  (2 * ColumnRows),
      .WideWidth  (WideWidth),
      .Pages      (2)
    ) u_decisions (
      .clk_i,
      .narrow_write_i     (halves),
      .narrow_write_addr_i({slot.row, buffer_i}),
      .narrow_write_data_i(double_binary_i ? write_data_i[bank] : {2{write_data_i[bank][0]}}),
      .narrow_read_i      (read_symbol),
      .narrow_read_addr_i ({read_i.slot.row, read_i.buffer}),
      .narrow_read_data_o (row[bank]),
      .wide_write_i       (access_i.write),
      .wide_write_addr_i  ({access_i.row, buffer_i}),
      .wide_write_data_i  (access_i.data[bank*WideWidth+:WideWidth]),
      .wide_read_i        (read_run),
      .wide_read_addr_i   ({row_of(run_unload_i.place.slot, run_unload_i.run), run_unload_i.buffer}),
      .wide_read_data_o   (runs[bank*WideWidth+:WideWidth])
    );
  end

  assign symbol = double_binary_q ? row[odd_q]
                : half_q          ? {row[1][1], row[0][1]}
                :                   {row[1][0], row[0][0]};

  assign read_data_o = read_run_q    ? runs[bank_q*LdpcLanes+:LdpcLanes]
                     : read_symbol_q ? lane_mask_t'(symbol)
                     :                 '0;
endmodule
