// Stops a simulation at its start if udec_build_pkg has a value for which the core was not made.
`ifndef SYNTHESIS
module udec_build_check;
  import udec_build_pkg::*;
  import udec_pkg::*;

  task automatic check_range(input string name, input int value, input int least, input int most);
    if (value < least || value > most) begin
      $fatal(1, "%m: %s is %0d, need %0d to %0d", name, value, least, most);
    end
  endtask

  task automatic check_power(input string name, input int value, input int least, input int most);
    check_range(name, value, least, most);
    if (2 ** $clog2(value) != value) $fatal(1, "%m: %s is %0d, need a power of two", name, value);
  endtask

  initial begin
    check_range("NumAsips", NumAsips, 2, 35);
    check_range("ChannelW", ChannelW, 4, 8);
    check_range("ExtrinsicW", ExtrinsicW, 6, 10);
    check_range("SymbolRows", SymbolRows, 32, 8192);
    check_range("MaxWindows", MaxWindows, 2, 256);
    check_range("MaxParities", MaxParities, 1, 3);
    check_range("KernelMode", KernelMode, 1, 2);
    check_range("MaxLifting", MaxLifting, 2, 512);
    check_range("ColumnSlots", ColumnSlots, 1, HasEngine ? 16 : 4);
    check_range("MaxRounds", MaxRounds, 2, 255);
    check_range("MaxCirculants", MaxCirculants, 16, 4095);
    check_range("MaxDegree", MaxDegree, 2, 255);
    check_range("PosteriorW", PosteriorW, 6, 10);
    check_range("MessageW", MessageW, 4, 8);
    check_range("MaxEdges", MaxEdges, 16, 65535);
    check_range("MaxConstraint", MaxConstraint, 7, 9);
    check_range("MaxOutputs", MaxOutputs, 2, 4);
    check_range("SurvivorRows", SurvivorRows, 8, 8192);
    check_range("TableRows", TableRows, 0, 65535);
    check_range("TableBuses", TableBuses, 1, 8);
    check_range("Degree", Degree, 2 * int'(NumChannels != 0), 4);
    check_range("FifoDepth", FifoDepth, 2, 16);
    check_range("CoreCycles", CoreCycles, 1, NocCycles);

    check_power("BeatBytes", BeatBytes, 4, 16);
    check_power("MaxWindow", MaxWindow, 8, 128);
    check_power("MaxStates", MaxStates, 8, 16);
    check_power("LdpcLanes", LdpcLanes, 4, 16);

    // What one value asks of another.
    check_range("ExtrinsicW", ExtrinsicW, ChannelW, 10);
    check_range("TableBuses", TableBuses, 1, NumAsips);
    check_range("LdpcLanes", LdpcLanes, 4, BeatBytes);
    check_range("SymbolRows", SymbolRows, 32, (65535 >> HasTables) / NumAsips);
    check_range("TableRows", TableRows, 16 * int'(HasTables || HasAnyMatrix), 65535);
    check_range("ColumnSlots", ColumnSlots, 1, 255 / (NumAsips * udec_format_pkg::NumBanks));
    check_range("PosteriorW", PosteriorW,
                larger(MessageW, ChannelW * int'(HasLdpc || HasAnyMatrix)), 10);
    check_range("MaxConstraint", MaxConstraint, 7, 7 + 2 * int'(MaxStates > 8 && MaxWindow > 8));
  end
endmodule
`endif
