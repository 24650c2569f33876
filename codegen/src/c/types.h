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
#if PREFIX_WIDE_
    /** Internal: the same for registers of more than 32 bits. */
    uint64_t kept64_[PREFIX_KEPT_], shadow64_[PREFIX_SHADOWS_];
#endif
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
