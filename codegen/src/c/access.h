
/* Puts an element's pointer at the start of a frame. */
static inline void prefix_pointNN_(const prefix_layoutNN_ *layout, size_t index, uint8_t *frame)
{
    uint32_t pointer = layout->address + (uint32_t)index * layout->stride;
    frame[0] = (uint8_t)(pointer >> 8);
    frame[PREFIX_POINTER_BYTES_ / 2u] = (uint8_t)pointer;
}

static inline unsigned prefix_shiftNN_(const prefix_layoutNN_ *layout, unsigned byte)
{
    return 8u * (layout->little_endian ? byte : layout->bytes - 1u - byte);
}

static inline uintNN_t prefix_from_bytesNN_(const prefix_layoutNN_ *layout, const uint8_t *data)
{
    uintNN_t value = 0;
    unsigned i;
    for (i = 0; i < layout->bytes; i++) {
        value |= (uintNN_t)data[i] << prefix_shiftNN_(layout, i);
    }
    return value;
}

static inline void prefix_to_bytesNN_(const prefix_layoutNN_ *layout, uintNN_t value, uint8_t *data)
{
    unsigned i;
    for (i = 0; i < layout->bytes; i++) {
        data[i] = (uint8_t)(value >> prefix_shiftNN_(layout, i));
    }
}

/* All bits of each clear-on-read field that has one of `bits`. */
static inline uintNN_t prefix_whole_fieldsNN_(const prefix_layoutNN_ *layout, uintNN_t bits)
{
    uintNN_t before;
    do {
        before = bits;
        bits |= ((bits & layout->joined) << 1) | ((bits >> 1) & layout->joined);
    } while (bits != before);
    return bits;
}

/* Adds what the driver remembers to the bits of a register. Clear-on-read fields outside `reported`
 * are kept for the next read. Two codes of one field are never mixed: a kept code is shown in the
 * place of a new one, and if it is reported, a new code that differs is kept in its turn. */
static inline uintNN_t prefix_completeNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                        size_t index, uintNN_t reported, uintNN_t value)
{
    value &= ~(layout->pulse | layout->write_only);
#if PREFIX_SHADOWS_ != 0u
    if (layout->write_only != 0u) { value |= chip->shadowNN_[layout->shadow_at + index]; }
#endif
#if PREFIX_KEPT_ != 0u
    if (layout->cleared_by_read != 0u) {
        uintNN_t *kept = &chip->keptNN_[layout->kept_at + index];
#if PREFIX_JOINED_
        uintNN_t shown = *kept | (value & ~prefix_whole_fieldsNN_(layout, *kept));
        uintNN_t hidden = value & prefix_whole_fieldsNN_(layout, value ^ shown);
        *kept = ((shown & ~reported) | (hidden & reported)) & layout->cleared_by_read;
        value = shown;
#else
        value |= *kept;
        *kept = value & ~reported & layout->cleared_by_read;
#endif
    }
#else
    (void)chip;
    (void)index;
    (void)reported;
#endif
    return value;
}

static inline prefix_status_t prefix_fetchNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                            size_t index, uintNN_t reported, uintNN_t *bits)
{
    uint8_t frame[2], reply[sizeof(uintNN_t)] = {0};
    prefix_status_t status;
    if (index >= layout->count) { return PREFIX_ERROR_INDEX; }
#if PREFIX_ROUTED_
    if (layout->port != NULL) {
        status = prefix_reach_(chip, layout->port, index, PREFIX_READ_, reply);
    } else
#endif
    {
        prefix_pointNN_(layout, index, frame);
        status = prefix_outcome_(chip, chip->bus.write_read(chip->bus.context, chip->address, frame,
                                                            PREFIX_POINTER_BYTES_, reply,
                                                            layout->bytes));
    }
    if (status != PREFIX_OK) { return status; }
    *bits = prefix_completeNN_(chip, layout, index, reported, prefix_from_bytesNN_(layout, reply));
    return PREFIX_OK;
}

#if PREFIX_ROUTED_
static inline bool prefix_hasNN_(const prefix_layoutNN_ *layout, unsigned traits)
{
    return layout->port != NULL && (layout->port->traits & traits) != 0u;
}

/* Sends exactly these bits. */
static inline prefix_status_t prefix_putNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                          size_t index, unsigned way, uintNN_t value)
{
    uint8_t data[sizeof(uintNN_t)] = {0};
    if (index >= layout->count) { return PREFIX_ERROR_INDEX; }
    if (prefix_hasNN_(layout, PREFIX_COMMAND_) && value == 0u) { return PREFIX_OK; }
    prefix_to_bytesNN_(layout, value, data);
    return prefix_reach_(chip, layout->port, index, way, data);
}
#endif

/* The value that a change starts from. It reads only if that can tell it a setting. */
static inline prefix_status_t prefix_beginNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                            size_t index, uintNN_t *bits)
{
    bool reads = layout->settings != layout->write_only;
#if PREFIX_ROUTED_
    if (prefix_hasNN_(layout, PREFIX_BLIND_)) { reads = false; }
#endif
    if (reads) { return prefix_fetchNN_(chip, layout, index, 0, bits); }
    if (index >= layout->count) { return PREFIX_ERROR_INDEX; }
    *bits = prefix_completeNN_(chip, layout, index, 0, layout->fixed);
    return PREFIX_OK;
}

