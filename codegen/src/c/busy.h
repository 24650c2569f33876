
/** A bus that repeats a transaction while the chip is busy, and so NACKs its address. */
typedef struct {
    /** The bus that does the work. */
    prefix_bus_t bus;
    /** What its callbacks return for a NACKed address. */
    int nack;
    /** How often a transaction is repeated at most. */
    uint32_t polls;
    /** Waits before each poll, so that the polls span the longest busy time. It gets the bus's
     *  context, and may be NULL. */
    void (*delay)(void *context, uint32_t micros);
} prefix_busy_wait_t;

/* Whether to repeat a transaction that has been repeated `polls` times. If so, it waits first. */
static inline bool prefix_poll_again_(const prefix_busy_wait_t *wait, int result, uint32_t polls)
{
    const bool again = (result != 0) && (result == wait->nack) && (polls < wait->polls);
    if (again && (wait->delay != NULL)) {
        wait->delay(wait->bus.context, ((PREFIX_BUSY_MICROS_ - 1u) / wait->polls) + 1u);
    }
    return again;
}

static inline int prefix_polled_write_(void *context, uint8_t address, const uint8_t *bytes,
                                       size_t count)
{
    const prefix_busy_wait_t *wait = (const prefix_busy_wait_t *)context;
    uint32_t polls = 0u;
    int result;
    do {
        result = wait->bus.write(wait->bus.context, address, bytes, count);
        polls++;
    } while (prefix_poll_again_(wait, result, polls - 1u));
    return result;
}

static inline int prefix_polled_write_read_(void *context, uint8_t address, const uint8_t *bytes,
                                            size_t count, uint8_t *reply, size_t reply_count)
{
    const prefix_busy_wait_t *wait = (const prefix_busy_wait_t *)context;
    uint32_t polls = 0u;
    int result;
    do {
        result = wait->bus.write_read(wait->bus.context, address, bytes, count, reply, reply_count);
        polls++;
    } while (prefix_poll_again_(wait, result, polls - 1u));
    return result;
}

/** The bus to give to prefix_init. `wait` must last as long as the driver. */
static inline prefix_bus_t prefix_busy_wait_bus(prefix_busy_wait_t *wait)
{
    const prefix_bus_t bus = {prefix_polled_write_, prefix_polled_write_read_, wait};
    return bus;
}
