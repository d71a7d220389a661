// Reads a decoded frame's decisions from the ASIPs, a symbol a cycle, and packs them into beats.
// A frame with an error gives one zero byte.
module udec_decision_streamer
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic                   clk_i,
  input  logic                   rst_ni,

  input  logic                   frame_valid_i,  // low for at least a cycle between frames
  input  logic [15:0]            frame_id_i,
  input  logic                   failed_i,
  input  shape_t                 shape_i,
  input  logic                   buffer_i,
  output logic                   done_o,         // the decision buffer is no longer needed

  output decision_read_t         read_o,
  input  decisions_t             decisions_i,    // a cycle after read_o

  output logic                   beat_valid_o,
  output logic [8*BeatBytes-1:0] beat_data_o,
  output logic [BeatBytes-1:0]   beat_keep_o,
  output logic [15:0]            beat_id_o,
  output logic                   beat_last_o,
  input  logic                   beat_ready_i
);
  localparam int BeatW  = 8 * BeatBytes;
  localparam int PlaceW = $clog2(BeatW / 2);

  // ---------------------------------------------------------------- Read

  index_t     index;
  node_t      block;
  offset_t    offset;
  logic       last, past, step;
  logic [1:0] level;

  udec_symbol_cursor u_cursor (
    .clk_i,
    .symbols_i  (failed_i ? index_t'(1) : shape_i.symbols),
    .sub_block_i(shape_i.sub_block),
    .restart_i  (!frame_valid_i),
    .advance_i  (step),
    .index_o    (index),
    .block_o    (block),
    .offset_o   (offset),
    .last_o     (last),
    .past_o     (past)
  );

  logic unused_index;
  assign unused_index = ^index[IndexW-1:PlaceW];

  // Reads under way can finish a full beat and the frame's last, so both places must be free.
  assign step = frame_valid_i && !past && level == '0;

  always_ff @(posedge clk_i) begin
    if (step) begin
      read_o <= {1'b1, buffer_i, block, slot_of(shape_i.shuffled, 1'b0, offset),
                 shape_i.double_binary, index[0]};
    end
    read_o.valid <= rst_ni && step && !failed_i;
  end

  // ---------------------------------------------------------------- Pack

  logic                 arrived, ends_frame, push_q, last_q;
  logic [PlaceW-1:0]    place;
  logic [BeatW-1:0]     data_q;
  logic [BeatBytes-1:0] keep_q;

  udec_delay #(.Cycles(2), .Width(PlaceW + 1)) u_delay (
    .clk_i,
    .rst_ni,
    .valid_i(step),
    .data_i ({last, index[PlaceW-1:0]}),
    .valid_o(arrived),
    .data_o ({ends_frame, place})
  );

  always_ff @(posedge clk_i) begin
    push_q <= rst_ni && arrived && (ends_frame || &place);
    if (arrived) begin
      data_q <= (place == '0 ? '0 : data_q) | BeatW'(decisions_i) << {place, 1'b0};
      keep_q <= (place == '0 ? '0 : keep_q) | BeatBytes'(1) << place[PlaceW-1:2];
      last_q <= ends_frame;
    end
  end

  udec_fifo #(.Depth(2), .Width(BeatW + BeatBytes + 17)) u_beats (
    .clk_i,
    .rst_ni,
    .push_i (push_q),
    .data_i ({last_q, frame_id_i, keep_q, data_q}),
    .pop_i  (beat_valid_o && beat_ready_i),
    .data_o ({beat_last_o, beat_id_o, beat_keep_o, beat_data_o}),
    .level_o(level)
  );

  assign beat_valid_o = level != '0;
  assign done_o       = push_q && last_q;
endmodule