/* What a write sends: the settings and pulses among `bits`. Only the flags in `clears` are cleared. */
static inline uintNN_t prefix_wireNN_(const prefix_layoutNN_ *layout, uintNN_t bits, uintNN_t clears)
{
    return (bits & (layout->settings | layout->pulse)) | layout->fixed |
           (clears & layout->cleared_by_one) | (~clears & layout->cleared_by_zero);
}

/* Follows a write that the chip has taken. */
static inline void prefix_storedNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                  size_t index, uintNN_t value)
{
#if PREFIX_SHADOWS_ != 0u
    if (layout->write_only != 0u) {
        chip->shadowNN_[layout->shadow_at + index] = value & layout->write_only;
    }
#else
    (void)index;
#endif
#if PREFIX_FOLLOWS_ && PREFIX_ROUTED_
    prefix_follow_(chip, layout->port != NULL ? 0x10000u + layout->port->id : layout->address, value);
#elif PREFIX_FOLLOWS_
    prefix_follow_(chip, layout->address, value);
#else
    (void)chip;
    (void)layout;
    (void)value;
#endif
}

#if PREFIX_GUARDED_
/* Fails if a write of `value` would meet a shut lock, unless it leaves the locked fields as they are. */
static inline prefix_status_t prefix_may_storeNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                                size_t index, uintNN_t value)
{
    const prefix_guard_ *lock = prefix_find_guard_(layout->port, true);
    const unsigned way = prefix_hasNN_(layout, PREFIX_NO_STORE_) ? PREFIX_SET_ : PREFIX_STORE_;
    prefix_status_t status = PREFIX_OK;
    if ((lock != NULL) && ((value != 0u) || !prefix_hasNN_(layout, PREFIX_COMMAND_))) {
        status = prefix_check_lock_(chip, layout->port, way, UINT64_MAX);
        if ((status == PREFIX_ERROR_WRITE_LOCKED) && (lock->unlocked != 0u)) {
            uintNN_t old = 0u;
            status = prefix_beginNN_(chip, layout, index, &old);
            if ((status == PREFIX_OK) &&
                (((prefix_wireNN_(layout, old, 0u) ^ value) & ~(uintNN_t)lock->unlocked) != 0u)) {
                status = PREFIX_ERROR_WRITE_LOCKED;
            }
        }
    }
    return status;
}

#endif
static inline prefix_status_t prefix_storeNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                            size_t index, uintNN_t bits, uintNN_t clears)
{
    uint8_t frame[2u + sizeof(uintNN_t)];
    uintNN_t value = prefix_wireNN_(layout, bits, clears);
    prefix_status_t status;
    if (index >= layout->count) { return PREFIX_ERROR_INDEX; }
#if PREFIX_GUARDED_
    status = prefix_may_storeNN_(chip, layout, index, value);
    if (status != PREFIX_OK) {
        return status;
    }
#endif
#if PREFIX_ROUTED_
    if (prefix_hasNN_(layout, PREFIX_NO_STORE_)) {
        uintNN_t zeros = ~value & (layout->settings | layout->cleared_by_zero);
        status = prefix_putNN_(chip, layout, index, PREFIX_CLEAR_, zeros);
        if (status == PREFIX_OK) {
            status = prefix_putNN_(chip, layout, index, PREFIX_SET_, value);
        }
    } else if (layout->port != NULL) {
        status = prefix_putNN_(chip, layout, index, PREFIX_STORE_, value);
    } else
#endif
    {
        prefix_pointNN_(layout, index, frame);
        prefix_to_bytesNN_(layout, value, frame + PREFIX_POINTER_BYTES_);
        status = prefix_outcome_(chip, chip->bus.write(chip->bus.context, chip->address, frame,
                                                       PREFIX_POINTER_BYTES_ + layout->bytes));
    }
    if (status == PREFIX_OK) { prefix_storedNN_(chip, layout, index, value); }
    return status;
}

/* Gives the bits in `mask` new values, clears those in `clears`, and keeps the other settings. */
static inline prefix_status_t prefix_changeNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                             size_t index, uintNN_t mask, uintNN_t bits,
                                             uintNN_t clears)
{
#if PREFIX_ROUTED_
    bool sets = (bits & mask) == mask, is_setting = mask != 0u && (mask & ~layout->settings) == 0u;
    if (is_setting && (sets || (bits & mask) == 0u) &&
        prefix_hasNN_(layout, sets ? PREFIX_SETS_ : PREFIX_CLEARS_)) {
#if PREFIX_GUARDED_
        if (index >= layout->count) { return PREFIX_ERROR_INDEX; }
        prefix_status_t lock = prefix_check_lock_(chip, layout->port, sets ? PREFIX_SET_ : PREFIX_CLEAR_, mask);
        if (lock != PREFIX_OK) { return lock; }
#endif
        return prefix_putNN_(chip, layout, index, sets ? PREFIX_SET_ : PREFIX_CLEAR_, mask);
    }
#endif
    uintNN_t old = 0;
    prefix_status_t status = prefix_beginNN_(chip, layout, index, &old);
    if (status != PREFIX_OK) { return status; }
    return prefix_storeNN_(chip, layout, index, prefix_insertNN_(old, mask, 0, bits), clears);
}
