// A GD30WS8663 on an open-drain bus, for cocotb to drive.
`timescale 1ns / 1ps
module board;
    reg  clk = 0, rst_n = 0, tick = 0, scl = 1, master_sda = 1;
    reg  pg_stat = 0, them_sd = 0;
    reg  [1:0] chg_stat = 0;
    wire sda_oe;
    wire sda = master_sda && !sda_oe;

    always #62.5 clk = !clk;

    gd30ws8663 slave (
        .clk(clk), .rst_n(rst_n), .scl(scl), .sda_i(sda), .sda_oe(sda_oe), .tick(tick),
        .pg_stat(pg_stat), .chg_stat(chg_stat), .ppm_stat(1'b0), .therm_stat(1'b0),
        .vbus_fault(1'b0), .them_sd(them_sd), .bat_fault(1'b0), .stmr_fault(1'b0),
        .ntc_state(2'b10), .fet_dis_clear(1'b0), .cold_reset_clear(1'b0)
    );
endmodule
