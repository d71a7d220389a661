// Counts the items in a buffer, and follows one of them until it is due to leave.
//
// The solver picks which, so what holds of that item holds of all. Had one been lost, repeated or
// overtaken, some other would leave in its turn.
module udec_formal_tracker #(
  parameter  int Capacity    = 2,
  parameter  int Width       = 8,
  parameter  int MaxEntering = 1,                          // items in a cycle
  localparam int CountW      = $clog2(Capacity + 1) + 1,   // so that an overflow shows
  localparam int PickW       = $clog2(MaxEntering + 1)
) (
  input  logic                              clk_i,
  input  logic                              rst_ni,
  input  logic [CountW-1:0]                 entering_i,
  input  logic [MaxEntering-1:0][Width-1:0] items_i,     // the first is item 0
  input  logic [PickW-1:0]                  pick_i,      // follow this one, if it is entering
  input  logic [CountW-1:0]                 leaving_i,
  output logic [CountW-1:0]                 held_o,
  output logic                              following_o,
  output logic [Width-1:0]                  item_o,
  output logic [CountW-1:0]                 ahead_o,     // items that must leave before it
  output logic                              due_o        // it is among those now leaving
);
  assign due_o = following_o && ahead_o < leaving_i;

  always_ff @(posedge clk_i) begin
    held_o <= held_o - leaving_i + entering_i;

    if (following_o) begin
      following_o <= !due_o;
      ahead_o     <= ahead_o - leaving_i;
    end else if (CountW'(pick_i) < entering_i) begin
      following_o <= 1'b1;
      item_o      <= items_i[pick_i];
      ahead_o     <= held_o - leaving_i + CountW'(pick_i);
    end

    if (!rst_ni) {held_o, following_o} <= '0;
  end

  always_comb begin
    if (rst_ni) begin
      never_overflows: assert (held_o <= CountW'(Capacity));
      nothing_from_nowhere: assert (leaving_i <= held_o);
      if (following_o) lemma_item_is_held: assert (ahead_o < held_o);
    end
  end
endmodule
