// Widths, types and address maps that the whole core shares.
//
// A symbol is two information bits: a couple, or two steps of a binary trellis. A frame's symbols
// are cut into sub-blocks, one for each active ASIP, and a sub-block into windows.
// In names, `ldpc` is the quasi-cyclic mode on the ring, and `any_matrix` the other LDPC mode.
package udec_pkg;
  import udec_build_pkg::*;
  import udec_format_pkg::*;

  function automatic int larger(input int a, input int b);
    return a > b ? a : b;
  endfunction

  localparam bit HasDoubleBinary = Modes[4'(MODE_DOUBLE_BINARY_TURBO)];
  localparam bit HasLdpc         = Modes[4'(MODE_QC_LDPC)];
  localparam bit HasAnyMatrix    = Modes[4'(MODE_ANY_MATRIX_LDPC)];
  localparam bit HasViterbi      = Modes[4'(MODE_CONVOLUTIONAL)];
  localparam bit HasTables       = TableRows != 0;
  localparam bit HasOwnTrellis   = HasTables || MaxStates > 8;  // else no code that fits needs one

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
  localparam int InfoW         = $clog2(larger(2 * (ExtrinsicMax + ChannelMax), TailSpread) + 1) + 1;

  typedef logic [ChannelW-1:0]   channel_t;    // two's complement, like the next two
  typedef logic [ExtrinsicW-1:0] extrinsic_t;
  typedef logic [InfoW-1:0]      info_t;
  typedef logic [MetricW-1:0]    metric_t;     // modulo 2 ** MetricW: only differences count

  typedef logic [MaxStates*MetricW-1:0]        metrics_t;     // state 0 in the low bits
  typedef logic [NumExtrinsics*ExtrinsicW-1:0] extrinsics_t;  // bits 0, 1; or symbols 01, 10, 11

  // A decision is a soft value, whose sign is the hard one.
  localparam int SoftW   = 8;
  localparam int SoftMax = 2 ** (SoftW - 1) - 1;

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

  typedef logic [NumOpcodes-1:0]  opcodes_t;  // a bit for each, like the next
  typedef logic [NumOperands-1:0] operands_t;

  // The loop counts that each mode's walker gives the sequencer.
  typedef struct packed {
    logic [1:0] decoders;
    offset_t    windows;
    offset_t    backward;
    offset_t    forward;
  } turbo_counts_t;

  typedef struct packed {
    logic [7:0] layers;
    logic [2:0] rounds;  // a bank has at most four slots
    logic [2:0] passes;
    offset_t    beats;
    logic [2:0] slots;
    logic [2:0] early;
  } ring_counts_t;

  typedef struct packed {
    offset_t beats;
    logic    slots;
    logic    early;
  } edge_counts_t;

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

  // ---------------------------------------------------------------- Configuration

  typedef logic [AddressLanes*IndexW-1:0] lanes_t;  // lane 0 in the low bits
  typedef logic [1:0]                     phase_t;

  // Where an address generator stands.
  typedef struct packed {
    lanes_t address;
    lanes_t difference;
    phase_t phase;
  } seed_t;

  localparam int SeedW = 2 * AddressLanes * IndexW + 2;

  // How it moves on.
  typedef struct packed {
    logic [MaxSteps*AddressLanes*IndexW-1:0] steps;
    phase_t                                  last_step;
  } steps_t;

  // How a turbo frame lies in the memories.
  typedef struct packed {
    logic       double_binary;
    logic       one_parity;     // a couple has no W
    logic       bit_level;      // its extrinsics are those of its two bits
    logic       odd_length;     // the last symbol's second bit is the tail's first
    logic       from_table;
    logic       shuffled;
    logic       many_parities;  // so each step of a binary symbol has a slot of its own
    logic [2:0] memory;         // of the encoder: 2 to 4 cells
    index_t     symbols;
    offset_t    sub_block;
  } shape_t;

  // A polynomial's highest bit is the coefficient of D^0, as in octal notation.
  function automatic logic [2:0] memory_of(input logic [4:3] feedback);
    return feedback[4] ? 3'd4 : feedback[3] ? 3'd3 : 3'd2;
  endfunction

  localparam int GeneratorW = 9;

  // A convolutional code, and how its frame is cut. Lengths are in steps of the trellis.
  typedef struct packed {
    logic [3:0]              memory;
    logic [2:0]              outputs;
    logic                    zero_tail;
    logic                    circular;
    logic [4*GeneratorW-1:0] generators;  // the first in the low bits
    offset_t                 block;
    logic [7:0]              warm_up;
    logic [7:0]              depth;
  } convolution_t;

  typedef struct packed {
    logic [4:0] factor;
    logic [7:0] rounding;  // two's complement
  } scale_t;

  // The stop rule. The ring checks parity; the checker reads the decisions for the other rules.
  typedef struct packed {
    logic parity;
    logic watched;
    logic crc;
    logic crc_b;  // CRC24B, not CRC24A
  } rule_t;

  typedef struct packed {
    lifting_t   lifting;
    logic [7:0] columns;
    logic [7:0] layers;
  } matrix_t;

  typedef struct packed {
    logic          ldpc;
    logic          any_matrix;
    logic          viterbi;
    logic [19:0]   length;
    shape_t        shape;
    logic          own_trellis;
    trellis_word_t trellis;
    offset_t       window;
    matrix_t       matrix;
    offset_t       edges;  // of any matrix, on one ASIP
    convolution_t  convolution;
    logic [7:0]    iterations;
    logic [2:0]    input_shift;
    scale_t        scale;
    logic [1:0]    swap;  // A and B change places at even (bit 0) or odd (bit 1) interleaved indices
    rule_t         rule;
    logic          soft_output;
  } config_t;

  // The configuration bus. Its first addresses are those of a turbo control packet's words.
  localparam int EdgeAddress    = ControlWords;
  localparam int RoundAddress   = ControlWords + 1;
  localparam int TrellisAddress = ControlWords + 2;
  localparam int BusAddressW    = $clog2(TrellisAddress + 1);

  typedef enum logic [1:0] {
    REACH_NODE,
    REACH_DECODER_0,  // the ASIPs of that component decoder in the shuffled schedule
    REACH_DECODER_1,
    REACH_ALL
  } reach_e;

  typedef struct packed {
    logic                   valid;
    logic [1:0]             reach;
    node_t                  node;
    logic                   buffer;
    logic [BusAddressW-1:0] address;
    logic [31:0]            word;
  } config_write_t;

  // What an ASIP knows of its own part of the frame.
  typedef struct packed {
    logic    active;
    logic    first;    // holds the frame's first symbol
    logic    last;     // holds the frame's last symbol
    logic    upper;    // works on decoder 1 of a shuffled frame
    logic    odd;      // starts at an odd index
    offset_t length;
    offset_t windows;  // of a full sub-block, so that every ASIP meets every wait
  } share_t;

  typedef struct packed {
    logic                valid;
    logic                bank;
    logic [ProgramW-1:0] address;
    instruction_t        instruction;
  } program_write_t;

  typedef struct packed {
    logic bank;
    pc_t  length;  // zero selects the resident program
    pc_t  ldpc_entry;
    pc_t  any_matrix_entry;
    pc_t  viterbi_entry;
  } program_t;

  // The scheduler's word to every ASIP.
  typedef struct packed {
    logic next_ldpc;        // of the frame that may start in the next cycle, like the next two
    logic next_any_matrix;
    logic next_viterbi;
    logic next_buffer;      // of the next frame to start, up to and including its start
    logic start;
    logic start_ldpc;
    logic start_any_matrix;
    logic start_viterbi;
    logic resumes;          // with a start: it is a further part of the same frame
    logic proceed;          // from a barrier
    logic give_up;
    logic checking;         // the checker is busy
    logic holds;            // or else this is its verdict
    logic unsatisfied;      // some check of an any-matrix sweep
    logic enable;           // the ASIPs' clock enable
  } command_t;

  // ---------------------------------------------------------------- Loading and unloading

  localparam int SymbolLlrs = 6;  // of a couple, or of two steps at rate 1/3
  localparam int NumFields  = 4;  // of these, what one decoder needs: two systematic, two parity

  // Symbols load in pairs if a beat brings enough, and the RAMs need not be laid out as lanes.
  localparam int LoadSymbols = BeatBytes >= 2 * SymbolLlrs && !HasLdpc ? 2 : 1;
  localparam int LoadWrites  = LoadSymbols * 2 * NumFields;  // by symbol, decoder and field

  // The most LLRs of one turbo symbol or step, and that enter the memories in any one cycle.
  localparam int GroupLlrs = larger(SymbolLlrs, 1 + 2 * MaxParities);
  localparam int MaxGroup  = larger(larger(GroupLlrs, LoadSymbols * SymbolLlrs),
                                    larger(LdpcLanes, HasViterbi ? 2 * NumFields : 0));

  typedef logic [$clog2(MaxGroup+1)-1:0] group_count_t;

  // Where a symbol lies in its frame.
  typedef struct packed {
    index_t  index;
    node_t   block;
    offset_t offset;
    offset_t windows;  // of the first sub-block, so far
    logic    last;
  } spot_t;

  typedef struct packed {
    logic     valid;
    node_t    node;
    slot_t    slot;
    channel_t llr;
  } channel_write_t;

  // Goes with each symbol that is loaded, and tells its ASIPs how far their share now reaches.
  typedef struct packed {
    logic    valid;
    logic    shuffled;
    node_t   block;
    offset_t offset;
    logic    odd;
    logic    last;
    offset_t windows;
    seed_t   seed_1;
    seed_t   seed_0;
  } share_write_t;

  typedef struct packed {
    logic [1:0] valid;  // for each decoder
    logic [1:0] step;
    step_llrs_t llrs_1;
    step_llrs_t llrs_0;
  } tail_write_t;

  // Clears a row of every ASIP's marks, in the buffer that is loading.
  typedef struct packed {
    logic valid;
    row_t row;
  } wipe_t;

  // Which table a frame holds on to, from its control packet until it has been decoded.
  typedef struct packed {
    logic valid;
    logic bank;
  } claim_t;

  // A frame on its way from the input stage to the output stage, or a part of one that streams.
  typedef struct packed {
    logic [15:0] id;
    logic [7:0]  error;
    logic [1:0]  number;  // tells apart the four frames that the core can hold
    logic        ldpc;
    logic        any_matrix;
    logic        viterbi;
    logic        resumes;    // a part came before this one
    logic        continues;  // and one comes after it
    logic        double_binary;
    claim_t      claim;
    length_t     length;
    span_t       span;
    rule_t       rule;
    logic        soft_output;
    logic [2:0]  input_shift;
    logic        blank;  // every channel value is zero
    logic [23:0] clipped;
  } frame_t;

  typedef struct packed {
    frame_t      frame;
    logic [7:0]  iterations;
    logic        stopped;  // by its rule
    logic [31:0] cycles;
  } result_t;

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

  localparam int KernelStage      = 5;  // counted from the cycle of issue
  localparam int ExtrinsicLatency = 6;  // cycles from there to a forward step's extrinsics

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
