
static inline prefix_status_t prefix_loadNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                           size_t index, uintNN_t *bits, uintNN_t *clears)
{
    prefix_status_t status = prefix_fetchNN_(chip, layout, index, ~(uintNN_t)0, bits);
    if (status == PREFIX_OK) { *clears = 0; }
    return status;
}

static inline prefix_status_t prefix_flagNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                           size_t index, uintNN_t mask, bool *result)
{
    uintNN_t bits = 0;
    prefix_status_t status = prefix_fetchNN_(chip, layout, index, mask, &bits);
    if (status == PREFIX_OK) { *result = (bits & mask) != 0u; }
    return status;
}

static inline prefix_status_t prefix_get_scaledNN_(prefix_driver_t *chip,
    const prefix_layoutNN_ *layout, size_t index, const prefix_scaleNN_ *scale, int32_t *result)
{
    uintNN_t bits = 0;
    prefix_status_t status = prefix_fetchNN_(chip, layout, index, scale->mask, &bits);
    return status == PREFIX_OK ? prefix_decodeNN_(scale, bits, result) : status;
}

static inline prefix_status_t prefix_set_scaledNN_(prefix_driver_t *chip,
    const prefix_layoutNN_ *layout, size_t index, const prefix_scaleNN_ *scale, int32_t value,
    bool round_down)
{
    uintNN_t bits = 0;
    prefix_status_t status = prefix_encodeNN_(scale, &bits, value, round_down);
    return status == PREFIX_OK ? prefix_changeNN_(chip, layout, index, scale->mask, bits, 0) : status;
}
