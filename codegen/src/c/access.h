
/* Puts an element's pointer at the start of a frame. */
static inline uint32_t prefix_pointNN_(const prefix_layoutNN_ *layout, size_t index, uint8_t *frame)
{
    uint32_t pointer = layout->address + (uint32_t)index * layout->stride;
    frame[0] = (uint8_t)(pointer >> 8);
    frame[PREFIX_POINTER_BYTES_ - 1] = (uint8_t)pointer;
    return pointer;
}

static inline unsigned prefix_shiftNN_(const prefix_layoutNN_ *layout, unsigned byte)
{
    return 8u * (layout->little_endian ? byte : layout->bytes - 1u - byte);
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
    if (layout->write_only != 0) value |= chip->shadowNN_[layout->shadow_at + index];
    if (layout->cleared_by_read != 0) {
        uintNN_t *kept = &chip->keptNN_[layout->kept_at + index];
        uintNN_t shown = *kept | (value & ~prefix_whole_fieldsNN_(layout, *kept));
        uintNN_t hidden = value & prefix_whole_fieldsNN_(layout, value ^ shown);
        *kept = ((shown & ~reported) | (hidden & reported)) & layout->cleared_by_read;
        value = shown;
    }
    return value;
}

static inline prefix_status_t prefix_fetchNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                            size_t index, uintNN_t reported, uintNN_t *bits)
{
    uint8_t frame[2], reply[sizeof(uintNN_t)] = {0};
    uintNN_t value = 0;
    unsigned i;
    int result;
    if (index >= layout->count) return PREFIX_ERROR_INDEX;
    prefix_pointNN_(layout, index, frame);
    result = chip->bus.write_read(chip->bus.context, chip->address, frame, PREFIX_POINTER_BYTES_,
                                  reply, layout->bytes);
    if (prefix_outcome_(chip, result) != PREFIX_OK) return PREFIX_ERROR_BUS;
    for (i = 0; i < layout->bytes; i++) value |= (uintNN_t)reply[i] << prefix_shiftNN_(layout, i);
    *bits = prefix_completeNN_(chip, layout, index, reported, value);
    return PREFIX_OK;
}

/* The value that a change starts from. It reads only if that can tell it a setting. */
static inline prefix_status_t prefix_beginNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                            size_t index, uintNN_t *bits)
{
    if (layout->settings != layout->write_only) return prefix_fetchNN_(chip, layout, index, 0, bits);
    if (index >= layout->count) return PREFIX_ERROR_INDEX;
    *bits = prefix_completeNN_(chip, layout, index, 0, layout->fixed);
    return PREFIX_OK;
}

/* Writes the settings and pulses among `bits`. Only the flags in `clears` are cleared. */
static inline prefix_status_t prefix_storeNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                            size_t index, uintNN_t bits, uintNN_t clears)
{
    uint8_t frame[2 + sizeof(uintNN_t)];
    uint32_t pointer;
    uintNN_t value = (bits & (layout->settings | layout->pulse)) | layout->fixed |
                     (clears & layout->cleared_by_one) | (~clears & layout->cleared_by_zero);
    unsigned i;
    int result;
    if (index >= layout->count) return PREFIX_ERROR_INDEX;
    pointer = prefix_pointNN_(layout, index, frame);
    for (i = 0; i < layout->bytes; i++) {
        frame[PREFIX_POINTER_BYTES_ + i] = (uint8_t)(value >> prefix_shiftNN_(layout, i));
    }
    result = chip->bus.write(chip->bus.context, chip->address, frame, PREFIX_POINTER_BYTES_ + i);
    if (prefix_outcome_(chip, result) != PREFIX_OK) return PREFIX_ERROR_BUS;
    if (layout->write_only != 0) {
        chip->shadowNN_[layout->shadow_at + index] = value & layout->write_only;
    }
    prefix_follow_(chip, pointer, value);
    return PREFIX_OK;
}

/* Gives the bits in `mask` new values, clears those in `clears`, and keeps the other settings. */
static inline prefix_status_t prefix_changeNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                             size_t index, uintNN_t mask, uintNN_t bits,
                                             uintNN_t clears)
{
    uintNN_t old = 0;
    prefix_status_t status = prefix_beginNN_(chip, layout, index, &old);
    if (status != PREFIX_OK) return status;
    return prefix_storeNN_(chip, layout, index, prefix_insertNN_(old, mask, 0, bits), clears);
}
