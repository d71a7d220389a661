// Tells the C++ harness what the ports do not show. The taps only read.
package udec_tap_pkg;
  import "DPI-C" function void tap_start();
  import "DPI-C" function void tap_read();
  import "DPI-C" function void tap_write();
  import "DPI-C" function void tap_wait();
  import "DPI-C" function void tap_bus_word(input bit is_header);
  import "DPI-C" function void tap_issue(input int asip, input int address);
endpackage

module udec_memory_tap (input logic clk_i, input logic read_i, input logic write_i);
  always @(posedge clk_i) begin
    if (read_i) udec_tap_pkg::tap_read();
    if (write_i) udec_tap_pkg::tap_write();
  end
endmodule

module udec_core_tap (input logic clk_i, input logic taken_i, waits_i, word_i, header_i);
  always @(posedge clk_i) begin
    if (taken_i) udec_tap_pkg::tap_start();
    if (waits_i) udec_tap_pkg::tap_wait();
    if (word_i) udec_tap_pkg::tap_bus_word(header_i);
  end
endmodule

module udec_issue_tap (input logic clk_i, input logic issue_i, input int asip_i, address_i);
  always @(posedge clk_i) if (issue_i) udec_tap_pkg::tap_issue(asip_i, address_i);
endmodule

// An illegal instruction is the last, even if it would have had to wait.
bind udec_asip udec_issue_tap u_tap (
  .clk_i,
  .issue_i  (u_sequencer.now_q.valid && (!u_sequencer.stalled || u_sequencer.illegal)),
  .asip_i   (32'(node_i)),
  .address_i(32'(pc))
);

bind udec_symbol_store udec_memory_tap u_tap (
  .clk_i,
  .read_i (fetch_i || read_i || variable_access_i.read || held_access_i.read || slot_read_i.valid),
  .write_i(|receive_valid_i || message_access_i.write || decision_access_i.write
           || bits_write_i.valid)
);

bind udec_core udec_core_tap u_tap (
  .clk_i,
  .taken_i (u_scheduler.taken_q && !current.resumes),
  .waits_i ((!u_scheduler.busy_q || u_scheduler.done_o) && !u_scheduler.take_o),
  .word_i  (config_write.valid),
  .header_i(config_write.address == '0)
);
