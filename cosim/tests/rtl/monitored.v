// An oversampling slave for maps/one.yaml. The input `bug` seeds one fault; 0 seeds none.
// With SPLIT it has separate pins in place of inouts.
module monitored (
    input clk, rst_n, input [4:0] bug,
`ifdef SPLIT
    input scl, sda_i, output sda_oe, sda_o, scl_oe, scl_o
`else
    inout scl, sda
`endif
);
  localparam IDLE = 0, ADDRESS = 1, POINTER = 2, WRITE = 3, READ = 4;
  reg [2:0] phase, scl_raw, sda_raw;
  reg [3:0] n, late;
  reg [4:0] stretch;
  reg [7:0] rx, tx, value;
  reg c, d, c0, d0, low, more, armed, stuck;
  wire line;
  wire rise = c && !c0, fall = !c && c0;
  wire spiked_start = bug == 11 && phase == IDLE && scl_raw == 7 && sda_raw == 3'b101;
  wire start = c && (c0 || bug == 14) && d0 && !d || spiked_start;
  wire stop = c && c0 && !d0 && d;
  wire sending = phase == READ && n >= 1 && n <= 7;

  // Without a fault SDA is valid 5 clocks after SCL falls. Bug 1 takes 7, which is in time.
  wire pull_sda = bug == 1 ? late[1] : bug == 2 ? late[2] : bug == 3 && sending ? late[2]
                : bug == 4 ? low && clk : bug == 8 ? low && stretch < 2 : bug == 9 ? low && stretch == 0
                : low;
  wire pull_scl = (bug == 8 || bug == 9) && stretch != 0 || stuck || bug == 10 && rise && n == 3 && !clk;
  wire raise_sda = bug == 5 && sending || bug == 6 && phase == WRITE && n == 4 && !c && !clk;
  wire raise_scl = bug == 7 && phase == READ && rise;
`ifdef SPLIT
  assign line = sda_i;
  assign {sda_oe, sda_o} = {pull_sda || raise_sda, !pull_sda};
  assign {scl_oe, scl_o} = {pull_scl || raise_scl, !pull_scl};
`else
  assign line = sda;
  assign sda = pull_sda ? 1'b0 : raise_sda ? 1'b1 : 1'bz;
  assign scl = pull_scl ? 1'b0 : raise_scl ? 1'b1 : 1'bz;
`endif

  wire in_start = phase == ADDRESS && n == 0;
  always @(posedge clk) begin
    scl_raw <= {scl_raw[1:0], scl};
    sda_raw <= {sda_raw[1:0], line};
    if (scl_raw[1] == scl_raw[2] || bug == 12 && in_start && c) c <= scl_raw[1];
    if (sda_raw[1] == sda_raw[2]) d <= sda_raw[1];
    {c0, d0} <= {c, d};
    late <= {late[2:0], low};
    if (stretch != 0) stretch <= stretch - 1;
    if (bug == 13 && stop && phase == WRITE && n == 8) armed <= 1;
    if (armed && fall) stuck <= 1;
    if (start) begin
      phase <= ADDRESS; low <= 0; n <= 0;
    end else if (stop) begin
      phase <= IDLE; low <= 0;
    end else if (phase != IDLE && rise) begin
      n <= n + 1;
      if (n < 8) rx <= {rx[6:0], d}; else more <= !d;
    end else if (phase != IDLE && fall) begin
      if (n == 8) begin
        low <= phase != READ;
        stretch <= 20;
        if (phase == ADDRESS && rx[7:1] != 7'h2C || phase == POINTER && rx != 0) begin
          phase <= IDLE; low <= 0;
        end
        if (phase == WRITE) value <= rx;
      end else if (n == 9) begin
        n <= 0; low <= 0;
        if (phase == ADDRESS && rx[0] || phase == READ && more) begin
          phase <= READ; low <= !value[7]; tx <= value << 1;
        end else phase <= phase == READ ? IDLE : phase == ADDRESS ? POINTER : WRITE;
      end else if (phase == READ) begin
        low <= !tx[7]; tx <= tx << 1;
      end
    end
    if (!rst_n) begin
      {scl_raw, sda_raw, c, d, c0, d0} <= ~10'd0;
      {phase, n, late, stretch, low, armed, stuck} <= 0;
      value <= 8'hA5;
    end
  end
endmodule
