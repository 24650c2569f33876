// A slave for maps/one.yaml that SCL and SDA clock. Each macro adds legal styles that a two-state,
// cycle-based simulator can get wrong.
`timescale 1ns/1ps
module styles (
    input clk, rst_n, scl,
`ifdef POWER_ON_COUNTER
    input sda_i, output sda_o
`else
    inout sda
`endif
);
  typedef enum logic [2:0] {IDLE, ADDRESS, POINTER, WRITE, READ} state_t;
  state_t state;
  logic [3:0] n;
  logic [7:0] shift, value;
  logic pull, started, start_seen, stopped, stop_seen, sampled;
  logic pull_out, line;
  wire reset_n;

`ifdef POWER_ON_COUNTER
  // The reset is active from time zero, so it has no first edge. The output lets go with `z`.
  logic [2:0] count;
  initial count = 0;
  always @(posedge clk) if (!count[2]) count <= count + 1;
  assign reset_n = count[2];
  assign line = sda_i;
  assign sda_o = pull_out ? 1'b0 : 1'bz;
`else
  // A synchroniser, whose output may be low before the reset comes.
  logic [1:0] sync;
  always @(posedge clk or negedge rst_n) if (!rst_n) sync <= 0; else sync <= {sync[0], 1'b1};
  assign reset_n = sync[1];
`ifdef COMPARE_Z
  assign line = sda === 1'bz ? 1'b1 : sda;
`else
  assign line = sda;
`endif
`ifdef STRENGTH
  wire level = !pull_out;
  assign (strong0, weak1) sda = level;
`else
  assign sda = pull_out ? 1'b0 : 1'bz;
`endif
  // A string keeps part of the state on the heap.
  string last = "none";
  always @(negedge scl) if (state == WRITE && n == 7) begin last = "write"; $display("%s", last); end
`endif

  // An initial value, behind a clock that never has an edge.
  logic never = 0, broken = 0;
  always @(posedge clk) if (!scl && n == 15 && reset_n) never <= 1;
  always @(negedge never) broken <= 1;

`ifdef LONG_DELAY
  assign #300 pull_out = pull;
`else
  // A sensitivity list of its own, and `<=` in combinational logic.
  always @(pull or broken) pull_out <= pull && !broken;
`endif

  always @(negedge line or negedge reset_n)
    if (!reset_n) started <= 0; else if (scl) started <= #1 !start_seen;
  always @(posedge line or negedge reset_n)
    if (!reset_n) stopped <= 0; else if (scl) stopped <= #1 !stop_seen;
  always @(posedge scl) sampled <= line;

  always @(negedge scl or negedge reset_n)
    if (!reset_n) begin
      state <= IDLE; n <= 0; pull <= 0; value <= 8'hA5; start_seen <= 0; stop_seen <= 0;
    end else begin
      start_seen <= started; stop_seen <= stopped; pull <= 0;
      if (started != start_seen) begin
        state <= ADDRESS;
`ifdef MIXED
        n = 0;
`else
        n <= 0;
`endif
      end else if (stopped != stop_seen) state <= IDLE;
      else if (state != IDLE) begin
        n <= n == 8 ? 0 : n + 1;
        shift <= {shift[6:0], sampled};
        if (n == 7) begin
          if (state == ADDRESS && shift[6:0] == 7'h2C) begin
            pull <= 1;
            if (sampled) state <= READ; else state <= POINTER;
          end else if (state == POINTER && {shift[6:0], sampled} == 0) begin
            pull <= 1; state <= WRITE;
          end else if (state == WRITE) begin
            pull <= 1; value <= {shift[6:0], sampled};
          end else if (state != READ) state <= IDLE;
        end else if (state == READ) begin
          if (n == 8 && sampled) state <= IDLE; else pull <= !value[n == 8 ? 7 : 6 - n];
        end
      end
    end
endmodule
