// For Icarus: a master that reads the register of styles.sv, writes 0x12, and reads it again.
`timescale 1ns/1ps
module styles_tb;
  logic clk = 0, rst_n = 1, scl = 1, master_sda = 1, heard, nacked = 0;
  logic [7:0] first, second, ignored;
  tri1 sda;
  assign sda = master_sda ? 1'bz : 1'b0;
  always #62.5 clk = !clk;
`ifdef POWER_ON_COUNTER
  styles slave (.clk, .rst_n, .scl, .sda_i(sda), .sda_o(sda));
`else
  styles slave (.clk, .rst_n, .scl, .sda);
`endif

  task clock(input level);
    scl = 0; #250 master_sda = level; #1125 scl = 1; heard = sda; #1125;
  endtask
  task transfer(input [7:0] sent, output [7:0] seen);
    for (int i = 7; i >= 0; i--) begin clock(sent[i]); seen[i] = heard; end
    clock(1);
  endtask
  task send(input [7:0] sent);
    transfer(sent, ignored); nacked |= heard;
  endtask
  task start; master_sda = 0; #1125; endtask
  task stop; clock(0); master_sda = 1; #1375; endtask
  task read(output [7:0] seen);
    start; send(8'h59); transfer(8'hFF, seen); stop;
  endtask

  initial begin
    #10 rst_n = 0; #1000 rst_n = 1; #5000;
    read(first);
    start; send(8'h58); send(8'h00); send(8'h12); stop;
    read(second);
    $display("read %h and %h, nacked %b", first, second, nacked);
    $finish;
  end
endmodule
