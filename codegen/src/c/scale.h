
/* A run of valid codes: `first` stands for `low`, and each further one for a `step` more. Sums
 * wrap in 32 unsigned bits, which handles two's complement and needs no 64-bit arithmetic. */
typedef struct {
    int32_t low, high;
    uint32_t step, first;
    uintNN_t mask;
    unsigned lsb;
} prefix_scaleNN_;

static inline prefix_status_t prefix_encodeNN_(const prefix_scaleNN_ *scale, uintNN_t *bits,
                                             int32_t value, bool round_down)
{
    uint32_t distance = (uint32_t)value - (uint32_t)scale->low;
    if (value < scale->low || value > scale->high) { return PREFIX_ERROR_RANGE; }
    if (!round_down && distance % scale->step != 0u) { return PREFIX_ERROR_STEP; }
    *bits = prefix_insertNN_(*bits, scale->mask, scale->lsb, scale->first + distance / scale->step);
    return PREFIX_OK;
}

static inline prefix_status_t prefix_decodeNN_(const prefix_scaleNN_ *scale, uintNN_t bits,
                                             int32_t *value)
{
    uint32_t code = (uint32_t)prefix_extractNN_(bits, scale->mask, scale->lsb);
    uint32_t steps = (code - scale->first) & (uint32_t)(scale->mask >> scale->lsb);
    uint32_t sum = (uint32_t)scale->low + steps * scale->step;
    uint32_t inverse = ~sum;
    if (steps > ((uint32_t)scale->high - (uint32_t)scale->low) / scale->step) {
        return PREFIX_ERROR_INVALID_CODE;
    }
    *value = sum <= 0x7FFFFFFFu ? (int32_t)sum : -(int32_t)inverse - 1;
    return PREFIX_OK;
}

static inline bool prefix_withinNN_(uintNN_t code, uintNN_t low, uintNN_t high)
{
    return code >= low && code <= high;
}
