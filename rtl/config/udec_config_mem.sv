// Holds a control packet for each frame buffer, and presents one of them.
// Synthesis keeps only the bits that the owner reads.
module udec_config_mem
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
(
  input  logic          clk_i,
  input  config_write_t write_i,
  input  logic          config_buffer_i,
  output config_t       config_o,
  input  logic          steps_buffer_i,
  output seed_t         seed_o [2],  // at the frame's first symbol, for each component decoder
  output steps_t        steps_o[2]
);
  logic [32*ControlWords-1:0] even_q, odd_q;
  logic [31:0]                word[ControlWords], even_trellis_q, odd_trellis_q;

  always_ff @(posedge clk_i) begin
    if (write_i.valid) begin
      for (int address = 0; address < ControlWords; address++) begin
        if (int'(write_i.address) == address) begin
          if (write_i.buffer) odd_q[32*address+:32] <= write_i.word;
          else even_q[32*address+:32] <= write_i.word;
        end
      end
      if (int'(write_i.address) == TrellisAddress) begin
        if (write_i.buffer) odd_trellis_q <= write_i.word;
        else even_trellis_q <= write_i.word;
      end
    end
  end

  for (genvar address = 0; address < ControlWords; address++) begin : g_word
    logic buffer;

    assign buffer        = address < LanesAddress ? config_buffer_i : steps_buffer_i;
    assign word[address] = buffer ? odd_q[32*address+:32] : even_q[32*address+:32];
  end

  header_word_t   header;
  frame_word_t    frame;
  schedule_word_t schedule;
  matrix_word_t   matrix;
  shares_word_t   shares;
  exchange_word_t exchange, steps_exchange;
  shape_t         shape;

  assign header   = word[HeaderAddress];
  assign frame    = word[FrameAddress];
  assign schedule = word[ScheduleAddress];
  assign matrix   = word[MatrixAddress];
  assign shares   = word[SharesAddress];
  assign exchange = word[ExchangeAddress];

  assign steps_exchange = steps_buffer_i ? odd_q[32*ExchangeAddress+:32]
                                         : even_q[32*ExchangeAddress+:32];

  // Each is a constant in a build that has no choice.
  function automatic logic has_mode(input logic [7:0] given, input logic [7:0] mode);
    return Modes[mode[3:0]] && (Modes == 16'd1 << mode || given == mode);
  endfunction

  logic ldpc, any_matrix, viterbi, turbo, couples, odd_length, crc, crc_16, own_trellis;

  assign ldpc       = has_mode(header.mode, MODE_QC_LDPC);
  assign any_matrix = has_mode(header.mode, MODE_ANY_MATRIX_LDPC);
  assign couples    = has_mode(header.mode, MODE_DOUBLE_BINARY_TURBO);
  assign viterbi    = has_mode(header.mode, MODE_CONVOLUTIONAL);
  assign turbo      = !ldpc && !any_matrix && !viterbi;
  assign odd_length = HasTables && turbo && frame.length[0];
  assign crc_16     = HasEngine && exchange.check == CHECK_CRC16;
  assign crc        = exchange.check == CHECK_CRC24A || exchange.check == CHECK_CRC24B || crc_16;

  // What the build has no room for is masked, so that synthesis can see that it never comes.
  localparam logic [4:0] Taps = 5'(2 * MaxStates - 1);
  localparam logic [4:0] Taps1 = MaxParities > 1 || HasDoubleBinary ? Taps : '0;
  localparam logic [4:0] Taps2 = MaxParities > 2 ? Taps : '0;

  trellis_word_t trellis;

  assign own_trellis = HasOwnTrellis && turbo && schedule.own_trellis;
  assign trellis     = !own_trellis ? (couples ? CouplesTrellis : BinaryTrellis)
                     : (config_buffer_i ? odd_trellis_q : even_trellis_q)
                       & {12'h0ff, Taps2, Taps1, Taps, Taps};

  localparam logic [GeneratorW-1:0] Cells = GeneratorW'(2 ** MaxConstraint - 1);

  convolution_word_t convolution;
  blocks_word_t      blocks;
  generators_word_t  early, late;
  convolution_t      code;

  assign convolution   = word[ConvolutionAddress];
  assign blocks        = word[BlocksAddress];
  assign {late, early} = config_buffer_i ? odd_q[32*GeneratorsAddress+:64]
                                         : even_q[32*GeneratorsAddress+:64];

  assign code.memory      = convolution.constraint_length - 1'b1;
  assign code.outputs     = convolution.outputs;
  assign code.zero_tail   = convolution.ending == ENDING_ZERO_TAIL;
  assign code.circular    = convolution.ending == ENDING_TAIL_BITING;
  assign code.known_start = convolution.ending != ENDING_TAIL_BITING && !convolution.unknown_start;
  assign code.inverted    = convolution.inverted & 4'({MaxOutputs{1'b1}});
  assign code.generators  = {late.second, late.first, early.second, early.first}
                          & (4 * GeneratorW)'({MaxOutputs{Cells}});
  assign code.block       = OffsetW'(blocks.block);
  assign code.warm_up     = blocks.warm_up;
  assign code.depth       = blocks.depth;

  assign shape.many_parities = MaxParities > 1 && !couples && trellis.parity_1 != '0;
  assign shape.memory        = memory_of(trellis.feedback[4:3]);
  assign shape.double_binary = couples;
  assign shape.one_parity    = couples && schedule.one_parity;
  assign shape.bit_level     = couples && schedule.bit_level;
  assign shape.odd_length    = odd_length;
  assign shape.from_table    = HasTables && turbo && schedule.from_table;
  assign shape.shuffled      = turbo && schedule.shuffled;
  assign shape.symbols       = IndexW'(frame.length >> 1) + IndexW'(odd_length);
  assign shape.sub_block     = OffsetW'(schedule.sub_block);

  assign config_o.ldpc        = ldpc;
  assign config_o.any_matrix  = any_matrix;
  assign config_o.viterbi     = viterbi;
  assign config_o.own_trellis = own_trellis;
  assign config_o.trellis     = trellis;
  assign config_o.convolution = viterbi ? code : '0;
  assign config_o.edges       = any_matrix ? OffsetW'(shares.edges) : '0;
  assign config_o.length      = frame.length;
  assign config_o.shape       = shape;
  assign config_o.window      = OffsetW'(schedule.window);
  assign config_o.matrix      = {LiftingW'(matrix.lifting), matrix.columns, matrix.layers};
  assign config_o.iterations  = frame.iterations;
  assign config_o.input_shift = frame.input_shift;
  assign config_o.input_limit = viterbi ? '0 : {exchange.limit_high, exchange.limit_low};
  assign config_o.scale       = {exchange.scale, exchange.rounding};
  assign config_o.swap        = exchange.swap;
  assign config_o.rule        = viterbi ? '0 : {exchange.check == CHECK_PARITY,
                                                crc || exchange.check == CHECK_UNCHANGED, crc,
                                                exchange.check == CHECK_CRC24B};
  assign config_o.crc_16      = crc_16;
  assign config_o.three_min   = HasEngine && exchange.three_min;
  assign config_o.soft_output = !viterbi && exchange.soft_output;

  // The rest of these words is the configuration manager's business.
  logic unused_fields;
  assign unused_fields = ^{header, frame, schedule, matrix, shares, exchange, steps_exchange,
                           convolution, blocks, early, late, write_i};

  for (genvar decoder = 0; decoder < 2; decoder++) begin : g_decoder
    lanes_t value[RecurrenceWords];

    for (genvar i = 0; i < RecurrenceWords; i++) begin : g_value
      lanes_word_t lanes;
      assign lanes    = word[LanesAddress+decoder*RecurrenceWords+i];
      assign value[i] = {IndexW'(lanes.lane_1), IndexW'(lanes.lane_0)};

      logic unused_high_bits;
      assign unused_high_bits = ^lanes;
    end

    assign seed_o[decoder]  = {value[0], value[1], phase_t'(0)};
    assign steps_o[decoder] = {value[5], value[4], value[3], value[2],
                               decoder == 0 ? steps_exchange.last_step_0
                                            : steps_exchange.last_step_1};
  end
endmodule
