/* regtwin: twins of I2C chips, for testing firmware on a PC. This header is C99 and C++11.
 *
 * A twin is a whole chip with its behaviour, or the registers of a map, whose hardware inputs the
 * test drives. A board holds several on one bus. Time is virtual: it passes only when asked to.
 *
 * - A function that returns int gives a regtwin_status, and one that returns a pointer gives NULL
 *   on failure. regtwin_last_error then says why, and results are left as they were.
 * - A null pointer is an error, except for a buffer of no bytes.
 * - Text is UTF-8 and ends in a zero. Names ignore letter case.
 * - Boards and lone twins are independent. Each, with its chips, may be used by one thread at a time.
 */
#ifndef REGTWIN_H
#define REGTWIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A twin alone on a bus of its own, a board, or a twin on a board. */
typedef struct regtwin regtwin_t;

/** How a call ended. What the twin answers is positive, and a misuse of the library negative. */
enum regtwin_status {
    REGTWIN_OK = 0,
    REGTWIN_ADDRESS_NACK = 1,     /**< The address was not ACKed. */
    REGTWIN_DATA_NACK = 2,        /**< A written byte was not ACKed. */
    REGTWIN_ARBITRATION_LOST = 3, /**< An injected fault. */
    REGTWIN_BUS_ERROR = 4,        /**< An injected fault. */
    REGTWIN_STEP_FAILED = 5,      /**< A step of regtwin_run did not hold. */
    REGTWIN_ERROR_ARGUMENT = -1,  /**< The call makes no sense for this twin, and did nothing. */
    REGTWIN_ERROR_INTERNAL = -2   /**< A bug in regtwin. The twin can only be freed. */
};

/** The library's version, such as "0.1.0". */
const char *regtwin_version(void);

/** Why this thread's last failed call failed, or "". It is valid until the next one fails. */
const char *regtwin_last_error(void);

/* ---- Making a twin. It starts just after power-on, at time 0. ---- */

/** A whole chip, such as "gd30ws8663", with the typical values of its datasheet. */
regtwin_t *regtwin_new_chip(const char *name);

/** The same with one column of the datasheet's tables: "min", "typ" or "max". */
regtwin_t *regtwin_new_chip_at_corner(const char *name, const char *corner);

/** The registers of a map: the path of a YAML file, or the name of a bundled map. */
regtwin_t *regtwin_new_map(const char *path_or_name);

/** The registers of a map that is given as YAML text. */
regtwin_t *regtwin_new_map_from_text(const char *yaml);

/** Frees a twin, or a board with its chips, and the texts that they have given out. NULL is
 *  ignored, and so is a chip of a board. */
void regtwin_free(regtwin_t *twin);

/* ---- A board: any number of chips on one bus and one clock ----
 *
 * Adding a chip gives its twin, which lasts as long as the board. The bus, the time, the findings
 * and the log are the board's, whether a call is given the board or one of its twins.
 */

/** In place of a 7-bit address: the one in the chip's map. */
enum { REGTWIN_OWN_ADDRESS = -1 };

/** A board with no chip. */
regtwin_t *regtwin_new_board(void);

/** Each adds what the function with `new` in its name makes. */
regtwin_t *regtwin_add_chip(regtwin_t *board, const char *name, int address);
regtwin_t *regtwin_add_chip_at_corner(regtwin_t *board, const char *name, const char *corner,
                                      int address);
regtwin_t *regtwin_add_map(regtwin_t *board, const char *path_or_name, int address);
regtwin_t *regtwin_add_map_from_text(regtwin_t *board, const char *yaml, int address);

/* ---- The bus. Addresses have 7 bits, and a transfer has at most 16 MiB. ----
 *
 * `twin` is a regtwin_t. It is declared as void so that these functions are the callbacks of a
 * generated driver: gd30ws8663_bus_t bus = {regtwin_write, regtwin_write_read, twin};
 */

/** START, the address, the bytes, STOP. With no bytes, it probes the address. */
int regtwin_write(void *twin, uint8_t address, const uint8_t *bytes, size_t count);

/** START, the address, the reply, STOP. */
int regtwin_read(void *twin, uint8_t address, uint8_t *reply, size_t reply_count);

/** A write and a read, joined by a repeated START. The two buffers may be the same. */
int regtwin_write_read(void *twin, uint8_t address, const uint8_t *bytes, size_t count,
                       uint8_t *reply, size_t reply_count);

/** A START or repeated START and its address, for an emulator that works byte by byte. From here
 *  to regtwin_bus_stop, even after an error, the three calls above lose arbitration. */
int regtwin_bus_start(regtwin_t *twin, uint8_t address, bool read);

/** One byte to the chip. */
int regtwin_bus_write(regtwin_t *twin, uint8_t byte);

/** One byte from the chip; 0xFF if none is sending. Make no call after the byte that is NACKed. */
int regtwin_bus_read(regtwin_t *twin, uint8_t *byte);

/** A STOP. */
int regtwin_bus_stop(regtwin_t *twin);

/** Makes each byte take nine clocks, so that firmware which polls with no delay sees time pass.
 *  At 0 Hz, the default, traffic takes no time. */
int regtwin_set_bus_frequency(regtwin_t *twin, uint32_t hertz);

