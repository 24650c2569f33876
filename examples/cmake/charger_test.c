/* Runs the firmware against the twin, in virtual time. */
#include <stdio.h>
#include <stdlib.h>

#include "charger.h"
#include "regtwin.h"

static regtwin_t *twin;
static charger_t charger;

#define CHECK(condition) check(condition, #condition, __LINE__)
#define RUN(steps) CHECK(regtwin_run(twin, steps) == REGTWIN_OK)

static void check(bool held, const char *condition, int line)
{
    if (held) return;
    printf("%s:%d: failed: %s\n%s\n", __FILE__, line, condition, regtwin_last_error());
    if (twin) printf("%s", regtwin_findings(twin));
    exit(EXIT_FAILURE);
}

static size_t findings(void)
{
    size_t count = 0;
    CHECK(regtwin_finding_count(twin, &count) == REGTWIN_OK);
    return count;
}

/* A new board, with USB plugged in and a nearly empty cell. */
static void power_on(void)
{
    gd30ws8663_bus_t bus = {regtwin_write, regtwin_write_read, NULL};
    regtwin_free(twin);
    bus.context = twin = regtwin_new_chip("gd30ws8663");
    CHECK(twin != NULL);
    CHECK(regtwin_set(twin, "battery", "200mAh 20%") == REGTWIN_OK);
    CHECK(regtwin_set(twin, "vin", "5V") == REGTWIN_OK);
    charger_init(&charger, bus);
}

static void main_loop(uint32_t minutes)
{
    for (uint32_t ms = 0; ms < minutes * 60000u; ms += CHARGER_POLL_MS) {
        CHECK(charger_poll(&charger) == GD30WS8663_OK);
        CHECK(regtwin_advance_ms(twin, CHARGER_POLL_MS) == REGTWIN_OK);
    }
}

static void charges_a_cell(void)
{
    power_on();
    main_loop(10);
    CHECK(findings() == 0);
    RUN("expect ibat == 200mA +- 2%");
    CHECK(!charger.full);

    main_loop(120);
    RUN("expect soc == 100% +- 2%");
    CHECK(charger.full);
    CHECK(findings() == 0);
}

static void recovers_from_a_hang(void)
{
    power_on();
    main_loop(1);
    RUN("wait 3min\n"
        "expect ibat == 0mA +- 1mA");
    main_loop(1);
    RUN("expect ibat == 200mA +- 2%");
}

/* The first poll has ten transactions. Each is failed in turn. */
static void recovers_from_a_nack(void)
{
    for (uint32_t transaction = 0; transaction < 10; transaction++) {
        power_on();
        CHECK(regtwin_inject(twin, REGTWIN_FAULT_NACK, transaction, 1) == REGTWIN_OK);
        CHECK(charger_poll(&charger) == GD30WS8663_ERROR_BUS);
        main_loop(1);
        RUN("expect ibat == 200mA +- 2%");
    }
}

int main(void)
{
    charges_a_cell();
    recovers_from_a_hang();
    recovers_from_a_nack();
    regtwin_free(twin);
    return EXIT_SUCCESS;
}
