// What the proofs of the control plane share. In them, a frame is also a part of one that streams.
package udec_formal_pkg;
  localparam int NumBuffers = 2;

  // Where the frames in the core are, by the events that udec_formal_ledger has seen.
  typedef struct packed {
    logic [1:0] waiting;       // loaded, and not yet taken
    logic       held;          // taken, and not yet passed on
    logic [1:0] leaving;       // passed on, and not yet gone
    logic       load_buffer;   // of the next frame to be loaded
    logic       held_buffer;   // of the frame that was last taken
    logic       leave_buffer;  // of the next frame to leave
  } ledger_t;

  // Whether the frames that have taken the buffers in turn, from `first` on, include `buffer`.
  function automatic logic owns(input int frames, input logic first, input logic buffer);
    return frames >= NumBuffers || frames == 1 && buffer == first;
  endfunction

  function automatic logic is_waiting(input ledger_t ledger, input logic buffer);
    return owns(int'(ledger.waiting), !ledger.held_buffer, buffer);
  endfunction

  function automatic logic is_leaving(input ledger_t ledger, input logic buffer);
    return owns(int'(ledger.leaving), ledger.leave_buffer, buffer);
  endfunction

  // A frame has its channel buffer, and its configuration bank, until it is passed on.
  function automatic logic is_in_use(input ledger_t ledger, input logic buffer);
    return is_waiting(ledger, buffer) || ledger.held && buffer == ledger.held_buffer;
  endfunction
endpackage
