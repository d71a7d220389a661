// Lemmas on udec_config_manager, for the proofs in udec_core that keep it real.
module udec_formal_manager
  import udec_formal_pkg::*;
(
  input logic    rst_ni,
  input ledger_t ledger_i
);
  logic ended, busy, continued;

  assign ended     = udec_core.u_config_manager.last_q;
  assign busy      = udec_core.u_config_manager.word_valid_q || udec_core.u_config_manager.judged_q;
  assign continued = udec_core.u_stages.continued_q;

  always_comb begin
    if (rst_ni) begin
      lemma_number: assert (udec_core.load_number[0] == ledger_i.load_buffer);
      if (udec_core.configured) lemma_packet_has_ended: assert (ended && !busy);
      if (continued) lemma_packet_is_kept: assert (udec_core.configured);
      if (ended && !continued) begin
        lemma_has_a_buffer: assert (!is_in_use(ledger_i, ledger_i.load_buffer));
      end
    end
  end
endmodule
