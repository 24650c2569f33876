// Finds START, STOP and the bits on the two lines.
module DEVICE_lines #(
    parameter integer CLK_HZ    = 8000000,
    parameter integer FAST_PLUS = 0
) (
    input  wire clk,
    input  wire rst_n,
    input  wire scl_pin,
    input  wire sda_pin,
    output wire start,
    output wire stop,
    output wire fall,    // SCL has fallen, and SDA may move
    output reg  sample,  // SDA while SCL was last high
    output reg  sure     // `sample` holds the bit of this pulse of SCL
);
    // The most clocks that a 50 ns spike can cover.
    localparam integer SPIKE = CLK_HZ / 20000000 + 1;
    // SDA may move 300 ns before a slow SCL reads low, which is EDGE samples at most. A START
    // lasts 600 ns, which is START samples at least. In Fast-mode Plus these are 120 and 260 ns.
    // A new level of SDA is a START or STOP once SCL has been high with it for STEADY samples.
    // That lies midway, as a spike can move an edge.
    localparam integer EDGE   = (CLK_HZ / 1000 * (FAST_PLUS != 0 ? 12 : 30) + 99999) / 100000;
    localparam integer START  = CLK_HZ / 1000 * (FAST_PLUS != 0 ? 26 : 60) / 100000;
    localparam integer STEADY = EDGE + START > 7 ? (EDGE + START + 1) / 2 : 4;
    // `age` is 0 at the second sample. A bit is taken after half as many samples.
    localparam integer LIMIT  = STEADY - 2;
    localparam integer TAKE   = STEADY / 2 - 2;
    localparam integer BITS   = $clog2(LIMIT + 1);
    // The slave's own data outlasts the falling edge too. The filter gives 4 clocks of that.
    localparam integer DELAY      = EDGE > 4 ? EDGE - 4 : 0;
    localparam integer DELAY_BITS = $clog2(DELAY + 2);

    // Just after reset the lines are taken as they are found, so a low SDA is no START.
    reg [2:0] awake;
    wire      scl, sda;

    DEVICE_filter #(.SPIKE(SPIKE)) scl_filter (
        .clk(clk), .rst_n(rst_n), .awake(awake[1]), .pin(scl_pin), .level(scl)
    );
    DEVICE_filter #(.SPIKE(SPIKE)) sda_filter (
        .clk(clk), .rst_n(rst_n), .awake(awake[1]), .pin(sda_pin), .level(sda)
    );

    reg                  scl_was, sda_was;
    reg [BITS-1:0]       age;      // clocks in which SCL was high and SDA did not move
    reg [DELAY_BITS-1:0] low_age;  // clocks in which SCL was low

    wire still   = scl && scl_was && sda == sda_was;
    wire settled = still && age == LIMIT[BITS-1:0];

    assign start = settled && sure && sample && !sda;
    assign stop  = settled && sure && !sample && sda;
    assign fall  = !scl && low_age == DELAY[DELAY_BITS-1:0];

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            awake   <= 3'b000;
            scl_was <= 1'b1;
            sda_was <= 1'b1;
            age     <= {BITS{1'b0}};
            low_age <= {DELAY_BITS{1'b0}};
            sure    <= 1'b0;
            sample  <= 1'b1;
        end else begin
            awake   <= {awake[1:0], 1'b1};
            scl_was <= scl;
            sda_was <= sda;
            if (!still) age <= {BITS{1'b0}};
            else if (!settled) age <= age + 1'b1;
            if (scl) low_age <= {DELAY_BITS{1'b0}};
            else if (low_age != DELAY[DELAY_BITS-1:0] + 1'b1) low_age <= low_age + 1'b1;
            sure <= scl && (sure || (still && age == TAKE[BITS-1:0]) || !awake[2]);
            if (scl && (!sure || settled || !awake[2])) sample <= sda;
        end
endmodule

// Synchronises one line and takes a vote of its last samples. A spike of SPIKE clocks cannot win
// the vote, and moves an edge next to it by no more than its own length.
module DEVICE_filter #(
    parameter integer SPIKE = 1
) (
    input  wire clk,
    input  wire rst_n,
    input  wire awake,
    input  wire pin,
    output reg  level
);
    localparam integer TIE     = SPIKE + 1;
    localparam integer SAMPLES = 2 * TIE;
    localparam integer BITS    = $clog2(SAMPLES + 1);

    // The synchroniser's first flop follows the pin during reset too; window[0] is its second.
    reg               caught;
    reg [SAMPLES-1:0] window;
    reg [BITS-1:0]    ones;
    integer           i;

    always @(posedge clk) caught <= pin;

    always @* begin
        ones = {BITS{1'b0}};
        for (i = 0; i < SAMPLES; i = i + 1) ones = ones + {{(BITS-1){1'b0}}, window[i]};
    end

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            window <= {SAMPLES{1'b1}};
            level  <= 1'b1;
        end else if (!awake) begin
            window <= {{(SAMPLES-1){window[0]}}, caught};
            level  <= window[0];
        end else begin
            window <= {window[SAMPLES-2:0], caught};
            if (ones != TIE[BITS-1:0]) level <= ones > TIE[BITS-1:0];
        end
endmodule
