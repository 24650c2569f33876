// The registers of an invented fan controller, in a style unlike generated RTL: inout
// bus pins, a synchronous active-high reset, a 12 MHz clock and no tick.
`timescale 1ns / 1ps
`include "fan_regs.svh"

module fan_ctrl #(
    parameter logic [6:0] ADDRESS = 7'h2C,
    parameter int STRETCH_CLOCKS = 40
) (
    input  logic       clk_12m,
    input  logic       reset,
    inout  wire        i2c_scl,
    inout  wire        i2c_sda,
    input  logic       tach_ok,     // STATUS.SPINNING
    input  logic       stall_i,     // sets STATUS.STALL
    output logic       enable_o,
    output logic [1:0] ramp_o,
    output logic [7:0] duty_o,
    output logic       spin_up_o
);
  logic hold_scl, pull_sda, write, stalled;
  logic [7:0] pointer, received, read_data;

  assign i2c_scl = hold_scl ? 1'b0 : 1'bz;
  assign i2c_sda = pull_sda ? 1'b0 : 1'bz;

  i2c_target #(.ADDRESS(ADDRESS), .LAST_REGISTER(`FAN_STATUS), .STRETCH_CLOCKS(STRETCH_CLOCKS)) bus (
      .clk(clk_12m), .scl_pin(i2c_scl), .sda_pin(i2c_sda), .*
  );

  always_comb
    case (pointer)
      `FAN_ID:      read_data = 8'hA5;
      `FAN_CONTROL: read_data = {5'b0, ramp_o, enable_o};
      `FAN_PWM:     read_data = duty_o;
      `FAN_STATUS:  read_data = {6'b0, stalled, tach_ok};
      default:      read_data = 8'hFF;
    endcase

  always_ff @(posedge clk_12m)
    if (reset) begin
      {spin_up_o, ramp_o, enable_o} <= 4'b0_01_0;
      duty_o <= `FAN_DUTY_RESET;
      stalled <= 1'b0;
    end else begin
      spin_up_o <= 1'b0;
      if (write && pointer == `FAN_CONTROL) {spin_up_o, ramp_o, enable_o} <= {received[7], received[2:0]};
      if (write && pointer == `FAN_PWM) duty_o <= received;
      if (write && pointer == `FAN_STATUS && received[1]) stalled <= 1'b0;
      if (stall_i) stalled <= 1'b1;
    end
endmodule
