// Channel values: two frame buffers, one loading while the other is decoded. Each has six RAMs
// whose words are lanes. Data follow a read by one cycle.
//
// Turbo mode gives each of a row's two symbols three of them: one for either systematic LLR, and
// one for both parities. So the input stage can store a symbol in natural and in interleaved order
// at once. Where symbols load in pairs, the even and the odd rows each have such a set.
// Any-matrix mode takes them likewise, and check messages replace the values once those are sent.
// Viterbi mode takes them likewise, and writes a whole row at once.
// LDPC mode takes them as the even and the odd rows of three banks, in which posteriors replace the
// channel values. A run at any alignment lies in two neighbouring rows, and meets each lane once.
// The block-parallel engine takes all six side by side, for a row of its lanes.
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
  input  logic             halted_i,  // else that buffer is not loaded
  input  logic             any_matrix_i,
  input  slot_read_t       read_i,
  output slot_values_t     slot_o,
  input  held_write_t      held_i,
  input  variable_access_t access_i,
  output variables_t       variables_o
);
  localparam int RowValues = 2 * NumFields;
  localparam int SetRows   = (ChannelRows + LoadSymbols - 1) / LoadSymbols;
  localparam int RunRows   = HasEngine ? ColumnRows : (ColumnRows + 1) / 2;  // of either parity
  localparam int RamLanes  = larger((AsipLanes + 2 * NumBanks - 1) / (2 * NumBanks), 2);
  localparam int RunBits   = LdpcLanes * VariableW;

  // A variable takes one lane; or two narrow ones, if the symbols then need fewer bits.
  localparam int PairedW = larger(HeldW, (VariableW + 1) / 2);
  localparam bit Packed  = PackedChannel != 0 && HasRing
                        && 2 * PairedW * larger(SetRows / 2, RunRows * LdpcLanes)
                           < VariableW * larger(SetRows, RunRows * LdpcLanes);
  localparam int Spread  = Packed ? 2 : 1;
  localparam int ValueW  = Packed ? PairedW : HasRing ? VariableW : HeldW;
  localparam int SpreadW = Spread * ValueW;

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

  // ---------------------------------------------------------------- The RAMs

  // The lanes of a run that lie in an odd row. Those before its first hold its end, one row on.
  function automatic lane_mask_t odd_lanes(input logic [LaneW:0] position);
    return lanes_below(lifting_t'(position[LaneW-1:0])) ^ {LdpcLanes{position[LaneW]}};
  endfunction

  // And its row of one parity, among those. A run that wraps may begin a row before the first.
  function automatic column_row_t row_among(input logic odd, input position_t position);
    return HasEngine ? column_row_t'(position)
                     : column_row_t'(column_row_t'(position >> LaneW) + column_row_t'(!odd)) >> 1;
  endfunction

  slot_t       slot, slot_q;
  logic  [1:0] in_use;  // each buffer's write port is the decoder's, and not the input stage's
  logic        loads_run, buffer_q;
  column_row_t load_row;

  assign slot      = read_i.slot;
  assign in_use    = (HasLdpc || HasAnyMatrix) && !halted_i ? 2'b01 << buffer_i : '0;
  assign loads_run = HasLdpc && run_load_i.valid;
  assign load_row  = row_at(run_load_i.place, run_load_i.run);

  always_ff @(posedge clk_i) begin
    if (read_i.valid) slot_q <= slot;
    buffer_q <= buffer_i;  // the engine's row leaves the ASIP, so it follows no input
  end

  for (genvar bank = 0; bank < NumBanks; bank++) begin : g_bank
    localparam int Fields = bank == 2 ? 2 : 1;  // the parities share a RAM
    localparam int Lanes  = HasRing ? Spread * LdpcLanes : HasEngine ? RamLanes : Fields;
    localparam int Parts  = 2 ** ($clog2(Lanes / Fields + 1) - 1);  // rows of symbols in a word
    localparam int Width  = Lanes * ValueW;
    localparam int Depth  = larger((SetRows + Parts - 1) / Parts, RunRows);
    localparam int AddrW  = $clog2(Depth);

    typedef logic [AddrW-1:0] address_t;
    typedef logic [Width-1:0] word_t;

    position_t read_at, write_at;
    logic      has_run;

    assign read_at  = access_i.read_at[(HasEngine ? 0 : bank)*PositionW+:PositionW];
    assign write_at = access_i.write_at[(HasEngine ? 0 : bank)*PositionW+:PositionW];
    assign has_run  = loads_run && run_load_i.place.node == node_i
                   && run_load_i.place.bank == bank_t'(bank);

    // By set, and then by a row's half or a run's parity.
    for (genvar i = 0; i < 2 * LoadSymbols; i++) begin : g_ram
      localparam bit Half  = i % 2 == 1;
      localparam int First = i * NumFields + bank;

      // A row of symbols, counted within its set.
      row_t symbol_row, load_place, held_place, read_place;

      assign symbol_row = value_valid[First] ? value_row[First] : value_row[First+Fields-1];
      assign load_place = symbol_row >> LoadSymbols - 1;
      assign held_place = row_t'(held_i.at >> $clog2(LoadWrites));
      assign read_place = slot.row >> LoadSymbols - 1;

      // The lanes that an LDPC frame loads and writes, and their values.
      logic [Lanes-1:0] loaded, written;
      word_t            loaded_run, updated_run;

      if (HasRing) begin : g_ring
        lane_mask_t of_this_row;

        assign of_this_row = access_i.write[bank*LdpcLanes+:LdpcLanes]
                           & (odd_lanes(write_at[LaneW:0]) ^ {LdpcLanes{!Half}});
        assign loaded      = {Lanes{has_run && load_row[0] == Half}};

        for (genvar lane = 0; lane < LdpcLanes; lane++) begin : g_lane
          logic [VariableW-1:0] llr;

          assign llr = VariableW'($signed(run_load_i.llrs[lane*ChannelW+:ChannelW]));

          assign written[lane*Spread+:Spread]       = {Spread{of_this_row[lane]}};
          assign loaded_run[lane*SpreadW+:SpreadW]  = SpreadW'(llr);
          assign updated_run[lane*SpreadW+:SpreadW] =
              SpreadW'(access_i.data[bank*RunBits+lane*VariableW+:VariableW]);
        end
      end else if (HasEngine) begin : g_engine
        for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
          localparam int Wanted = (2 * bank + i) * Lanes + lane, Own = Wanted % AsipLanes;

          assign loaded[lane]  = Own == Wanted && loads_run
                              && int'(part_at(run_load_i.run, node_i)) == Own / LdpcLanes;
          assign written[lane] = Own == Wanted && access_i.write[Own];

          assign loaded_run[lane*ValueW+:ValueW] =
              ValueW'(run_load_i.llrs[Own%LdpcLanes*ChannelW+:ChannelW]);
          assign updated_run[lane*ValueW+:ValueW] = ValueW'(access_i.data[Own*ChannelW+:ChannelW]);
        end
      end else begin : g_neither
        assign {loaded, written, loaded_run, updated_run} = '0;
      end

      logic [Lanes-1:0] load, update;
      word_t            llrs, words[2];

      for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
        localparam int Value = First + lane % Fields;

        assign load[lane]   = loaded[lane]
                           || value_valid[Value] && int'(load_place) % Parts == lane / Fields;
        assign update[lane] = written[lane]
                           || held_i.valid && int'(held_i.at) % LoadWrites == Value
                              && int'(held_place) % Parts == lane / Fields;

        assign llrs[lane*ValueW+:ValueW] = ValueW'($signed(value_llr[Value]));
      end

      logic     read;
      address_t load_addr, update_addr, read_addr;

      assign read        = HasLdpc && access_i.read
                        || read_i.valid && int'(slot) % (2 * LoadSymbols) == i;
      assign load_addr   = loads_run ? AddrW'(load_row >> HasRing)
                                     : AddrW'(load_place >> $clog2(Parts));
      assign update_addr = any_matrix_i || !HasLdpc
                         ? AddrW'(held_place >> $clog2(Parts))
                         : AddrW'(row_among(Half, write_at));
      assign read_addr   = HasLdpc && access_i.read
                         ? AddrW'(row_among(Half, read_at))
                         : AddrW'(read_place >> $clog2(Parts));

      for (genvar buffer = 0; buffer < 2; buffer++) begin : g_buffer
        word_t data;

        // As a sum of products, lanes share the choice of a value, and RAMs that of a run.
        assign data = ({Width{in_use[buffer] && any_matrix_i}} & {Lanes{ValueW'(held_i.data)}}
                       | {Width{!in_use[buffer] && !loads_run}} & llrs)
                    | ({Width{in_use[buffer] && !any_matrix_i}} & updated_run
                       | {Width{!in_use[buffer] && loads_run}} & loaded_run);

        udec_ram #(.Depth(Depth), .Width(Width), .Lanes(Lanes)) u_ram (
          .clk_i,
          .write_i     (in_use[buffer] ? update : load_buffer_i == 1'(buffer) ? load : '0),
          .write_addr_i(in_use[buffer] ? update_addr : load_addr),
          .write_data_i(data),
          .read_i      (read && buffer_i == 1'(buffer)),
          .read_addr_i (read_addr),
          .read_data_o (words[buffer])
        );
      end

      word_t word;
      assign word = words[HasEngine ? buffer_q : buffer_i];

      logic unused_lanes;
      assign unused_lanes = ^{has_run, read_place, held_place};
    end

    // ---------------------------------------------------------------- Reading

    word_t word;

    // A symbol is read like a run that lies in one row.
    if (HasRing) begin : g_of_lanes
      lane_mask_t odd_q;

      always_ff @(posedge clk_i) begin
        if (access_i.read) odd_q <= odd_lanes(read_at[LaneW:0]);
        else if (read_i.valid) odd_q <= {LdpcLanes{slot.half}};
      end

      for (genvar lane = 0; lane < LdpcLanes; lane++) begin : g_lane
        assign word[lane*SpreadW+:SpreadW] = odd_q[lane] ? g_ram[1].word[lane*SpreadW+:SpreadW]
                                                         : g_ram[0].word[lane*SpreadW+:SpreadW];
        assign variables_o[bank*RunBits+lane*VariableW+:VariableW] = word[lane*SpreadW+:VariableW];
      end
    end else begin : g_of_words
      word_t words[2*LoadSymbols];

      for (genvar i = 0; i < 2 * LoadSymbols; i++) begin : g_word
        assign words[i] = g_ram[i].word;
      end

      assign word = words[slot_q[LoadSymbols-1:0]];

      for (genvar lane = 0; lane < 2 * Lanes; lane++) begin : g_lane
        localparam int Own = 2 * bank * Lanes + lane;

        if (HasEngine && Own < AsipLanes) begin : g_used
          assign variables_o[Own*ChannelW+:ChannelW] =
              g_ram[lane/Lanes].word[lane%Lanes*ValueW+:ChannelW];
        end
      end
    end

    for (genvar field = 0; field < Fields; field++) begin : g_field
      held_t values[Parts];

      for (genvar part = 0; part < Parts; part++) begin : g_part
        assign values[part] = word[(part*Fields+field)*ValueW+:HeldW];
      end

      assign slot_o[(bank+field)*HeldW+:HeldW] = values[int'(slot_q.row)%Parts];
    end

    logic unused_padding;
    assign unused_padding = ^word;
  end

  if (!HasLdpc) begin : g_no_ldpc
    assign variables_o = '0;
  end

  logic unused_rest;
  assign unused_rest = ^{access_i, run_load_i, slot_q};
endmodule
