/* An Arduino Uno on simavr, with a regtwin board on its I2C pins and Serial on stdout. */
#ifndef UNO_H
#define UNO_H

#include "regtwin.h"

typedef struct {
    struct avr_t *avr;
    regtwin_t *board;
    uint64_t board_ns; /* How much of the CPU's time the board has been given. */
    bool sent_address; /* The latest thing on the bus was an address. */
} uno_t;

/* Loads a sketch's ELF file. Gives whether that worked. `uno` must not move afterwards. */
bool uno_init(uno_t *uno, const char *elf_path, regtwin_t *board);

/* Runs the CPU and the board for this time. Gives false if the sketch has crashed or stopped. */
bool uno_run_ms(uno_t *uno, uint32_t milliseconds);

#endif
