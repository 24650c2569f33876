// A slave for maps/four.yaml with no clock but SCL and SDA, so it cannot filter spikes. Its pins
// are bits of a pad ring.
module scl_clocked (input rst_n, inout [4:1] pads, output [15:0] shown);
  wire scl = pads[2], sda = pads[3];
  localparam IDLE = 0, ADDRESS = 1, POINTER = 2, WRITE = 3, READ = 4;
  reg [2:0] phase;
  reg [3:0] n;
  reg [7:0] rx, tx, pointer;
  reg [31:0] memory;
  reg started, stopped, low;
  wire [7:0] value = pointer < 4 ? memory[8*pointer[1:0] +: 8] : 8'h00;
  assign pads[3] = low ? 1'b0 : 1'bz;
  assign shown = memory[15:0];

  // Each START or STOP makes its flag differ from the copy that the next fall of SCL takes.
  reg start_seen, stop_seen, stop_at_start;
  always @(negedge sda or negedge rst_n)
    if (!rst_n) {started, stop_at_start} <= 0;
    else if (scl) {started, stop_at_start} <= {!start_seen, stopped};
  always @(posedge sda or negedge rst_n)
    if (!rst_n) stopped <= 0; else if (scl) stopped <= started != start_seen ? !stop_at_start : !stop_seen;
  wire start = started != start_seen && stopped == stop_at_start;
  wire ended = started != start_seen || stopped != stop_seen;

  always @(posedge scl) rx <= {rx[6:0], sda};
  always @(negedge scl or negedge rst_n)
    if (!rst_n) begin
      {phase, n, pointer, low, start_seen, stop_seen} <= 0;
      memory <= 32'h44332211;
    end else begin
      {start_seen, stop_seen} <= {started, stopped};
      n <= n == 8 ? 0 : n + 1;
      low <= 0;
      if (ended) begin
        phase <= start ? ADDRESS : IDLE;
        n <= 0;
      end else if (n == 7) case (phase)
        ADDRESS: if (rx[7:1] == 7'h2A) low <= 1; else phase <= IDLE;
        POINTER: {low, pointer} <= {1'b1, rx};
        WRITE: begin
          {low, pointer} <= {1'b1, pointer + 8'd1};
          if (pointer < 4) memory[8*pointer[1:0] +: 8] <= rx;
        end
        default: ;
      endcase else if (n == 8) begin
        if (phase == ADDRESS && rx[1] || phase == READ && !rx[0]) begin
          phase <= READ;
          {low, tx, pointer} <= {!value[7], value << 1, pointer + 8'd1};
        end else if (phase != IDLE) phase <= phase == READ ? IDLE : phase == ADDRESS ? POINTER : WRITE;
      end else if (phase == READ) {low, tx} <= {!tx[7], tx << 1};
    end
endmodule
