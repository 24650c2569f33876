// Writes a register and reads it back as on a real board: the master runs free of the slave's
// clock, the slave sees SCL fall up to SKEW ns late, and 50 ns spikes may hit both lines.
`timescale 1ns / 1ps
module bench;
    parameter CLK_HZ = 8000000, ROUNDS = 1, SPIKES = 0;
    `include "master.vh"
    parameter SKEW = FALL;

    integer seed = 1, round;

    reg [1:0] spike = 0;
    always begin
        #(1100 + {$random(seed)} % 200) if (SPIKES) spike = 1 + {$random(seed)} % 2;
        #50 spike = 0;
    end

    // Half of the falling edges are the slowest, and a quarter are immediate.
    reg scl_seen = 1;
    always @(scl)
        if (scl) scl_seen = 1;
        else case ({$random(seed)} % 4)
            0:       scl_seen = 0;
            1:       scl_seen <= #({$random(seed)} % (SKEW + 1)) 0;
            default: scl_seen <= #SKEW 0;
        endcase

    wire scl_pin = scl_seen ^ spike[0], sda_pin = sda ^ spike[1];

`ifdef EXAMPLE
    localparam [7:0] ADDRESS = 8'h58, REGISTER = 8'h02;
    // The weak drivers give way where the slave pulls a line low.
    wire i2c_scl, i2c_sda;
    assign (weak0, weak1) i2c_scl = scl_pin, i2c_sda = sda_pin;
    assign sda_oe = slave.pull_sda, scl_held = slave.hold_scl;
    fan_ctrl slave (
        .clk_12m(clk), .reset(!rst_n), .i2c_scl(i2c_scl), .i2c_sda(i2c_sda), .stall_i(1'b0)
    );
`else
    localparam [7:0] ADDRESS = 8'h0E, REGISTER = 8'h04;
    gd30ws8663 slave (
        .clk(clk), .rst_n(rst_n), .scl(scl_pin), .sda_i(sda_pin), .sda_oe(sda_oe), .tick(1'b0),
        .pg_stat(1'b0)
    );
`ifdef GENERATED
    defparam slave.CLK_HZ = CLK_HZ, slave.FAST_PLUS = PLUS;
`endif
`endif

    // The slave's own data must outlast the falling edge too, and then be valid in time.
    realtime fell = 0;
    always @(negedge scl_seen) fell = $realtime;
    always @(sda_oe)
        if (rst_n && (scl || $realtime - fell < FALL || $realtime - fell > DATA_VALID)) begin
            $display("FAIL at %0d ns: SDA moved %0.1f ns after SCL fell", $time, $realtime - fell);
            $finish;
        end

    reg [7:0] value;
    initial begin
        uneven = 1;
        #2000 rst_n = 1;
        #2000;
        for (round = 0; round < ROUNDS; round = round + 1) begin
            value = $random(seed);
            late  = round % 3 == 1;
            start; send(ADDRESS, ACK); send(REGISTER, ACK); send(value, ACK); stop;
            start; send(ADDRESS, ACK); send(REGISTER, ACK);
            restart; send(ADDRESS | 1, ACK); receive(value, NACK); stop;
        end
        $display("PASS");
        $finish;
    end
endmodule
