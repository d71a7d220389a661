// Plays packets into an AXI4-Stream port, and records what the port takes, while Python sleeps.
// See udec_tb/agents/scripted.py.
module udec_tb_source
  import udec_tb_pkg::*;
#(
  parameter     Name  = "",
  parameter int Bytes = 4
) (
  input  logic               aclk,
  input  logic               resetn,
  input  logic               asked,    // toggles when Python has added a packet to the script
  output logic               played,   // follows when that packet's last beat is next on the port
  output logic               crossed,  // toggles when the port takes a last beat

  output logic [8*Bytes-1:0] tdata,
  output logic [Bytes-1:0]   tkeep,
  output logic               tlast,
  output logic               tvalid,
  input  logic               tready
);
  // A line of the script. The beat follows `gap` idle cycles.
  typedef struct packed {
    logic [31:0]        gap;
    logic [7:0]         last;
    logic [31:0]        keep;
    logic [8*Bytes-1:0] data;
  } line_t;

  int                       script, beats, status;
  logic [$bits(line_t)-1:0] text;
  line_t                    line, line_q;
  logic [31:0]              gap_q;

  initial begin
    script = $fopen({Name, ".script"}, "w+");
    beats  = open_probe({Name, ".beats"});
    {played, crossed, tvalid} = '0;
  end

  // What is not valid is wrong in every bit, so that a core that reads it does not get away.
  assign {tlast, tkeep, tdata} =
      {line_q.last[0], line_q.keep[Bytes-1:0], line_q.data} ^ {9 * Bytes + 1{!tvalid}};

  always @(posedge aclk) begin
    if (resetn !== 1'b1) begin
      status = $fseek(script, 0, 2);  // past all that is left of it
      {played, tvalid, gap_q} <= {asked, 1'b0, 32'd0};
    end else if (gap_q != '0) begin
      {tvalid, gap_q} <= {gap_q == 32'd1, gap_q - 32'd1};
    end else if (!tvalid || tready) begin
      tvalid <= 1'b0;
      if (asked != played) begin
        if ($fscanf(script, "%h", text) != 1) $fatal(1, "%s: the script ends in a packet", Name);
        line = text;
        {line_q, gap_q, tvalid} <= {line, line.gap, line.gap == '0};
        if (line.last[0]) played <= asked;
      end
    end
  end

  always @(posedge aclk) begin
    if (tvalid) begin
      `PROBE(beats, 0, tready, {32'(tkeep), tdata})
      if (tready !== 1'b0 && (tlast || tready !== 1'b1)) crossed <= !crossed;
    end
  end
endmodule
