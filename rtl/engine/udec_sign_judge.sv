// Judges the stop rules while the next sweep runs, so that they cost almost no time. It keeps every
// column's signs in their natural order: a bank with those of the iteration's start, and one that
// the sweep fills.
//
//   parity      each circulant that is gathered adds its column's signs to its layer's syndrome
//   unchanged   each one that is scattered compares its new signs with the old
//   CRC         when a sweep ends, the information columns are read, in halves
module udec_sign_judge
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  config_t       config_i,
  input  logic          blank_i,     // zeros meet every rule, but are no codeword that was sent

  input  turn_t         shift_i,     // gather stages 2 to 4
  input  turn_t         subtract_i,
  input  turn_t         search_i,
  output column_bits_t  signs_o,     // for subtract_i
  input  turn_t         add_i,       // scatter stage 2
  input  column_bits_t  signs_i,     // a cycle later

  output logic          list_o,
  output logic          advance_o,
  input  logic          listed_i,
  input  column_entry_t column_i,

  output logic          busy_o,
  output verdict_t      verdict_o
);
  lifting_t         lifting, gather_rest_q, scatter_rest_q;
  rule_t            rule;
  logic             unchanged;
  turn_t            keep_q, compare_q;
  circulant_entry_t shifting, subtracting, searching, adding, keeping, comparing;

  assign {lifting, rule} = {config_i.matrix.lifting, config_i.rule};
  assign unchanged       = rule.watched && !rule.crc;

  assign {shifting, subtracting} = {shift_i.circulant, subtract_i.circulant};
  assign {searching, adding}     = {search_i.circulant, add_i.circulant};
  assign {keeping, comparing}    = {keep_q.circulant, compare_q.circulant};

  always_ff @(posedge clk_i) begin
    if (add_i.updates || keep_q.updates || compare_q.updates) begin
      {compare_q, keep_q} <= {keep_q, add_i};
    end
    if (!rst_ni) {compare_q.updates, keep_q.updates} <= '0;

    if (shift_i.checks) gather_rest_q <= lifting - shifting.shift;
    if (add_i.updates) scatter_rest_q <= lifting - adding.shift;
  end

  // ---------------------------------------------------------------- The signs

  column_bits_t natural, rotated, syndrome_q;
  logic         for_gather, for_scatter, crc_reads, crc_bank;

  assign for_gather  = shift_i.checks || shift_i.decides;
  assign for_scatter = add_i.updates && unchanged && !add_i.first_sweep;

  udec_cyclic_shifter u_restore (
    .lifting_i(lifting),
    .by_i     (scatter_rest_q),
    .rest_i   (keeping.shift),
    .lanes_i  (signs_i),
    .lanes_o  (natural)
  );

  udec_ram #(.Depth(2 * ColumnRows), .Width(MaxLifting)) u_signs (
    .clk_i,
    .write_i     (keep_q.updates),
    .write_addr_i({keeping.row, !keep_q.bank}),
    .write_data_i(natural),
    .read_i      (for_gather || for_scatter || crc_reads),
    .read_addr_i (for_gather ? {shifting.row, shift_i.bank}
                : unchanged  ? {adding.row, add_i.bank} : {column_i.row, crc_bank}),
    .read_data_o (signs_o)
  );

  udec_cyclic_shifter u_rotate (
    .lifting_i(lifting),
    .by_i     (subtracting.shift),
    .rest_i   (gather_rest_q),
    .lanes_i  (signs_o),
    .lanes_o  (rotated)
  );

  // ---------------------------------------------------------------- Parity, and unchanged

  logic [ColumnRows-1:0] changed_q;
  logic                  differs, failed_q, ends_sweep, settled_q, settled_bank_q, comparable_q;
  verdict_t              of_parity, of_crc, verdict;

  assign differs    = syndrome_q != '0;
  assign ends_sweep = compare_q.updates && comparing.ends_pass;

  assign of_parity.valid = search_i.checks && searching.ends_layer
                        && (search_i.layer == '0 || !failed_q) && (differs || searching.ends_pass);
  assign of_parity.bank  = search_i.bank;
  assign of_parity.holds = !differs;

  always_ff @(posedge clk_i) begin
    if (subtract_i.checks) begin
      syndrome_q <= (subtract_i.opens_layer ? '0 : syndrome_q)
                  ^ rotated & ~column_bits_t'(subtracting.masked);
    end else if (keep_q.updates && unchanged) begin
      syndrome_q <= natural ^ signs_o;
    end
    if (search_i.checks && searching.ends_layer) begin
      failed_q <= differs || failed_q && search_i.layer != '0;
    end

    // A column's last write in the sweep has the last word.
    if (compare_q.updates && comparing.information) changed_q[comparing.row] <= differs;
    if (compare_q.updates && compare_q.first_sweep) changed_q <= '0;

    settled_q <= rst_ni && ends_sweep && unchanged;
    if (ends_sweep) {settled_bank_q, comparable_q} <= {!compare_q.bank, !compare_q.first_sweep};
  end

  logic crc_busy;

  udec_column_crc u_crc (
    .clk_i,
    .rst_ni,
    .config_i,
    .start_i  (keep_q.updates && keeping.ends_pass && rule.crc),
    .bank_i   (!keep_q.bank),
    .list_o,
    .advance_o,
    .listed_i,
    .last_i   (column_i.last),
    .read_o   (crc_reads),
    .bank_o   (crc_bank),
    .signs_i  (signs_o),
    .busy_o   (crc_busy),
    .verdict_o(of_crc)
  );

  assign verdict = rule.parity ? of_parity : rule.crc ? of_crc
                 : {settled_q, settled_bank_q, comparable_q && changed_q == '0};
  assign busy_o  = keep_q.updates || compare_q.updates || settled_q || crc_busy;

  always_ff @(posedge clk_i) begin
    verdict_o <= {rst_ni && (of_parity.valid || of_crc.valid || settled_q), verdict.bank,
                  verdict.holds && !blank_i};
  end

  logic unused_fields;
  assign unused_fields = ^{config_i, rule, shift_i, subtract_i, search_i, compare_q, verdict.valid,
                           shifting, subtracting, searching, adding, keeping, comparing};

`ifndef SYNTHESIS
  bit was_reset_q;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;

    if (rst_ni && was_reset_q && for_gather) assert (!for_scatter && !crc_reads)
      else $fatal(1, "%m: two clients read the signs in one cycle");
  end
`endif
endmodule