/** What can go wrong at one byte. */
enum regtwin_fault {
    REGTWIN_FAULT_NACK = 1,             /**< The next byte from the master is lost. */
    REGTWIN_FAULT_ARBITRATION_LOSS = 2, /**< The transaction ends before this byte. */
    REGTWIN_FAULT_BUS_ERROR = 3,        /**< The same, with another status. */
    REGTWIN_FAULT_DEVICE_GONE = 4,      /**< The chip is off the bus until regtwin_reconnect. */
    REGTWIN_FAULT_FLIP_BIT = 8          /**< Add 0 to 7: that bit is inverted, unnoticed. */
};

/** Plans one regtwin_fault. Transaction 0 is the next one, and byte 0 is its first address. */
int regtwin_inject(regtwin_t *twin, int fault, uint32_t transaction, uint32_t byte);

/** Ends REGTWIN_FAULT_DEVICE_GONE. */
int regtwin_reconnect(regtwin_t *twin);

/* ---- Time and power ---- */

/** Lets time pass. Nothing sleeps. The clock holds 584 years; going past that is an error. */
int regtwin_advance_ns(regtwin_t *twin, uint64_t nanoseconds);

/** The same in milliseconds. */
int regtwin_advance_ms(regtwin_t *twin, uint64_t milliseconds);

/** The time since the twin was made. */
int regtwin_now_ns(regtwin_t *twin, uint64_t *nanoseconds);

/** Puts the twin, or each chip of a board, in its power-on state. Time, the bench, the log and the
 *  findings carry on. */
int regtwin_power_cycle(regtwin_t *twin);

/* ---- The bench, inputs and pins of a whole chip ---- */

/** Changes the bench, an input or a pin, as a scenario's `set` does: ("vin", "5V"), ("ce", "low"),
 *  ("battery", "200mAh 20%"). */
int regtwin_set(regtwin_t *twin, const char *name, const char *value);

/** Reads a meter, such as "vbat", "ibat", "tj" or "soc", in volts, amps, Celsius or percent. */
int regtwin_probe(regtwin_t *twin, const char *name, double *value);

/** What a charger is doing, such as "cc" or "done". The text lasts as long as the twin. */
const char *regtwin_state(regtwin_t *twin);

/** The level of a pin. An open-drain output has a pull-up, so it is high while released. */
int regtwin_pin(regtwin_t *twin, const char *name, bool *high);

/** How often a pin has gone low, however briefly: the interrupts that it has raised. */
int regtwin_pin_falls(regtwin_t *twin, const char *name, uint64_t *count);

/* ---- The hardware side of a map. A charger works this itself. ----
 *
 * A 32-bit result that does not fit is an error. The functions that end in 64 take any width.
 */

/** Drives a field's input with a code, a variant or a quantity: "1", "ChargeDone", "12mV". */
int regtwin_drive(regtwin_t *twin, const char *field, const char *value);

/** Drives a field's input with a code, which must fit the field. */
int regtwin_drive_code(regtwin_t *twin, const char *field, uint32_t code);
int regtwin_drive_code64(regtwin_t *twin, const char *field, uint64_t code);

/** The bits of a pulse field that the host has fired since the last call. */
int regtwin_take_pulses(regtwin_t *twin, const char *field, uint32_t *bits);
int regtwin_take_pulses64(regtwin_t *twin, const char *field, uint64_t *bits);

/** Triggers a reset domain that has `hardware: true`. */
int regtwin_reset(regtwin_t *twin, const char *domain);

/* ---- Looking. None of this uses the bus or clears anything. ---- */

/** The code of a field, even a write-only one: "ICC", "CONFIG.MODE" or "RAM[3].DATA". */
int regtwin_peek_field(regtwin_t *twin, const char *field, uint32_t *code);
int regtwin_peek_field64(regtwin_t *twin, const char *field, uint64_t *code);

/** What a read of the register at this address would give. */
int regtwin_peek_register(regtwin_t *twin, uint32_t address, uint32_t *value);
int regtwin_peek_register64(regtwin_t *twin, uint32_t address, uint64_t *value);

/** How many things the host has done that it probably did not mean, such as letting the watchdog
 *  undo its settings. On a board, two chips at one address count too, and so does traffic for an
 *  address that no chip has. A good test ends by checking that this is 0. */
int regtwin_finding_count(regtwin_t *twin, size_t *count);

/** Leaves findings out, past and future: "settings-undone", "no-device:0x50", or with a register
 *  and the address of its chip, "undefined-register:0x0D@0x41". */
int regtwin_allow(regtwin_t *twin, const char *finding);

/** The findings, one a line. The text is valid until this is next called on the twin. */
const char *regtwin_findings(regtwin_t *twin);

/** The latest 1,024 accesses and events, one a line, in field names and units. The wording may
 *  change. The text is valid until this is next called on the twin. */
const char *regtwin_log(regtwin_t *twin);

/* ---- Scenarios ---- */

/** Runs steps of the scenario language, one a line: "wait 2s\nexpect ibat == 256mA +- 2%".
 *  If a line is wrong, none runs. A step that fails does not stop the others.
 *  It takes a board rather than its twins: the step `address 0x41` chooses the chip. */
int regtwin_run(regtwin_t *twin, const char *steps);

#ifdef __cplusplus
}
#endif

#endif
