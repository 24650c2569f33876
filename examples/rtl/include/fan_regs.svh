`ifndef FAN_REGS_SVH
`define FAN_REGS_SVH

`define FAN_ID      8'h00
`define FAN_CONTROL 8'h01
`define FAN_PWM     8'h02
`define FAN_STATUS  8'h03

`ifndef FAN_DUTY_RESET
`define FAN_DUTY_RESET 8'h40
`endif

`endif
