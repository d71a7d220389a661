// Widths and types of quasi-cyclic LDPC decoding. Any-matrix mode shares the soft values, and the
// block-parallel engine the memories' ports, at other widths: see udec_engine_pkg.
//
// Each block column lies in one slot of one bank of one ASIP. A layer (a block row) is worked in
// rounds, each with at most one edge (a circulant) in any bank. A round takes two passes: a gather
// builds its checks' running vectors, and a scatter applies their update vectors. A pass moves a
// run of LdpcLanes checks a beat.
package udec_ldpc_pkg;
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;

  // ---------------------------------------------------------------- Positions

  localparam int MaxColumns  = NumAsips * NumBanks * ColumnSlots;
  localparam int MaxRuns     = (MaxLifting + LdpcLanes - 1) / LdpcLanes;
  localparam int AsipRuns    = HasEngine ? (MaxRuns + NumAsips - 1) / NumAsips : 1;
  localparam int AsipLanes   = AsipRuns * LdpcLanes;
  localparam int ColumnRows  = HasEngine ? MaxColumns : larger(ColumnSlots * MaxRuns, 2);
  localparam int MessageRows = HasEngine ? MaxRounds : MaxRounds * MaxRuns;
  localparam int InputRows   = HasEngine ? MaxDegree + 1 : ColumnRows;
  localparam int RowRuns     = HasEngine ? AsipRuns : NumBanks;
  localparam int NumEdges    = RowRuns * LdpcLanes;  // that an ASIP handles in a beat

  localparam int LaneW       = $clog2(LdpcLanes);
  localparam int RunW        = $clog2(MaxRuns + 1);
  localparam int ColumnSlotW = larger($clog2(ColumnSlots), 1);
  localparam int RoundsW     = $clog2(ColumnSlots + 1);
  localparam int RoundW      = $clog2(MaxRounds);
  localparam int ColumnW     = $clog2(MaxColumns);
  localparam int ColumnRowW  = $clog2(ColumnRows);
  localparam int PositionW   = ColumnRowW + LaneW;
  localparam int MessageRowW = $clog2(MessageRows);

  typedef logic [LdpcLanes-1:0]   lane_mask_t;
  typedef logic [LaneW-1:0]       lane_t;
  typedef logic [LaneW:0]         lane_count_t;
  typedef logic [RunW-1:0]        run_t;
  typedef logic [1:0]             bank_t;
  typedef logic [ColumnSlotW-1:0] column_slot_t;  // or a round's number within its layer
  typedef logic [ColumnSlots-1:0] slot_mask_t;
  typedef logic [RoundsW-1:0]     rounds_t;       // of one layer
  typedef logic [RoundW-1:0]      round_t;        // or a layer's number
  typedef logic [ColumnW-1:0]     column_t;
  typedef logic [ColumnRowW-1:0]  column_row_t;
  typedef logic [PositionW-1:0]   position_t;     // in a bank: {row, lane}
  typedef logic [MessageRowW-1:0] message_row_t;

  typedef logic [$clog2(InputRows)-1:0] input_row_t;

  // With the engine, the same bits hold a row's number.
  typedef struct packed {
    column_slot_t slot;
    node_t        node;
    bank_t        bank;
  } place_t;

  localparam int BankW = NodeW + $bits(bank_t);  // a place without its slot

  function automatic column_row_t row_of(input column_slot_t slot, input run_t run);
    return ColumnRowW'(int'(slot) * MaxRuns + int'(run));
  endfunction

  // Where an ASIP has a run of a column, if it does: the row, and the run's number in it.
  function automatic column_row_t row_at(input place_t place, input run_t run);
    return HasEngine ? ColumnRowW'(place) : row_of(column_slot_t'(place >> BankW), run);
  endfunction

  function automatic logic [RunW:0] part_at(input run_t run, input node_t node);
    return (RunW + 1)'(int'(run) - int'(node) * AsipRuns);
  endfunction

  function automatic lane_mask_t lanes_below(input lifting_t count);
    return ~({LdpcLanes{1'b1}} << count);
  endfunction

  // ---------------------------------------------------------------- Soft values

  localparam int MessageMax = 2 ** MagnitudeW - 1;
  localparam int LambdaW    = PosteriorW + 1;

  typedef logic [PosteriorW-1:0] posterior_t;  // two's complement, like the next
  typedef logic [LambdaW-1:0]    lambda_t;     // a posterior less its check's last message

  typedef struct packed {
    logic       negative;
    magnitude_t size;
  } message_t;

  // The decision is that of the last whole iteration, kept until the next has checked it.
  typedef struct packed {
    logic       decision;
    posterior_t posterior;
  } variable_t;

  typedef struct packed {
    logic    decision;
    lambda_t lambda;
  } check_input_t;

  // A check's messages to the three banks of one ASIP, compressed.
  typedef struct packed {
    logic [NumBanks-1:0] negative;
    bank_t               holder;  // gets `second`, and the others `least`; NumBanks for none
    magnitude_t          second;
    magnitude_t          least;
  } messages_t;

  function automatic message_t message_of(input messages_t messages, input bank_t bank);
    logic [NumBanks-1:0] negative;
    negative = messages.negative;
    return {negative[bank], messages.holder == bank ? messages.second : messages.least};
  endfunction

  localparam int ProductW = larger(MagnitudeW + FractionW + 2, 9);

  // The factor is at most 16 and the rounding below it, so the result always fits.
  function automatic magnitude_t scaled_size(input scale_t scale, input magnitude_t size);
    logic [ProductW-1:0] product;
    product = ProductW'(scale.factor) * ProductW'(size) + ProductW'($signed(scale.rounding));
    return product[ProductW-1] ? '0 : MagnitudeW'(product >> FractionW);
  endfunction

  localparam int VariableW   = PosteriorW + 1;
  localparam int StoredW     = HasEngine ? ChannelW : VariableW;  // in the channel memory
  localparam int CheckInputW = HasEngine ? LambdaW : LambdaW + 1;
  localparam int MessagesW   = NumBanks + 2 + 2 * MagnitudeW;
  localparam int WideRowW    = HasEngine ? AsipLanes * 2 * MagnitudeW : LdpcLanes * MessagesW;

  // Lane 0 is in the low bits, and where there are banks, all of bank 0 comes first.
  typedef logic [LdpcLanes*VariableW-1:0]  run_variables_t;
  typedef logic [NumEdges*StoredW-1:0]     variables_t;
  typedef logic [NumEdges*CheckInputW-1:0] check_inputs_t;
  typedef logic [WideRowW-1:0]             run_messages_t;
  typedef logic [NumEdges-1:0]             edge_mask_t;

  // ---------------------------------------------------------------- The ring

  // A check so far. Its trail follows its lead by a cycle.
  typedef struct packed {
    logic       parity;  // of the decisions
    logic       negative;
    magnitude_t least;
  } lead_t;

  typedef struct packed {
    place_t     holder;  // of the least magnitude, with its round in place of its slot
    magnitude_t second;
  } trail_t;

  localparam int LeadW  = 2 + MagnitudeW;
  localparam int TrailW = ColumnSlotW + NodeW + 2 + MagnitudeW;

  typedef struct packed {
    logic                        valid;
    logic                        last_round;
    run_t                        run;
    logic [LdpcLanes*LeadW-1:0]  leads;
    logic [LdpcLanes*TrailW-1:0] trails;
  } running_t;

  // A finished check, with its magnitudes scaled.
  typedef struct packed {
    logic       negative;
    place_t     holder;
    magnitude_t second;
    magnitude_t least;
  } update_t;

  localparam int UpdateW = LeadW - 1 + TrailW;

  // What each ASIP hands to the next, which runs one cycle behind it.
  typedef struct packed {
    logic                         give_up;      // in step, so that no run is only half gathered
    logic                         start;
    logic                         unsatisfied;  // some check of this sweep
    logic                         checking;     // as in command_t, like the next
    logic                         holds;
    running_t                     running;
    logic [LdpcLanes*UpdateW-1:0] updates;
  } link_t;

  // What the first ASIP asks of the hub, ahead of need.
  typedef struct packed {
    logic rewind;
    logic rewound;  // the checks that were then on the ring have come round
    logic resume;  // the running vectors of the round before, in two cycles
    run_t resume_run;
    logic update;  // the update vectors, in one
    run_t update_run;
  } hub_request_t;

  // Stages count from the cycle of issue. A run's running vector leaves an ASIP in RunningStage,
  // and is back at the first as an update vector NumAsips + 1 cycles later. So one beat can gather
  // a run and scatter it.
  localparam int RunningStage = 5;
  localparam int UpdateStage  = RunningStage + NumAsips + 1;

  // ---------------------------------------------------------------- Configuration

  typedef struct packed {
    logic         present;
    column_slot_t slot;
    lifting_t     shift;
  } edge_t;

  localparam int EdgeW = 1 + ColumnSlotW + LiftingW;

  typedef logic [NumBanks*EdgeW-1:0] edges_t;

  typedef struct packed {
    logic       valid;
    logic       information;
    column_t    column;
    column_t    information_column;  // its number among the information columns
    place_t     place;
    followers_t followers;
  } column_write_t;

  // On the configuration bus, this follows each round's edges.
  typedef struct packed {
    logic [7:0] head_start;  // of the layer so far, like the next: see udec_head_start
    logic [7:0] rounds;
    logic [7:0] layer;
    logic [7:0] round;
  } round_word_t;

  // ---------------------------------------------------------------- Loading

  typedef struct packed {
    logic                          valid;
    place_t                        place;
    run_t                          run;
    logic [LdpcLanes*ChannelW-1:0] llrs;
  } run_load_t;

  // ---------------------------------------------------------------- Decoding

  // A pass has one beat more than it has runs: see udec_run_cursor.
  typedef struct packed {
    logic         begins;
    logic         beat;
    lane_mask_t   checks;  // the lanes that hold one in this beat
    run_t         run;
    column_slot_t round;
  } pass_t;

  typedef struct packed {
    logic   rewind;
    logic   deciding;  // the gather only copies decisions, from the slot that its round names
    logic   last_round;
    pass_t  gather;
    pass_t  scatter;
    round_t layer;
    pc_t    pc;
  } layer_op_t;

  // The accesses to the memories that the turbo mode shares. Data follow a read by a cycle.
  typedef struct packed {
    logic                          read;
    logic [NumBanks*PositionW-1:0] read_at;
    edge_mask_t                    write;  // in the order of the RAMs, like the data
    logic [NumBanks*PositionW-1:0] write_at;
    variables_t                    data;
  } variable_access_t;

  typedef struct packed {
    logic          read;
    message_row_t  read_row;
    logic          write;
    message_row_t  write_row;
    run_messages_t data;
  } message_access_t;

  typedef struct packed {
    logic          read;
    input_row_t    read_row;
    logic          write;
    input_row_t    write_row;
    check_inputs_t data;
  } input_access_t;

  typedef struct packed {
    logic                      write;
    column_row_t               row;
    logic [NumEdges*SoftW-1:0] data;
  } decision_access_t;

  // One scatter beat's results, for monitors.
  typedef struct packed {
    edge_mask_t                      valid;
    round_t                          layer;
    run_t                            run;
    pc_t                             pc;
    logic [NumBanks*ColumnSlotW-1:0] slots;
    run_messages_t                   messages;
    variables_t                      variables;
  } layer_trace_t;
endpackage
