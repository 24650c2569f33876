
/* What a run does with one value: it gives the bytes of a write, notes that the chip has taken
 * them, or takes the bytes of a read. */
static inline void prefix_convertNN_(prefix_driver_t *chip, const prefix_item_ *item, size_t round,
                                   unsigned stage, void *values, uint8_t *data)
{
    const prefix_layoutNN_ *layout = (const prefix_layoutNN_ *)item->layout;
    uintNN_t *value = (uintNN_t *)values + 2u * round; /* its bits, and its clears */
    size_t index = layout->count > 1u ? item->index + round : 0u;
    if (stage == PREFIX_GIVE_) {
        prefix_to_bytesNN_(layout, prefix_wireNN_(layout, value[0], value[1]), data);
    } else if (stage == PREFIX_GIVEN_) {
        prefix_storedNN_(chip, layout, index, prefix_from_bytesNN_(layout, data));
    } else {
        value[0] = prefix_completeNN_(chip, layout, index, ~(uintNN_t)0, prefix_from_bytesNN_(layout, data));
        value[1] = 0;
    }
}

/* Transfers elements or entries as bytes: into `in`, or from `out` with `in` as its buffer. */
static inline prefix_status_t prefix_bytesNN_(prefix_driver_t *chip, const prefix_layoutNN_ *layout,
                                            const prefix_port_ *port, size_t index, unsigned way,
                                            const uint8_t *out, uint8_t *in, size_t count)
{
    prefix_item_ item = {port, index, NULL, NULL};
    prefix_span_ span = {&item, 1, 0, way, 0};
    bool reads = way == PREFIX_READ_;
    size_t at, size = layout->bytes;
    prefix_status_t status = prefix_check_run_(&span, count / size, reads ? count : PREFIX_FRAME_);
    if (count % size != 0u) { return PREFIX_ERROR_INDEX; }
    for (at = 0; status == PREFIX_OK && !reads && at < count; at += size) {
        prefix_to_bytesNN_(layout, prefix_wireNN_(layout, prefix_from_bytesNN_(layout, out + at), 0), in + at);
    }
    if (status == PREFIX_OK) { status = prefix_run_(chip, &span, in); }
    for (at = 0; status == PREFIX_OK && at < count; at += size) {
        uintNN_t value = prefix_from_bytesNN_(layout, in + at);
        if (reads) {
            value = prefix_completeNN_(chip, layout, index, ~(uintNN_t)0, value);
            prefix_to_bytesNN_(layout, value, in + at);
        } else {
            prefix_storedNN_(chip, layout, index, value);
        }
        if (layout->count > 1u) { index++; }
    }
    return status;
}
