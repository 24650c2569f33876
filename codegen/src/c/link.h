
/* Turns the bytes that were read into those whose write changes nothing, if there are any. */
static inline bool prefix_write_back_(const prefix_port_ *port, uint8_t *data)
{
    unsigned i;
    for (i = 0; port->refill != NULL && i < port->bytes; i++) {
        data[i] = (uint8_t)((data[i] & port->refill[2u * i]) | port->refill[2u * i + 1u]);
    }
    return port->refill != NULL;
}

/* Transfers the register at `position`. The others in the span stay as they are. */
static inline prefix_status_t prefix_among_others_(prefix_driver_t *chip, const prefix_span_ *span,
                                                   size_t position, uint8_t *data)
{
    uint8_t all[PREFIX_FRAME_], *bytes = all;
    prefix_span_ reading = *span;
    prefix_transfer_ unused;
    prefix_status_t status;
    bool reads = span->way == PREFIX_READ_;
    size_t at, index, i, size = 0;
    reading.way = PREFIX_READ_;
    for (at = 0; at < span->count; at++) {
        const prefix_port_ *port = prefix_nth_(span, at, &index);
        bool is_reported = reads && at == position;
        if ((port->traits & PREFIX_CONSUMED_) != 0u && !is_reported) {
            return PREFIX_ERROR_NO_ROUTE;
        }
        size += port->bytes;
    }
    if (span->way > PREFIX_STORE_ || !prefix_plan_(chip, &reading, &unused, all) ||
        !prefix_plan_(chip, span, &unused, all)) {
        return PREFIX_ERROR_NO_ROUTE;
    }
    status = size > PREFIX_FRAME_ ? PREFIX_ERROR_TOO_LONG : prefix_transact_(chip, &reading, all);
    if (status != PREFIX_OK) { return status; }
    for (at = 0; at < span->count; at++) {
        const prefix_port_ *port = prefix_nth_(span, at, &index);
        for (i = 0; at == position && i < port->bytes; i++) {
            if (reads) { data[i] = bytes[i]; }
            else { bytes[i] = data[i]; }
        }
        if (!reads && at != position && !prefix_write_back_(port, bytes)) {
            return PREFIX_ERROR_NO_ROUTE;
        }
        bytes += port->bytes;
    }
    return reads ? PREFIX_OK : prefix_transact_(chip, span, all);
}

/* Transfers each byte alone. A register that tears is read until two passes agree. */
static inline prefix_status_t prefix_bytewise_(prefix_driver_t *chip, prefix_span_ *span,
                                               uint8_t *data)
{
    const prefix_port_ *port = span->items->port;
    bool reads = span->way == PREFIX_READ_;
    unsigned pass, at;
    if ((port->traits & (reads ? PREFIX_SPLIT_READ_ : PREFIX_SPLIT_WRITE_)) == 0u) {
        return PREFIX_ERROR_NO_ROUTE;
    }
    for (pass = 0; pass < 5u; pass++) {
        bool agrees = pass > 0u;
        for (at = 0; at < port->bytes; at++) {
            uint8_t *byte = &data[at], before = *byte;
            prefix_status_t status;
            span->only = at + 1u;
            status = prefix_transact_(chip, span, byte);
            if (status != PREFIX_OK) { return status; }
            agrees = agrees && *byte == before;
        }
        if (agrees || !reads || (port->traits & PREFIX_TEARS_) == 0u) { return PREFIX_OK; }
    }
    return PREFIX_ERROR_UNSETTLED;
}

