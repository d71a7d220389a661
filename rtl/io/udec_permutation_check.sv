// Finds out, as a frame loads, an address generator or a table's first half that is no permutation.
// It would leave an earlier frame's LLRs or decisions in some places. There are as many addresses
// as places, so it is enough that none comes twice. The verdict follows by two cycles.
module udec_permutation_check
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_table_pkg::*;
(
  input  logic                         clk_i,
  input  logic                         restart_i,
  input  logic                         from_table_i,
  input  logic                         stepwise_i,      // a table's symbols come a bit at a time

  input  logic [LoadSymbols-1:0]       valid_i,         // two have addresses of unlike parity
  input  logic [LoadSymbols*SeedW-1:0] positions_i[2],  // of each decoder's generator
  input  listed_t                      listed_i,        // or of the bit, from the table
  output logic                         repeated_o
);
  localparam int Symbols = (NumAsips * SymbolRows + LoadSymbols - 1) / LoadSymbols;

  logic [2*AddressLanes*LoadSymbols-1:0] repeated;

  assign repeated_o = |repeated;

  for (genvar decoder = 0; decoder < 2; decoder++) begin : g_decoder
    seed_t first, last;

    assign first = positions_i[decoder][0+:SeedW];
    assign last  = positions_i[decoder][(LoadSymbols-1)*SeedW+:SeedW];

    logic unused_rest;
    assign unused_rest = ^{first, last};

    for (genvar lane = 0; lane < AddressLanes; lane++) begin : g_lane
      logic   wanted;
      index_t of_first, of_last;

      // Only the ASIPs have a table's entries for decoder 1: see udec_repeat_check.
      assign wanted   = !from_table_i || decoder == 0 && (!stepwise_i || listed_i[0] == 1'(lane));
      assign of_first = decoder == 0 && from_table_i ? IndexW'(listed_i >> 1)
                                                     : first.address[lane*IndexW+:IndexW];
      assign of_last  = last.address[lane*IndexW+:IndexW];

      // Where symbols load in pairs, the even and the odd addresses each have a set.
      for (genvar part = 0; part < LoadSymbols; part++) begin : g_part
        logic   is_first, valid, twice;
        index_t index;

        assign is_first = int'(of_first) % LoadSymbols == part;
        assign valid    = valid_i[0] && wanted && (is_first || valid_i[LoadSymbols-1]);
        assign index    = (of_first & {IndexW{is_first}} | of_last & {IndexW{!is_first}})
                       >> LoadSymbols - 1;

        udec_index_set #(.Size(Symbols)) u_set (
          .clk_i,
          .clear_i   (restart_i),
          .valid_i   (valid),
          .index_i   (index),
          .repeated_o(twice)
        );

        assign repeated[(decoder*AddressLanes+lane)*LoadSymbols+part] = twice;
      end
    end
  end
endmodule
