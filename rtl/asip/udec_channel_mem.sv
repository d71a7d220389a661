// Channel values: two frame buffers, one loading while the other is decoded. Each has six RAMs whose
// words are lanes. Data follow a read by one cycle.
//
// Turbo mode gives each of a row's two symbols three of them: one for either systematic LLR, and one
// for both parities. So the input stage can store a symbol in natural and in interleaved order at
// once. Where symbols load in pairs, the even and the odd rows each have such a set.
// Any-matrix mode takes them likewise, and check messages replace the values once those are sent.
// Viterbi mode takes them likewise, and writes a whole row at once.
// LDPC mode takes them as the even and the odd rows of three banks, in which posteriors replace the
// channel values. A run at any alignment lies in two neighbouring rows, and meets each lane once.
module udec_channel_mem
  import udec_build_pkg::*;
  import udec_format_pkg::*;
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
  localparam int RowValues = 2 * NumFields;
  localparam int NumRams   = LoadSymbols * 2 * NumBanks;  // by set, half or parity, and bank
  localparam int SetRows   = (ChannelRows + LoadSymbols - 1) / LoadSymbols;
  localparam int ValueW    = HasLdpc ? VariableW : HeldW;
  localparam int RunBits   = LdpcLanes * VariableW;

  // ---------------------------------------------------------------- Loading a symbol

  // By set, half and field.
  logic     value_valid[LoadWrites];
  row_t     value_row[LoadWrites];
  channel_t value_llr[LoadWrites];

  for (genvar i = 0; i < LoadWrites; i++) begin : g_value
    localparam int Value = i % RowValues;
    localparam bit Half  = Value >= NumFields;

    // One write for each symbol and decoder may come here, but never two at once: see slot_of,
    // node_of and udec_symbol_dealer.
    for (genvar w = 0; w < 2 * LoadSymbols; w++) begin : g_write
      channel_write_t write, chosen;
      logic           hit;

      assign write = write_i[w*NumFields+i%NumFields];
      assign hit   = write.valid && write.node == node_i && write.slot.half == Half
                  && int'(write.slot.row) % LoadSymbols == i / RowValues;

      if (w == 0) begin : g_first
        assign chosen = {hit, write.node, write.slot, write.llr};
      end else begin : g_later
        assign chosen = hit ? write : g_write[w-1].chosen;
      end
    end

    channel_write_t chosen;
    logic           in_row;

    assign chosen = g_write[2*LoadSymbols-1].chosen;
    assign in_row = row_load_i.valid && int'(row_load_i.row) % LoadSymbols == i / RowValues;

    assign value_valid[i] = in_row || chosen.valid;
    assign value_row[i]   = in_row ? row_load_i.row : chosen.slot.row;
    assign value_llr[i]   = in_row ? row_load_i.llrs[Value*ChannelW+:ChannelW] : chosen.llr;

    logic unused_place;
    assign unused_place = ^chosen;
  end

  // ---------------------------------------------------------------- Reading a symbol

  slot_t slot_q;
  held_t stored[LoadWrites];

  always_ff @(posedge clk_i) if (read_i) slot_q <= slot_i;

  for (genvar field = 0; field < NumFields; field++) begin : g_field
    assign held_o[field] = stored[int'(slot_q)%(2*LoadSymbols)*NumFields+field];
  end

  // ---------------------------------------------------------------- The RAMs

  // The lanes of a run that lie in an odd row. Those before its first hold its end, one row on.
  function automatic lane_mask_t odd_lanes(input logic [LaneW:0] position);
    return lanes_below(lifting_t'(position[LaneW-1:0])) ^ {LdpcLanes{position[LaneW]}};
  endfunction

  // And its row of one parity, among those. A run that wraps may begin a row before the first.
  function automatic column_row_t row_among(input logic odd, input column_row_t first_row);
    return column_row_t'(first_row + column_row_t'(!odd)) >> 1;
  endfunction

  for (genvar i = 0; i < NumRams; i++) begin : g_ram
    localparam int Bank   = i % NumBanks;
    localparam bit Half   = i / NumBanks % 2 == 1;  // or the parity of its rows
    localparam int Set    = i / NumBanks / 2;
    localparam int Fields = Bank == 2 ? 2 : 1;      // the parities share a RAM
    localparam int First  = i / NumBanks * NumFields + Bank;
    localparam int Lanes  = HasLdpc ? LdpcLanes : Fields;
    localparam int Parts  = Lanes / Fields;         // rows of symbols in a word
    localparam int Depth  = larger((SetRows + Parts - 1) / Parts, (ColumnRows + 1) / 2);
    localparam int AddrW  = $clog2(Depth);

    // A row of symbols, counted within its set.
    int   load_place, keep_place, read_place;
    row_t symbol_row;

    assign symbol_row = value_valid[First] ? value_row[First] : value_row[First+Fields-1];
    assign load_place = int'(symbol_row) / LoadSymbols;
    assign keep_place = int'(keep_at_i) / RowValues / LoadSymbols;
    assign read_place = int'(slot_i.row) / LoadSymbols;

    // The rows of a run that have this parity.
    position_t   read_at, write_at;
    column_row_t load_row;
    lane_mask_t  written_lanes;
    logic        load_run;

    assign read_at       = access_i.read_at[Bank*PositionW+:PositionW];
    assign write_at      = access_i.write_at[Bank*PositionW+:PositionW];
    assign written_lanes = access_i.write[Bank*LdpcLanes+:LdpcLanes]
                         & (odd_lanes(write_at[LaneW:0]) ^ {LdpcLanes{!Half}});
    assign load_row      = row_of(run_load_i.place.slot, run_load_i.run);
    assign load_run      = HasLdpc && run_load_i.valid && run_load_i.place.node == node_i
                        && run_load_i.place.bank == bank_t'(Bank) && load_row[0] == Half;

    logic unused_lanes;
    assign unused_lanes = ^{read_at[LaneW-1:0], written_lanes};

    logic [Lanes-1:0]        load, update;
    logic [Lanes*ValueW-1:0] load_data, update_data, words[2], word;

    for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
      localparam int Value = First + lane % Fields;
      localparam int Edge  = Bank * LdpcLanes + lane;

      channel_t llr;
      logic     keep;

      assign llr  = HasLdpc && run_load_i.valid ? run_load_i.llrs[lane*ChannelW+:ChannelW]
                                                : value_llr[Value];
      assign keep = HasAnyMatrix && keep_i && int'(keep_at_i) % LoadWrites == Value
                 && keep_place % Parts == lane / Fields;

      assign load[lane]   = load_run || value_valid[Value] && load_place % Parts == lane / Fields;
      assign update[lane] = keep || HasLdpc && written_lanes[lane];

      assign load_data[lane*ValueW+:ValueW]   = ValueW'($signed(llr));
      assign update_data[lane*ValueW+:ValueW] = keep_i ? ValueW'(message_i)
                                              : ValueW'(access_i.data[Edge*VariableW+:VariableW]);
    end

    logic             read_symbol, read_run;
    logic [AddrW-1:0] load_addr, update_addr, read_addr;

    assign read_symbol = read_i && slot_i.half == Half && int'(slot_i.row) % LoadSymbols == Set;
    assign read_run    = HasLdpc && access_i.read;
    assign load_addr   = load_run ? AddrW'(load_row >> 1) : AddrW'(load_place / Parts);
    assign update_addr = keep_i ? AddrW'(keep_place / Parts)
                                : AddrW'(row_among(Half, write_at[PositionW-1:LaneW]));
    assign read_addr   = read_run ? AddrW'(row_among(Half, read_at[PositionW-1:LaneW]))
                                  : AddrW'(read_place / Parts);

    for (genvar buffer = 0; buffer < 2; buffer++) begin : g_buffer
      logic loads, decodes, may_update;

      assign loads      = load != '0 && load_buffer_i == 1'(buffer);
      assign decodes    = buffer_i == 1'(buffer);
      assign may_update = (HasLdpc || HasAnyMatrix) && !loads;

      udec_ram #(.Depth(Depth), .Width(Lanes * ValueW), .Lanes(Lanes)) u_ram (
        .clk_i,
        .write_i     (loads ? load : decodes ? update : '0),
        .write_addr_i(may_update ? update_addr : load_addr),
        .write_data_i(may_update ? update_data : load_data),
        .read_i      ((read_symbol || read_run) && decodes),
        .read_addr_i (read_addr),
        .read_data_o (words[buffer])
      );
    end

    assign word = words[buffer_i];

    for (genvar field = 0; field < Fields; field++) begin : g_field
      assign stored[First+field] =
          word[(int'(slot_q.row) / LoadSymbols % Parts * Fields + field)*ValueW+:HeldW];
    end
  end

  // ---------------------------------------------------------------- Reading a run

  if (HasLdpc) begin : g_ldpc
    for (genvar bank = 0; bank < NumBanks; bank++) begin : g_bank
      logic [RunBits-1:0] even, odd;
      lane_mask_t         odd_q;

      assign {odd, even} = {g_ram[NumBanks+bank].word, g_ram[bank].word};

      always_ff @(posedge clk_i) begin
        if (access_i.read) odd_q <= odd_lanes(access_i.read_at[bank*PositionW+:LaneW+1]);
      end

      for (genvar lane = 0; lane < LdpcLanes; lane++) begin : g_lane
        assign variables_o[bank*RunBits+lane*VariableW+:VariableW] =
            odd_q[lane] ? odd[lane*VariableW+:VariableW] : even[lane*VariableW+:VariableW];
      end
    end
  end else begin : g_no_ldpc
    assign variables_o = '0;
  end

  logic unused_rest;
  assign unused_rest = ^{access_i, slot_q};
endmodule
