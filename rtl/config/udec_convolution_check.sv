// Judges the words of a convolutional frame's packet that follow its length.
module udec_convolution_check
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_config_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic [BusAddressW-1:0] address_i,
  input  logic [31:0]            word_i,
  input  convolution_t           code_i,
  input  logic [19:0]            length_i,
  output logic [7:0]             error_o
);
  localparam int LeastConstraint = 3;
  localparam int ErasedSteps     = 8;  // the most that follow a block

  convolution_word_t convolution;
  blocks_word_t      blocks;
  generators_word_t  generators;

  assign {convolution, blocks, generators} = {3{word_i}};

  logic code_ok, generators_ok;

  assign code_ok = int'(convolution.constraint_length) >= LeastConstraint
                && int'(convolution.constraint_length) <= MaxConstraint
                && convolution.outputs >= 3'd2 && int'(convolution.outputs) <= MaxOutputs
                && convolution.inverted >> convolution.outputs == '0
                && convolution.ending <= ENDING_TAIL_BITING && (word_i & ConvolutionReserved) == '0;

  logic [GeneratorW-1:0] cells;
  logic                  late;

  assign cells         = ~(GeneratorW'(-2) << code_i.memory);
  assign late          = int'(address_i) != GeneratorsAddress;
  assign generators_ok = (generators.first & ~(late && code_i.outputs < 3'd3 ? '0 : cells)) == '0
                      && (generators.second & ~(late && code_i.outputs < 3'd4 ? '0 : cells)) == '0
                      && (word_i & GeneratorsReserved) == '0;

  int   block, kept, most_kept, held;
  logic blocks_ok, length_ok;

  assign block     = int'(blocks.block);
  assign kept      = block + int'(blocks.depth);
  assign most_kept = (is_deep(code_i.memory) ? SurvivorRows / 2 : 2 * SurvivorRows) - ErasedSteps;
  assign held      = is_dense(code_i.outputs) ? 4 * SymbolRows : 2 * SymbolRows;

  assign blocks_ok = (blocks.block[1:0] | blocks.warm_up[1:0] | blocks.depth[1:0]) == '0
                  && block != 0 && block <= 2 * SymbolRows && int'(blocks.depth) >= LeastDepth
                  && kept <= most_kept && (code_i.circular || kept + int'(blocks.warm_up) <= held);
  assign length_ok = !code_i.circular
                  || int'(length_i) <= held && int'(length_i) <= block * NumAsips;

  always_comb begin
    case (int'(address_i))
      ConvolutionAddress: error_o = code_ok ? 8'(ERROR_NONE) : 8'(ERROR_TRELLIS);
      BlocksAddress:      error_o = !blocks_ok ? 8'(ERROR_OPTION)
                                  : !length_ok ? 8'(ERROR_LENGTH) : 8'(ERROR_NONE);
      default:            error_o = generators_ok ? 8'(ERROR_NONE) : 8'(ERROR_TRELLIS);
    endcase
  end

  logic unused_fields;
  assign unused_fields = ^{convolution, generators, code_i};
endmodule
