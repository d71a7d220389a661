// Works out, from a matrix's edges as they arrive, how many cycles before the last write of one
// layer the next may begin to read. The host has no say in it, so no packet can bring a read ahead
// of the write that it needs.
//
// Only a column in both layers matters. Each goes round it from its own shift, a run a beat. A
// reader that starts g positions before the writer did, going round, may be g / LdpcLanes cycles
// early. It loses one if it starts at a lower position, since it then meets those that the writer
// reaches only after its extra beat. Rounds before the last are a whole pass ahead.
module udec_head_start
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic     clk_i,
  input  lifting_t lifting_i,

  input  logic     restart_i,
  input  logic     valid_i,
  input  place_t   place_i,
  input  lifting_t shift_i,
  input  logic     ends_layer_i,
  input  logic     follows_i,    // its bank had an edge in the round before
  output run_t     head_start_o  // of the layer so far, a cycle later
);
  logic [ColumnSlotW+LiftingW-1:0] latest_q[2**BankW];
  column_slot_t                    latest_slot;
  lifting_t                        latest_shift;

  assign {latest_slot, latest_shift} = latest_q[place_i[BankW-1:0]];

  logic     valid_q, ends_layer_q, shared_q, lower_q;
  lifting_t gap_q;
  run_t     runs, own, least_q;

  assign runs         = run_t'((lower_q ? gap_q : gap_q + lifting_i) >> LaneW);
  assign own          = runs - run_t'(lower_q && runs != '0);
  assign head_start_o = shared_q && own < least_q ? own : least_q;

  always_ff @(posedge clk_i) begin
    valid_q <= valid_i;
    if (valid_i) begin
      latest_q[place_i[BankW-1:0]] <= {place_i.slot, shift_i};

      ends_layer_q <= ends_layer_i;
      shared_q     <= follows_i && latest_slot == place_i.slot;
      lower_q      <= shift_i < latest_shift;
      gap_q        <= latest_shift - shift_i;
    end

    // A sweep's first layer gets none.
    if (restart_i) least_q <= '0;
    else if (valid_q) least_q <= ends_layer_q ? run_t'(lifting_i >> LaneW) : head_start_o;
  end
endmodule
