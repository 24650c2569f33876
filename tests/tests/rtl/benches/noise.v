// Writes and reads back a GD30WS8663 register while 50 ns spikes hit both lines.
`timescale 1ns / 1ps
module bench;
    parameter CLK_HZ = 8000000, ROUNDS = 1, SLAVE_CLK_HZ = CLK_HZ;
    `include "master.vh"

    reg [1:0] spike = 0;
    integer   seed = 1, round;
    always begin
        #(1100 + {$random(seed)} % 200) spike = 1 + {$random(seed)} % 2;
        #50 spike = 0;
    end

    gd30ws8663 #(.CLK_HZ(SLAVE_CLK_HZ)) slave (
        .clk(clk), .rst_n(rst_n), .scl(scl ^ spike[0]), .sda_i(sda ^ spike[1]), .sda_oe(sda_oe),
        .tick(1'b0), .pg_stat(1'b0)
    );

    // UM10204 gives a fast-mode slave 0.9 us to have its data valid.
    time fell = 0;
    always @(negedge scl) fell = $time;
    always @(sda_oe)
        if (rst_n && (scl || $time - fell > 900)) begin
            $display("FAIL at %0d ns: SDA moved %0d ns after SCL fell", $time, $time - fell);
            $finish;
        end

    reg [7:0] value;
    initial begin
        #500 rst_n = 1;
        for (round = 0; round < ROUNDS; round = round + 1) begin
            value = $random(seed);
            late  = round % 2;
            #({$random(seed)} % 125);
            start; send(8'h0E, ACK); send(8'h04, ACK); send(value, ACK); stop;
            start; send(8'h0E, ACK); send(8'h04, ACK);
            restart; send(8'h0F, ACK); receive(value, NACK); stop;
        end
        $display("PASS");
        $finish;
    end
endmodule
