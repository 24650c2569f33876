// An oversampling slave for maps/four.yaml. Each bit of `habits` is a legal choice, and each bit of
// `bugs` a fault. It bridges no falling edge.
module choosy (input clk, rst_n, scl, inout sda, input [8:0] habits, input [4:0] bugs);
  wire stop_clears = habits[0], stays_on_last = habits[1], stays_on_nack = habits[2];
  wire no_reset = habits[3], init_only = habits[4], aliases = habits[5], no_pointer = habits[6];
  wire on_rise = habits[7], no_filter = habits[8];
  wire wrong_reset = bugs[0], stuck_bit = bugs[1], late_sda = bugs[2], second_address = bugs[3];
  wire locks = bugs[4];

  localparam IDLE = 0, ADDRESS = 1, POINTER = 2, WRITE = 3, READ = 4;
  reg [2:0] phase, scl_raw, sda_raw;
  reg [3:0] n, late;
  reg [7:0] rx, tx, pointer;
  reg c, d, c0, d0, low, more, wrote, stuck;
  reg [31:0] plain, preset = 32'h44332211;
  wire [31:0] memory = init_only ? preset : plain;
  wire rise = c && !c0, fall = !c && c0;
  wire start = c && c0 && d0 && !d, stop = c && c0 && !d0 && d;
  wire [7:0] target = pointer + {7'd0, stays_on_last && wrote};
  wire hit = aliases || target < 4;
  wire [7:0] value = hit ? memory[8*target[1:0] +: 8] : 8'h00;
  assign sda = (late_sda ? late[3] : low) || stuck ? 1'b0 : 1'bz;

  task store(input [7:0] data);
    if (hit) begin
      plain[8*target[1:0] +: 8] <= stuck_bit && target[1:0] == 3 ? data & 8'hEF : data;
      preset[8*target[1:0] +: 8] <= data;
    end
  endtask

  always @(posedge clk) begin
    scl_raw <= {scl_raw[1:0], scl};
    sda_raw <= {sda_raw[1:0], sda};
    if (scl_raw[1] == scl_raw[2] || no_filter) c <= scl_raw[1];
    if (sda_raw[1] == sda_raw[2] || no_filter) d <= sda_raw[1];
    {c0, d0} <= {c, d};
    late <= {late[2:0], low};
    if (!rst_n) begin
      {scl_raw, sda_raw, c, d, c0, d0} <= ~10'd0;
      {phase, n, late, low, pointer, stuck} <= 0;
      if (!no_reset) plain <= wrong_reset ? 32'h44332311 : 32'h44332211;
    end else if (start) begin
      phase <= ADDRESS; {low, n, wrote} <= 0;
    end else if (stop) begin
      phase <= IDLE; low <= 0;
      if (stop_clears) pointer <= 0;
    end else if (phase != IDLE && rise) begin
      n <= n + 1;
      if (n < 8) rx <= {rx[6:0], d}; else more <= !d;
      if (on_rise && n == 7 && phase == WRITE) store({rx[6:0], d});
      if (stays_on_nack && n == 8 && phase == READ && !d) pointer <= pointer + 1;
    end else if (phase != IDLE && fall) begin
      if (n == 8) begin
        low <= phase != READ;
        if (phase == ADDRESS && rx[7:1] != 7'h2A && !(second_address && rx[7:1] == 7'h2B)) begin
          phase <= IDLE; low <= 0;
          if (locks && rx == 8'h10) stuck <= 1;
        end
        if (phase == POINTER) pointer <= rx;
        if (phase == WRITE) begin
          store(rx);
          wrote <= 1;
          if (!no_pointer) pointer <= stays_on_last ? target : pointer + 1;
        end
      end else if (n == 9) begin
        n <= 0; low <= 0;
        if (phase == ADDRESS && rx[0] || phase == READ && more) begin
          phase <= READ; low <= !value[7]; tx <= value << 1;
          if (!stays_on_nack && !no_pointer) pointer <= pointer + 1;
        end else phase <= phase == READ ? IDLE : phase == ADDRESS && !no_pointer ? POINTER : WRITE;
      end else if (phase == READ) begin
        low <= !tx[7]; tx <= tx << 1;
      end
    end
  end
endmodule
