// Packs a frame's decisions into beats, the first in bit 0. The caller keeps every bit beyond
// count_i at zero, and begins a read only while has_room_o; its bits then come three cycles later.
module udec_bit_packer
  import udec_build_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic                   clk_i,
  input  logic                   rst_ni,
  input  logic [15:0]            frame_id_i,
  output logic                   has_room_o,
  input  logic                   valid_i,
  input  lane_mask_t             bits_i,
  input  lane_count_t            count_i,
  input  logic                   last_i,
  output logic                   done_o,  // the frame's last beat is queued

  output logic                   beat_valid_o,
  output logic [8*BeatBytes-1:0] beat_data_o,
  output logic [BeatBytes-1:0]   beat_keep_o,
  output logic [15:0]            beat_id_o,
  output logic                   beat_last_o,
  input  logic                   beat_ready_i
);
  localparam int BeatW  = 8 * BeatBytes;
  localparam int HeldW  = BeatW + LdpcLanes;
  localparam int CountW = $clog2(BeatW) + 1;

  logic [HeldW-1:0]     held_q, kept;
  logic [CountW-1:0]    count_q, kept_count;
  logic [BeatBytes-1:0] keep;
  logic                 ended_q, push;
  logic [2:0]           level;

  assign push       = ended_q || count_q >= CountW'(BeatW);
  assign done_o     = ended_q && count_q <= CountW'(BeatW);
  assign kept       = push ? held_q >> BeatW : held_q;
  assign kept_count = done_o ? '0 : count_q % CountW'(BeatW);

  for (genvar i = 0; i < BeatBytes; i++) begin : g_keep
    assign keep[i] = count_q > CountW'(8 * i);
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      {held_q, count_q, ended_q} <= '0;
    end else if (valid_i || push) begin
      held_q  <= valid_i ? kept | HeldW'(bits_i) << kept_count : kept;
      count_q <= valid_i ? kept_count + CountW'(count_i) : kept_count;
      ended_q <= valid_i ? last_i : ended_q && !done_o;
    end
  end

  // Five reads can be under way, which can finish two beats and then the frame's last.
  assign has_room_o = level == '0;

  udec_fifo #(.Depth(4), .Width(BeatW + BeatBytes + 17)) u_beats (
    .clk_i,
    .rst_ni,
    .push_i (push),
    .data_i ({done_o, frame_id_i, keep, held_q[BeatW-1:0]}),
    .pop_i  (beat_valid_o && beat_ready_i),
    .data_o ({beat_last_o, beat_id_o, beat_keep_o, beat_data_o}),
    .level_o(level)
  );

  assign beat_valid_o = level != '0;
endmodule
