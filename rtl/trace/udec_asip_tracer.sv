// Gathers one ASIP's part of the trace port. It only reads, and finds the ASIP's units by name.
`ifdef UDEC_TRACE
module udec_asip_tracer
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
  import udec_table_pkg::*;
  import udec_viterbi_pkg::*;
  import udec_trace_pkg::*;
(
  input  logic                 clk_i,
  input  logic                 rst_ni,
  input  config_write_t        config_write_i,
  input  trace_t               step_i,
  input  layer_trace_t         layer_i,
  input  lanes_trace_t         lanes_i,
  input  edge_trace_t          message_i,
  input  survivor_trace_t      beat_i,
  input  logic [NumPlanes-1:0] sends_i,
  input  packet_t              send_i[NumPlanes],
  input  logic [NumPlanes-1:0] receives_i,
  input  packet_t              receive_i[NumPlanes],
  output asip_trace_t          trace_o
);
  logic [3:0] waits;
  logic [2:0] guards;
  logic       selecting;

  if (HasAnyMatrix) begin : g_edges
`define EDGES u_units.g_any_matrix.u_edge_unit
    assign waits = {
      `EDGES.under_way && `EDGES.has_stop && !`EDGES.has_room,
      `EDGES.u_reader.polled_q && `EDGES.u_reader.stop_q.used && `EDGES.clash_i,
      `EDGES.u_reader.polled_q && !`EDGES.u_reader.arrived,
      `EDGES.u_reader.unread_q != '0 && !`EDGES.available_i
    };
    assign guards = {
      `EDGES.beat && `EDGES.stop.used && `EDGES.injects && !`EDGES.reads,
      `EDGES.has_stop && `EDGES.too_early,
      `EDGES.u_reader.polled_q && `EDGES.u_reader.stop_q.used && `EDGES.u_reader.unreported
    };
`undef EDGES
  end else begin : g_no_edges
    assign {waits, guards} = '0;
  end

  if (HasViterbi) begin : g_beats
    assign selecting = u_units.g_viterbi.u_viterbi_unit.op5_q.valid
                    && !u_units.g_viterbi.u_viterbi_unit.op5_q.opens;
  end else begin : g_no_beats
    assign selecting = 1'b0;
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      trace_o <= '0;
    end else begin
      trace_o <= {
        u_sequencer.running_q,
        u_units.op_o.fetch || u_units.op_o.backward || u_units.op_o.lead_backward
            || u_units.variables.read || u_units.held_read.valid || u_units.step_read.valid,
        |receives_i || u_units.messages.write || u_units.decisions.write || u_units.bits.valid,
        !u_sender.can_send_o,

        u_sequencer.issue_o != '0 || u_sequencer.illegal,
        u_sequencer.pc_o,
        u_sequencer.illegal ? opcodes_t'(0) : u_sequencer.issue_o,
        u_sequencer.operand,
        u_sequencer.is_branch,
        u_sequencer.taken,
        u_sequencer.skips,
        {u_sequencer.any_matrix_i, u_sequencer.ldpc_i} | {2{u_sequencer.viterbi_i}},

        {u_datapath.op5_q.backward, u_datapath.op5_q.forward},
        selecting,
        u_datapath.shape_i.double_binary,
        u_datapath.beta[MetricW-1-:2], u_datapath.beta[2*MetricW-1-:2],
        u_datapath.alpha[MetricW-1-:2], u_datapath.alpha[2*MetricW-1-:2],
        u_datapath.u_beta.u_kernel.g_unit[0].u_dacs.lead == '0,
        u_datapath.u_alpha.u_kernel.g_unit[0].u_dacs.lead == '0,
        u_datapath.u_extrinsic_unit.scaling_q && u_datapath.u_extrinsic_unit.hard_q[1]
            && u_datapath.u_extrinsic_unit.b_q == '0,

        waits, guards,
        config_write_i, step_i, layer_i, lanes_i, message_i, beat_i,
        sends_i, receives_i, send_i[1], send_i[0], receive_i[1], receive_i[0]
      };
    end
  end
endmodule
`endif
