
/* `count` registers in the order of the bus, taken from `items` round after round. In each round
 * an array moves on by one element. */
typedef struct {
    const prefix_item_ *items;
    size_t item_count, count;
    unsigned way;
    unsigned only; /* one more than the only byte to transfer, or 0 */
} prefix_span_;

static inline const prefix_port_ *prefix_nth_(const prefix_span_ *span, size_t at, size_t *index)
{
    const prefix_item_ *item = &span->items[at % span->item_count];
    *index = item->port->count > 1u ? item->index + at / span->item_count : 0u;
    return item->port;
}

/* Finds an address of element 0 that is in force: the one in `*address` if `exact`. */
static inline bool prefix_locate_(const prefix_port_ *port, unsigned way, uint32_t modes,
                                  uint32_t fired, bool exact, uint32_t *address, bool *bare)
{
    bool hidden = false;
    unsigned i;
    *bare = false;
    if (port->route_count == 0u && !exact) { *address = port->address; }
    if (port->route_count == 0u) { return *address == port->address; }
    for (i = 0; i < port->route_count; i++) {
        const prefix_route_ *route = &port->routes[i];
        bool holds = (modes & route->mask) == route->value;
        if ((route->ways & way) == 0u || route->kind == PREFIX_SELECT_) { continue; }
        if (route->kind == PREFIX_HIDDEN_) {
            hidden = hidden || holds;
            continue;
        }
        *bare = route->kind == PREFIX_AFTER_;
        if (*bare && fired != (uint32_t)route->address + 1u) { holds = false; }
        if (holds && !hidden && (!exact || *address == route->address)) {
            *address = route->address;
            return true;
        }
        hidden = false;
    }
    return false;
}

/* One transaction, as it is laid out or taken apart. */
typedef struct {
    uint32_t flags;   /* the bits above the address in the pointer */
    uint32_t address; /* of the first register */
    size_t sent, received;
    uint8_t crc;
    bool is_right;    /* every check byte that was read */
    uint8_t *data;    /* NULL while the bytes are only counted */
    uint8_t *frame;   /* what is sent, and then the reply with its check bytes */
} prefix_transfer_;

static inline void prefix_add_crc_(prefix_transfer_ *transfer, unsigned byte)
{
#if PREFIX_CHECK_EVERY_ != 0
    unsigned crc = transfer->crc ^ byte, bit;
    for (bit = 0; bit < 8u; bit++) {
        crc = (crc << 1) ^ ((crc & 0x80u) != 0u ? PREFIX_POLYNOMIAL_ : 0u);
    }
    transfer->crc = (uint8_t)crc;
#else
    (void)transfer;
    (void)byte;
#endif
}

static inline void prefix_send_(prefix_transfer_ *transfer, uint32_t byte, bool is_covered)
{
    if (transfer->sent < PREFIX_FRAME_) { transfer->frame[transfer->sent] = (uint8_t)byte; }
    transfer->sent++;
    if (is_covered) { prefix_add_crc_(transfer, (uint8_t)byte); }
}

/* A data byte, or a check byte. */
static inline void prefix_pass_(const prefix_driver_t *chip, prefix_transfer_ *transfer,
                                unsigned way, bool is_check)
{
    if (way != PREFIX_READ_) {
        uint8_t byte = transfer->crc;
        if (!is_check && transfer->data != NULL) { byte = *transfer->data++; }
        prefix_send_(transfer, byte, true);
    } else if (transfer->data != NULL) {
        uint8_t byte = transfer->frame[transfer->sent + transfer->received];
        if (PREFIX_PEC_ && transfer->received == 0u) {
            if (transfer->sent == 0u) { transfer->crc = 0; }
            prefix_add_crc_(transfer, ((unsigned)chip->address << 1) | 1u);
        }
        if (!is_check) { *transfer->data++ = byte; }
        if (is_check && byte != transfer->crc) { transfer->is_right = false; }
        prefix_add_crc_(transfer, byte);
    } else {
        /* The byte is only counted. */
    }
    if (way == PREFIX_READ_) { transfer->received++; }
    if (is_check) { transfer->crc = PREFIX_CRC_START_; }
}

/* Moves the pointer on from an address. Gives PREFIX_HOLD_ if a next byte would go to `*pointer`. */
static inline unsigned prefix_step_(uint32_t modes, unsigned way, uint32_t flags, uint32_t *pointer)
{
    const prefix_rule_ *rule = prefix_rules_;
    uint32_t above = (*pointer + 1u) & PREFIX_POINTER_MASK_;
    /* The last rules apply everywhere. */
    while (*pointer < rule->first || *pointer > rule->last || (rule->ways & way) == 0u ||
           (flags & rule->flags) != rule->flags || (modes & rule->mask) != rule->value) {
        rule++;
    }
    if (rule->step == PREFIX_INCREMENT_) { *pointer = *pointer == rule->after ? rule->to : above; }
    else if (rule->step == PREFIX_PAGE_) { *pointer ^= (*pointer ^ above) & rule->after; }
    else { return rule->step; }
    return PREFIX_HOLD_;
}

/* Follows the chip's pointer through a span, and passes each byte. It fails if the pointer would
 * miss a register. */
