    // A second listener on the bus. It counts bits and bytes, and learns of each ACK from sda_oe.
    localparam integer HEADER = POINTER_BYTES + 1;

    reg        live;      // since a START, with no STOP or NACK
    reg        opening;   // SCL has not yet fallen after the START
    reg        is_read;
    reg [3:0]  nth_bit;   // 8 during an ACK
    reg [2:0]  counted;   // whole bytes since the START, up to 4
    reg [7:0]  bits;
    reg [15:0] earlier;   // the last two whole bytes
    reg [WORD_BITS-1:0] history;  // the last data bytes that were taken, without check bytes

    wire [7:0]  heard     = {bits[7:1], sample};
    wire        eighth    = live && fall && nth_bit == 7;
    wire        ninth     = live && fall && nth_bit == 8;
    wire        answering = live && nth_bit == 8 && (counted == 1 || !is_read);
    wire        data_bit  = live && !opening && nth_bit == 7 && !is_read && counted >= HEADER;
    wire        pointed   = POINTER_BYTES != 0 && answering && !is_read && counted == HEADER;
    wire [POINTER_BITS-1:0] named = earlier & POINTER_MASK;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {live, opening, is_read, nth_bit, counted} <= {3'b010, 7'd0};
        end else if (start || stop) begin
            {live, opening, is_read, nth_bit, counted} <= {start, 2'b10, 7'd0};
        end else if (fall && opening) begin
            opening <= 1'b0;
        end else if (fall && nth_bit == 8) begin
            nth_bit <= 4'd0;
            if (answering ? !sda_oe : sample) live <= 1'b0;
        end else if (fall) begin
            nth_bit <= nth_bit + 4'd1;
            if (nth_bit == 7 && counted == 0) is_read <= sample;
            if (nth_bit == 7 && counted < 4) counted <= counted + 3'd1;
        end

    always @(posedge clk) begin
        if (fall && !opening && nth_bit < 8) begin
            bits[7 - nth_bit] <= sample;
            if (nth_bit == 7) earlier <= {earlier[7:0], heard};
        end
        if (took && !checking) history <= {history, heard};
    end

    // The clock before this one.
    reg                    was_running = 1'b0;
    reg                    was_address, was_ours, was_data, was_accepted;
    reg                    was_pulling, was_fall, was_condition, was_moving;
    reg [POINTER_BITS-1:0] was_pointer;

    // What may move the pointer in a map with these habits.
    localparam RESTING = WRITE_REST != NEXT || READ_REST != NEXT || READ_AHEAD != 0;
    wire moving = (ninth && is_read) || pointing || took || (LATE_STEP != 0 && has_left)
        || (READ_AHEAD != 0 && refill[1]) || (STOP_ZEROES != 0 && stop)
        || ((RESTING || POINTER_BYTES == 0) && start);

    always @(posedge clk) begin
        was_running   <= rst_n;
        was_address   <= eighth && counted == 0;
        was_ours      <= heard[7:1] == bus_address && !busy;
        was_data      <= data_bit && fall && (!HAS_PAIRS || state == WRITE);
        was_accepted  <= took || (early && answer);
        was_pulling   <= sda_oe;
        was_fall      <= fall;
        was_condition <= start || stop;
        was_moving    <= moving;
        was_pointer   <= pointer;
    end

    // A write's bytes so far, the last in the lowest bits.
    wire [WORD_BITS-1:0] arrived = checking ? history : {history, heard};
    wire [WORD_BITS-1:0] aligned = data >> (WORD_BITS - 8 - 8 * index);

    always @* begin
        if (!rst_n)
            _assert_reset_bus: assert (!sda_oe && pointer == 0 && !read && !write && !fire);
        if (pointed)
            _assert_ack_pointer: assert (sda_oe ? may_be_listed(named) : !always_listed(named));
        if (pointed && sda_oe)
            _assert_bus_points: assert (pointer == named);
        if (sda_oe)
            _assert_bus_turn: assert (answering || (live && is_read && nth_bit < 8));
        if (took || write)
            _assert_bus_write: assert (data_bit && (fall || ON_RISE != 0) && address == pointer);
        if (took && !checking)
            _assert_ack_data: assert (may_be_listed(pointer));
        if (took && checking)
            _assert_ack_check: assert (heard == crc);
        if (CHECK != 0 && write && covered && !more)
            _assert_bus_checked: assert (checking);
        if (write && !bytewise)
            _assert_bus_whole: assert (index + 4'd1 == bytes && lanes == ALL);
        if (write && (CHECK == 0 || !WIDE))
            _assert_bus_data: assert (((aligned ^ arrived) & ~(ALL << 8 * (bytewise ? 1 : bytes))) == 0);
        if (read)
            _assert_bus_read: assert ((ninth || READ_AHEAD != 0) && is_read && address == pointer);
        if (rst_n && was_running) begin
            if (was_address)
                _assert_ack_address: assert (sda_oe == was_ours);
            if (was_data)
                _assert_bus_acked: assert (sda_oe == was_accepted);
            if (sda_oe != was_pulling)
                _assert_bus_edge: assert (was_fall || (was_condition && !sda_oe));
            if (pointer != was_pointer)
                _assert_bus_moves: assert (was_moving);
        end
    end

    // Induction needs to know how the listener's state goes with the slave's.
    wire [3:0] loose_bits = nth_bit == 8 ? 4'd0 : nth_bit;
    wire       refused    = !live || (answering && !sda_oe) || (early && !answer);
    wire       in_data    = !is_read && counted >= HEADER;
    wire       past_first = is_read ? nth_bit < 8 || counted > 1 : in_data && !(nth_bit == 8 && counted == HEADER);

    always @* begin
        _assert_lemma_slot: assert (nth_bit <= 8 && slot == (opening ? STARTING : nth_bit));
        _assert_lemma_count: assert (counted == 0 ? !is_read && nth_bit < 8 : counted <= 4);
        if (opening)
            _assert_lemma_opening: assert (nth_bit == 0 && counted == 0);
        if (early)
            _assert_lemma_early: assert (data_bit);
        if (HAS_PAIRS && !refused && in_data && past_first)
            _assert_lemma_pairs: assert (state == WRITE || state == OPENING || (POINTER_BYTES != 0 && state == POINTER));
        else
            _assert_lemma_state: assert (state == (
                refused                  ? IDLE :
                counted == 0             ? ADDRESS :
                is_read                  ? READ :
                in_data                  ? WRITE :
                counted == POINTER_BYTES ? POINTER : POINTER_HIGH));
        if (LATE_STEP != 0 && has_left && !refused)
            _assert_lemma_left: assert (past_first && !(checking && !reading) && (BYTE_ADDRESSED != 0 || done == 0)
                && (reading || state == WRITE) && (nth_bit != 7 || early));
        if (state != IDLE && done != 0)
            _assert_lemma_begun: assert ((reading || state == WRITE) && past_first);
        if (state != IDLE && checking)
            _assert_lemma_check: assert (reading || (state == WRITE && (spent ? CHECK == PEC : checked)));
        if (state != IDLE && done != 0 && BYTE_ADDRESSED == 0)
            _assert_lemma_done: assert (done < bytes);
        if (state == POINTER && POINTER_BYTES == 2 && !past_first)
            _assert_lemma_high: assert (high == earlier[7:0]);
        if (state != IDLE && !reading)
            _assert_lemma_shift: assert (((shift ^ (bits >> (8 - loose_bits))) & ~(8'hFF << loose_bits)) == 0);
        if (WIDE && CHECK == 0 && state == WRITE && done != 0 && (whole || BYTE_ADDRESSED == 0))
            _assert_lemma_word: assert ((((word >> (WORD_BITS - 8 * done)) ^ history) & ~(ALL << 8 * done)) == 0);
        if (!WIDE && state == WRITE && checking && !spent)
            _assert_lemma_checked: assert (word == history);
    end
