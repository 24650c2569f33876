
/* A register's write lock, or else its mode. It is NULL if there is none. */
static inline const prefix_guard_ *prefix_find_guard_(const prefix_port_ *port, bool is_lock)
{
    const prefix_guard_ *found = NULL;
    size_t i;
    for (i = 0u; i < (sizeof(prefix_guards_) / sizeof(prefix_guards_[0])); i++) {
        if ((prefix_guards_[i].port == port) && ((prefix_guards_[i].open != NULL) == is_lock)) {
            found = &prefix_guards_[i];
        }
    }
    return found;
}

/* The error for a register that is out of reach. Its routes test the bits in `banks`. */
static inline prefix_status_t prefix_out_of_reach_(prefix_driver_t *chip, const prefix_port_ *port,
                                                   uint32_t banks)
{
    const prefix_guard_ *mode = prefix_find_guard_(port, false);
    prefix_status_t status = PREFIX_ERROR_NO_ROUTE;
    if ((mode != NULL) && ((mode->mask & banks) != 0u)) {
        chip->unmet_condition = mode->condition;
        status = PREFIX_ERROR_WRONG_MODE;
    }
    return status;
}
