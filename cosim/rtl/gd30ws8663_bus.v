// I2C side of the reference GD30WS8663 slave: synchronisers, spike filter and
// the engine for single writes and single reads (datasheet section 6.5).
//
// Made for an 8 MHz clk and SCL up to 400 kHz. sda_oe moves 5 clocks after SCL
// falls (6 if a spike blurs the edge) and at no other time.
module gd30ws8663_bus (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       scl,
    input  wire       sda_i,
    output reg        sda_oe,      // 1 pulls SDA low

    input  wire [6:0] address,     // the address to answer to
    output reg  [3:0] pointer,     // the selected register; always a defined one
    output wire       write,       // one clock: store write_data
    output wire [7:0] write_data,
    output wire       read,        // one clock: read_data is being taken
    input  wire [7:0] read_data
);
    localparam [7:0] LAST_REGISTER = 8'h0C;

    // ---- Line conditioning ----

    // Bit 0 is the newest sample. Raw bit 0 may be metastable and feeds only
    // bit 1; a vote among bits 3:1 removes any spike of one clock.
    reg [3:0] scl_raw, sda_raw;
    reg [5:0] scl_seen;
    reg [4:0] sda_seen;

    function majority(input [2:0] samples);
        majority = (samples[0] & samples[1]) | (samples[0] & samples[2])
                 | (samples[1] & samples[2]);
    endfunction

    // Both lines start low, so one that is low when reset ends shows no
    // falling edge and cannot look like a START.
    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            scl_raw  <= 4'b0000;
            sda_raw  <= 4'b0000;
            scl_seen <= 6'b000000;
            sda_seen <= 5'b00000;
        end else begin
            scl_raw  <= {scl_raw[2:0], scl};
            sda_raw  <= {sda_raw[2:0], sda_i};
            scl_seen <= {scl_seen[4:0], majority(scl_raw[3:1])};
            sda_seen <= {sda_seen[3:0], majority(sda_raw[3:1])};
        end

    // SCL may take 300 ns to fall, and a master may move SDA as soon as that
    // begins. So SCL can still read high in 3 samples (125 ns apart) of the next
    // data bit. A START lasts 600 ns, which is 4 samples or more. An SDA edge is
    // therefore a START or STOP only if SCL is high in the 4 samples from it on.
    //
    // A spike next to an edge moves that edge by one clock. So SCL must also be
    // high in the 2 samples before, and a bit is taken one clock after SCL rises.
    wire scl_steady = &scl_seen;
    wire start      = scl_steady && sda_seen[4:3] == 2'b10;
    wire stop       = scl_steady && sda_seen[4:3] == 2'b01;
    wire scl_rose   = scl_seen[2:1] == 2'b01;
    wire scl_fell   = scl_seen[1:0] == 2'b10;

    // ---- Byte engine ----

    // The chip has no bursts. It goes idle after one data byte, and a released
    // SDA is both the NACK of a further write and the 0xFF of a further read.
    localparam [2:0] IDLE       = 3'd0,  // waiting for a START
                     ADDRESS    = 3'd1,  // receiving the address and R/W
                     POINTER    = 3'd2,  // receiving the register address
                     DATA       = 3'd3,  // receiving the register's value
                     READ_ACKED = 3'd4,  // acknowledging a read address
                     SEND       = 3'd5;  // sending the register's value

    reg [2:0] state;
    reg [3:0] clocks;    // SCL pulses of this byte so far; the ninth is the ACK
    reg [7:0] received;
    reg [6:0] unsent;    // bits that follow the one on SDA

    wire byte_ends = scl_fell && clocks == 4'd8;
    wire ack_ends  = scl_fell && clocks == 4'd9;

    wire address_matches = state == ADDRESS && received[7:1] == address;
    wire pointer_defined = state == POINTER && received <= LAST_REGISTER;

    assign write      = byte_ends && state == DATA;
    assign write_data = received;
    assign read       = ack_ends && state == READ_ACKED;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            clocks   <= 4'd0;
            received <= 8'h00;
        end else if (start || ack_ends) begin
            clocks   <= 4'd0;
        end else if (scl_rose) begin
            clocks   <= clocks + 4'd1;
            received <= {received[6:0], sda_seen[0]};
        end

    always @(posedge clk or negedge rst_n)
        if (!rst_n)
            state <= IDLE;
        else if (start)
            state <= ADDRESS;
        else if (stop)
            state <= IDLE;
        else if (read)
            state <= SEND;
        else if (byte_ends && address_matches)
            state <= received[0] ? READ_ACKED : POINTER;
        else if (byte_ends && pointer_defined)
            state <= DATA;
        else if (byte_ends)
            state <= IDLE;

    always @(posedge clk or negedge rst_n)
        if (!rst_n)
            pointer <= 4'h0;
        else if (byte_ends && pointer_defined)
            pointer <= received[3:0];

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            sda_oe <= 1'b0;
            unsent <= 7'h00;
        end else if (read) begin
            sda_oe <= !read_data[7];
            unsent <= read_data[6:0];
        end else if (byte_ends) begin
            sda_oe <= address_matches || pointer_defined || write;
        end else if (scl_fell) begin
            sda_oe <= state == SEND && !unsent[6];
            unsent <= {unsent[5:0], 1'b1};
        end
endmodule
