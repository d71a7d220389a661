// Moves whole words between a RAM and streams that have no TKEEP. Channels take turns at the RAM,
// a cycle each. The first `Senders` read it, and the others write it.
//
// Channel c has two registers: at 8c its address, and at 8c + 4 its count of words, which starts it
// and reads as zero once it is done. A sender's last word has TLAST. A receiver ends at TLAST, or
// when its buffer is full.
module dma #(
  parameter int Senders  = 3,
  parameter int Channels = 6
) (
  input  logic                            clk_i,
  input  logic [Channels-1:0]             rst_ni,  // each channel has its own

  input  logic                            write_i,
  input  logic [5:2]                      register_i,
  input  logic [31:0]                     write_data_i,
  output logic [31:0]                     read_data_o,

  output logic [31:0]                     ram_address_o,
  output logic                            ram_write_o,
  output logic [31:0]                     ram_data_o,
  input  logic [31:0]                     ram_data_i,  // a cycle after its address

  output logic [Senders-1:0][31:0]        send_data_o,
  output logic [Senders-1:0]              send_last_o,
  output logic [Senders-1:0]              send_valid_o,
  input  logic [Senders-1:0]              send_ready_i,

  input  logic [Channels-1:Senders][31:0] receive_data_i,
  input  logic [Channels-1:Senders]       receive_last_i,
  input  logic [Channels-1:Senders]       receive_valid_i,
  output logic [Channels-1:Senders]       receive_ready_o
);
  logic [2:0]  turn_q = '0, chosen;
  logic [31:0] address_q[Channels], words_q[Channels];

  assign chosen        = register_i[5:3];
  assign read_data_o   = register_i[2] ? words_q[chosen] : address_q[chosen];
  assign ram_address_o = address_q[turn_q];
  assign ram_write_o   = |(receive_valid_i & receive_ready_o);
  assign ram_data_o    = receive_data_i[int'(turn_q)];

  always @(posedge clk_i) turn_q <= int'(turn_q) == Channels - 1 ? '0 : turn_q + 1'b1;

  for (genvar c = 0; c < Channels; c++) begin : g_channel
    logic has_turn, moved, ends;

    assign has_turn = int'(turn_q) == c && words_q[c] != '0;

    if (c < Senders) begin : g_sender
      logic fetching_q;

      assign moved          = send_valid_o[c] && send_ready_i[c];
      assign ends           = words_q[c] == 32'd1;
      assign send_last_o[c] = ends;

      always_ff @(posedge clk_i) begin
        fetching_q      <= rst_ni[c] && has_turn && !send_valid_o[c];
        send_valid_o[c] <= rst_ni[c] && (fetching_q || send_valid_o[c] && !moved);
        if (fetching_q) send_data_o[c] <= ram_data_i;
      end
    end else begin : g_receiver
      assign receive_ready_o[c] = has_turn;
      assign moved              = has_turn && receive_valid_i[c];
      assign ends               = receive_last_i[c];
    end

    always_ff @(posedge clk_i) begin
      if (moved) begin
        address_q[c] <= address_q[c] + 32'd4;
        words_q[c]   <= ends ? '0 : words_q[c] - 1'b1;
      end
      if (write_i && int'(chosen) == c) begin
        if (register_i[2]) words_q[c] <= write_data_i;
        else address_q[c] <= write_data_i;
      end
      if (!rst_ni[c]) words_q[c] <= '0;
    end
  end
endmodule
