// The trellises, as constant functions from which the ACS network is wired.
// A state is {s1, s2, s3}; a symbol and its parity are both {first bit, second bit}.
package udec_trellis_pkg;
  // 3GPP TS 36.212, 5.1.3.2.1: feedback 1 + D^2 + D^3, parity 1 + D + D^3. Gives {state, parity}.
  function automatic logic [3:0] binary_step(input logic [2:0] s, input logic x);
    logic fed;
    fed = x ^ s[1] ^ s[0];
    return {fed, s[2:1], fed ^ s[2] ^ s[0]};
  endfunction

  // IEEE 802.16e, 8.4.9.2.3 and ETSI EN 301 790, 6.4.4. Gives {state, Y, W}.
  function automatic logic [4:0] double_binary_step(input logic [2:0] s, input logic [1:0] ab);
    logic fed;
    fed = ab[1] ^ ab[0] ^ s[2] ^ s[0];
    return {fed, s[2] ^ ab[0], s[1] ^ ab[0], fed ^ s[1] ^ s[0], fed ^ s[0]};
  endfunction

  // Gives {next state, parity}.
  function automatic logic [4:0] branch(input logic double_binary, input logic [2:0] state,
                                        input logic [1:0] symbol);
    logic [3:0] first, second;
    first  = binary_step(state, symbol[1]);
    second = binary_step(first[3:1], symbol[0]);
    if (double_binary) return double_binary_step(state, symbol);
    return {second[3:1], first[0], second[0]};
  endfunction

  // The branch with this symbol that leaves (backward) or enters (forward) a state, as
  // {the state at its other end, parity}. In a recursive code there is exactly one.
  function automatic logic [4:0] neighbour(input logic backward, input logic double_binary,
                                           input logic [2:0] state, input logic [1:0] symbol);
    logic [4:0] found, candidate;
    found = branch(double_binary, state, symbol);
    for (int from = 0; from < 8; from++) begin
      candidate = branch(double_binary, 3'(from), symbol);
      if (!backward && candidate[4:2] == state) found = {3'(from), candidate[1:0]};
    end
    return found;
  endfunction
endpackage
