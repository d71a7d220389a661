// Judges one word of a control packet, given the words before it. What passes cannot reach outside
// a memory or hang the core. An LDPC packet's columns and edges are the matrix loader's to judge.
module udec_control_check
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic [BusAddressW-1:0] address_i,
  input  logic [31:0]            word_i,
  input  config_t                config_i,
  output logic [7:0]             error_o
);
  localparam int MaxFactor = 16, MaxRounding = 15;
  localparam int MaxSymbols = NumAsips * SymbolRows;

  header_word_t   header;
  frame_word_t    frame;
  schedule_word_t schedule;
  matrix_word_t   matrix;
  shares_word_t   shares;
  exchange_word_t exchange;
  lanes_word_t    lanes;
  codeword_word_t codeword;
  shape_t         shape;

  assign {header, frame, schedule, matrix, shares, exchange, lanes, codeword} = {8{word_i}};
  assign shape = config_i.shape;

  logic unused_fields;
  assign unused_fields = ^{header, frame, schedule, exchange, codeword, config_i, shape};

  logic turbo, mode_known, mode_built, length_ok, frame_ok;

  assign turbo      = !config_i.ldpc && !config_i.any_matrix && !config_i.viterbi;
  assign mode_known = header.mode < 8'($bits(KnownModes)) && KnownModes[header.mode[3:0]];
  assign mode_built = Modes[header.mode[3:0]];
  assign length_ok  = frame.length != '0 && (!turbo || frame.length <= 20'(2 * MaxSymbols));
  assign frame_ok   = frame.iterations != '0 && (word_i & FrameReserved) == '0;

  // The shuffled schedule has half the ASIPs for a decoder, and gives it all of their memory.
  logic [31:0] sub_block, window;
  logic        odd_ok, schedule_ok, matrix_ok, shares_ok, exchange_ok, lanes_ok, codeword_ok;

  assign sub_block   = 32'(schedule.sub_block);
  assign window      = 32'(schedule.window);
  assign odd_ok      = !config_i.length[0] || schedule.from_table && !shape.double_binary;
  assign schedule_ok = window <= MaxWindow
                    && sub_block <= SymbolRows << schedule.shuffled
                    && sub_block <= window * MaxWindows << schedule.shuffled
                    && 32'(shape.symbols) <= (schedule.shuffled ? sub_block * (NumAsips / 2)
                                                                : sub_block * NumAsips)
                    && (shape.double_binary || !schedule.one_parity && !schedule.bit_level)
                    && (word_i & ScheduleReserved) == '0;

  assign matrix_ok = matrix.lifting != '0 && int'(matrix.lifting) <= MaxLifting
                  && matrix.columns != '0 && int'(matrix.columns) <= MaxColumns
                  && matrix.layers != '0 && int'(matrix.layers) <= MaxRounds;

  assign shares_ok   = int'(shares.sub_block) <= SymbolRows
                    && shares.edges != '0 && int'(shares.edges) <= MaxEdges;
  assign codeword_ok = codeword.llrs >= config_i.length && (word_i & CodewordReserved) == '0
                    && 32'(codeword.llrs) <= 32'(shape.sub_block) * RowBitsMost * NumAsips;

  assign exchange_ok = exchange.scale != '0 && exchange.scale <= 5'(MaxFactor)
                    && $signed(exchange.rounding) <= $signed(8'(MaxRounding))
                    && (shape.double_binary || exchange.swap == '0)
                    && (HasEngine && config_i.ldpc ? exchange.check <= CHECK_CRC16
                        : exchange.check <= CHECK_UNCHANGED && !exchange.three_min)
                    && (!turbo || exchange.check != CHECK_PARITY)
                    && (word_i & ExchangeReserved) == '0;

  assign lanes_ok = 32'(lanes.lane_0) < 32'(shape.symbols) && 32'(lanes.lane_1) < 32'(shape.symbols)
                 && (!shape.double_binary || lanes.lane_0 == lanes.lane_1);

  logic [7:0] header_error, frame_error, turbo_error, layout_error, later_error;

  assign header_error = header.version != 8'(ControlVersion) ? 8'(ERROR_VERSION)
                      : !mode_known                          ? 8'(ERROR_MODE)
                      : !mode_built                          ? 8'(ERROR_MODE_ABSENT)
                      :                                        8'(ERROR_NONE);
  assign frame_error  = !length_ok ? 8'(ERROR_LENGTH)
                      : !frame_ok  ? 8'(ERROR_OPTION)
                      :              8'(ERROR_NONE);
  assign turbo_error  = schedule.from_table && !HasTables      ? 8'(ERROR_TABLE)
                      : schedule.own_trellis && !HasOwnTrellis ? 8'(ERROR_TRELLIS)
                      : !odd_ok                                ? 8'(ERROR_LENGTH)
                      : !schedule_ok                           ? 8'(ERROR_OPTION)
                      :                                          8'(ERROR_NONE);
  assign layout_error = turbo                                  ? turbo_error
                      : (config_i.ldpc ? matrix_ok : shares_ok) ? 8'(ERROR_NONE)
                      :                                          8'(ERROR_LENGTH);

  // A table's id can be any word.
  assign later_error = config_i.any_matrix
                     ? (int'(address_i) == TableAddress || codeword_ok ? 8'(ERROR_NONE)
                                                                       : 8'(ERROR_LENGTH))
                     : shape.from_table || lanes_ok ? 8'(ERROR_NONE) : 8'(ERROR_INTERLEAVER);

  logic [7:0] trellis_error, convolution_error, word_error;

  udec_trellis_check u_trellis (.word_i, .shape_i(shape), .error_o(trellis_error));

  udec_convolution_check u_convolution (
    .address_i,
    .word_i,
    .code_i  (config_i.convolution),
    .length_i(config_i.length),
    .error_o (convolution_error)
  );

  assign error_o = int'(address_i) > FrameAddress && config_i.viterbi ? convolution_error
                                                                      : word_error;

  always_comb begin
    case (int'(address_i))
      HeaderAddress:   word_error = header_error;
      FrameAddress:    word_error = frame_error;
      ScheduleAddress: word_error = layout_error;
      ExchangeAddress: word_error = exchange_ok ? 8'(ERROR_NONE) : 8'(ERROR_OPTION);
      TrellisAddress:  word_error = trellis_error;
      default:         word_error = later_error;
    endcase
  end
endmodule
