// How a kernel sees a trellis.
//
// Every encoder here is a shift register, with its newest cell in a state's highest bit. So with
// two steps at once, the paths into state s come from {s, b} for the four values of b, whatever the
// polynomials: these only decide each branch's label, the bits that it sends. The step that touches
// s is the near one, and the other the far one. The beta kernel numbers its states from the other
// end, which makes its trellis look the same.
//
// A kernel has sixteen metrics. A smaller trellis repeats itself in them.
package udec_trellis_pkg;
  import udec_build_pkg::*;
  import udec_pkg::*;

  localparam int KernelStates = 2 * NumUnits;
  localparam int NumPaths     = NumUnits * NumBranches;
  localparam int LentPaths    = KernelMode == 2 ? NumPaths : 1;  // an array cannot be empty

  typedef logic [KernelStates*MetricW-1:0] kernel_metrics_t;
  typedef logic [NumUnits*MetricW-1:0]     unit_metrics_t;
  typedef logic [2*NumUnits-1:0]           choices_t;  // each unit's b

  // A couple's paths come from {s ^ taps, x} where its B is set, and otherwise from {s, x}.
  typedef struct packed {
    logic       couples;
    logic [2:0] taps;
  } wiring_t;

  // Those of WiMAX, DVB-RCS and HomePlug, and of DVB-RCS2. They are the same in both directions.
  localparam logic [2:0] TapsOf8 = 3'b011, TapsOf16 = 3'b101;

  // ---------------------------------------------------------------- Labels

  // A bit for each output of the step. A turbo code's first is its input. A couple has
  // {W, Y, A, B} for the far step, and nothing for the near one.
  typedef struct packed {
    logic [3:0] near_step;
    logic [3:0] far_step;
  } label_t;

  localparam int LabelW = 8, PathW = $clog2(NumPaths);

  // Encoders are linear. So the label of path {unit, b} is an offset, plus one term for each bit.
  typedef logic [PathW*LabelW-1:0]    terms_t;
  typedef logic [NumPaths*LabelW-1:0] labels_t;

  function automatic labels_t labels_of(input logic [LabelW-1:0] offset, input terms_t terms);
    logic [2*LabelW-1:0]  two;
    logic [4*LabelW-1:0]  four;
    logic [8*LabelW-1:0]  eight;
    logic [16*LabelW-1:0] sixteen;
    two     = {offset ^ terms[0+:LabelW], offset};
    four    = {two ^ {2{terms[LabelW+:LabelW]}}, two};
    eight   = {four ^ {4{terms[2*LabelW+:LabelW]}}, four};
    sixteen = {eight ^ {8{terms[3*LabelW+:LabelW]}}, eight};
    return {sixteen ^ {16{terms[4*LabelW+:LabelW]}}, sixteen};
  endfunction

  // The low `width` bits, as a kernel meets them.
  function automatic logic [4:0] in_order(input logic backward, input logic [4:0] bits,
                                          input logic [2:0] width);
    return backward ? {bits[0], bits[1], bits[2], bits[3], bits[4]} >> 3'd5 - width : bits;
  endfunction

  // The cells that a couple's B enters, but for the newest.
  function automatic logic [4:0] later_taps_of(input logic backward, input logic [2:0] memory,
                                               input logic [4:0] taps);
    return in_order(backward, taps & ~(5'd1 << memory - 1'b1), memory - 1'b1);
  endfunction

  // The input and the three parities, for the cells of a state and the bit that enters them.
  function automatic logic [3:0] outputs_of(input logic [19:0] polynomials,
                                            input logic [4:0] window);
    return {^(polynomials[15+:5] & window), ^(polynomials[10+:5] & window),
            ^(polynomials[5+:5] & window), ^(polynomials[0+:5] & window)};
  endfunction

  // From a turbo code's trellis word: its terms, and above them the offset for states 8 to 15.
  function automatic logic [(PathW+1)*LabelW-1:0] terms_of(
      input logic backward, input logic couples, input logic [2:0] memory,
      input logic [31:0] trellis);
    logic [(PathW+1)*LabelW-1:0] terms;
    logic [19:0]                 polynomials;
    logic [5:0]                  path;  // {state, branch}
    logic [4:0]                  taps, state;
    logic [2:0]                  couple;
    logic                        first_tap;

    for (int i = 0; i < 4; i++) begin
      polynomials[5*i+:5] = in_order(backward, trellis[5*i+:5], memory + 1'b1);
    end
    taps      = 5'(trellis >> 20);
    first_tap = |(taps & 5'd1 << memory - 1'b1);

    for (int i = 0; i <= PathW; i++) begin
      // A couple is one step. Backward its window is the state itself, and forward the one before.
      path   = 6'd1 << i;
      state  = 5'(path[5:2]) ^ (later_taps_of(backward, memory, taps) & {5{path[1] && !backward}});
      couple = 3'(outputs_of(polynomials, 5'({state, path[0]})));

      terms[i*LabelW+:LabelW] =
          couples ? {4'b0000, couple[2:1], couple[0] ^ (path[1] && first_tap), path[1]}
                  : {outputs_of(polynomials, path[5:1]), outputs_of(polynomials, path[4:0])};
    end
    return terms;
  endfunction

  // ---------------------------------------------------------------- Gains

  localparam int GainW       = InfoW + 1;
  localparam int ParityGainW = ChannelW + 1;  // of one or two LLRs, which are clipped symmetrically

  typedef logic [GainW-1:0]       gain_t;  // two's complement, like the next
  typedef logic [ParityGainW-1:0] parity_gain_t;

  // One step's label in two halves, each with an entry for 01, 10 and 11: what the high one loses,
  // and what the low one gains.
  typedef struct packed {
    logic [3*ParityGainW-1:0] high;
    logic [3*GainW-1:0]       low;
  } gains_t;

  // A one loses its LLR, and a zero nothing.
  function automatic parity_gain_t loss_of(input channel_t llr);
    return ParityGainW'($signed(llr));
  endfunction

  function automatic gain_t widened(input parity_gain_t gain);
    return GainW'($signed(gain));
  endfunction

  function automatic gain_t gain_of(input channel_t llr);
    return widened(-loss_of(llr));
  endfunction

  // Of three outputs the first is best left alone in its half, since only its gain is wide. So the
  // second takes the place of the fourth.
  localparam bit FirstAlone = !HasDoubleBinary && larger(MaxOutputs, 1 + MaxParities) == 3;

  // For a step whose outputs are independent: the first one's gain, and the others' LLRs.
  function automatic gains_t gains_of(input gain_t first, input logic [3*ChannelW-1:0] llrs);
    channel_t second, third, fourth;
    {fourth, third, second} = llrs;
    if (FirstAlone) {fourth, second} = {second, channel_t'(0)};
    return {loss_of(third) + loss_of(fourth), loss_of(fourth), loss_of(third),
            first - widened(loss_of(second)), gain_of(second), first};
  endfunction

  // What a step loses. On an FPGA the choice of the second operand folds into the subtractor.
  function automatic gain_t step_loss(input gains_t gains, input logic [3:0] outputs);
    logic [3:0]               label;
    logic [3*ParityGainW-1:0] high;
    logic [3*GainW-1:0]       low;
    {high, low} = gains;
    label       = FirstAlone ? {outputs[1], outputs[2], 1'b0, outputs[0]} : outputs;
    return widened(label[3] ? (label[2] ? high[2*ParityGainW+:ParityGainW]
                                        : high[ParityGainW+:ParityGainW])
                            : (label[2] ? high[0+:ParityGainW] : '0))
         - (label[1] ? (label[0] ? low[2*GainW+:GainW] : low[GainW+:GainW])
                     : (label[0] ? low[0+:GainW] : '0));
  endfunction

  // The near step does not see the oldest bit of a path. A binary far step does not see the newest,
  // unless the trellis has sixteen states. Such paths share its metric.
  localparam int FarPaths = HasDoubleBinary || MaxStates > 8 ? NumPaths : NumPaths / 2;

  // What each branch loses: -gamma. Verilator would otherwise compile a copy for every kernel.
  function automatic logic [NumPaths*GainW-1:0] losses_of(
      input gains_t near_step, input gains_t far_step, input logic [LabelW-1:0] offset,
      input terms_t terms);
    /* verilator no_inline_task */
    logic [NumPaths*GainW-1:0] losses;
    logic [FarPaths*GainW-1:0] of_far;
    gain_t                     of_near;
    labels_t                   labels;

    labels = labels_of(offset, terms);
    for (int path = 0; path < FarPaths; path++) begin
      of_far[path*GainW+:GainW] = step_loss(far_step, labels[path*LabelW+:4]);
    end
    for (int first = 0; first < NumPaths; first += 2) begin
      of_near = step_loss(near_step, labels[first*LabelW+4+:4]);
      for (int path = first; path < first + 2; path++) begin
        losses[path*GainW+:GainW] = of_near + of_far[path%FarPaths*GainW+:GainW];
      end
    end
    return losses;
  endfunction

  // ---------------------------------------------------------------- Viterbi

  // What the Viterbi unit gives both kernels for a beat. The beta kernel takes the states whose
  // second newest bit is set.
  typedef struct packed {
    logic                  valid;
    logic [4*ChannelW-1:0] near_llrs;
    logic [4*ChannelW-1:0] far_llrs;
    terms_t                terms;
    label_t                beta_offset;
    label_t                alpha_offset;
  } beat_feed_t;

  // And a cycle later.
  typedef struct packed {
    logic            clear;   // every state starts equal; wins over load
    logic            load;
    logic [1:0]      forced;  // the near and the far step take their lower branch
    kernel_metrics_t metrics;
  } state_feed_t;
endpackage