/* Transfers one register whose bank is selected: with those before it, alone, or byte by byte. */
static inline prefix_status_t prefix_in_bank_(prefix_driver_t *chip, const prefix_port_ *port,
                                              size_t index, unsigned way, uint8_t *data)
{
    prefix_item_ item = {port, 0, NULL, NULL};
    prefix_span_ span = {&item, 1, 1, way, 0};
    size_t position = port->stride == 0u ? index : 0u;
    size_t later = PREFIX_PEC_ && port->stride == 0u ? (size_t)port->count - 1u - index : 0u;
#if PREFIX_POINTER_BYTES_ == 0
    if (way <= PREFIX_STORE_) {
        span.items = way == PREFIX_READ_ ? prefix_read_order_ : prefix_write_order_;
        for (position = 0; span.items[position].port != NULL; position++) {
            if (span.items[position].port == port && span.items[position].index == index) { break; }
        }
        if (span.items[position].port == NULL) { return PREFIX_ERROR_NO_ROUTE; }
        span.item_count = position + 1u + later;
    }
#endif
    span.count = position + 1u + later;
    if (span.count > 1u) { return prefix_among_others_(chip, &span, position, data); }
    item.index = index;
    if (way == PREFIX_READ_ || (port->traits & PREFIX_BYTEWISE_) == 0u) {
        prefix_status_t status = prefix_transact_(chip, &span, data);
        if (status != PREFIX_ERROR_NO_BURST) { return status; }
    }
    return prefix_bytewise_(chip, &span, data);
}

#if PREFIX_REMEMBERS_
/* Copies a selector's code from the modes to the bytes of its register, or the other way. */
static inline void prefix_copy_mode_(const prefix_selector_ *selector, uint32_t *modes,
                                     uint8_t *data, bool to_bytes)
{
    const prefix_port_ *port = selector->port;
    uint32_t mode = selector->mask & (0u - selector->mask);
    unsigned place = selector->lsb;
    while ((mode & selector->mask) != 0u) {
        uint8_t *byte = &data[port->little_endian ? place / 8u : port->bytes - 1u - place / 8u];
        unsigned bit = 1u << place % 8u;
        if (to_bytes) { *byte = (uint8_t)((*modes & mode) != 0u ? *byte | bit : *byte & ~bit); }
        else { *modes = (*byte & bit) != 0u ? *modes | mode : *modes & ~mode; }
        mode <<= 1u;
        place++;
    }
}

/* Changes `*modes`, if it must, to modes in which a register can be reached. */
static inline bool prefix_choose_(const prefix_driver_t *chip, const prefix_port_ *port,
                                  unsigned way, uint32_t *modes)
{
    uint32_t address = 0, choice = *modes;
    unsigned i = 0;
    bool bare;
    while (!prefix_locate_(port, way, choice, chip->fired_, false, &address, &bare)) {
        while (i < port->route_count &&
               (port->routes[i].kind != PREFIX_SELECT_ || (port->routes[i].ways & way) == 0u)) {
            i++;
        }
        if (i == port->route_count) { return false; }
        choice = (*modes & ~port->routes[i].mask) | port->routes[i].value;
        i++;
    }
    *modes = choice;
    return true;
}

