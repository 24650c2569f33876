// What a GD30WS8663 makes of the lines as reset ends.
`timescale 1ns / 1ps
module bench;
    parameter CLK_HZ = 8000000;
    `include "master.vh"

    gd30ws8663 slave (
        .clk(clk), .rst_n(rst_n), .scl(scl), .sda_i(sda), .sda_oe(sda_oe), .tick(1'b0),
        .pg_stat(1'b0)
    );

    task one_clock_of_reset;
        begin
            @(negedge clk) rst_n = 0;
            @(negedge clk) rst_n = 1;
        end
    endtask

    initial begin
        // A START in the very first clock counts.
        one_clock_of_reset;
        start; send(8'h0F, ACK); receive(8'h9F, NACK); stop;

        // An SDA that was low already does not.
        master_sda = 0;
        one_clock_of_reset;
        #2000 send(8'h0F, NACK); stop;

        // Reset lets go of SDA in the middle of a byte.
        start; send(8'h0F, ACK); clock_bit(1, heard[0]); low_phase(1);
        expect_byte(sda, 0);
        one_clock_of_reset;
        expect_byte(sda, 1);

        $display("PASS");
        $finish;
    end
endmodule
