
/* Where a register is and what its bits do. */
typedef struct {
    uint16_t address, stride;
    uint32_t count;
    uint8_t bytes;
    bool little_endian;
    uintNN_t settings;        /* rw, wo and hw_clear bits */
    uintNN_t write_only;      /* wo bits */
    uintNN_t pulse;           /* pulse bits */
    uintNN_t cleared_by_one;  /* w1c bits */
    uintNN_t cleared_by_zero; /* w0c bits */
    uintNN_t cleared_by_read; /* latched and rc bits */
    uintNN_t joined;          /* those of them that are in one field with the next higher bit */
    uintNN_t fixed;           /* the value of reserved and const bits */
    uint32_t kept_at, shadow_at;
#if PREFIX_ROUTED_
    const prefix_port_ *port; /* NULL if one plain transaction reaches it, with `address` */
#endif
} prefix_layoutNN_;

static inline uintNN_t prefix_extractNN_(uintNN_t bits, uintNN_t mask, unsigned lsb)
{
    return (bits & mask) >> lsb;
}

static inline uintNN_t prefix_insertNN_(uintNN_t bits, uintNN_t mask, unsigned lsb, uintNN_t code)
{
    return (bits & ~mask) | ((code << lsb) & mask);
}

/* Gives some of the write-only bits of a run of registers their power-on values. */
static inline void prefix_restoreNN_(prefix_driver_t *chip, uint32_t first, uint32_t count,
                                   uintNN_t mask, uintNN_t power_on)
{
    uint32_t i;
    for (i = first; i < first + count; i++) {
        chip->shadowNN_[i] = prefix_insertNN_(chip->shadowNN_[i], mask, 0, power_on);
    }
}
