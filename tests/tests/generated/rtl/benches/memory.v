// Both ends of a 64 KiB memory with 128-byte write pages.
`timescale 1ns / 1ps
module bench;
    parameter CLK_HZ = 8000000;
    `include "master.vh"

    memory slave (.clk(clk), .rst_n(rst_n), .scl(scl), .sda_i(sda), .sda_oe(sda_oe), .tick(1'b0));

    task point(input [15:0] address);
        begin
            start; send(8'hA0, ACK); send(address[15:8], ACK); send(address[7:0], ACK);
        end
    endtask

    initial begin
        #500 rst_n = 1;
        point(16'h0000); send(8'h11, ACK); stop;
        point(16'hFFFF); send(8'h22, ACK); send(8'h33, ACK); stop;

        // A read runs over the end to address 0; the write stayed in its page.
        point(16'hFFFE); restart; send(8'hA1, ACK);
        receive(8'hFF, ACK); receive(8'h22, ACK); receive(8'h11, NACK); stop;
        point(16'hFF80); restart; send(8'hA1, ACK); receive(8'h33, NACK); stop;

        rst_n = 0;
        #500 rst_n = 1;
        start; send(8'hA1, ACK); receive(8'hFF, NACK); stop;

        $display("PASS");
        $finish;
    end
endmodule
