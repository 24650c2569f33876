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
    PREFIX_ERROR_INDEX,        /**< The array has no such element. */
    PREFIX_ERROR_NO_ROUTE,     /**< There is no safe way to reach the register, or not in this bank. */
    PREFIX_ERROR_NO_BURST,     /**< The chip cannot transfer these registers in one transaction. */
    PREFIX_ERROR_TOO_LONG,     /**< The run is longer than the driver's buffer. */
    PREFIX_ERROR_CHECK_BYTE,   /**< The PEC or CRC from the chip is wrong. */
    PREFIX_ERROR_UNSETTLED,    /**< The register kept changing while its bytes were read. */
    PREFIX_ERROR_WRONG_MODE,   /**< A mode of the chip puts the register out of reach. */
    PREFIX_ERROR_WRITE_LOCKED  /**< The chip would ignore the write, so it was not sent. */
} prefix_status_t;

/** The I2C master. Addresses have 7 bits. A callback returns 0 if every byte was ACKed. */
typedef struct prefix_bus {
    /** START, address, the bytes, STOP. */
    int (*write)(void *context, uint8_t address, const uint8_t *bytes, size_t count);
    /** START, address, the bytes, repeated START, address, the reply, STOP.
     *  With a count of 0 it only reads: START, address, the reply, STOP. */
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
#if PREFIX_GUARDED_
    /** After a wrong mode or a locked write: what the call needed, in words. Else NULL. */
    const char *unmet_condition;
#endif
#if PREFIX_KEPT_ != 0u
    /** Internal: clear-on-read bits that were read but not yet reported. */
    uint32_t kept_[PREFIX_KEPT_];
#if PREFIX_WIDE_
    uint64_t kept64_[PREFIX_KEPT_];
#endif
#endif
#if PREFIX_SHADOWS_ != 0u
    /** Internal: the values of write-only fields. */
    uint32_t shadow_[PREFIX_SHADOWS_];
#if PREFIX_WIDE_
    uint64_t shadow64_[PREFIX_SHADOWS_];
#endif
#endif
#if PREFIX_REMEMBERS_
    /** Internal: the chip's bank and burst modes, and the command that it got last. */
    uint32_t modes_, fired_;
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
    case PREFIX_ERROR_NO_ROUTE: return "no safe way to reach the register";
    case PREFIX_ERROR_NO_BURST: return "not possible in one transaction";
    case PREFIX_ERROR_TOO_LONG: return "run too long";
    case PREFIX_ERROR_CHECK_BYTE: return "wrong PEC or CRC";
    case PREFIX_ERROR_UNSETTLED: return "register kept changing";
    case PREFIX_ERROR_WRONG_MODE: return "wrong mode";
    case PREFIX_ERROR_WRITE_LOCKED: return "register locked";
    default: return "unknown status";
    }
}

/* Names that end in an underscore are internal. */
