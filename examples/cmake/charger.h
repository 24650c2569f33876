/* Firmware that charges a 200 mAh cell with a GD30WS8663. */
#ifndef CHARGER_H
#define CHARGER_H

#include "gd30ws8663.h"

/* How often to call charger_poll. The chip's watchdog allows 160 s. */
#define CHARGER_POLL_MS 10000u

typedef struct {
    gd30ws8663_driver_t chip;
    bool configured;
    /* As of the last poll that worked. */
    bool full;
} charger_t;

void charger_init(charger_t *charger, gd30ws8663_bus_t bus);

/* Keeps the chip configured. After an error, the next poll tries again. */
gd30ws8663_status_t charger_poll(charger_t *charger);

#endif
