#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Warns of a status that is ignored. Define it as nothing before the #include to allow that. */
#ifndef PREFIX_MUST_USE
#if defined(__GNUC__)
#define PREFIX_MUST_USE __attribute__((warn_unused_result))
#else
#define PREFIX_MUST_USE
#endif
#endif

/** How a call ended. After an error, what it would have filled in is unchanged. */
typedef enum {
    PREFIX_OK = 0,
    PREFIX_ERROR_BUS,          /**< A callback failed; the driver's bus_error has its result. */
    PREFIX_ERROR_RANGE,        /**< The field has no code for this value. */
    PREFIX_ERROR_STEP,         /**< The value lies between two steps. */
    PREFIX_ERROR_INVALID_CODE, /**< The field holds a code that has no meaning. */
    PREFIX_ERROR_INDEX         /**< The array has no such element. */
} prefix_status_t;

/** The I2C master. Addresses have 7 bits. A callback returns 0 if every byte was ACKed. */
typedef struct prefix_bus {
    /** START, address, the bytes, STOP. */
    int (*write)(void *context, uint8_t address, const uint8_t *bytes, size_t count);
    /** START, address, the bytes, repeated START, address, the reply, STOP. */
    int (*write_read)(void *context, uint8_t address, const uint8_t *bytes, size_t count,
                      uint8_t *reply, size_t reply_count);
    /** Handed to both callbacks. */
    void *context;
} prefix_bus_t;

/** One chip on one bus. Set it up with prefix_init. */
typedef struct prefix_driver {
    prefix_bus_t bus;
    /** The address that the next transfer goes to. */
    uint8_t address;
    /** What the last callback to fail returned. */
    int bus_error;
    /** Internal: clear-on-read bits that were read but not yet reported. */
    uint32_t kept_[PREFIX_KEPT_];
    /** Internal: the values of write-only fields. */
    uint32_t shadow_[PREFIX_SHADOWS_];
} prefix_driver_t;

/** A few words for a log. */
static inline const char *prefix_status_text(prefix_status_t status)
{
    switch (status) {
    case PREFIX_OK: return "ok";
    case PREFIX_ERROR_BUS: return "bus error";
    case PREFIX_ERROR_RANGE: return "value out of range";
    case PREFIX_ERROR_STEP: return "value between two steps";
    case PREFIX_ERROR_INVALID_CODE: return "invalid code";
    case PREFIX_ERROR_INDEX: return "index out of range";
    default: return "unknown status";
    }
}

/* Names that end in an underscore are internal. */

/* Where a register is and what its bits do. */
typedef struct {
    uint16_t address, stride;
    uint32_t count;
    uint8_t bytes;
    bool little_endian;
    uint32_t settings;        /* rw, wo and hw_clear bits */
    uint32_t write_only;      /* wo bits */
    uint32_t pulse;           /* pulse bits */
    uint32_t cleared_by_one;  /* w1c bits */
    uint32_t cleared_by_zero; /* w0c bits */
    uint32_t cleared_by_read; /* latched and rc bits */
    uint32_t joined;          /* those of them that are in one field with the next higher bit */
    uint32_t fixed;           /* the value of reserved and const bits */
    uint32_t kept_at, shadow_at;
} prefix_layout_;

static inline uint32_t prefix_extract_(uint32_t bits, uint32_t mask, unsigned lsb)
{
    return (bits & mask) >> lsb;
}

static inline uint32_t prefix_insert_(uint32_t bits, uint32_t mask, unsigned lsb, uint32_t code)
{
    return (bits & ~mask) | ((code << lsb) & mask);
}

/* Gives some of the write-only bits of a run of registers their power-on values. */
static inline void prefix_restore_(prefix_driver_t *chip, uint32_t first, uint32_t count,
                                   uint32_t mask, uint32_t power_on)
{
    uint32_t i;
    for (i = first; i < first + count; i++) {
        chip->shadow_[i] = prefix_insert_(chip->shadow_[i], mask, 0, power_on);
    }
}
