// Takes a control packet when a frame buffer is free, checks it, and sends each word to the ASIPs
// that need it. It then holds the frame, good or refused, until its LLR packet has been consumed.
module udec_config_manager
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_table_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  logic          buffer_free_i,

  input  logic          control_valid_i,
  input  logic [31:0]   control_word_i,
  input  logic          control_last_i,
  output logic          control_ready_o,
  output logic          judging_o,  // the packet has ended, but its verdict is not yet in

  output description_t  wanted_o,
  input  logic [7:0]    table_verdict_i,
  input  logic          table_bank_i,
  output logic          claim_o,

  output config_write_t write_o,  // its buffer stays valid until part_done_i
  output column_write_t column_write_o,

  output logic          frame_valid_o,
  output logic [1:0]    frame_number_o,
  output logic [15:0]   frame_id_o,
  output logic [7:0]    frame_error_o,   // the packet's first fault
  output claim_t        frame_claim_o,
  output config_t       config_o,
  output seed_t         seed_o [2],
  output steps_t        steps_o[2],
  output length_t       codeword_length_o,
  output order_t        order_o,
  input  logic          part_done_i,     // the frame's only one, unless it streams
  input  logic          frame_done_i
);
  localparam int AddressW = $clog2(ControlWords);

  // A trellis word comes between the others without taking up an address.
  logic [AddressW-1:0]    address_q;
  logic [BusAddressW-1:0] address;
  logic                   is_trellis_q;

  assign address = is_trellis_q ? BusAddressW'(TrellisAddress) : BusAddressW'(address_q);

  logic [31:0]         word_q, entry;
  logic                accept, word_valid_q, last_q, at_last_address, is_fixed_word, is_matrix_word;
  logic                in_matrix_q, is_edge, has_entry, ends_round, ends_matrix, good;
  logic [7:0]          fixed_error, matrix_error;
  edge_word_t          circulant;

  assign control_ready_o = buffer_free_i && !last_q && !ends_round;
  assign accept          = control_valid_i && control_ready_o;
  assign judging_o       = last_q && !frame_valid_o;
  assign at_last_address = address_q == AddressW'(ControlWords - 1);
  assign is_fixed_word   = word_valid_q && !in_matrix_q;
  assign is_matrix_word  = word_valid_q && in_matrix_q && good;
  assign ends_round      = !HasEngine && word_valid_q && in_matrix_q && circulant.ends_round;
  assign good            = frame_error_o == ERROR_NONE;

  // ---------------------------------------------------------------- The bus

  // The frame's own seeds stay here: the input stage works out each ASIP's from them.
  localparam int SeedWords = RecurrenceWords - MaxSteps;
  localparam int Steps0 = LanesAddress + SeedWords, Steps1 = Steps0 + RecurrenceWords;

  config_write_t own_write;
  round_word_t   round;
  logic          is_step_0, is_step_1, is_seed, round_due_q;

  assign circulant = word_q;
  assign is_step_0 = int'(address_q) >= Steps0 && int'(address_q) < Steps0 + MaxSteps;
  assign is_step_1 = int'(address_q) >= Steps1;
  assign is_seed   = int'(address_q) >= LanesAddress && !is_step_0 && !is_step_1 && !is_trellis_q
                  && !config_o.viterbi;
  assign own_write = {is_fixed_word, 2'(REACH_ALL), node_t'(0), 1'b0, address, word_q};

  logic unused_edge;
  assign unused_edge = ^circulant;

  always_ff @(posedge clk_i) begin
    round_due_q    <= rst_ni && ends_round && good && is_edge;
    write_o.buffer <= frame_number_o[0];
    write_o.valid  <= rst_ni && (round_due_q || is_matrix_word && has_entry
                                 || is_fixed_word && !is_seed);

    // The control stream pauses for a cycle after each round, to leave the bus free for this.
    if (round_due_q) begin
      write_o.reach   <= REACH_ALL;
      write_o.address <= BusAddressW'(RoundAddress);
      write_o.word    <= round;
    end else if (word_valid_q) begin
      write_o.reach   <= in_matrix_q                          ? 2'(REACH_NODE)
                       : is_step_0 && config_o.shape.shuffled ? 2'(REACH_DECODER_0)
                       : is_step_1 && config_o.shape.shuffled ? 2'(REACH_DECODER_1)
                       :                                        2'(REACH_ALL);
      write_o.node    <= node_t'(circulant.node);
      write_o.address <= !in_matrix_q ? address
                       : BusAddressW'(is_edge || !HasEngine ? EdgeAddress : ColumnAddress);
      write_o.word    <= in_matrix_q ? entry : word_q;
    end
  end

  // ---------------------------------------------------------------- The checks

  udec_config_mem u_config_mem (
    .clk_i,
    .write_i        (own_write),
    .config_buffer_i(1'b0),
    .config_o,
    .steps_buffer_i (1'b0),
    .seed_o,
    .steps_o
  );

  udec_control_check u_check (
    .address_i(address),
    .word_i   (word_q),
    .config_i (config_o),
    .error_o  (fixed_error)
  );

  length_t column_llrs, llrs_q;

  if (HasEngine) begin : g_engine
    udec_circulant_loader u_loader (
      .clk_i,
      .rst_ni,
      .matrix_i         (config_o.matrix),
      .length_i         (config_o.length),
      .watched_i        (config_o.rule.watched),
      .restart_i        (!in_matrix_q),
      .valid_i          (is_matrix_word),
      .word_i           (word_q),
      .error_o          (matrix_error),
      .last_o           (ends_matrix),
      .is_edge_o        (is_edge),
      .has_entry_o      (has_entry),
      .entry_o          (entry),
      .column_write_o,
      .codeword_length_o(column_llrs),
      .order_o
    );

    assign round = '0;
  end else begin : g_ring
    udec_matrix_loader u_loader (
      .clk_i,
      .rst_ni,
      .matrix_i         (config_o.matrix),
      .length_i         (config_o.length),
      .restart_i        (!in_matrix_q),
      .valid_i          (is_matrix_word),
      .word_i           (word_q),
      .error_o          (matrix_error),
      .last_o           (ends_matrix),
      .is_edge_o        (is_edge),
      .round_o          (round),
      .column_write_o,
      .codeword_length_o(column_llrs)
    );

    assign {has_entry, entry, order_o} = {is_edge, word_q, order_t'(0)};
  end

  assign codeword_length_o = config_o.any_matrix ? llrs_q : column_llrs;

  // ---------------------------------------------------------------- The frame's table

  logic        has_table, ends_fixed;
  logic [7:0]  mode_q;
  logic [31:0] table_id_q;

  assign has_table  = config_o.any_matrix || config_o.shape.from_table;
  assign ends_fixed = at_last_address
                   || int'(address) == TableAddress && config_o.shape.from_table
                   || int'(address_q) == GeneratorsAddress + 1 && config_o.viterbi
                   || int'(address_q) == CodewordAddress && config_o.any_matrix;
  assign wanted_o   = {table_id_q, mode_q, config_o.shape.shuffled, config_o.length,
                       16'(config_o.shape.sub_block), 16'(config_o.edges)};

  // ---------------------------------------------------------------- The verdict

  // A word is judged in one cycle, and the packet in the next.
  logic       judged_q, should_end_q, did_end_q;
  logic [7:0] word_error_q, packet_error;

  assign packet_error = word_error_q != ERROR_NONE ? word_error_q
                      : did_end_q && !should_end_q ? 8'(ERROR_CONTROL_SHORT)
                      : !did_end_q && should_end_q ? 8'(ERROR_CONTROL_LONG)
                      : did_end_q && has_table     ? table_verdict_i
                      :                              8'(ERROR_NONE);

  assign claim_o = judged_q && did_end_q && good && packet_error == ERROR_NONE && has_table;

  header_word_t header;
  assign header = word_q;

  logic unused_header;
  assign unused_header = ^header.version;

  always_ff @(posedge clk_i) begin
    word_valid_q <= accept;
    if (accept) {last_q, word_q} <= {control_last_i, control_word_i};

    judged_q <= word_valid_q;
    if (word_valid_q) begin
      if (!at_last_address && !is_trellis_q) address_q <= address_q + 1'b1;
      is_trellis_q <= address_q == AddressW'(ExchangeAddress) && config_o.own_trellis;
      if (address_q == AddressW'(HeaderAddress)) begin
        {mode_q, frame_id_o} <= {header.mode, header.frame_id};
      end
      if (address_q == AddressW'(TableAddress)) table_id_q <= word_q;
      if (address_q == AddressW'(CodewordAddress)) llrs_q <= LengthW'(word_q);
      if (address_q == AddressW'(PreambleWords - 1)) in_matrix_q <= config_o.ldpc;
      word_error_q <= in_matrix_q ? matrix_error : fixed_error;
      should_end_q <= in_matrix_q ? ends_matrix : ends_fixed;
      did_end_q    <= last_q;
    end

    if (judged_q) begin
      if (good) frame_error_o <= packet_error;
      frame_valid_o <= did_end_q;
    end
    if (claim_o) frame_claim_o <= {1'b1, table_bank_i};

    if (!rst_ni || part_done_i) frame_number_o <= rst_ni ? frame_number_o + 1'b1 : '0;
    if (!rst_ni || frame_done_i) begin
      is_trellis_q   <= 1'b0;
      judged_q       <= 1'b0;
      in_matrix_q    <= 1'b0;
      address_q      <= '0;
      word_valid_q   <= 1'b0;
      last_q         <= 1'b0;
      frame_valid_o  <= 1'b0;
      frame_claim_o  <= '0;
      frame_error_o  <= ERROR_NONE;
    end
  end

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  logic                                       holding_q, handed_on_q;
  logic [24+$bits(claim_t)+$bits(config_t):0] held, held_q;

  assign held = {frame_valid_o, frame_id_o, frame_error_o, frame_claim_o, config_o};

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};
    {holding_q, handed_on_q} <= {frame_valid_o && !frame_done_i, frame_done_i};
    if (!holding_q || !live_q) held_q <= held;

    if (was_reset_q && (!live_q || handed_on_q)) begin
      assert ({address_q, is_trellis_q, in_matrix_q, word_valid_q, last_q, judged_q} == '0
              && {frame_valid_o, frame_claim_o, write_o.valid, column_write_o.valid} == '0
              && !round_due_q && good && (live_q || frame_number_o == '0))
        else $fatal(1, "%m: a control packet outlives its frame or a reset");
    end

    if (rst_ni && live_q) begin
      if (holding_q) assert (held === held_q)
        else $fatal(1, "%m: a frame's configuration changes while its LLRs load");
      if (part_done_i) assert (frame_valid_o)
        else $fatal(1, "%m: a frame is loaded with no configuration");
      if (round_due_q) assert (!word_valid_q)
        else $fatal(1, "%m: a round's word and a control word meet on the bus");
      if (frame_valid_o) assert (frame_claim_o.valid == (good && has_table))
        else $fatal(1, "%m: a frame lacks its table's claim, or has one that it should not");
    end
  end
`endif
endmodule
