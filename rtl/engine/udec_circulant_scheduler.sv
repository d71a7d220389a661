// Issues a job's circulants for gathering, one a cycle, and each whole layer's for scattering.
// Nothing stalls after issue, so a circulant waits here until its column has been written, and a
// layer's last one until the layer before is nearly scattered.
//
// A block's further diagonal adds its change to what the one before it wrote. So its scatter first
// fetches the posteriors again, by way of the gather's stages, and the next layer waits for that.
module udec_circulant_scheduler
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  config_write_t bus_i,
  input  logic          buffer_i,
  input  lifting_t      lifting_i,

  input  job_t          job_i,
  output logic          taken_o,
  output logic          busy_o,
  input  logic          drained_i,   // the later stages are
  input  logic          judged_i,    // so a pass that only checks may end

  output logic          list_o,      // starts the list of information columns
  input  logic          listed_i,
  input  column_entry_t column_i,
  output logic          deciding_o,

  output turn_t         gather_o,    // stage 1, like the next two
  output lifting_t      rotation_o,  // that brings the column to its circulant's
  output turn_t         scatter_o
);
  localparam int Lead    = 3;  // cycles between a layer's last gather and its first scatter
  localparam int Refetch = 3;  // and more before a further diagonal's
  localparam int OwedW   = $clog2(Lead + (1 + Refetch) * MaxDegree + 1);

  typedef logic [OwedW-1:0] cycles_t;

  // ---------------------------------------------------------------- The matrix

  job_t             job_q;
  circulant_entry_t circulant;
  circulant_t       load_at_q, number_q, next_number;
  round_t           layer_q;
  input_row_t       input_row_q;
  logic             loads, walking_q, opens_q, issues, ends, walks;

  assign loads       = bus_i.valid && int'(bus_i.address) == EdgeAddress;
  assign ends        = issues && circulant.ends_pass;
  assign walks       = job_i.valid && !job_i.decides && !deciding_o && (!walking_q || ends);
  assign list_o      = job_i.valid && job_i.decides && !busy_o && drained_i;
  assign taken_o     = walks || list_o;
  assign next_number = walks ? '0 : number_q + 1'b1;

  udec_ram #(.Depth(2 * MaxCirculants), .Width($bits(circulant_entry_t))) u_circulants (
    .clk_i,
    .write_i     (loads),
    .write_addr_i({load_at_q, bus_i.buffer}),
    .write_data_i(bus_i.word[$bits(circulant_entry_t)-1:0]),
    .read_i      (walks || issues && !ends),
    .read_addr_i ({next_number, buffer_i}),
    .read_data_o (circulant)
  );

  always_ff @(posedge clk_i) if (bus_i.valid) load_at_q <= loads ? load_at_q + 1'b1 : '0;

  // ---------------------------------------------------------------- Gather

  logic [ColumnRows-1:0] unwritten_q;
  cycles_t               owed_q, cost_q, cost;  // to the scatter; by this layer so far
  degree_t               refetches_q;
  turn_t                 walked, waiting, gather;
  circulant_entry_t      waits, written;
  logic                  keeps, refetches;
  logic [2:0]            waits_for;

  // Its column; the further diagonals of the layer before; and that layer's scatter.
  assign waits_for = !walking_q ? '0 : {circulant.ends_layer && int'(owed_q) > Lead + 1,
                                        opens_q && refetches_q != '0,
                                        !circulant.repeated && unwritten_q[circulant.row]};

  assign issues = walking_q && waits_for == '0;
  assign keeps  = issues && job_q.updates;
  assign cost   = (opens_q ? cycles_t'(Lead) : cost_q)
                + cycles_t'(circulant.repeated ? 1 + Refetch : 1);
  assign walked = {keeps, keeps, issues && job_q.checks, 1'b0, job_q.first_sweep, job_q.bank,
                   opens_q, circulant, number_q, layer_q, input_row_q};

  // The diagonal before has written the column by then, so it is no longer fresh.
  localparam int PlaceW = $bits(column_row_t) + $bits(lifting_t);
  localparam int FlagsW = $bits(circulant_entry_t) - PlaceW;

  assign gather = refetches  ? {4'b1000, waiting.first_sweep, waiting.bank, 1'b0,
                                FlagsW'({waits.masked, 3'b000}), waits.row, waits.shift,
                                waiting.number, layer_q, input_row_q}
                : deciding_o ? {listed_i, 2'b00, listed_i, 1'b0, job_q.bank, 1'b0, FlagsW'(0),
                                column_i.row, lifting_t'(0), number_q, layer_q, input_row_q}
                :              walked;

  always_ff @(posedge clk_i) begin
    if (issues) begin
      {opens_q, number_q} <= {circulant.ends_layer, next_number};
      if (circulant.ends_layer) layer_q <= layer_q + 1'b1;
    end
    if (keeps) begin
      cost_q      <= cost;
      input_row_q <= int'(input_row_q) == InputRows - 1 ? '0 : input_row_q + 1'b1;
    end

    if (ends || judged_i && !job_q.updates) walking_q <= 1'b0;
    if (listed_i && column_i.last) deciding_o <= 1'b0;
    if (taken_o) {job_q, walking_q, deciding_o} <= {job_i, walks, list_o};
    if (walks) {opens_q, number_q, layer_q} <= {1'b1, circulant_t'(0), round_t'(0)};

    if (!rst_ni) {walking_q, deciding_o, input_row_q} <= '0;
  end

  // ---------------------------------------------------------------- Scatter

  logic [Lead-1:0]    ended_q;
  logic [Refetch-1:0] held_q;
  logic               scattering_q, scatters, unused_valid;

  localparam int QueueW = $clog2(larger(MaxDegree + Lead + 1, 16));

  logic [QueueW:0] unused_level;

  udec_ram_fifo #(.AddrW(QueueW), .Width($bits(turn_t))) u_gathered (
    .clk_i,
    .rst_ni,
    .push_i (keeps),
    .data_i (walked),
    .pop_i  (scatters),
    .valid_o(unused_valid),
    .data_o (waiting),
    .level_o(unused_level)
  );

  assign {waits, written} = {waiting.circulant, scatter_o.circulant};

  assign scatters  = scattering_q && (!waits.repeated || held_q[Refetch-1]);
  assign refetches = held_q == Refetch'(1);
  assign busy_o    = walking_q || deciding_o || owed_q != '0;

  always_ff @(posedge clk_i) begin
    ended_q      <= Lead'({ended_q, keeps && circulant.ends_layer});
    scattering_q <= ended_q[Lead-1] || scattering_q && !(scatters && waits.ends_layer);
    held_q       <= scattering_q && !scatters ? Refetch'({held_q, 1'b1}) : '0;
    owed_q       <= keeps && circulant.ends_layer ? cost : owed_q - cycles_t'(owed_q != '0);
    refetches_q  <= refetches_q + degree_t'(keeps && circulant.repeated) - degree_t'(refetches);

    if (scatter_o.updates) unwritten_q[written.row] <= 1'b0;
    if (keeps || refetches) unwritten_q[refetches ? waits.row : circulant.row] <= 1'b1;

    if (walking_q || deciding_o || refetches) gather_o <= gather;
    else {gather_o.reads, gather_o.updates, gather_o.checks, gather_o.decides} <= '0;

    if (scatters) scatter_o <= waiting;
    {scatter_o.reads, scatter_o.updates, scatter_o.checks, scatter_o.decides} <=
        {1'b0, scatters, 2'b00};

    if (!rst_ni) begin
      {ended_q, scattering_q, held_q, owed_q, refetches_q, unwritten_q}    <= '0;
      {gather_o.reads, gather_o.updates, gather_o.checks, gather_o.decides} <= '0;
      scatter_o.updates                                                    <= 1'b0;
    end
  end

  // ---------------------------------------------------------------- Rotations

  circulant_entry_t  issued, reading;
  lifting_t          stored;
  logic [LiftingW:0] change;

  assign {issued, reading} = {gather.circulant, gather_o.circulant};

  udec_ram #(.Depth(ColumnRows), .Width(LiftingW)) u_rotations (
    .clk_i,
    .write_i     (scatter_o.updates),
    .write_addr_i(written.row),
    .write_data_i(written.shift),
    .read_i      (gather.reads),
    .read_addr_i (issued.row),
    .read_data_o (stored)
  );

  assign change     = {1'b0, reading.shift}
                    - (gather_o.first_sweep && reading.fresh ? '0 : {1'b0, stored});
  assign rotation_o = change[LiftingW-1:0] + (change[LiftingW] ? lifting_i : '0);

  logic unused_rest;
  assign unused_rest = ^{bus_i, job_q, waits, written, issued, reading};

`ifndef SYNTHESIS
  bit was_reset_q;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;

    if (rst_ni && was_reset_q) begin
      if (refetches) assert (!issues && !deciding_o)
        else $fatal(1, "%m: a further diagonal and another circulant are read in one cycle");
      if (ended_q[Lead-1] && scattering_q) assert (scatters && waits.ends_layer)
        else $fatal(1, "%m: a layer's checks replace those that are still being scattered");
    end
  end
`endif
endmodule
