// The I2C slave: turns the two lines into reads and writes of whole registers.
module DEVICE_i2c #(
    parameter integer CLK_HZ       = 8000000,
    parameter integer POINTER_BITS = 8,
    // The widest register, or the pointer if that is wider.
    parameter integer WORD_BITS    = 8,
    // 1 if a transfer ends with its first register.
    parameter integer SINGLE       = 0
) (
    input  wire                    clk,
    input  wire                    rst_n,
    input  wire                    scl,
    input  wire                    sda_i,
    output reg                     sda_oe,
    input  wire [6:0]              bus_address,
    // The register in question, and what the register file says about it.
    output wire [POINTER_BITS-1:0] address,
    input  wire [2:0]              bytes,        // 0 if there is none
    input  wire [WORD_BITS-1:0]    value,        // first byte in the highest bits
    input  wire [POINTER_BITS-1:0] after_read,
    input  wire [POINTER_BITS-1:0] after_write,
    // One-clock strobes.
    output wire                    read,         // `value` is sampled
    output wire                    acked,        // a data byte is taken
    output wire                    write,        // and it completes `data`
    output wire [WORD_BITS-1:0]    data          // last byte in the lowest bits
);
    wire start, stop, fall, sample;

    DEVICE_lines #(.CLK_HZ(CLK_HZ)) lines (
        .clk(clk), .rst_n(rst_n), .scl_pin(scl), .sda_pin(sda_i),
        .start(start), .stop(stop), .fall(fall), .sample(sample)
    );

    localparam [2:0] IDLE = 3'd0, ADDRESS = 3'd1, POINTER_HIGH = 3'd2, POINTER = 3'd3,
                     WRITE = 3'd4, READ = 3'd5;
    // Slots 0 to 7 carry a byte. SCL also falls once after a START, with no bit.
    localparam [3:0] LAST_BIT = 4'd7, ACK = 4'd8, STARTING = 4'd15;

    reg [2:0]              state;
    reg [3:0]              slot;
    reg [WORD_BITS-2:0]    shift;
    reg [POINTER_BITS-1:0] pointer;
    reg [1:0]              done;   // bytes of this register that are taken or loaded
    reg                    spent;  // a SINGLE transfer has had its register

    wire taking    = fall && slot == LAST_BIT;
    wire loading   = fall && slot == ACK && state == READ && (sda_oe || !sample);
    wire present   = bytes != 3'd0 && !spent;
    wire last_byte = WORD_BITS == 8 || {1'b0, done} + 3'd1 >= bytes;

    assign data    = {shift, sample};
    assign address = state == POINTER ? data[POINTER_BITS-1:0] : pointer;
    assign read    = loading && present && done == 2'd0;
    assign acked   = taking && state == WRITE && present;
    assign write   = acked && last_byte;

    // `shift` gathers the bits of a write, and holds the unsent ones of a read.
    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            state  <= IDLE;
            slot   <= STARTING;
            shift  <= {(WORD_BITS-1){1'b0}};
            sda_oe <= 1'b0;
        end else if (start || stop) begin
            state  <= start ? ADDRESS : IDLE;
            slot   <= STARTING;
            sda_oe <= 1'b0;
        end else if (fall) begin
            slot   <= slot == ACK ? 4'd0 : slot + 4'd1;
            sda_oe <= 1'b0;
            if (state != READ) begin
                if (slot != ACK) shift <= data[WORD_BITS-2:0];
            end else if (slot == ACK && !loading) begin
                state <= IDLE;
            end else if (slot == ACK && done == 2'd0) begin
                sda_oe <= present && !value[WORD_BITS-1];
                shift  <= present ? value[WORD_BITS-2:0] : {(WORD_BITS-1){1'b1}};
            end else if (slot != LAST_BIT) begin
                sda_oe <= !data[WORD_BITS-1];
                shift  <= data[WORD_BITS-2:0];
            end
            if (taking)
                case (state)
                    ADDRESS:
                        if (data[7:1] == bus_address) begin
                            sda_oe <= 1'b1;
                            state  <= sample ? READ : POINTER_BITS == 16 ? POINTER_HIGH : POINTER;
                        end else begin
                            state <= IDLE;
                        end
                    POINTER_HIGH: begin
                        sda_oe <= 1'b1;
                        state  <= POINTER;
                    end
                    POINTER, WRITE: begin
                        sda_oe <= present;
                        state  <= present ? WRITE : IDLE;
                    end
                    default: ;
                endcase
        end

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            pointer <= {POINTER_BITS{1'b0}};
            done    <= 2'd0;
            spent   <= 1'b0;
        end else if (start) begin
            done    <= 2'd0;
            spent   <= 1'b0;
        end else if (taking && state == POINTER && present) begin
            pointer <= address;
        end else if (acked || loading) begin
            done <= last_byte ? 2'd0 : done + 2'd1;
            if (last_byte) begin
                pointer <= loading ? after_read : after_write;
                spent   <= SINGLE != 0;
            end
        end
endmodule

// Finds START, STOP and the bits on the two lines.
module DEVICE_lines #(
    parameter integer CLK_HZ = 8000000
) (
    input  wire clk,
    input  wire rst_n,
    input  wire scl_pin,
    input  wire sda_pin,
    output wire start,
    output wire stop,
    output wire fall,    // SCL has fallen, and SDA may move
    output reg  sample   // SDA while SCL was last high
);
    // The most clocks that a 50 ns spike can cover.
    localparam integer SPIKE = CLK_HZ / 20000000 + 1;
    // SDA may move 300 ns before a slow SCL reads low, which is EDGE samples at most. A START
    // lasts 600 ns, which is START samples at least. A new level of SDA is a START or STOP once
    // SCL has been high with it for STEADY samples. That lies midway, as a spike can move an edge.
    localparam integer EDGE   = (CLK_HZ / 1000 * 3 + 9999) / 10000;
    localparam integer START  = CLK_HZ / 1000 * 6 / 10000;
    localparam integer STEADY = EDGE + START > 7 ? (EDGE + START + 1) / 2 : 4;
    // `age` is 0 at the second sample. A bit is taken after half as many samples.
    localparam integer LIMIT  = STEADY - 2;
    localparam integer TAKE   = STEADY / 2 - 2;
    localparam integer BITS   = $clog2(LIMIT + 1);
    // The slave's own data outlasts the 300 ns edge too. The filter gives 4 clocks of that.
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
    reg                  sure;     // `sample` holds the bit of this pulse of SCL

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
