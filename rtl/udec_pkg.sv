// Widths and types that the whole core shares, and those of the turbo pipeline and the network.
//
// A symbol is two information bits: a couple, or two steps of a binary trellis. A frame's symbols
// are cut into sub-blocks, one for each active ASIP, and a sub-block into windows.
// In names, `ldpc` is the quasi-cyclic mode, on the ring or the block-parallel engine, and
// `any_matrix` the other LDPC mode.
package udec_pkg;
  import udec_build_pkg::*;
  import udec_format_pkg::*;

  function automatic int larger(input int a, input int b);
    return a > b ? a : b;
  endfunction

  localparam bit HasDoubleBinary = Modes[4'(MODE_DOUBLE_BINARY_TURBO)];
  localparam bit HasTurbo        = Modes[4'(MODE_BINARY_TURBO)] || HasDoubleBinary;
  localparam bit HasLdpc         = Modes[4'(MODE_QC_LDPC)];
  localparam bit HasEngine       = HasLdpc && BlockParallel != 0;
  localparam bit HasRing         = HasLdpc && !HasEngine;
  localparam bit HasAnyMatrix    = Modes[4'(MODE_ANY_MATRIX_LDPC)];
  localparam bit HasViterbi      = Modes[4'(MODE_CONVOLUTIONAL)];
  localparam bit HasNetwork      = HasTurbo || HasAnyMatrix;
  localparam bit HasTables       = TableRows != 0;
  localparam bit HasOwnTrellis   = HasTables || MaxStates > 8;  // else no code that fits needs one

  // {B's taps, three parities, feedback}: those of LTE, and of WiMAX.
  localparam logic [31:0] BinaryTrellis  = 32'({5'b01101, 5'b01011});
  localparam logic [31:0] CouplesTrellis = 32'({4'b0111, 5'b00000, 5'b01001, 5'b01011, 5'b01101});

  // ---------------------------------------------------------------- Soft values

  localparam int NumUnits      = 8;  // D-ACS units in a kernel: the states that it updates at once
  localparam int NumBranches   = 4;  // branches into a state, one for each value of a symbol
  localparam int NumExtrinsics = NumBranches - 1;
  localparam int MaxMemory     = $clog2(MaxStates);

  localparam int ChannelMax   = 2 ** (ChannelW - 1) - 1;
  localparam int ExtrinsicMax = 2 ** (ExtrinsicW - 1) - 1;

  // The worst case for full-scale inputs; docs/arithmetic.md derives these bounds.
  localparam int ParitySpread  = MaxParities * ChannelMax;
  localparam int BitSpread     = ExtrinsicMax + ChannelMax + ParitySpread;
  localparam int StatePenalty  = MaxMemory * (BitSpread + ParitySpread);
  localparam int TailSpread    = MaxMemory * (ChannelMax + ParitySpread);
  localparam int BinarySpread  = StatePenalty + (2 * MaxMemory + 1) * BitSpread;
  localparam int ShortSpread   = 2 * (StatePenalty + BitSpread + ParitySpread)
                               + (MaxMemory - 1) * (ChannelMax + ParitySpread);
  localparam int CoupleSpread  = (2 * MaxMemory - 1) * (2 * ExtrinsicMax + 4 * ChannelMax);
  localparam int ViterbiSpread = (MaxConstraint + 1) * MaxOutputs * ChannelMax;
  localparam int MetricSpread  = larger(larger(BinarySpread, ShortSpread),
                                        larger(CoupleSpread, ViterbiSpread));
  localparam int MetricW       = $clog2(MetricSpread + 1) + 1;
  localparam int InfoSpread    = HasDoubleBinary ? 2 * (ExtrinsicMax + ChannelMax) : BitSpread;
  localparam int InfoW         = $clog2(larger(InfoSpread, TailSpread) + 1) + 1;

  typedef logic [ChannelW-1:0]   channel_t;    // two's complement, like the next two
  typedef logic [ExtrinsicW-1:0] extrinsic_t;
  typedef logic [InfoW-1:0]      info_t;
  typedef logic [MetricW-1:0]    metric_t;     // modulo 2 ** MetricW: only differences count

  typedef logic [MaxStates*MetricW-1:0]        metrics_t;     // state 0 in the low bits
  typedef logic [NumExtrinsics*ExtrinsicW-1:0] extrinsics_t;  // bits 0, 1; or symbols 01, 10, 11

  // A decision is a soft value, whose sign is the hard one.
  localparam int SoftW = 8;

  typedef logic [SoftW-1:0]   soft_t;
  typedef logic [2*SoftW-1:0] decisions_t;  // a symbol's first bit in the low byte

  typedef logic [MaxParities*ChannelW-1:0] parities_t;  // the first in the low bits

  // One encoder's LLRs of a binary step.
  typedef struct packed {
    parities_t parities;
    channel_t  systematic;
  } step_llrs_t;

  // All that the kernels need to know of one symbol.
  typedef struct packed {
    logic [NumExtrinsics*InfoW-1:0] info;    // a-priori and systematic terms of 01, 10 and 11
    parities_t                      second;  // of the second step, or W
    parities_t                      first;   // of the first step, or Y
  } symbol_t;

  // In LDPC mode a D-ACS only picks the largest of four unsigned entrants.
  localparam int MagnitudeW = MessageW - 1;
  localparam int ContestW   = NumBranches * MagnitudeW;
  localparam int WinnerW    = 2 + MagnitudeW;

  typedef logic [MagnitudeW-1:0] magnitude_t;
  typedef logic [ContestW-1:0]   contest_t;

  typedef struct packed {
    logic [1:0] choice;
    magnitude_t value;
  } winner_t;

  typedef logic [NumUnits*ContestW-1:0]     contests_t;
  typedef logic [NumUnits*WinnerW-1:0]      winners_t;
  typedef logic [2*NumUnits*MagnitudeW-1:0] pairs_t;  // the larger of each two entrants

  // ---------------------------------------------------------------- Positions

  // An any-matrix frame has four LLRs in a row, and later eight messages. Four edges share a row of
  // the extrinsic memory.
  localparam int RowBitsMost   = HasAnyMatrix ? 4 : 2;  // of a codeword, or of the decisions
  localparam int ChannelRows   = larger(SymbolRows, (MaxEdges + 7) / 8);
  localparam int ExtrinsicRows = larger(SymbolRows, (MaxEdges + 3) / 4);
  localparam int LongestBlock  = HasViterbi ? 2 * SymbolRows + MaxOverlap + 4 : 0;  // in symbols
  localparam int LongestLoop   = larger(larger(RowBitsMost * SymbolRows, MaxEdges),
                                        larger(LongestBlock, 256));

  localparam int NodeW    = $clog2(NumAsips);
  localparam int RowW     = $clog2(ExtrinsicRows);
  localparam int OffsetW  = $clog2(LongestLoop + 1);
  localparam int IndexW   = larger($clog2(NumAsips * SymbolRows + 1), OffsetW);
  localparam int WindowW  = $clog2(MaxWindows) + 1;
  localparam int EntryW   = $clog2(MaxWindow) + 1;
  localparam int ProgramW = $clog2(ProgramWords);
  localparam int LiftingW = $clog2(MaxLifting + LdpcLanes);
  localparam int SpanW    = larger(LiftingW, OffsetW + 1);
  localparam int LengthW  = larger($clog2(RowBitsMost * NumAsips * SymbolRows + 1),
                                   $clog2(NumAsips * NumBanks * ColumnSlots) + LiftingW);

  typedef logic [NodeW-1:0]    node_t;     // an ASIP, or the number of a sub-block
  typedef logic [RowW-1:0]     row_t;
  typedef logic [OffsetW-1:0]  offset_t;   // a symbol's place in its sub-block, or a count
  typedef logic [IndexW-1:0]   index_t;    // a symbol's place in the frame
  typedef logic [LiftingW-1:0] lifting_t;  // an LDPC code's Z, or a shift
  typedef logic [SpanW-1:0]    span_t;     // bits in a block column or a sub-block
  typedef logic [LengthW-1:0]  length_t;   // bits in a frame that has been accepted
  typedef logic [7:0]          pc_t;

  // The columns after one in its group, whose LLRs are interleaved. The ring has no such groups.
  typedef logic [(HasEngine ? 8 : 1)-1:0] followers_t;

  typedef logic [NumOpcodes-1:0]  opcodes_t;  // a bit for each, like the next
  typedef logic [NumOperands-1:0] operands_t;

  // Each mode has a unit in the ASIP. It takes the instructions of its frames, and reports back.
  localparam int TurboUnit = 0, LayerUnit = 1, EdgeUnit = 2, ViterbiUnit = 3, NumModeUnits = 4;

  // What has no meaning in a mode is zero.
  typedef struct packed {
    logic       out_of_turn;  // the unit is in no state for this instruction
    opcodes_t   blocked;      // instructions that would have to wait
    logic       busy;         // some work has yet to leave its pipeline
    logic       decided;      // it has sent all the decisions that are its to send
    logic       satisfied;    // the last iteration's parity, once the sweep is over
    logic       last_window;  // of the iteration, has been turned

    // The counts of loops.
    logic [1:0] decoders;
    offset_t    windows;
    offset_t    backward;
    offset_t    forward;
    logic [7:0] layers;
    logic [2:0] rounds;       // a bank has at most four slots
    logic [2:0] passes;
    offset_t    beats;
    logic [2:0] slots;
    logic [2:0] early;
  } report_t;

  // An instruction as the fetch stage hands it on. A bubble is not valid, and is no opcode.
  typedef struct packed {
    logic                   valid;
    logic                   turbo;  // legal in that mode, like the next three
    logic                   ldpc;
    logic                   any_matrix;
    logic                   viterbi;
    opcodes_t               is;
    logic [NumOperands-1:0] operand;  // one-hot
    pc_t                    target;
    pc_t                    pc;
  } decoded_t;

  // A row of an ASIP's memories holds two symbols: one of each component decoder in the serial
  // schedule, and two neighbours of the ASIP's only decoder in the shuffled one.
  typedef struct packed {
    row_t row;
    logic half;
  } slot_t;

  typedef struct packed {
    logic  valid;
    slot_t slot;
  } slot_read_t;

  typedef struct packed {
    logic  valid;
    slot_t slot;
    logic  bank;  // of a couple or a token
  } prior_read_t;

  function automatic slot_t slot_of(input logic shuffled, input logic decoder,
                                    input offset_t offset);
    return (RowW + 1)'(shuffled ? {1'b0, offset} : {offset, decoder});
  endfunction

  function automatic node_t node_of(input logic shuffled, input logic decoder, input node_t block);
    return shuffled && decoder ? block + node_t'(NumAsips / 2) : block;
  endfunction

  // Where the window buffer has a window's beta, other modes keep check inputs or path metrics.
  typedef struct packed {
    logic              write;
    logic [EntryW-1:0] write_at;
    metrics_t          data;
    logic              read;
    logic [EntryW-1:0] read_at;
  } keep_access_t;

  // Whether a symbol's index in the frame is odd, from the low bit of each term.
  function automatic logic index_is_odd(input logic block, input logic sub_block,
                                        input logic offset);
    return (block & sub_block) ^ offset;
  endfunction

  // ---------------------------------------------------------------- Turbo decoding

  // What an instruction asks of the pipeline, with its addresses worked out.
  typedef struct packed {
    logic               clear;     // a frame begins
    logic               rewind;
    logic               open;
    logic               turn;
    logic               exchange;
    logic               backward;
    logic               tail;      // the backward step is one of the tail's
    logic               forward;
    logic               fetch;     // ahead of a backward step: read the first of its two slots
    logic               lead_backward;  // ahead of either step: the lower 8 of 16 states
    logic               lead_forward;
    logic               decoder;
    logic               first_window;
    logic               last_window;
    logic [WindowW-1:0] boundary;
    logic               tail_end;  // the tail's second symbol, which comes first
    logic               straddle;  // the backward step is half the frame's and half the tail's
    logic               last_use;  // of the forward step's table entry
    offset_t            backward_offset;
    logic [EntryW-1:0]  backward_entry;
    offset_t            forward_offset;
    logic [EntryW-1:0]  forward_entry;
    pc_t                pc;
  } op_t;

  // The fields from `decoder` on only say where, so a reset may leave them.
  localparam int OpPlaceW = 6 + WindowW + 2 * (OffsetW + EntryW) + $bits(pc_t);

  localparam int KernelStage      = 5;                // counted from the cycle of issue
  localparam int BestLatency      = 1 + KernelMode;   // from there to a forward step's best paths
  localparam int ExtrinsicLatency = BestLatency + 3;  // and to its extrinsics

  // One forward step's results, in its decoder's own labels, for monitors.
  typedef struct packed {
    logic        valid;
    logic        decoder;
    offset_t     offset;
    pc_t         pc;
    extrinsics_t extrinsics;
    decisions_t  decisions;  // of decoder 1 only, and in natural labels
  } trace_t;

  localparam int NumPlanes = 2;

  // A couple's three extrinsics, or one bit's in the lowest lane. Lanes that a packet does not use
  // are zero, and so are the decisions on the way to decoder 1.
  // In any-matrix mode a decision goes to decoder 0, and a token_t to decoder 1.
  typedef struct packed {
    logic        fresh;    // the first that this frame sends to its address
    node_t       node;
    logic        decoder;  // the one that receives
    offset_t     offset;
    extrinsics_t extrinsics;
    decisions_t  decisions;
  } packet_t;
endpackage
