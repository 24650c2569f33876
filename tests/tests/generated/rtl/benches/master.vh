// An I2C master at the limits of Fast-mode, Standard-mode or Fast-mode Plus, for inclusion in a
// bench. Times are in nanoseconds.
parameter STANDARD = 0, PLUS = 0;
parameter LOW = STANDARD ? 4700 : PLUS ? 500 : 1300, HIGH = STANDARD ? 4000 : PLUS ? 260 : 600;
parameter START_HOLD = HIGH;
localparam SET_UP = STANDARD ? 250 : PLUS ? 50 : 100, DATA_VALID = STANDARD ? 3450 : PLUS ? 450 : 900;
localparam FALL = PLUS ? 120 : 300;

reg  clk = 0, rst_n = 0, scl = 1, master_sda = 1;
wire sda_oe;
tri0 scl_held;
wire sda = master_sda && !sda_oe;

always #(500000000.0 / CLK_HZ) clk = !clk;

// With `late` the master moves SDA at the last moment; otherwise as SCL falls.
reg late = 0;
// With `uneven` each low phase is up to 250 ns longer, so that edges meet every phase of `clk`.
reg uneven = 0;

task expect_byte(input [7:0] got, input [7:0] wanted);
    if (got !== wanted) begin
        $display("FAIL at %0d ns: got %h, wanted %h", $time, got, wanted);
        $finish;
    end
endtask

task low_phase(input level);
    begin
        scl = 0;
        if (!late) master_sda = level;
        if (uneven) #({$random} % 2500 / 10.0);
        #(LOW - SET_UP) master_sda = level;
        #SET_UP wait (!scl_held) scl = 1;
    end
endtask

task clock_bit(input level, output seen);
    begin
        low_phase(level);
        seen = sda;
        #HIGH;
    end
endtask

task start;
    begin
        master_sda = 0;
        #START_HOLD;
    end
endtask

task restart;
    begin
        low_phase(1);
        #HIGH start;
    end
endtask

task stop;
    begin
        low_phase(0);
        #HIGH master_sda = 1;
        #LOW;
    end
endtask

task exchange(input [8:0] sent, output [8:0] seen);
    integer i;
    for (i = 8; i >= 0; i = i - 1) clock_bit(sent[i], seen[i]);
endtask

localparam ACK = 1'b0, NACK = 1'b1;
reg [8:0] heard;

task send(input [7:0] value, input answer);
    begin
        exchange({value, 1'b1}, heard);
        expect_byte(heard[0], answer);
    end
endtask

task receive(input [7:0] wanted, input answer);
    begin
        exchange({8'hFF, answer}, heard);
        expect_byte(heard[8:1], wanted);
    end
endtask
