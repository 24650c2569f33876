// The I2C slave: turns the two lines into reads and writes of registers.
module DEVICE_i2c #(
    parameter integer CLK_HZ         = 8000000,
    parameter integer FAST_PLUS      = 0,
    parameter integer POINTER_BYTES  = 1,
    parameter integer POINTER_BITS   = POINTER_BYTES == 2 ? 16 : 8,
    parameter integer POINTER_MASK   = 65535,
    parameter integer WORD_BITS      = 8,  // the widest register
    parameter integer ELEMENT_BITS   = 1,  // enough for the longest block
    parameter integer BYTE_ADDRESSED = 0,
    // 1 if `after` depends on fields, so that it is taken a clock after the byte has acted.
    parameter integer LATE_STEP      = 0,
    // Where the pointer rests: 0 next, 1 last, 2 first, 3 ahead.
    parameter integer WRITE_REST     = 0,
    parameter integer READ_REST      = 0,
    parameter integer STOP_ZEROES    = 0,
    parameter integer ON_RISE        = 0,
    parameter integer READ_AHEAD     = 0,
    // Check bytes: 0 none, 1 PEC, 2 a CRC after EVERY bytes.
    parameter integer CHECK          = 0,
    parameter integer POLYNOMIAL     = 7,
    parameter integer INITIAL        = 0,
    parameter integer EVERY          = 8
) (
    input  wire                    clk,
    input  wire                    rst_n,
    input  wire                    scl,
    input  wire                    sda_i,
    output reg                     sda_oe,
    input  wire [6:0]              bus_address,
    input  wire                    busy,       // the bus address is NACKed
    // The place in question.
    output wire [POINTER_BITS-1:0] address,
    output wire                    reading,
    output reg  [ELEMENT_BITS-1:0] element,    // of a block
    output reg  [POINTER_BITS-1:0] flags,      // the last pointer, with the bits that are not decoded
    output wire                    midway,     // the bank must not change
    // What the register file says about it. A word has its first byte in the highest bits.
    input  wire [3:0]              bytes,      // 0 if there is no register
    input  wire [WORD_BITS-1:0]    value,
    input  wire [2:0]              offset,     // which of its bytes has this address
    input  wire [15:0]             which,      // tells it from the registers of other banks
    input  wire                    covered,    // it has check bytes
    input  wire                    listed,     // a pointer may name it even so
    input  wire                    command,
    input  wire                    more,       // another element follows at this address
    input  wire                    bytewise,   // each byte is stored as it comes
    input  wire                    resampled,  // `value` is sampled for each byte
    // What follows when a transfer leaves it.
    input  wire [POINTER_BITS-1:0] after,
    input  wire                    ends,
    input  wire                    pairs,
    // One-clock strobes.
    output wire                    selected,   // the bus address is ACKed
    output wire                    opened,     // and it is that of a read
    output wire                    stop,
    output wire                    loaded,     // a byte of the register is loaded
    output wire                    read,       // and it is the first that this visit reaches
    output wire                    acked,      // a data byte or command is taken
    output wire                    write,      // `data` is to be stored
    output wire                    fire,       // the command is complete
    // What goes with them.
    output wire                    last_byte,
    output wire [WORD_BITS-1:0]    seen,       // the ones that `loaded` gives to the master
    output wire [WORD_BITS-1:0]    lanes,      // the bits that `write` reaches
    output wire [WORD_BITS-1:0]    data        // 0 outside `lanes`
);
    wire start, fall, sample, sure;

    DEVICE_lines #(.CLK_HZ(CLK_HZ), .FAST_PLUS(FAST_PLUS)) lines (
        .clk(clk), .rst_n(rst_n), .scl_pin(scl), .sda_pin(sda_i),
        .start(start), .stop(stop), .fall(fall), .sample(sample), .sure(sure)
    );

    localparam [2:0] IDLE = 3'd0, ADDRESS = 3'd1, POINTER_HIGH = 3'd2, POINTER = 3'd3,
                     WRITE = 3'd4, READ = 3'd5;
    localparam [2:0] OPENING = POINTER_BYTES == 2 ? POINTER_HIGH : POINTER_BYTES == 1 ? POINTER : WRITE;
    // Slots 0 to 7 carry a byte. SCL also falls once after a START, with no bit.
    localparam [3:0] LAST_BIT = 4'd7, ACK = 4'd8, STARTING = 4'd15;
    localparam integer NEXT = 0, LAST = 1, FIRST = 2, PEC = 1, CRC = 2;
    localparam [0:0] WIDE  = WORD_BITS > 8;
    localparam [WORD_BITS-1:0] ALL = {WORD_BITS{1'b1}};

    reg [2:0]              state;
    reg [3:0]              slot;
    reg [6:0]              shift;      // the bits of a written byte so far, or the unsent ones
    reg                    taken;      // this byte was taken as SCL rose
    reg                    answer;     // and is to be ACKed
    reg [1:0]              refill;     // the first byte of a read was loaded 1 or 2 clocks ago
    reg [7:0]              ahead;      // the byte that was fetched ahead
    reg [POINTER_BITS-1:0] ahead_of;   // its address
    reg                    ahead_data; // it is no check byte
    reg [7:0]              high;       // of a 16-bit pointer
    reg [POINTER_BITS-1:0] pointer;
    reg [POINTER_BITS-1:0] resting;    // the pointer of the next transfer
    reg                    rests;      // `resting` is in force
    reg                    has_left;   // the transfer left the address a clock ago
    reg [WORD_BITS-1:0]    word;       // the bytes written so far, or the sample being read
    reg [2:0]              done;       // the byte that would continue the register, or 0
    reg [15:0]             done_in;    // which register that is
    reg                    whole;      // the register was begun at its first byte
    reg                    spent;      // the transfer has had its last register
    reg                    check_due;  // the next byte is a check byte
    reg [7:0]              crc;

    // ---- Bytes
    wire [7:0] octet = {shift, sample};
    wire early    = ON_RISE != 0 && taken;
    wire taking   = slot == LAST_BIT && !early && (fall || (ON_RISE != 0 && state == WRITE && sure));
    wire sending  = fall && slot == ACK && reading && (sda_oe || !sample);
    wire fetching = sending || (READ_AHEAD != 0 && refill[1] && reading);
    wire checking = CHECK != 0 && check_due;
    wire present  = bytes != 4'd0 && !spent;
    wire known    = bytes != 4'd0 || listed || command;
    wire ours     = octet[7:1] == bus_address && !busy;
    wire welcome  = checking ? octet == crc : present;
    wire ack      = state == ADDRESS ? ours : state == POINTER ? known
                  : state == WRITE ? welcome : state == POINTER_HIGH;
    wire took     = taking && state == WRITE && welcome;
    wire pointing = taking && state == POINTER && known;

    wire [POINTER_BITS-1:0] given = {{(POINTER_BITS-8){1'b0}}, octet}
        | ({{(POINTER_BITS-8){1'b0}}, high} << 8);

    assign reading  = state == READ;
    assign address  = state == POINTER ? given & POINTER_MASK[POINTER_BITS-1:0] : pointer;
    assign selected = taking && state == ADDRESS && ours;
    assign opened   = selected && sample;
    assign acked    = took || fire;

    // ---- Registers
    wire [2:0]           index  = !WIDE ? 3'd0 : BYTE_ADDRESSED != 0 ? offset : done;
    wire                 begun  = WIDE && done != 3'd0
        && (BYTE_ADDRESSED == 0 || (offset == done && which == done_in));
    wire [WORD_BITS-1:0] lane   = ~(ALL >> 8) >> {index, 3'd0};
    wire [WORD_BITS-1:0] source = begun && !resampled ? word : value;
    wire [WORD_BITS-1:0] merged = checking ? word : (word & ~lane) | ({(WORD_BITS/8){octet}} & lane);
    wire [7:0] fetched = checking ? crc : present ? source[WORD_BITS - 1 - 8 * index -: 8] : 8'hFF;
    wire [7:0] sent    = READ_AHEAD != 0 && !sda_oe ? ahead : fetched;

    wire intact  = index == 3'd0 || BYTE_ADDRESSED == 0 || (begun && whole);
    wire checked = CHECK != 0 && covered && !spent && (CHECK == PEC ? last_byte && !more
        : last_byte || ({1'b0, index} + 4'd1) % EVERY[3:0] == 4'd0);
    // A written byte counts only with its check byte.
    wire passed  = !spent && (reading ? fetching && !checking : took && (checking || !checked));
    wire leaves  = passed && (BYTE_ADDRESSED != 0 || (last_byte && !more));
    wire leaving = LATE_STEP != 0 ? has_left : leaves;

    assign midway    = (BYTE_ADDRESSED == 0 && done != 3'd0) || (checking && !reading);
    assign last_byte = !WIDE || {1'b0, index} + 4'd1 >= bytes;
    assign loaded    = fetching && !checking && present;
    assign read      = loaded && !begun;
    assign seen      = BYTE_ADDRESSED != 0 || resampled ? source & lane : begun ? ~ALL : value;
    assign write     = passed && !reading && (bytewise || (last_byte && intact));
    assign lanes     = bytewise ? lane : ALL;
    assign data      = merged & lanes;
    assign fire      = CHECK == PEC ? took && spent : pointing && command;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) state <= IDLE;
        else if (start || stop) state <= start ? ADDRESS : IDLE;
        else if (reading) begin
            if (fall && slot == ACK && !sending) state <= IDLE;
        end else if (taking) begin
            if (!ack) state <= IDLE;
            else if (state == ADDRESS) state <= sample ? READ : OPENING;
            else if (state == POINTER_HIGH) state <= POINTER;
            else state <= leaving && pairs ? OPENING : WRITE;
        end else if (LATE_STEP != 0 && state == WRITE && leaving && pairs) state <= OPENING;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            slot   <= STARTING;
            shift  <= 7'd0;
            sda_oe <= 1'b0;
        end else if (start || stop) begin
            slot   <= STARTING;
            sda_oe <= 1'b0;
        end else if (fall) begin
            slot   <= slot == ACK ? 4'd0 : slot + 4'd1;
            shift  <= sending ? sent[6:0] : octet[6:0];
            sda_oe <= slot == LAST_BIT ? (early ? answer : ack)
                    : slot == ACK ? sending && !sent[7] : reading && !shift[6];
        end

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {taken, answer} <= 2'b00;
        else if (start || stop || fall) taken <= 1'b0;
        else if (taking) {taken, answer} <= {1'b1, ack};

    always @(posedge clk or negedge rst_n)
        if (!rst_n) high <= 8'd0;
        else if (taking && state == POINTER_HIGH) high <= octet;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) word <= ~ALL;
        else if (loaded) word <= source;
        else if (took) word <= merged;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {done, spent, element} <= {(4+ELEMENT_BITS){1'b0}};
        else if (start) {done, spent, element} <= {(4+ELEMENT_BITS){1'b0}};
        else if (pointing) spent <= command;
        else begin
            if (passed) done <= last_byte ? 3'd0 : index + 3'd1;
            if (passed && last_byte) element <= more ? element + 1'b1 : {ELEMENT_BITS{1'b0}};
            if (leaving && ends) spent <= 1'b1;
            if (leaving && BYTE_ADDRESSED != 0 && after != pointer + 1'b1) done <= 3'd0;
        end

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {whole, done_in} <= 17'd0;
        else if (passed) {whole, done_in} <= {intact, which};

    // ---- The pointer
    localparam [0:0] READS_REST = READ_REST == LAST || READ_REST == FIRST
        || (READ_REST == NEXT && READ_AHEAD != 0);

    wire zeroing   = (STOP_ZEROES != 0 && stop) || (POINTER_BYTES == 0 && start);
    wire returning = (WRITE_REST != NEXT || READS_REST) && start && rests;
    wire sent_data = READ_AHEAD != 0 && !sda_oe ? ahead_data : !checking;
    wire [POINTER_BITS-1:0] sent_from = READ_AHEAD != 0 && !sda_oe ? ahead_of : pointer;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) pointer <= {POINTER_BITS{1'b0}};
        else if (zeroing) pointer <= {POINTER_BITS{1'b0}};
        else if (returning) pointer <= resting;
        else if (pointing) pointer <= address;
        else if (leaving) pointer <= after;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) flags <= {POINTER_BITS{1'b0}};
        else if (pointing) flags <= given;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) has_left <= 1'b0;
        else has_left <= leaves;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {rests, resting} <= {(1+POINTER_BITS){1'b0}};
        else if (start || zeroing) rests <= 1'b0;
        else if (WRITE_REST != NEXT && taking && state == WRITE && !checking && !spent) begin
            if (WRITE_REST == LAST || !rests) {rests, resting} <= {1'b1, pointer};
        end else if (READS_REST && READ_REST == NEXT) begin
            if (fetching) {rests, resting} <= {1'b1, pointer};
        end else if (READS_REST && sending && sent_data) begin
            if (READ_REST == LAST || !rests) {rests, resting} <= {1'b1, sent_from};
        end

    // ---- Fetching ahead. A read's first byte is followed at once by the second.
    always @(posedge clk or negedge rst_n)
        if (!rst_n) refill <= 2'b00;
        else refill <= {refill[0] && !start && !stop, sending && sda_oe};

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {ahead, ahead_of, ahead_data} <= {(9+POINTER_BITS){1'b0}};
        else if (fetching) {ahead, ahead_of, ahead_data} <= {fetched, pointer, !checking};

    // ---- Check bytes
    function [7:0] divided(input [7:0] dividend);
        integer i;
        begin
            divided = dividend;
            for (i = 0; i < 8; i = i + 1)
                divided = {divided[6:0], 1'b0} ^ (divided[7] ? POLYNOMIAL[7:0] : 8'd0);
        end
    endfunction

    always @(posedge clk or negedge rst_n)
        if (!rst_n) check_due <= 1'b0;
        else if (start || stop) check_due <= 1'b0;
        else if (pointing) check_due <= CHECK == PEC && command;
        else if (took || fetching) check_due <= !checking && checked;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) crc <= INITIAL[7:0];
        else if (stop || (selected && CHECK == CRC) || (checking && (reading ? fetching : taking)))
            crc <= INITIAL[7:0];
        else if (selected) crc <= divided(sample ? crc ^ octet : octet);
        else if (covered && (loaded || took)) crc <= divided(crc ^ (loaded ? fetched : octet));
        else if (CHECK == PEC && taking && (state == POINTER_HIGH || state == POINTER))
            crc <= divided(crc ^ octet);
endmodule
