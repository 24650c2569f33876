#if PREFIX_PLAIN_
/* Whether the chip's pointer, sent with these flags, leads through all addresses of a span. */
static inline bool prefix_leads_(const prefix_span_ *span, uint32_t flags, uint32_t first)
{
    uint32_t pointer = first, byte;
    bool goes_on = true;
    size_t at, index;
    for (at = 0; at < span->count; at++) {
        const prefix_port_ *port = prefix_nth_(span, at, &index);
        uint32_t address = port->address + (uint32_t)index * port->stride;
        for (byte = 0; byte < (PREFIX_BYTE_ADDRESSED_ ? port->bytes : 1u); byte++) {
            if (!goes_on || pointer != address + byte) { return false; }
            goes_on = prefix_step_(0, span->way, flags, &pointer) == PREFIX_HOLD_;
        }
    }
    return true;
}

/* One transaction with a chip whose registers each have one address. If the chip cannot pass the
 * span, nothing is sent. */
static inline prefix_status_t prefix_transact_(prefix_driver_t *chip, const prefix_span_ *span,
                                               uint8_t *data)
{
    uint8_t frame[PREFIX_FRAME_];
    size_t i = 0, index, size = 0;
    const prefix_port_ *port = prefix_nth_(span, 0, &index);
    uint32_t first = port->address + (uint32_t)index * port->stride, flags = 0;
    while (!prefix_leads_(span, flags, first)) {
        if (i == sizeof(prefix_rules_) / sizeof(prefix_rules_[0])) { return PREFIX_ERROR_NO_BURST; }
        flags = prefix_rules_[i].flags;
        i++;
    }
    for (i = 0; i < span->count; i++) { size += prefix_nth_(span, i, &index)->bytes; }
    frame[0] = (uint8_t)((first | flags) >> 8);
    frame[PREFIX_POINTER_BYTES_ / 2u] = (uint8_t)(first | flags);
    if (span->way == PREFIX_READ_) {
        return prefix_outcome_(chip, chip->bus.write_read(chip->bus.context, chip->address, frame,
                                                          PREFIX_POINTER_BYTES_, data, size));
    }
    if (size > PREFIX_FRAME_ - PREFIX_POINTER_BYTES_) { return PREFIX_ERROR_TOO_LONG; }
    for (i = 0; i < size; i++) { frame[PREFIX_POINTER_BYTES_ + i] = data[i]; }
    return prefix_outcome_(chip, chip->bus.write(chip->bus.context, chip->address, frame,
                                                 PREFIX_POINTER_BYTES_ + size));
}
#endif
