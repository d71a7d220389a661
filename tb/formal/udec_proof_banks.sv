// The configuration banks, from the manager's port to the array's registers: the bus writes only
// the bank of the frame that is loading, and each start reads the one that its own packet wrote.
// A further part of a frame keeps the first one's configuration, whatever its bank then holds.
//
// Any packet may pass its checks. The ASIPs are abstracted, and so are the stages, which keep
// udec_formal_stages.
module udec_proof_banks
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_formal_pkg::*;
  import udec_frame_pkg::*;
(
  input logic                     clk_i,
  input logic                     rst_ni,
  input logic                     frame_valid,
  input logic                     frame_ready,
  input logic [32*TableBuses-1:0] beat,
  input logic                     last_beat,
  input config_write_t            config_write,
  input logic                     configured,
  input logic [7:0]               load_error,
  input logic                     loaded,
  input command_t                 command,
  input frame_t                   current,
  input logic                     decoding_o
);
  ledger_t ledger;

  udec_formal_reset u_reset (.clk_i, .rst_ni);
  udec_formal_ledger u_ledger (.clk_i, .rst_ni, .ledger_o(ledger));

  // ---------------------------------------------------------------- What the host sent

  // The scale stands for its packet: the solver would make it differ from any that is read in its
  // place. It is in the last word that the packets of all modes have.
  localparam int Word = ExchangeAddress;

  function automatic scale_t scale_of(input exchange_word_t word);
    return '{factor: word.scale, rounding: word.rounding};
  endfunction

  scale_t     sent_q, of_buffer_q[NumBuffers], expected_q;
  logic [2:0] words_q;  // of this packet, counted up to the scale's
  logic       begins, running, has_begun_q;

  assign begins  = command.start && !current.resumes;
  assign running = decoding_o && !command.start;

  always_ff @(posedge clk_i) begin
    if (frame_valid && frame_ready) begin
      if (int'(words_q) == Word) sent_q <= scale_of(beat[31:0]);
      words_q <= last_beat ? '0 : words_q + 3'(int'(words_q) <= Word);
    end
    if (loaded) of_buffer_q[ledger.load_buffer] <= sent_q;
    if (begins) expected_q <= of_buffer_q[ledger.held_buffer];
    if (begins) has_begun_q <= 1'b1;
    if (!rst_ni) {words_q, has_begun_q} <= '0;
  end

  // ---------------------------------------------------------------- The bus, and the registers

  always_comb begin
    if (rst_ni) begin
      if (config_write.valid) begin
        writes_no_bank_in_use: assert (!is_in_use(ledger, config_write.buffer));
        writes_the_loading_bank: assert (config_write.buffer == ledger.load_buffer);
      end
      if (command.start) reads_its_own_bank: assert (command.next_buffer == ledger.held_buffer);
      if (has_begun_q) has_its_packet: assert (udec_core.u_array.cfg.scale == expected_q);
      if (running) has_its_buffer: assert (udec_core.u_array.buffer == ledger.held_buffer);

      write_meets_a_start: cover (config_write.valid && command.start);
      packet_waits_for_a_bank: cover (frame_valid && ledger.held && ledger.waiting != '0);
      part_outlives_its_bank: cover (running && current.resumes && config_write.valid);
    end
  end

  // ---------------------------------------------------------------- Lemmas

  udec_formal_manager u_manager (.rst_ni, .ledger_i(ledger));

  int   address;
  logic is_past, has_landed;

  assign address    = int'(udec_core.u_config_manager.address_q);
  assign is_past    = address > Word;
  assign has_landed = is_past && !(config_write.valid && int'(config_write.address) == Word);

  always_comb begin
    if (rst_ni) begin
      lemma_words:
        assert (int'(words_q) == (udec_core.u_config_manager.last_q ? 0 : is_past ? Word + 1
                                  : address + int'(udec_core.u_config_manager.word_valid_q)));
      if (udec_core.u_config_manager.is_trellis_q || udec_core.u_config_manager.in_matrix_q
          || configured && load_error == ERROR_NONE) begin
        lemma_is_past_the_scale: assert (is_past);
      end
    end
  end

  scale_t bank[NumBuffers];

  assign bank[0] = scale_of(udec_core.u_array.u_frame_config.u_config_mem.even_q[32*Word+:32]);
  assign bank[1] = scale_of(udec_core.u_array.u_frame_config.u_config_mem.odd_q[32*Word+:32]);

  for (genvar b = 0; b < NumBuffers; b++) begin : g_bank
    frame_t frame;
    logic   loads, waits;

    assign frame = udec_core.u_loaded_frames.words[b];
    assign loads = ledger.load_buffer == 1'(b) && !udec_core.u_stages.continued_q;
    assign waits = is_waiting(ledger, 1'(b)) && frame.error == ERROR_NONE && !frame.resumes;

    always_comb begin
      if (rst_ni && loads && has_landed) lemma_loading: assert (bank[b] == sent_q);
      if (rst_ni && waits) lemma_waiting: assert (bank[b] == of_buffer_q[b]);
    end
  end
endmodule

bind udec_core udec_formal_stages u_stages (.*);
bind udec_core udec_proof_banks u_proof (.*);