static inline bool prefix_trace_(const prefix_driver_t *chip, const prefix_span_ *span,
                                 prefix_transfer_ *transfer, uint8_t *data)
{
    const prefix_port_ *before = NULL;
    uint32_t modes = PREFIX_MODES_(chip), pointer = 0;
    unsigned next = PREFIX_START_, byte;
    size_t at, index, next_index = 0;
    transfer->sent = 0;
    transfer->received = 0;
    transfer->crc = PREFIX_CRC_START_;
    transfer->is_right = true;
    transfer->data = data;
    if (PREFIX_PEC_) { prefix_add_crc_(transfer, (unsigned)chip->address << 1); }
    for (at = 0; at < span->count; at++) {
        const prefix_port_ *port = prefix_nth_(span, at, &index);
        uint32_t offset = (uint32_t)index * port->stride, address = pointer - offset;
        bool bare, block_goes_on = port->stride == 0u && index + 1u < port->count;
        if (!prefix_locate_(port, span->way, modes, PREFIX_FIRED_(chip), next == PREFIX_HOLD_,
                            &address, &bare)) {
            return false;
        }
        if (at == 0u) { transfer->address = address + offset; }
        for (byte = 0; byte == 0u || byte < port->bytes; byte++) {
            uint32_t here = address + offset + (PREFIX_BYTE_ADDRESSED_ ? byte : 0u);
            bool is_last = byte + 1u >= port->bytes;
            if (span->only != 0u && span->only != byte + 1u) { continue; }
            if (byte == 0u && port->stride == 0u && index > 0u) {
                if (next != PREFIX_INSIDE_ || port != before || index != next_index) {
                    return false;
                }
            } else if (byte == 0u || PREFIX_BYTE_ADDRESSED_) {
                /* A new pointer drops what a register that is stored whole has received. */
                bool may_point = byte == 0u || (port->traits & PREFIX_SPLIT_WRITE_) != 0u;
                if (next == PREFIX_START_ && bare && byte == 0u) {
                    pointer = here;
                } else if (next == PREFIX_START_ || (next == PREFIX_POINT_ && may_point)) {
                    uint32_t sent = here | transfer->flags;
                    if (PREFIX_POINTER_BYTES_ == 2u) {
                        prefix_send_(transfer, sent >> 8, PREFIX_PEC_);
                    }
                    if (PREFIX_POINTER_BYTES_ != 0u) { prefix_send_(transfer, sent, PREFIX_PEC_); }
                    if (PREFIX_POINTER_BYTES_ == 0u && here != 0u) { return false; }
                } else if (next != PREFIX_HOLD_ || pointer != here) {
                    return false;
                } else {
                    /* The pointer has moved here by itself. */
                }
            } else {
                /* The bytes of the register share one address. */
            }
            if (port->bytes > 0u) { prefix_pass_(chip, transfer, span->way, false); }
#if PREFIX_PEC_
            if (is_last && !block_goes_on) { prefix_pass_(chip, transfer, span->way, true); }
#elif PREFIX_CHECK_EVERY_ != 0
            if (port->bytes > 0u && (is_last || (byte + 1u) % PREFIX_CHECK_EVERY_ == 0u)) {
                prefix_pass_(chip, transfer, span->way, true);
            }
#endif
            pointer = here;
            if (is_last || PREFIX_BYTE_ADDRESSED_) {
                next = is_last && block_goes_on
                    ? (unsigned)PREFIX_INSIDE_
                    : prefix_step_(modes, span->way, transfer->flags, &pointer);
            }
        }
        before = port;
        next_index = index + 1u;
    }
    /* The PEC of a block comes after its last element. */
    return !(PREFIX_PEC_ && next == PREFIX_INSIDE_);
}

/* Looks for pointer flags with which one transaction passes a span. */
static inline bool prefix_plan_(const prefix_driver_t *chip, const prefix_span_ *span,
                                prefix_transfer_ *transfer, uint8_t *frame)
{
    size_t i;
    transfer->frame = frame;
    transfer->flags = 0;
    transfer->address = 0;
    if (prefix_trace_(chip, span, transfer, NULL)) { return true; }
    for (i = 0; i < sizeof(prefix_rules_) / sizeof(prefix_rules_[0]); i++) {
        transfer->flags = prefix_rules_[i].flags;
        if (transfer->flags != 0u && prefix_trace_(chip, span, transfer, NULL)) { return true; }
    }
    return false;
}

#if !PREFIX_PLAIN_
/* One transaction. If the chip cannot pass the span, nothing is sent. */
static inline prefix_status_t prefix_transact_(prefix_driver_t *chip, const prefix_span_ *span,
                                               uint8_t *data)
{
    uint8_t frame[PREFIX_FRAME_];
    prefix_transfer_ transfer;
    const bool is_checked = PREFIX_CHECK_EVERY_ != 0u;
    int result;
    if (!prefix_plan_(chip, span, &transfer, frame)) { return PREFIX_ERROR_NO_BURST; }
    if (transfer.sent + (is_checked ? transfer.received : 0u) > PREFIX_FRAME_) {
        return PREFIX_ERROR_TOO_LONG;
    }
    if (span->way != PREFIX_READ_) {
        bool is_command = (span->items->port->traits & PREFIX_COMMAND_) != 0u;
        (void)prefix_trace_(chip, span, &transfer, data);
        result = chip->bus.write(chip->bus.context, chip->address, frame, transfer.sent);
        PREFIX_NOTE_(chip->fired_, result == 0 && is_command ? transfer.address + 1u : 0u);
        return prefix_outcome_(chip, result);
    }
    result = chip->bus.write_read(chip->bus.context, chip->address, frame, transfer.sent,
                                  is_checked ? frame + transfer.sent : data, transfer.received);
    if (result == 0 && is_checked) { (void)prefix_trace_(chip, span, &transfer, data); }
    if (result == 0 || transfer.sent != 0u) { PREFIX_NOTE_(chip->fired_, 0u); }
    return transfer.is_right ? prefix_outcome_(chip, result) : PREFIX_ERROR_CHECK_BYTE;
}
#endif

