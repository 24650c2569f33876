
static inline bool prefix_is_open_(const prefix_guard_ *lock, uint32_t modes)
{
    bool is_open = false;
    size_t i;
    for (i = 0u; i < lock->open_count; i++) {
        is_open = is_open || ((modes & lock->open[2u * i]) == lock->open[(2u * i) + 1u]);
    }
    return is_open;
}

/* Selects the bank of a span, and fails if a write of `data` would meet a shut lock there. An
 * earlier register of the span may open or shut the lock of a later one. */
static inline prefix_status_t prefix_select_unlocked_(prefix_driver_t *chip,
                                                      const prefix_span_ *span, uint8_t *data)
{
    uint32_t keys = 0u;
    uint32_t modes;
    size_t at;
    size_t start = 0u;
    prefix_status_t status;
    for (at = 0u; at < span->item_count; at++) {
        const prefix_guard_ *lock = prefix_find_guard_(span->items[at].port, true);
        if (lock != NULL) {
            keys |= lock->mask;
        }
    }
    status = prefix_select_(chip, span, keys);
    modes = chip->modes_;
    for (at = 0u; (status == PREFIX_OK) && (at < span->count); at++) {
        const prefix_port_ *port = span->items[at % span->item_count].port;
        const prefix_guard_ *lock = prefix_find_guard_(port, true);
        size_t i;
        if ((lock != NULL) && !prefix_is_open_(lock, modes)) {
            chip->unmet_condition = lock->condition;
            status = PREFIX_ERROR_WRITE_LOCKED;
        }
        for (i = 0u; prefix_selectors_[i].port != NULL; i++) {
            if (prefix_selectors_[i].port == port) {
                prefix_copy_mode_(&prefix_selectors_[i], &modes, &data[start], false);
            }
        }
        start += port->bytes;
    }
    return status;
}

/* Fails if a write to some of `bits` would meet a shut lock. `port` may be NULL. */
static inline prefix_status_t prefix_check_lock_(prefix_driver_t *chip, const prefix_port_ *port,
                                                 unsigned way, uint64_t bits)
{
    const prefix_guard_ *lock = prefix_find_guard_(port, true);
    prefix_status_t status = PREFIX_OK;
    if ((lock != NULL) && ((bits & ~lock->unlocked) != 0u)) {
        uint8_t data[8] = {0};
        const prefix_item_ item = {port, 0u, NULL, NULL};
        const prefix_span_ span = {&item, 1u, 1u, way, 0u};
        status = prefix_select_unlocked_(chip, &span, data);
    }
    return status;
}
