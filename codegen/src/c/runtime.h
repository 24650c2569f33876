/** Sets up a driver for a chip at a 7-bit address. It does not use the bus. */
static inline void prefix_init_at(prefix_driver_t *chip, prefix_bus_t bus, uint8_t address)
{
    uint32_t i;
    chip->bus = bus;
    chip->address = address;
    chip->bus_error = 0;
    for (i = 0; i < PREFIX_KEPT_; i++) chip->kept_[i] = 0;
    for (i = 0; i < PREFIX_SHADOWS_; i++) chip->shadow_[i] = 0;
    prefix_power_on_(chip);
}

/** Sets up a driver for a chip at its power-on address. It does not use the bus. */
static inline void prefix_init(prefix_driver_t *chip, prefix_bus_t bus)
{
    prefix_init_at(chip, bus, PREFIX_ADDRESS);
}

/* A run of valid codes: `first` stands for `low`, and each further one for a `step` more. Sums
 * wrap in 32 unsigned bits, which handles two's complement and needs no 64-bit arithmetic. */
typedef struct {
    int32_t low, high;
    uint32_t step, first, mask;
    unsigned lsb;
} prefix_scale_;

static inline prefix_status_t prefix_encode_(const prefix_scale_ *scale, uint32_t *bits,
                                             int32_t value, bool round_down)
{
    uint32_t distance = (uint32_t)value - (uint32_t)scale->low;
    if (value < scale->low || value > scale->high) return PREFIX_ERROR_RANGE;
    if (!round_down && distance % scale->step != 0) return PREFIX_ERROR_STEP;
    *bits = prefix_insert_(*bits, scale->mask, scale->lsb, scale->first + distance / scale->step);
    return PREFIX_OK;
}

static inline prefix_status_t prefix_decode_(const prefix_scale_ *scale, uint32_t bits,
                                             int32_t *value)
{
    uint32_t code = prefix_extract_(bits, scale->mask, scale->lsb);
    uint32_t steps = (code - scale->first) & (scale->mask >> scale->lsb);
    uint32_t sum = (uint32_t)scale->low + steps * scale->step;
    if (steps > ((uint32_t)scale->high - (uint32_t)scale->low) / scale->step) {
        return PREFIX_ERROR_INVALID_CODE;
    }
    *value = sum <= 0x7FFFFFFFu ? (int32_t)sum : -(int32_t)~sum - 1;
    return PREFIX_OK;
}

static inline bool prefix_within_(uint32_t code, uint32_t low, uint32_t high)
{
    return code >= low && code <= high;
}

/* Puts an element's pointer at the start of a frame. */
static inline uint32_t prefix_point_(const prefix_layout_ *layout, size_t index, uint8_t *frame)
{
    uint32_t pointer = layout->address + (uint32_t)index * layout->stride;
    frame[0] = (uint8_t)(pointer >> 8);
    frame[PREFIX_POINTER_BYTES_ - 1] = (uint8_t)pointer;
    return pointer;
}

static inline unsigned prefix_shift_(const prefix_layout_ *layout, unsigned byte)
{
    return 8u * (layout->little_endian ? byte : layout->bytes - 1u - byte);
}

static inline prefix_status_t prefix_outcome_(prefix_driver_t *chip, int result)
{
    if (result == 0) return PREFIX_OK;
    chip->bus_error = result;
    return PREFIX_ERROR_BUS;
}

/* All bits of each clear-on-read field that has one of `bits`. */
static inline uint32_t prefix_whole_fields_(const prefix_layout_ *layout, uint32_t bits)
{
    uint32_t before;
    do {
        before = bits;
        bits |= ((bits & layout->joined) << 1) | ((bits >> 1) & layout->joined);
    } while (bits != before);
    return bits;
}

/* Adds what the driver remembers to the bits of a register. Clear-on-read fields outside `reported`
 * are kept for the next read. Two codes of one field are never mixed: a kept code is shown in the
 * place of a new one, and if it is reported, a new code that differs is kept in its turn. */
