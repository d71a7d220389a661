// The probes, and their records. The layout of those is the testbench's own, and in whole bytes, so
// that numpy reads them in place: see udec_tb/agents/probe.py and buffers.py.

// At a clock edge, adds a line to a probe's buffer if the record is valid.
// An unknown `valid` gives a line too, where `if` would hide it.
`define PROBE(file, slot, valid, record) \
  if ((valid) !== 1'b0) $fwrite(file, "%h\n", {record, 7'd0, valid, 16'(slot), `PICOSECONDS});

`define PICOSECONDS longint'($realtime / 1ns * 1000)

package udec_tb_pkg;
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
  import udec_table_pkg::*;
  import udec_viterbi_pkg::*;
  import udec_trace_pkg::*;

  localparam int FieldW = 16;  // of a number that crosses between Python and a bench

  int probed_cores = 0;

  // The buffer is a file, which Python empties whenever it has read it.
  function automatic int open_probe(input string name);
    return $fopen({name, ".probe"}, "a");
  endfunction

  typedef logic [NumExtrinsics*FieldW-1:0] wide_extrinsics_t;

  typedef struct packed {
    wide_extrinsics_t  extrinsics;
    decisions_t        decisions;
    logic [7:0]        tag;  // a trace's program counter, or a packet's node
    logic [FieldW-1:0] offset;
    logic [7:0]        decoder;
    logic [7:0]        valid;
  } record_t;

  localparam int RecordW = $bits(record_t);

  function automatic wide_extrinsics_t widen(input extrinsics_t extrinsics);
    wide_extrinsics_t wide;
    for (int lane = 0; lane < NumExtrinsics; lane++) begin
      wide[lane*FieldW+:FieldW] = FieldW'($signed(extrinsics[lane*ExtrinsicW+:ExtrinsicW]));
    end
    return wide;
  endfunction

  function automatic record_t trace_record(input trace_t trace);
    // Only decoder 1 decides.
    return {widen(trace.extrinsics), trace.decoder ? trace.decisions : decisions_t'(0), trace.pc,
            FieldW'(trace.offset), 8'(trace.decoder), 8'd1};
  endfunction

  function automatic record_t packet_record(input packet_t packet);
    return {widen(packet.extrinsics), packet.decisions, 8'(packet.node),
            FieldW'(packet.offset), 8'(packet.decoder), 8'd1};
  endfunction

  typedef struct packed {
    logic [FieldW-1:0] posterior;
    logic [7:0]        message;
    logic [FieldW-1:0] step;
    logic [7:0]        pc;
    logic [7:0]        valid;
  } edge_record_t;

  function automatic edge_record_t edge_record(input edge_trace_t trace);
    posterior_t posterior;
    held_t      message;
    {posterior, message} = {trace.posterior, trace.message};
    return {FieldW'($signed(posterior)), 8'($signed(message)), FieldW'(trace.step), trace.pc, 8'd1};
  endfunction

  typedef struct packed {
    logic [31:0]       survivors;
    logic [FieldW-1:0] symbol;
    logic [7:0]        beat;
    logic [7:0]        pc;
    logic [7:0]        valid;
  } beat_record_t;

  function automatic beat_record_t beat_record(input survivor_trace_t trace);
    return {trace.survivors, FieldW'(trace.symbol), 8'(trace.beat), trace.pc, 8'd1};
  endfunction

  typedef struct packed {
    logic [31:0] word;
    logic [7:0]  address;
    logic [7:0]  valid;
  } config_record_t;

  function automatic config_record_t config_record(input config_write_t write);
    return {write.word, 8'(write.address), 8'd1};
  endfunction

  function automatic logic [63:0] control_record(input control_trace_t trace);
    return {trace.table_id, 32'(trace[$bits(trace)-33:0])};
  endfunction

  // The opcode and the operand stay one-hot.
  function automatic logic [71:0] issue_record(input asip_trace_t trace);
    return {32'(trace.opcode), 32'(trace.operand), trace.pc};
  endfunction

  // One bank's part of a scatter beat, or one run of the engine's lanes. Those with no check are
  // zero.
  typedef struct packed {
    logic [LdpcLanes*FieldW-1:0] posteriors;
    logic [LdpcLanes*8-1:0]      messages;
    logic [FieldW-1:0]           shift;        // on the engine
    logic [7:0]                  pc;
    logic [7:0]                  column_slot;  // or there, its row
    logic [7:0]                  run;
    logic [7:0]                  layer;
    logic [FieldW-1:0]           valid;        // a bit for each lane
  } run_record_t;

  function automatic run_record_t run_record(input layer_trace_t trace, input int bank);
    /* verilator no_inline_task */
    edge_mask_t                      valid;
    logic [NumBanks*ColumnSlotW-1:0] slots;
    logic [LdpcLanes*MessagesW-1:0]  stored;
    logic [NumEdges*VariableW-1:0]   variables;
    logic [LdpcLanes*FieldW-1:0]     posteriors;
    logic [LdpcLanes*8-1:0]          messages;
    message_t                        message;
    int                              index;

    {valid, slots} = {trace.valid, trace.slots};
    stored         = (LdpcLanes * MessagesW)'(trace.messages);
    variables      = (NumEdges * VariableW)'(trace.variables);
    for (int lane = 0; lane < LdpcLanes; lane++) begin
      index   = bank * LdpcLanes + lane;
      message = message_of(stored[lane*MessagesW+:MessagesW], 2'(bank));
      posteriors[lane*FieldW+:FieldW] =
          valid[index] ? FieldW'($signed(variables[index*VariableW+:PosteriorW])) : '0;
      messages[lane*8+:8] =
          valid[index] ? (message.negative ? -8'(message.size) : 8'(message.size)) : '0;
    end
    return {posteriors, messages, FieldW'(0), trace.pc, 8'(slots[bank*ColumnSlotW+:ColumnSlotW]),
            8'(trace.run), 8'(trace.layer), FieldW'(valid[bank*LdpcLanes+:LdpcLanes])};
  endfunction

  function automatic run_record_t lanes_record(input lanes_trace_t trace, input int node,
                                               input int run);
    /* verilator no_inline_task */
    asip_bits_t                    valid;
    logic [AsipLanes*MessageW-1:0] sent;
    asip_posteriors_t              written;
    logic [LdpcLanes*FieldW-1:0]   posteriors;
    logic [LdpcLanes*8-1:0]        messages;
    message_t                      message;
    int                            index;

    {valid, sent, written} = {trace.valid, trace.messages, trace.posteriors};
    for (int lane = 0; lane < LdpcLanes; lane++) begin
      index   = run * LdpcLanes + lane;
      message = sent[index*MessageW+:MessageW];
      posteriors[lane*FieldW+:FieldW] =
          valid[index] ? FieldW'($signed(written[index*PosteriorW+:PosteriorW])) : '0;
      messages[lane*8+:8] =
          valid[index] ? (message.negative ? -8'(message.size) : 8'(message.size)) : '0;
    end
    return {posteriors, messages, FieldW'(trace.shift), trace.pc, 8'(trace.row),
            8'(node * AsipRuns + run), 8'(trace.layer), FieldW'(valid[run*LdpcLanes+:LdpcLanes])};
  endfunction
endpackage
