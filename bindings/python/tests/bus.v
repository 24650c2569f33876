// An open-drain bus. With SLAVE set it has the reference RTL of the GD30WS8663.
`timescale 1ns / 1ps
module bus;
    parameter SLAVE = 0;
    reg clk = 0, rst_n = 0, scl = 1, master_sda = 1, model_sda = 1, pg_stat = 0;
    wire sda_oe;
    wire sda = master_sda && model_sda && !sda_oe;

    generate
        if (SLAVE) begin : with_slave
            always #62.5 clk = !clk;
            initial #500 rst_n = 1;
            gd30ws8663 slave (
                .clk(clk), .rst_n(rst_n), .scl(scl), .sda_i(sda), .sda_oe(sda_oe), .tick(1'b0),
                .pg_stat(pg_stat), .chg_stat(2'b00), .ppm_stat(1'b0), .therm_stat(1'b0),
                .vbus_fault(1'b0), .them_sd(1'b0), .bat_fault(1'b0), .stmr_fault(1'b0),
                .ntc_state(2'b10), .fet_dis_clear(1'b0), .cold_reset_clear(1'b0)
            );
        end else assign sda_oe = 0;
    endgenerate
endmodule
