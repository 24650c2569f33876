// An I2C target with an auto-incrementing register pointer. It stretches the clock before
// each byte that it sends, as if the registers were slow to read.
// It is made for a 12 MHz clock and SCL up to 400 kHz.
`timescale 1ns / 1ps

module i2c_target #(
    parameter logic [6:0] ADDRESS = 7'h00,
    parameter logic [7:0] LAST_REGISTER = 8'h00,
    parameter int STRETCH_CLOCKS = 0
) (
    input  logic       clk,
    input  logic       reset,
    input  logic       scl_pin,
    input  logic       sda_pin,
    output logic       hold_scl,
    output logic       pull_sda,
    output logic [7:0] pointer,
    output logic       write,
    output logic [7:0] received,
    input  logic [7:0] read_data
);
  // Two stages synchronise each pin. Two of three samples decide its level, which drops spikes.
  logic [3:0] scl_samples, sda_samples;
  logic [7:0] scl_levels;  // bit 0 is the newest
  logic [6:0] sda_levels;

  function automatic logic vote(logic [2:0] samples);
    return samples[2] ? |samples[1:0] : &samples[1:0];
  endfunction

  always_ff @(posedge clk) begin
    scl_samples <= {scl_samples[2:0], scl_pin};
    sda_samples <= {sda_samples[2:0], sda_pin};
    scl_levels <= reset ? '0 : {scl_levels[6:0], vote(scl_samples[3:1])};
    sda_levels <= {sda_levels[5:0], vote(sda_samples[3:1])};
  end

  // A master may move SDA while SCL is still falling, up to 300 ns (4 samples) before SCL reads
  // low. A START lasts 600 ns (7 samples). A spike can change either count by one, so a START or
  // STOP needs SCL high for 6 samples after SDA moves, and for 2 before.
  wire start = &scl_levels && sda_levels[6:5] == 2'b10;
  wire stop = &scl_levels && sda_levels[6:5] == 2'b01;
  wire rise = scl_levels[2:1] == 2'b01;  // a clock late, in case a spike has delayed SDA
  wire fall = scl_levels[2:1] == 2'b10;
  wire sda = sda_levels[0];

  typedef enum logic [2:0] {IDLE, SELECT, POINT, RECEIVE, SEND} state_t;
  state_t state;
  logic [3:0] bits;  // rising edges of SCL in this byte; the ninth is the ACK
  logic [6:0] to_send;
  logic [7:0] stretch;

  wire byte_done = fall && bits == 8;
  wire defined = pointer <= LAST_REGISTER;
  assign write = byte_done && state == RECEIVE;
  assign hold_scl = stretch != 0;

  always_ff @(posedge clk) begin
    if (hold_scl) stretch <= stretch - 1;

    if (reset) begin
      state <= IDLE;
      {bits, pull_sda, pointer, stretch} <= '0;
    end else if (start || stop) begin
      state <= start ? SELECT : IDLE;
      {bits, pull_sda} <= '0;
    end else if (state == IDLE) begin
      // Only a START matters.
    end else if (rise) begin
      bits <= bits + 1;
      received <= {received[6:0], sda};
      if (bits == 8 && state == SEND && sda) state <= IDLE;
    end else if (byte_done) begin
      pull_sda <= 1'b0;
      if (state == SELECT && received[7:1] == ADDRESS) begin
        pull_sda <= 1'b1;
        state <= received[0] ? SEND : POINT;
      end else if (state == POINT && received <= LAST_REGISTER) begin
        pull_sda <= 1'b1;
        pointer <= received;
        state <= RECEIVE;
      end else if (state == RECEIVE && defined) begin
        pull_sda <= 1'b1;
        pointer <= pointer + 1;
      end else if (state != SEND) begin
        state <= IDLE;
      end
    end else if (fall && bits == 9) begin
      {bits, pull_sda} <= '0;
      if (state == SEND) begin
        {pull_sda, to_send} <= {!read_data[7], read_data[6:0]};
        pointer <= pointer + 1;
        stretch <= 8'(STRETCH_CLOCKS);
      end
    end else if (fall && state == SEND) begin
      {pull_sda, to_send} <= {!to_send[6], to_send[5:0], 1'b1};
    end
  end
endmodule
