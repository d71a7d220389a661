// Judges one word of a control packet, given the words before it. What passes cannot reach outside
// a memory or hang the core. An LDPC packet's columns and edges are the matrix loader's to judge.
module udec_control_check
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic [$clog2(ControlWords)-1:0] address_i,
  input  logic [31:0]                     word_i,
  input  logic                            ldpc_i,
  input  logic                            double_binary_i,
  input  index_t                          symbols_i,
  output logic [7:0]                      error_o
);
  localparam int MaxFactor = 16, MaxRounding = 15;
  localparam int MaxTurboLength = 2 * NumAsips * SymbolRows;

  header_word_t   header;
  frame_word_t    frame;
  schedule_word_t schedule;
  matrix_word_t   matrix;
  exchange_word_t exchange;
  lanes_word_t    lanes;

  assign {header, frame, schedule, matrix, exchange, lanes} = {6{word_i}};

  logic unused_fields;
  assign unused_fields = ^{header, frame, schedule, exchange};

  logic mode_known, mode_built, length_ok, frame_ok;

  assign mode_known = header.mode < 8'($bits(KnownModes)) && KnownModes[header.mode[3:0]];
  assign mode_built = Modes[header.mode[3:0]];
  assign length_ok  = frame.length != '0
                   && (ldpc_i || !frame.length[0] && frame.length <= 20'(MaxTurboLength));
  assign frame_ok   = frame.iterations != '0 && (word_i & FrameReserved) == '0;

  // The shuffled schedule has half the ASIPs for a decoder, and gives it all of their memory.
  logic [31:0] sub_block, window;
  logic        schedule_ok, matrix_ok, exchange_ok, lanes_ok;

  assign sub_block   = 32'(schedule.sub_block);
  assign window      = 32'(schedule.window);
  assign schedule_ok = window <= MaxWindow
                    && sub_block <= SymbolRows << schedule.shuffled
                    && sub_block <= window * MaxWindows << schedule.shuffled
                    && 32'(symbols_i) <= sub_block * NumAsips >> schedule.shuffled
                    && (word_i & ScheduleReserved) == '0;

  assign matrix_ok = matrix.lifting != '0 && int'(matrix.lifting) <= MaxLifting
                  && matrix.columns != '0 && int'(matrix.columns) <= MaxColumns
                  && matrix.layers != '0 && int'(matrix.layers) <= MaxRounds;

  assign exchange_ok = exchange.scale != '0 && exchange.scale <= 5'(MaxFactor)
                    && $signed(exchange.rounding) <= $signed(8'(MaxRounding))
                    && (double_binary_i || exchange.swap == '0)
                    && exchange.check <= CHECK_UNCHANGED
                    && (ldpc_i || exchange.check != CHECK_PARITY)
                    && (word_i & ExchangeReserved) == '0;

  assign lanes_ok = 32'(lanes.lane_0) < 32'(symbols_i) && 32'(lanes.lane_1) < 32'(symbols_i)
                 && (!double_binary_i || lanes.lane_0 == lanes.lane_1);

  logic [7:0] header_error, frame_error, layout_error;

  assign header_error = header.version != 8'(ControlVersion) ? 8'(ERROR_VERSION)
                      : !mode_known                          ? 8'(ERROR_MODE)
                      : !mode_built                          ? 8'(ERROR_MODE_ABSENT)
                      :                                        8'(ERROR_NONE);
  assign frame_error  = !length_ok ? 8'(ERROR_LENGTH)
                      : !frame_ok  ? 8'(ERROR_OPTION)
                      :              8'(ERROR_NONE);
  assign layout_error = ldpc_i && !matrix_ok    ? 8'(ERROR_LENGTH)
                      : !ldpc_i && !schedule_ok ? 8'(ERROR_OPTION)
                      :                           8'(ERROR_NONE);

  always_comb begin
    case (int'(address_i))
      HeaderAddress:   error_o = header_error;
      FrameAddress:    error_o = frame_error;
      ScheduleAddress: error_o = layout_error;
      ExchangeAddress: error_o = exchange_ok ? 8'(ERROR_NONE) : 8'(ERROR_OPTION);
      default:         error_o = lanes_ok ? 8'(ERROR_NONE) : 8'(ERROR_INTERLEAVER);
    endcase
  end
endmodule
