// Types of the block-parallel LDPC engine, which a build may have in place of the ring.
//
// It takes one circulant a cycle. Check t of every layer is lane t, and each ASIP has AsipLanes of
// the lanes. A block column is a row of all the ASIPs' memories, and stays in the rotation of its
// last use. A layer is gathered, and then scattered while the next is gathered:
//
//   stage     0       1                 2                3           4              5
//   gather    issue   read posteriors   shift            subtract    find minima    combine
//   scatter   issue   read inputs       add, and write   keep signs  compare them
package udec_engine_pkg;
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;

  localparam int CirculantW = $clog2(MaxCirculants);
  localparam int DegreeW    = $clog2(MaxDegree + 1);

  localparam int HeavyDegree = 17;  // see docs/arithmetic.md

  typedef logic [CirculantW-1:0]            circulant_t;
  typedef logic [DegreeW-1:0]               degree_t;
  typedef logic [MaxLifting-1:0]            column_bits_t;
  typedef logic [MaxLifting*PosteriorW-1:0] column_posteriors_t;
  typedef logic [AsipLanes-1:0]             asip_bits_t;
  typedef logic [AsipLanes*PosteriorW-1:0]  asip_posteriors_t;

  // A circulant, as the loader finds it.
  typedef struct packed {
    logic        ends_pass;
    logic        ends_layer;
    logic        heavy;        // its layer has HeavyDegree edges or more, so far
    logic        masked;       // check 0 lacks it
    logic        repeated;     // its block has had a diagonal already
    logic        fresh;        // no layer before has its column
    logic        information;
    column_row_t row;
    lifting_t    shift;
  } circulant_entry_t;

  typedef struct packed {
    logic        last;
    column_row_t row;
  } column_entry_t;

  // What the program asks for: a sweep, a pass that only checks parity, or the decisions.
  typedef struct packed {
    logic valid;
    logic updates;
    logic checks;
    logic decides;
    logic first_sweep;
    logic bank;  // of the signs, in which those of the iteration's start are
  } job_t;

  // Whether the stop rule holds for a bank of signs.
  typedef struct packed {
    logic valid;
    logic bank;
    logic holds;
  } verdict_t;

  // One circulant's or column's turn in a stage. It does nothing unless a flag of the first four
  // is set. A turn that only `reads` fetches a posterior again, for a further diagonal.
  typedef struct packed {
    logic             reads;
    logic             updates;
    logic             checks;
    logic             decides;
    logic             first_sweep;
    logic             bank;
    logic             opens_layer;
    circulant_entry_t circulant;
    circulant_t       number;
    round_t           layer;
    input_row_t       input_row;
  } turn_t;

  // From the shared part to an ASIP.
  typedef struct packed {
    logic             taken;  // its job is
    logic             busy;
    verdict_t         verdict;
    turn_t            read;
    turn_t            shift;
    turn_t            subtract;
    turn_t            search;
    turn_t            combine;
    turn_t            fetch;
    turn_t            add;
    asip_posteriors_t shifted;
    asip_bits_t       signs;  // of the iteration's start, for the column of `subtract`
  } orders_t;

  // And back.
  typedef struct packed {
    job_t             job;
    asip_posteriors_t posteriors;  // gather stage 2
    asip_bits_t       signs;       // scatter stage 3
  } answers_t;

  // The ports that carry them, which a build without the engine has no use for.
  localparam int OrdersW  = HasEngine ? $bits(orders_t) : 1;
  localparam int AnswersW = HasEngine ? $bits(answers_t) : 1;

  // One circulant's results, for monitors.
  typedef struct packed {
    asip_bits_t                    valid;
    round_t                        layer;
    column_row_t                   row;
    lifting_t                      shift;
    pc_t                           pc;
    logic [AsipLanes*MessageW-1:0] messages;  // each a message_t
    asip_posteriors_t              posteriors;
  } lanes_trace_t;
endpackage
