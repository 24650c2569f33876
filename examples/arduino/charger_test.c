/* Runs the sketch for longer than the charger's watchdog allows, then pulls the plug. */
#include <stdio.h>
#include <stdlib.h>

#include "uno.h"

#define CHECK(condition) check(condition, #condition)

static regtwin_t *board;

static void check(bool held, const char *condition)
{
    if (held) return;
    printf("failed: %s\n%s\n", condition, regtwin_last_error());
    printf("%s", regtwin_findings(board));
    exit(1);
}

int main(int argc, char **argv)
{
    board = regtwin_new_board();
    regtwin_t *charger = regtwin_add_chip(board, "gd30ws8663", REGTWIN_OWN_ADDRESS);
    regtwin_t *monitor = regtwin_add_map(board, "ina219", 0x40);
    double amps = 0;
    size_t findings = 0;
    uno_t uno;

    CHECK(argc == 2 && uno_init(&uno, argv[1], board));
    CHECK(!regtwin_set(charger, "vin", "5V") && !regtwin_set(charger, "battery", "200mAh 20%"));
    CHECK(!regtwin_drive(monitor, "BD", "12V"));

    CHECK(uno_run_ms(&uno, 47000));
    CHECK(!regtwin_probe(charger, "ibat", &amps) && amps > 0.198 && amps < 0.202);

    CHECK(!regtwin_set(charger, "vin", "off") && !regtwin_drive(monitor, "BD", "0V"));
    CHECK(uno_run_ms(&uno, 15000));
    CHECK(!regtwin_finding_count(board, &findings) && findings == 0);
    puts("passed");
    regtwin_free(board);
    return 0;
}
