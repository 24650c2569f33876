// The slave on an open-drain bus, for cocotb. A clock made in Python would be far slower.
`timescale 1ns / 1ps
module board;
    reg  rst_n /* verilator public_flat_rw */ = 0;
    reg  scl /* verilator public_flat_rw */ = 1;
    reg  master_sda /* verilator public_flat_rw */ = 1;
    wire sda /* verilator public_flat_rd */;
    wire sda_oe;
    reg  clk = 0;

    assign sda = master_sda && !sda_oe;
    always #(500.0 / `MEGAHERTZ) clk = !clk;

    gd30ws8663 slave (
        .clk(clk), .rst_n(rst_n), .scl(scl), .sda_i(sda), .sda_oe(sda_oe), .tick(1'b0),
        .pg_stat(1'b0), .chg_stat(2'b00), .ppm_stat(1'b0), .therm_stat(1'b0),
        .vbus_fault(1'b0), .them_sd(1'b0), .bat_fault(1'b0), .stmr_fault(1'b0),
        .ntc_state(2'b10), .fet_dis_clear(1'b0), .cold_reset_clear(1'b0)
    );
endmodule
