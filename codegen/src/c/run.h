
static inline void prefix_convert_all_(prefix_driver_t *chip, const prefix_span_ *span,
                                       unsigned stage, uint8_t *data)
{
    size_t at;
    for (at = 0; at < span->count; at++) {
        const prefix_item_ *item = &span->items[at % span->item_count];
        void *values = item->values;
#if PREFIX_WIDE_
        if (item->port->bytes > 4u) {
            prefix_convert64_(chip, item, at / span->item_count, stage, values, data);
        } else {
            prefix_convert_(chip, item, at / span->item_count, stage, values, data);
        }
#else
        prefix_convert_(chip, item, at / span->item_count, stage, values, data);
#endif
        data += item->port->bytes;
    }
}

static inline prefix_status_t prefix_values_(prefix_driver_t *chip, const prefix_item_ *items,
                                             size_t count, size_t rounds, unsigned way)
{
    uint8_t data[PREFIX_FRAME_] = {0};
    prefix_span_ span = {items, count, 0, way, 0};
    bool reads = way == PREFIX_READ_;
    prefix_status_t status = prefix_check_run_(&span, rounds, PREFIX_FRAME_);
    if (status != PREFIX_OK) { return status; }
    if (!reads) { prefix_convert_all_(chip, &span, PREFIX_GIVE_, data); }
    status = prefix_run_(chip, &span, data);
    if (status == PREFIX_OK) {
        prefix_convert_all_(chip, &span, reads ? PREFIX_TAKE_ : PREFIX_GIVEN_, data);
    }
    return status;
}
