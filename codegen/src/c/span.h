
/* Transfers a run, in one transaction or in one for each write page. */
static inline prefix_status_t prefix_run_(prefix_driver_t *chip, const prefix_span_ *span,
                                          uint8_t *data)
{
    if (span->count == 0u) { return PREFIX_OK; }
#if PREFIX_GUARDED_
    prefix_status_t status = (span->way == PREFIX_READ_) ? prefix_select_(chip, span, 0u)
                                                         : prefix_select_unlocked_(chip, span, data);
    if (status != PREFIX_OK) { return status; }
#elif !PREFIX_PLAIN_
    prefix_status_t status = prefix_select_(chip, span, 0u);
    if (status != PREFIX_OK) { return status; }
#endif
#if PREFIX_HAS_PAGES_
    if ((span->way != PREFIX_READ_) && (span->item_count == 1u) &&
        ((span->items->port->traits & PREFIX_PAGED_) != 0u)) {
        prefix_status_t trial = prefix_write_pages_(chip, span, NULL);
        return (trial != PREFIX_OK) ? trial : prefix_write_pages_(chip, span, data);
    }
#endif
    return prefix_transact_(chip, span, data);
}
