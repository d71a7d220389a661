// The part of the block-parallel engine that the ASIPs share. It takes the ring's place.
//
//   job -> scheduler -> orders for each stage
//          the ASIPs' posteriors -> cyclic shifter -> their lanes -> signs -> judge -> verdict
module udec_engine
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
(
  input  logic                         clk_i,
  input  logic                         rst_ni,
  input  config_write_t                bus_i,
  input  logic                         buffer_i,
  input  config_t                      config_i,
  input  logic                         blank_i,
  input  logic [NumAsips*AnswersW-1:0] answers_i,
  output logic [NumAsips*OrdersW-1:0]  orders_o
);
  localparam int AllLanes = NumAsips * AsipLanes;  // MaxLifting, or a few more

  job_t          job;
  turn_t         read, shift_q, subtract_q, search_q, combine_q, fetch, add_q;
  lifting_t      lifting, rotation, by_q, rest_q;
  column_entry_t column;
  verdict_t      verdict;
  logic          taken, scheduling, judging, in_stages, deciding, listed;
  logic          decide_lists, crc_lists, crc_advances;

  assign lifting = config_i.matrix.lifting;

  udec_circulant_scheduler u_scheduler (
    .clk_i,
    .rst_ni,
    .bus_i,
    .buffer_i,
    .lifting_i (lifting),
    .job_i     (job),
    .taken_o   (taken),
    .busy_o    (scheduling),
    .drained_i (!in_stages && !judging),
    .judged_i  (verdict.valid),
    .list_o    (decide_lists),
    .listed_i  (listed),
    .column_i  (column),
    .deciding_o(deciding),
    .gather_o  (read),
    .rotation_o(rotation),
    .scatter_o (fetch)
  );

  udec_column_list u_list (
    .clk_i,
    .rst_ni,
    .bus_i,
    .buffer_i,
    .start_i  (decide_lists || crc_lists),
    .advance_i(deciding || crc_advances),
    .valid_o  (listed),
    .column_o (column)
  );

  // ---------------------------------------------------------------- Stages

  localparam turn_t Labels = {4'b0000, {($bits(turn_t) - 4) {1'b1}}};

  // A turn that only reads or decides is over after its third stage.
  assign in_stages = ({read, shift_q, subtract_q} & ~{3{Labels}}) != '0
                  || search_q.updates || search_q.checks || fetch.updates || add_q.updates;

  always_ff @(posedge clk_i) begin
    if (in_stages || !rst_ni) begin
      {combine_q, search_q, subtract_q, shift_q, add_q} <=
          {search_q, subtract_q, shift_q, read, fetch} & {5{rst_ni ? '1 : Labels}};
    end
    if (read.reads) {by_q, rest_q} <= {rotation, lifting - rotation};
  end

  // ---------------------------------------------------------------- The lanes of all ASIPs

  logic [AllLanes*PosteriorW-1:0] stored, all_shifted;
  logic [AllLanes-1:0]            new_signs, all_signs;
  column_posteriors_t             shifted;
  column_bits_t                   signs;

  udec_cyclic_shifter #(.Width(PosteriorW)) u_shifter (
    .lifting_i(lifting),
    .by_i     (by_q),
    .rest_i   (rest_q),
    .lanes_i  (column_posteriors_t'(stored)),
    .lanes_o  (shifted)
  );

  udec_sign_judge u_judge (
    .clk_i,
    .rst_ni,
    .config_i,
    .blank_i,
    .shift_i   (shift_q),
    .subtract_i(subtract_q),
    .search_i  (search_q),
    .signs_o   (signs),
    .add_i     (add_q),
    .signs_i   (column_bits_t'(new_signs)),
    .list_o    (crc_lists),
    .advance_o (crc_advances),
    .listed_i  (listed),
    .column_i  (column),
    .busy_o    (judging),
    .verdict_o (verdict)
  );

  assign {all_shifted, all_signs} = {(AllLanes * PosteriorW)'(shifted), AllLanes'(signs)};

  for (genvar i = 0; i < NumAsips; i++) begin : g_asip
    localparam int Bits = $bits(asip_posteriors_t);

    job_t own_job;

    assign {own_job, stored[i*Bits+:Bits], new_signs[i*AsipLanes+:AsipLanes]} =
        answers_i[i*AnswersW+:AnswersW];
    assign orders_o[i*OrdersW+:OrdersW] = {
      taken, scheduling || in_stages || judging, verdict,
      read, shift_q, subtract_q, search_q, combine_q, fetch, add_q,
      all_shifted[i*Bits+:Bits], all_signs[i*AsipLanes+:AsipLanes]
    };

    logic unused_job;
    assign unused_job = ^own_job;
  end

  // The first ASIP speaks for all.
  assign job = g_asip[0].own_job;

  logic unused_lanes;
  assign unused_lanes = ^{stored, new_signs};

`ifndef SYNTHESIS
  bit was_reset_q;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;

    if (rst_ni && was_reset_q && job.valid) assert (g_asip[NumAsips-1].own_job == job)
      else $fatal(1, "%m: the ASIPs ask the engine for different jobs");
  end
`endif
endmodule
