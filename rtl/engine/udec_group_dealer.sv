// Does for the block-parallel engine what udec_column_dealer does for the ring, with its timing.
//
// The LLRs of a group of interleaved columns come place by place, so they are transposed: those of
// a run of places fill a buffer, and then leave it column by column while no more are claimed.
module udec_group_dealer
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic                          clk_i,
  input  logic                          rst_ni,
  input  lifting_t                      lifting_i,
  input  logic [7:0]                    columns_i,
  input  column_write_t                 column_write_i,

  input  logic                          restart_i,
  output logic                          draining_o,
  input  logic                          claim_i,
  output group_count_t                  wanted_o,
  input  logic [LdpcLanes*ChannelW-1:0] llrs_i,
  output logic                          full_o,  // in step with llrs_i
  output run_load_t                     run_load_o
);
  localparam int RunBits = LdpcLanes * ChannelW;
  localparam int Words   = larger((MaxColumns + LdpcLanes - 1) / LdpcLanes, 2);
  localparam int WordW   = $clog2(Words);

  // ---------------------------------------------------------------- Where it stands

  logic [7:0] group_q, next_group;  // its first column
  followers_t followers, member_q, members_left;
  lifting_t   left_q;               // places, from this run on
  run_t       run_q;
  lane_t      lane_q;
  logic       past_q, turning_q, draining_q;
  logic       plain, last_run, ends_place, advance, fills, deals, ends_run;

  assign plain        = followers == '0;
  assign members_left = followers - member_q;
  assign last_run     = left_q <= lifting_t'(LdpcLanes);
  assign ends_place   = int'(members_left) < LdpcLanes;
  assign next_group   = restart_i ? '0 : group_q + followers + 1'b1;
  assign draining_o   = turning_q || draining_q;

  // Past the end the count means nothing, and any size lets the surplus drain.
  assign wanted_o = past_q                           ? group_count_t'(1)
                  : !(plain ? last_run : ends_place) ? group_count_t'(LdpcLanes)
                  : plain                            ? group_count_t'(left_q)
                  :                                    group_count_t'(members_left) + 1'b1;

  assign advance  = claim_i && !past_q;
  assign fills    = advance && !plain;
  assign deals    = advance && plain || draining_q;
  assign ends_run = deals && members_left == '0;

  udec_ram #(.Depth(MaxColumns), .Width($bits(followers_t))) u_followers (
    .clk_i,
    .write_i     (column_write_i.valid),
    .write_addr_i(column_write_i.column),
    .write_data_i(column_write_i.followers),
    .read_i      (restart_i || ends_run && last_run && next_group != columns_i),
    .read_addr_i (column_t'(next_group)),
    .read_data_o (followers)
  );

  always_ff @(posedge clk_i) begin
    turning_q <= fills && ends_place && (&lane_q || left_q == lifting_t'(lane_q) + 1'b1);
    if (turning_q) {draining_q, lane_q} <= {1'b1, lane_t'(0)};

    if (fills) member_q <= ends_place ? '0 : member_q + followers_t'(LdpcLanes);
    if (fills && ends_place) lane_q <= lane_q + 1'b1;
    if (deals) member_q <= member_q + 1'b1;

    if (ends_run) begin
      {draining_q, member_q} <= '0;
      {run_q, left_q}        <= {run_q + 1'b1, left_q - lifting_t'(LdpcLanes)};
    end
    if (ends_run && last_run || restart_i) begin
      {group_q, run_q, left_q} <= {next_group, run_t'(0), lifting_i};
      past_q                   <= !restart_i && next_group == columns_i;
    end
    if (restart_i) {turning_q, draining_q, member_q, lane_q} <= '0;
  end

  // ---------------------------------------------------------------- One and two cycles later

  typedef struct packed {
    logic       fills;
    logic       deals;
    logic       drains;
    logic       past;
    lane_t      lane;
    followers_t member;
    run_t       run;
  } step_t;

  step_t              claimed_q, step_q;
  place_t             place, place_q;
  logic [RunBits-1:0] transposed;

  udec_ram #(.Depth(MaxColumns), .Width($bits(place_t))) u_places (
    .clk_i,
    .write_i     (column_write_i.valid),
    .write_addr_i(column_write_i.column),
    .write_data_i(column_write_i.place),
    .read_i      (deals),
    .read_addr_i (column_t'(group_q + member_q)),
    .read_data_o (place)
  );

  for (genvar lane = 0; lane < LdpcLanes; lane++) begin : g_lane
    logic [RunBits-1:0] members;

    udec_ram #(.Depth(Words), .Width(RunBits)) u_place (
      .clk_i,
      .write_i     (step_q.fills && step_q.lane == lane_t'(lane)),
      .write_addr_i(WordW'(step_q.member >> LaneW)),
      .write_data_i(llrs_i),
      .read_i      (claimed_q.drains),
      .read_addr_i (WordW'(claimed_q.member >> LaneW)),
      .read_data_o (members)
    );

    assign transposed[lane*ChannelW+:ChannelW] = members[lane_t'(step_q.member)*ChannelW+:ChannelW];
  end

  assign full_o = step_q.past;

  always_ff @(posedge clk_i) begin
    {step_q, claimed_q} <= {claimed_q, fills, deals, draining_q, past_q, lane_q, member_q, run_q};
    if (restart_i || !rst_ni) {step_q.deals, step_q.past, claimed_q.deals, claimed_q.past} <= '0;

    if (claimed_q.deals) place_q <= place;
    if (step_q.deals) begin
      run_load_o <= {1'b1, place_q, step_q.run, step_q.drains ? transposed : llrs_i};
    end
    run_load_o.valid <= rst_ni && step_q.deals;
  end

  logic unused_information;
  assign unused_information = ^{column_write_i.information, column_write_i.information_column};
endmodule
