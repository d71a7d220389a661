// The trace port, which udec_top has only if UDEC_TRACE is defined. It is for verification, and
// shows all that a testbench needs of the inside. Every field tells of the cycle before.
`ifdef UDEC_TRACE
package udec_trace_pkg;
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
  import udec_table_pkg::*;
  import udec_viterbi_pkg::*;

  // One ASIP. A reset clears every bit that says that a field is valid.
  typedef struct packed {
    logic                 running;
    logic                 reads;        // a memory of the frame
    logic                 writes;
    logic                 sender_full;

    // The instruction that issued. One that is illegal is the last, and has no opcode.
    logic                 issued;
    pc_t                  pc;
    opcodes_t             opcode;
    operands_t            operand;
    logic                 is_branch;
    logic                 taken;
    logic                 skips;        // a loop of no passes
    logic [1:0]           kind;         // of frame: turbo, LDPC, any matrix, convolutional

    // The kernels. A pair of bits has alpha's below beta's.
    logic [1:0]           stepping;
    logic                 selecting;    // a Viterbi beat, past a block's first symbol
    logic                 couples;
    logic [7:0]           quarters;     // the two top bits of two states' metrics, for each kernel
    logic [1:0]           paths_tie;
    logic                 couples_tie;

    // Any-matrix mode. tb/udec_tb/checking/events.py names the bits.
    logic [3:0]           waits;
    logic [2:0]           guards;

    // Results, each with a valid bit of its own.
    config_write_t        config_write;
    trace_t               step;
    layer_trace_t         layer;
    lanes_trace_t         lanes;
    edge_trace_t          message;
    survivor_trace_t      beat;

    // The network, by plane.
    logic [NumPlanes-1:0] sends;
    logic [NumPlanes-1:0] receives;
    packet_t              sent_1;
    packet_t              sent_0;
    packet_t              received_1;
    packet_t              received_0;
  } asip_trace_t;

  localparam int NumPhases     = 6;
  localparam int NumStreams    = 4;
  localparam int NumOffers     = NumStreams + 2;   // and a register's write and read
  localparam int NumQueueKinds = NumChannels + 1;  // each channel of a router, then its own
  localparam int NumExits      = NumPlanes * NumRouters * (Degree + 1);

  // The control plane, as the cycle's end finds it.
  typedef struct packed {
    logic [31:0] table_id;    // of the table that the scheduler's frame reads, if any
    logic        bank;        // of configuration, that the next frame to start will read
    logic        failed;      // with `decoded`
    logic        pending;     // a committed program is
    logic        mid_frame;
    logic        decoding;

    // Events. A part of a frame that streams is loaded, taken, decoded and left like a frame.
    logic        hard_reset;
    logic        soft_reset;
    logic        commit;
    logic        takeover;    // by a committed program
    logic        opening;     // of a table arrives, and may have to wait
    logic        last_row;
    logic        configured;  // a control packet has its verdict
    logic        loaded;
    logic        taken;       // by the scheduler
    logic        decoded;
    logic        left;        // its decision buffer
  } control_trace_t;

  // All that is not an ASIP. tb/udec_tb/checking/events.py names the bits of the vectors.
  typedef struct packed {
    logic                               hard_reset;
    logic                               reset;        // hard or soft
    logic                               takes_frame;  // the scheduler does; not a later part
    logic                               starts;       // the ASIPs do, on a frame or a part
    logic                               awaits_frame;
    logic                               mid_frame;
    logic                               bus_word;     // on the configuration bus
    logic                               bus_header;
    logic [NumPhases-1:0]               phases;
    logic [NumStreams-1:0]              stalls;
    logic [NumOffers-1:0]               offers;       // transfers that a reset must hold back
    logic [4:0]                         full_buffers;
    logic [NumPlanes*NumQueueKinds-1:0] full_queues;
    logic [NumExits-1:0]                contended;    // router outputs that several queues want
    logic                               least_tie;    // of a check's two least magnitudes
    logic [7:0]                         engine;
    logic [8:0]                         tables;
    logic [3:0]                         parts;
    logic [3:0]                         guards;
    logic                               parked;       // every ASIP of a frame is, or has halted
    logic                               lands;        // some packet does
    control_trace_t                     control;
  } core_trace_t;
endpackage
`endif
