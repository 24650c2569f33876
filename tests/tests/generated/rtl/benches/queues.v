// The hardware side of the FIFOs in maps/queues.yaml, at another bus address than the map's.
`timescale 1ns / 1ps
module bench;
    parameter CLK_HZ = 8000000;
    `include "master.vh"

    reg        push = 0, pop = 0;
    reg  [7:0] sample = 0;
    wire       valid;
    wire [7:0] sent;

    queues #(.ADDRESS('h53)) slave (
        .clk(clk), .rst_n(rst_n), .scl(scl), .sda_i(sda), .sda_oe(sda_oe), .tick(1'b0),
        .samples(sample), .samples_push(push), .sent(sent), .sent_valid(valid), .sent_pop(pop)
    );

    task add(input [7:0] entry);
        begin
            @(negedge clk) {push, sample} = {1'b1, entry};
            @(negedge clk) {push, sample} = 0;
        end
    endtask

    task take(input is_valid, input [7:0] entry);
        begin
            @(negedge clk) pop = 1;
            expect_byte(valid, is_valid);
            expect_byte(sent, entry);
            @(negedge clk) pop = 0;
        end
    endtask

    initial begin
        #2000 rst_n = 1;
        #2000;
        start; send(8'h40, NACK); stop;

        add(1); add(2); add(3);
        start; send(8'hA6, ACK); send(1, ACK);
        restart; send(8'hA7, ACK); receive(2, ACK); receive(3, ACK); receive(0, NACK); stop;

        take(0, 8'hEE);
        start; send(8'hA6, ACK); send(2, ACK);
        send(5, ACK); send(6, ACK); send(7, ACK); send(8, ACK); stop;
        take(1, 5);
        start; send(8'hA6, ACK); send(0, ACK); restart; send(8'hA7, ACK); receive(8'h12, NACK); stop;
        start; send(8'hA6, ACK); send(2, ACK); send(9, ACK); stop;
        take(1, 6); take(1, 7); take(1, 9); take(0, 8'hEE);
        $display("PASS");
        $finish;
    end
endmodule
