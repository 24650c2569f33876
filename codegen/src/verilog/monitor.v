    // A second listener on the bus. It counts bits and bytes, and learns of each ACK from sda_oe.
    localparam integer POINTER_BYTES = POINTER_BITS / 8;

    reg        live;      // since a START, with no STOP or NACK
    reg        opening;   // SCL has not yet fallen after the START
    reg        reading;
    reg [3:0]  nth_bit;   // 8 during an ACK
    reg [2:0]  counted;   // whole bytes since the START, up to 4
    reg [7:0]  octet;
    reg [23:0] earlier;   // the last three whole bytes

    wire [31:0] heard     = {earlier, octet[7:1], sample};
    wire        eighth    = live && fall && nth_bit == 7;
    wire        ninth     = live && fall && nth_bit == 8;
    wire        answering = live && nth_bit == 8 && (counted == 1 || !reading);
    wire        data_byte = eighth && !reading && counted > POINTER_BYTES;
    wire        pointed   = answering && !reading && counted == POINTER_BYTES + 1;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {live, opening, reading, nth_bit, counted} <= {3'b010, 7'd0};
        end else if (start || stop) begin
            {live, opening, reading, nth_bit, counted} <= {start, 2'b10, 7'd0};
        end else if (fall && opening) begin
            opening <= 1'b0;
        end else if (fall && nth_bit == 8) begin
            nth_bit <= 4'd0;
            if (answering ? !sda_oe : sample) live <= 1'b0;
        end else if (fall) begin
            nth_bit <= nth_bit + 4'd1;
            if (nth_bit == 7 && counted == 0) reading <= sample;
            if (nth_bit == 7 && counted < 4) counted <= counted + 3'd1;
        end

    always @(posedge clk)
        if (fall && !opening && nth_bit < 8) begin
            octet[7 - nth_bit] <= sample;
            if (nth_bit == 7) earlier <= heard[23:0];
        end

    // The clock before this one.
    reg                    was_running = 1'b0;
    reg                    was_address, was_ours, was_data, was_listed, was_acked;
    reg                    was_pulling, was_fall, was_condition, was_eighth, was_loading;
    reg [POINTER_BITS-1:0] was_pointer;

    always @(posedge clk) begin
        was_running   <= rst_n;
        was_address   <= eighth && counted == 0;
        was_ours      <= heard[7:1] == bus_address;
        was_data      <= data_byte;
        was_listed    <= listed(pointer);
        was_acked     <= acked;
        was_pulling   <= sda_oe;
        was_fall      <= fall;
        was_condition <= start || stop;
        was_eighth    <= eighth;
        was_loading   <= ninth && reading;
        was_pointer   <= pointer;
    end

    always @* begin
        if (!rst_n)
            _assert_reset_bus: assert (!sda_oe && pointer == 0 && !read && !write);
        if (pointed)
            _assert_ack_pointer: assert (sda_oe == listed(earlier[POINTER_BITS-1:0]));
        if (pointed && sda_oe)
            _assert_bus_points: assert (pointer == earlier[POINTER_BITS-1:0]);
        if (sda_oe)
            _assert_bus_turn: assert (answering || (live && reading && nth_bit < 8));
        if (acked || write)
            _assert_bus_write: assert (data_byte && address == pointer);
        if (write)
            _assert_bus_data: assert (((data ^ heard) & ~(32'hFFFFFFFF << 8 * bytes)) == 0);
        if (read)
            _assert_bus_read: assert (ninth && reading && address == pointer);
        if (rst_n && was_running) begin
            if (was_address)
                _assert_ack_address: assert (sda_oe == was_ours);
            if (was_data && sda_oe)
                _assert_ack_data: assert (was_listed);
            if (was_data)
                _assert_bus_acked: assert (sda_oe == was_acked);
            if (sda_oe != was_pulling)
                _assert_bus_edge: assert (was_fall || (was_condition && !sda_oe));
            if (pointer != was_pointer)
                _assert_bus_moves: assert (was_loading || (was_eighth && sda_oe));
        end
    end

    // Induction needs to know how the listener's state goes with the slave's.
    wire [3:0]  loose_bits = nth_bit == 8 ? 4'd0 : nth_bit;
    wire [1:0]  kept_bytes = state == POINTER ? POINTER_BYTES - 1 : state == WRITE ? done : 0;
    wire [31:0] gathered   = {earlier, octet} >> (8 - loose_bits);
    wire [31:0] meaningful = ~(32'hFFFFFFFF << (8 * kept_bytes + loose_bits));

    always @* begin
        _assert_lemma_slot: assert (nth_bit <= 8 && slot == (opening ? STARTING : nth_bit));
        _assert_lemma_count: assert (counted == 0 ? !reading && nth_bit < 8 : counted <= 4);
        if (opening)
            _assert_lemma_opening: assert (nth_bit == 0 && counted == 0);
        _assert_lemma_state: assert (state == (
            !live || (answering && !sda_oe) ? IDLE :
            counted == 0                    ? ADDRESS :
            reading                         ? READ :
            counted > POINTER_BYTES         ? WRITE :
            counted == POINTER_BYTES        ? POINTER : POINTER_HIGH));
        if (state != IDLE && (spent || done != 0))
            _assert_lemma_begun: assert (state == READ || (state == WRITE && !pointed));
        if (state != IDLE && done != 0)
            _assert_lemma_done: assert (done < bytes);
        if (state != IDLE && state != READ)
            _assert_lemma_shift: assert (((shift ^ gathered) & meaningful) == 0);
    end
