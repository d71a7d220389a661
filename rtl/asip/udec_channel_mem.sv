// Channel values: two frame buffers of narrow RAMs, one loading while the other is decoded. Every
// RAM has its own addresses. Data follow a read by one cycle.
//
// Turbo mode takes the RAMs in sets of eight: one for each field of a row's two symbols. So the
// input stage can store a symbol in natural and in interleaved order at once. Where symbols load
// in pairs, the even and the odd rows each have a set.
// Any-matrix mode takes them likewise, and check messages replace the values once those are sent.
// Viterbi mode takes them likewise, and writes a whole row at once.
// LDPC mode takes them as three banks of lanes, in which posteriors replace the channel values.
// Position p of a bank lies in lane p mod LdpcLanes, so a run at any alignment meets each RAM once.
module udec_channel_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_table_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic             clk_i,
  input  node_t            node_i,

  input  logic             load_buffer_i,
  input  channel_write_t   write_i[LoadWrites],
  input  run_load_t        run_load_i,
  input  row_load_t        row_load_i,

  input  logic             buffer_i,
  input  logic             read_i,
  input  slot_t            slot_i,
  output held_t            held_o[NumFields],
  input  logic             keep_i,   // a message, at {slot, field}
  input  offset_t          keep_at_i,
  input  held_t            message_i,
  input  variable_access_t access_i,
  output variables_t       variables_o
);
  localparam int SetRams = 2 * NumFields;
  localparam int NumRams = HasLdpc ? NumEdges : LoadWrites;
  localparam int NumSets = NumRams / SetRams;
  localparam int SetRowW = $clog2((ChannelRows + NumSets - 1) / NumSets);
  localparam int SetRows = 2 ** SetRowW;

  typedef logic [SetRowW-1:0] set_row_t;

  // ---------------------------------------------------------------- Turbo addresses

  // A row's set, above its place in that set.
  function automatic row_t spread(input row_t row);
    return RowW'(int'(row) % LoadSymbols << SetRowW | int'(row) / LoadSymbols);
  endfunction

  logic      set_write[LoadWrites];
  row_t      set_write_row[LoadWrites];
  channel_t  set_llr[LoadWrites];
  held_t     stored[NumSets*SetRams];
  row_t      read_row, read_set, keep_row;
  logic      half_q;
  row_t      set_q;

  assign read_row = spread(slot_i.row);
  assign read_set = read_row >> SetRowW;
  assign keep_row = spread(RowW'(keep_at_i >> $clog2(SetRams)));

  always_ff @(posedge clk_i) if (read_i) {set_q, half_q} <= {read_set, slot_i.half};

  for (genvar i = 0; i < LoadWrites; i++) begin : g_set_ram
    localparam int Ram  = i % SetRams;
    localparam bit Half = Ram >= NumFields;

    // One write for each symbol and decoder may come here, but never two at once: see slot_of,
    // node_of and udec_symbol_dealer.
    for (genvar w = 0; w < 2 * LoadSymbols; w++) begin : g_write
      channel_write_t write, chosen;
      logic           hit;

      assign write = write_i[w*NumFields+i%NumFields];
      assign hit   = write.valid && write.node == node_i && write.slot.half == Half
                  && int'(write.slot.row) % LoadSymbols == i / SetRams;

      if (w == 0) begin : g_first
        assign chosen = {hit, write.node, write.slot, write.llr};
      end else begin : g_later
        assign chosen = hit ? write : g_write[w-1].chosen;
      end
    end

    channel_write_t chosen;
    assign chosen = g_write[2*LoadSymbols-1].chosen;

    assign set_write[i]     = row_load_i.valid || chosen.valid;
    assign set_write_row[i] = spread(row_load_i.valid ? row_load_i.row : chosen.slot.row);
    assign set_llr[i]       = row_load_i.valid ? row_load_i.llrs[Ram*ChannelW+:ChannelW]
                                               : chosen.llr;

    logic unused_place;
    assign unused_place = ^chosen;
  end

  for (genvar field = 0; field < NumFields; field++) begin : g_field
    assign held_o[field] = stored[int'({set_q, half_q})*NumFields+field];
  end

  // ---------------------------------------------------------------- The RAMs

  for (genvar i = 0; i < NumRams; i++) begin : g_ram
    localparam int Set       = i / SetRams;
    localparam bit InSet     = Set < NumSets;
    localparam int Edge      = i % NumEdges;
    localparam int Lane      = Edge % LdpcLanes;
    localparam int Bank      = Edge / LdpcLanes;
    localparam int Port      = i % LoadWrites;
    localparam int AllRows   = (ChannelRows + LoadSymbols - 1) / LoadSymbols;
    localparam int RowsLeft  = InSet ? AllRows - Set / LoadSymbols * SetRows : 0;
    localparam int Depth     = larger(RowsLeft < SetRows ? RowsLeft : SetRows, ColumnRows);
    localparam int AddrW     = $clog2(Depth);
    localparam int Width     = HasLdpc ? VariableW : HeldW;

    // Lanes before the run's first hold its end, one row on.
    position_t read_at, write_at;

    assign read_at  = access_i.read_at[Bank*PositionW+:PositionW]
                    + position_t'(LdpcLanes - 1 - Lane);
    assign write_at = access_i.write_at[Bank*PositionW+:PositionW]
                    + position_t'(LdpcLanes - 1 - Lane);

    logic             load_symbol, load_run, update, keep, read_symbol, read_run;
    logic [AddrW-1:0] load_addr, update_addr, read_addr;
    channel_t         llr;
    logic [Width-1:0] update_data, words[2], word;

    assign load_symbol = InSet && set_write[Port] && set_write_row[Port] >> SetRowW == row_t'(Set);
    assign load_run    = HasLdpc && run_load_i.valid && run_load_i.place.node == node_i
                      && run_load_i.place.bank == bank_t'(Bank);
    assign load_addr   = load_run ? AddrW'(row_of(run_load_i.place.slot, run_load_i.run))
                                  : AddrW'(set_row_t'(set_write_row[Port]));
    assign llr         = load_run ? run_load_i.llrs[Lane*ChannelW+:ChannelW] : set_llr[Port];

    assign keep        = HasAnyMatrix && InSet && keep_i && int'(keep_at_i) % SetRams == i % SetRams
                      && keep_row >> SetRowW == row_t'(Set);
    assign update      = HasLdpc && access_i.write[Edge] || keep;
    assign update_addr = keep_i ? AddrW'(set_row_t'(keep_row)) : AddrW'(write_at >> LaneW);
    assign update_data = keep_i ? Width'(message_i)
                                : Width'(access_i.data[Edge*VariableW+:VariableW]);

    assign read_symbol = InSet && read_i && read_set == row_t'(Set)
                      && slot_i.half == (i % SetRams >= NumFields);
    assign read_run    = HasLdpc && access_i.read;
    assign read_addr   = read_run ? AddrW'(read_at >> LaneW) : AddrW'(set_row_t'(read_row));

    for (genvar buffer = 0; buffer < 2; buffer++) begin : g_buffer
      logic loads, decodes, may_update;

      assign loads      = (load_symbol || load_run) && load_buffer_i == 1'(buffer);
      assign decodes    = buffer_i == 1'(buffer);
      assign may_update = (HasLdpc || HasAnyMatrix) && !loads;

      udec_ram #(.Depth(Depth), .Width(Width)) u_ram (
        .clk_i,
        .write_i     (loads || update && decodes),
        .write_addr_i(may_update ? update_addr : load_addr),
        .write_data_i(may_update ? update_data : Width'($signed(llr))),
        .read_i      ((read_symbol || read_run) && decodes),
        .read_addr_i (read_addr),
        .read_data_o (words[buffer])
      );
    end

    assign word = words[buffer_i];

    if (InSet) begin : g_in_set
      assign stored[i] = HeldW'(word);
    end
    if (HasLdpc) begin : g_in_bank
      assign variables_o[i*VariableW+:VariableW] = word;
    end
  end

  if (!HasLdpc) begin : g_no_ldpc
    assign variables_o = '0;

    logic unused_access;
    assign unused_access = ^access_i;
  end
endmodule
