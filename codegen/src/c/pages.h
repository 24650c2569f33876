
/* Whether one transaction can pass a span. */
static inline bool prefix_fits_(const prefix_driver_t *chip, const prefix_span_ *span)
{
#if PREFIX_PLAIN_
    const prefix_port_ *port = span->items->port;
    const uint32_t first = port->address + ((uint32_t)span->items->index * port->stride);
    bool fits = prefix_leads_(span, 0u, first);
    size_t i;
    (void)chip;
    for (i = 0u; i < (sizeof(prefix_rules_) / sizeof(prefix_rules_[0])); i++) {
        fits = fits || prefix_leads_(span, prefix_rules_[i].flags, first);
    }
    return fits;
#else
    prefix_transfer_ unused;
    uint8_t frame[PREFIX_FRAME_];
    return prefix_plan_(chip, span, &unused, frame);
#endif
}

/* Writes elements of an array, in a transaction for each page. Without `data`, it only finds out
 * whether that is possible. */
static inline prefix_status_t prefix_write_pages_(prefix_driver_t *chip, const prefix_span_ *span,
                                                  uint8_t *data)
{
    prefix_status_t status = PREFIX_OK;
    size_t done = 0u;
    while ((status == PREFIX_OK) && (done < span->count)) {
        const prefix_item_ item = {span->items->port, span->items->index + done, NULL, NULL};
        prefix_span_ page = {&item, 1u, 1u, PREFIX_STORE_, 0u};
        while ((page.count <= (span->count - done)) && prefix_fits_(chip, &page)) {
            page.count++;
        }
        page.count--;
        if (page.count == 0u) {
            status = PREFIX_ERROR_NO_BURST;
        } else if (data != NULL) {
            status = prefix_transact_(chip, &page, &data[done * item.port->bytes]);
        } else {
            /* This page can be written. */
        }
        done += page.count;
    }
    return status;
}