/* Learns the modes on which a span depends and those in `keys`, and selects its bank. */
static inline prefix_status_t prefix_select_(prefix_driver_t *chip, const prefix_span_ *span,
                                             uint32_t keys)
{
    const prefix_selector_ *selector;
    uint32_t banks = 0, needed = keys, wanted;
    bool steps = span->count > 1u || (PREFIX_BYTE_ADDRESSED_ && span->items->port->bytes > 1u) ||
                 PREFIX_POINTER_BYTES_ == 0u;
    prefix_status_t status = PREFIX_OK;
    size_t at, i;
    for (at = 0; at < span->item_count; at++) {
        const prefix_port_ *port = span->items[at].port;
        for (i = 0; i < port->route_count; i++) {
            if ((port->routes[i].ways & span->way) != 0u) { banks |= port->routes[i].mask; }
        }
    }
    for (i = 0; steps && i < sizeof(prefix_rules_) / sizeof(prefix_rules_[0]); i++) {
        if ((prefix_rules_[i].ways & span->way) != 0u) { needed |= prefix_rules_[i].mask; }
    }
    for (selector = prefix_selectors_; selector->port != NULL; selector++) {
        uint8_t data[8] = {0};
        if (selector->source != PREFIX_IS_READ_ || (selector->mask & (banks | needed)) == 0u) {
            continue;
        }
        status = prefix_in_bank_(chip, selector->port, 0, PREFIX_READ_, data);
        if (status != PREFIX_OK) { return status; }
        prefix_copy_mode_(selector, &chip->modes_, data, false);
    }
    wanted = chip->modes_;
    for (at = 0; at < span->item_count; at++) {
        if (!prefix_choose_(chip, span->items[at].port, span->way, &wanted)) {
#if PREFIX_GUARDED_
            return prefix_out_of_reach_(chip, span->items[at].port, banks);
#else
            return PREFIX_ERROR_NO_ROUTE;
#endif
        }
    }
    for (selector = prefix_selectors_; selector->port != NULL; selector++) {
        uint32_t unsure = selector->source == PREFIX_IS_WRITTEN_ ? banks : 0u;
        uint8_t data[8] = {0};
        if ((selector->mask & ((wanted ^ chip->modes_) | unsure)) == 0u) { continue; }
        if (selector->shares) {
            status = prefix_in_bank_(chip, selector->port, 0, PREFIX_READ_, data);
        }
        if (status != PREFIX_OK) { return status; }
        (void)prefix_write_back_(selector->port, data);
        prefix_copy_mode_(selector, &wanted, data, true);
        status = prefix_in_bank_(chip, selector->port, 0, PREFIX_STORE_, data);
        if (status != PREFIX_OK) { return status; }
        prefix_copy_mode_(selector, &chip->modes_, data, false);
    }
    return PREFIX_OK;
}
#else
static inline prefix_status_t prefix_select_(const prefix_driver_t *chip, const prefix_span_ *span,
                                             uint32_t keys)
{
    uint32_t address = 0;
    size_t at;
    bool bare;
    (void)chip;
    (void)keys;
    for (at = 0; at < span->item_count; at++) {
        if (!prefix_locate_(span->items[at].port, span->way, 0, 0, false, &address, &bare)) {
            return PREFIX_ERROR_NO_ROUTE;
        }
    }
    return PREFIX_OK;
}
#endif

/* Transfers one register, in as many transactions as that takes. */
static inline prefix_status_t prefix_reach_(prefix_driver_t *chip, const prefix_port_ *port,
                                            size_t index, unsigned way, uint8_t *data)
{
    prefix_item_ item = {port, index, NULL, NULL};
    prefix_span_ span = {&item, 1, 1, way, 0};
    prefix_status_t status = prefix_select_(chip, &span, 0u);
    return status != PREFIX_OK ? status : prefix_in_bank_(chip, port, index, way, data);
}

/* Makes a span of a run, if that is in order and has at most `room` bytes. */
static inline prefix_status_t prefix_check_run_(prefix_span_ *span, size_t rounds, size_t room)
{
    size_t at, size = 0;
    for (at = 0; at < span->item_count; at++) {
        const prefix_item_ *item = &span->items[at];
        uint32_t count = item->port->count;
        bool is_last = rounds == 1u && at + 1u == span->item_count;
        bool may_steer = span->way == PREFIX_READ_ || is_last;
        if (item->index >= count || (count > 1u && rounds > count - item->index)) {
            return PREFIX_ERROR_INDEX;
        }
        if ((item->port->traits & (PREFIX_COMMAND_ | (may_steer ? 0u : PREFIX_STEERS_))) != 0u) {
            return PREFIX_ERROR_NO_BURST;
        }
        if (span->way != PREFIX_READ_ && (item->port->traits & PREFIX_READ_ONLY_) != 0u) {
            return PREFIX_ERROR_NO_ROUTE;
        }
        size += item->port->bytes;
    }
    if (size != 0u && rounds > room / size) { return PREFIX_ERROR_TOO_LONG; }
    span->count = rounds * span->item_count;
    return PREFIX_OK;
}