static inline uint32_t prefix_complete_(prefix_driver_t *chip, const prefix_layout_ *layout,
                                        size_t index, uint32_t reported, uint32_t value)
{
    value &= ~(layout->pulse | layout->write_only);
    if (layout->write_only != 0) value |= chip->shadow_[layout->shadow_at + index];
    if (layout->cleared_by_read != 0) {
        uint32_t *kept = &chip->kept_[layout->kept_at + index];
        uint32_t shown = *kept | (value & ~prefix_whole_fields_(layout, *kept));
        uint32_t hidden = value & prefix_whole_fields_(layout, value ^ shown);
        *kept = ((shown & ~reported) | (hidden & reported)) & layout->cleared_by_read;
        value = shown;
    }
    return value;
}

static inline prefix_status_t prefix_fetch_(prefix_driver_t *chip, const prefix_layout_ *layout,
                                            size_t index, uint32_t reported, uint32_t *bits)
{
    uint8_t frame[2], reply[4] = {0, 0, 0, 0};
    uint32_t value = 0;
    unsigned i;
    int result;
    if (index >= layout->count) return PREFIX_ERROR_INDEX;
    prefix_point_(layout, index, frame);
    result = chip->bus.write_read(chip->bus.context, chip->address, frame, PREFIX_POINTER_BYTES_,
                                  reply, layout->bytes);
    if (prefix_outcome_(chip, result) != PREFIX_OK) return PREFIX_ERROR_BUS;
    for (i = 0; i < layout->bytes; i++) value |= (uint32_t)reply[i] << prefix_shift_(layout, i);
    *bits = prefix_complete_(chip, layout, index, reported, value);
    return PREFIX_OK;
}

/* The value that a change starts from. It reads only if that can tell it a setting. */
static inline prefix_status_t prefix_begin_(prefix_driver_t *chip, const prefix_layout_ *layout,
                                            size_t index, uint32_t *bits)
{
    if (layout->settings != layout->write_only) return prefix_fetch_(chip, layout, index, 0, bits);
    if (index >= layout->count) return PREFIX_ERROR_INDEX;
    *bits = prefix_complete_(chip, layout, index, 0, layout->fixed);
    return PREFIX_OK;
}

/* Writes the settings and pulses among `bits`. Only the flags in `clears` are cleared. */
static inline prefix_status_t prefix_store_(prefix_driver_t *chip, const prefix_layout_ *layout,
                                            size_t index, uint32_t bits, uint32_t clears)
{
    uint8_t frame[2 + 4];
    uint32_t pointer, value = (bits & (layout->settings | layout->pulse)) | layout->fixed |
                              (clears & layout->cleared_by_one) |
                              (~clears & layout->cleared_by_zero);
    unsigned i;
    int result;
    if (index >= layout->count) return PREFIX_ERROR_INDEX;
    pointer = prefix_point_(layout, index, frame);
    for (i = 0; i < layout->bytes; i++) {
        frame[PREFIX_POINTER_BYTES_ + i] = (uint8_t)(value >> prefix_shift_(layout, i));
    }
    result = chip->bus.write(chip->bus.context, chip->address, frame, PREFIX_POINTER_BYTES_ + i);
    if (prefix_outcome_(chip, result) != PREFIX_OK) return PREFIX_ERROR_BUS;
    if (layout->write_only != 0) {
        chip->shadow_[layout->shadow_at + index] = value & layout->write_only;
    }
    prefix_follow_(chip, pointer, value);
    return PREFIX_OK;
}

/* Gives the bits in `mask` new values, clears those in `clears`, and keeps the other settings. */
static inline prefix_status_t prefix_change_(prefix_driver_t *chip, const prefix_layout_ *layout,
                                             size_t index, uint32_t mask, uint32_t bits,
                                             uint32_t clears)
{
    uint32_t old = 0;
    prefix_status_t status = prefix_begin_(chip, layout, index, &old);
    if (status != PREFIX_OK) return status;
    return prefix_store_(chip, layout, index, prefix_insert_(old, mask, 0, bits), clears);
}
