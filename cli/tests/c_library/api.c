/* Calls every function of the library, as C and as C++. Values are the datasheets'. */
#include "regtwin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == REGTWIN_OK)
#define SAYS(text) (strstr(regtwin_last_error(), text) != NULL)
#define REFUSED(call, text) CHECK((call) == REGTWIN_ERROR_ARGUMENT && SAYS(text))

static void check(bool held, const char *condition, int line)
{
    if (held) return;
    printf("line %d: %s\nlast error: %s\n", line, condition, regtwin_last_error());
    exit(1);
}

static int put(regtwin_t *twin, uint8_t reg, uint8_t value)
{
    uint8_t bytes[2] = {reg, value};
    return regtwin_write(twin, 0x07, bytes, 2);
}

/* The register's value, or the negated status. One buffer serves both directions. */
static int get(regtwin_t *twin, uint8_t reg)
{
    int status = regtwin_write_read(twin, 0x07, &reg, 1, &reg, 1);
    return status ? -status : reg;
}

static bool reads(regtwin_t *twin, const char *meter, double low, double high)
{
    double value = 0;
    return regtwin_probe(twin, meter, &value) == REGTWIN_OK && low <= value && value <= high;
}

static void whole_chip(void)
{
    regtwin_t *twin = regtwin_new_chip("GD30WS8663");
    uint64_t falls = 0, now = 0;
    uint32_t code = 0;
    size_t count = 9;
    bool high = false;

    OK(regtwin_set(twin, "vin", "5V"));
    OK(regtwin_advance_ms(twin, 1000));
    OK(regtwin_pin_falls(twin, "INT", &falls));
    OK(regtwin_pin(twin, "int", &high));
    CHECK(falls == 1 && high && get(twin, 0x08) == 0x02);
    OK(put(twin, 0x01, 0xA4));
    OK(put(twin, 0x02, 0x1F));
    OK(regtwin_advance_ns(twin, 159000000000));
    const char *state = regtwin_state(twin);
    CHECK(reads(twin, "ibat", 0.255, 0.257) && strcmp(state, "cc") == 0);
    OK(regtwin_finding_count(twin, &count));
    CHECK(count == 0 && *regtwin_findings(twin) == '\0');

    OK(regtwin_run(twin, "expect ICC == 256mA\nwait 2s"));
    OK(regtwin_now_ns(twin, &now));
    OK(regtwin_peek_field(twin, "watchdog_fault", &code));
    OK(regtwin_finding_count(twin, &count));
    CHECK(now == 162000000000 && code == 1 && count == 2);
    CHECK(strcmp(regtwin_state(twin), "cc") != 0 && strcmp(state, "cc") == 0);
    const char *findings = regtwin_findings(twin), *log = regtwin_log(twin);
    CHECK(strstr(findings, "ICC = 256 mA") && strstr(log, "watchdog expired") && strstr(log, "vin"));
    CHECK(regtwin_run(twin, "\nread 0x02 == 0x1F") == REGTWIN_STEP_FAILED && SAYS("steps:2"));
    REFUSED(regtwin_run(twin, "write 0x02 0x01\nset vin 5A"), "steps:2");
    CHECK(get(twin, 0x02) == 0x0F);

    OK(put(twin, 0x0A, 0xA0));
    OK(regtwin_run(twin, "read 0x0A == 0xA0"));
    CHECK(get(twin, 0x0A) == -REGTWIN_ADDRESS_NACK);
    OK(regtwin_power_cycle(twin));
    OK(regtwin_peek_register(twin, 0x0A, &code));
    CHECK(code == 0xE0);
    REFUSED(regtwin_drive(twin, "PG_STAT", "1"), "set the bench");
    REFUSED(regtwin_set(twin, "vin", "5A"), "vin");
    REFUSED(regtwin_pin(twin, "nit", &high), "int");
    CHECK(!reads(twin, "state", 0, 0) && SAYS("regtwin_state"));
    regtwin_free(twin);
}

static void chip_without_a_bus(void)
{
    regtwin_t *twin = regtwin_new_chip_at_corner("ws4508s", "typ");
    bool high = true;
    OK(regtwin_run(twin, "set rprog 2k\nset vin 5V\nwait 1s"));
    OK(regtwin_pin(twin, "chgb", &high));
    CHECK(!high && reads(twin, "ibat", 0.49, 0.51) && strstr(regtwin_log(twin), "chgb"));
    REFUSED(put(twin, 0, 0), "has no I2C bus");
    regtwin_free(twin);

    twin = regtwin_new_chip_at_corner("ws4508s", "min");
    OK(regtwin_run(twin, "set rprog 2k\nset vin 5V\nwait 1s"));
    CHECK(reads(twin, "ibat", 0.4, 0.49));
    regtwin_free(twin);
}

static void maps(void)
{
    regtwin_t *twin = regtwin_new_map("ina219");
    uint8_t shunt = 0x01, reply[2] = {0, 0};
    uint32_t code = 0;

    OK(regtwin_drive(twin, "SD", "-320mV"));
    OK(regtwin_write(twin, 0x40, &shunt, 1));
    OK(regtwin_read(twin, 0x40, reply, 2));
    CHECK(reply[0] == 0x83 && reply[1] == 0x00);
    OK(regtwin_drive_code(twin, "SD", 0xFFFF));
    OK(regtwin_run(twin, "expect SD == -10uV"));
    REFUSED(regtwin_drive_code(twin, "CNVR", 2), "CNVR");
    REFUSED(regtwin_drive(twin, "MODE", "1"), "no hardware input");
    REFUSED(regtwin_peek_field(twin, "CNV", &code), "CNVR");
    REFUSED(regtwin_peek_register(twin, 0x10000, &code), "no register");
    REFUSED(regtwin_set(twin, "vin", "5V"), "no bench");
    CHECK(regtwin_state(twin) == NULL);
    regtwin_free(twin);

    twin = regtwin_new_chip("sht31");
    REFUSED(regtwin_set(twin, "humidity", "150%"), "from 0% to 100%");
    regtwin_free(twin);

    twin = regtwin_new_map_from_text(
        "format: 1\n"
        "device: {name: Tiny, address: 0x07, pointer: 8, burst: single, undefined: nack}\n"
        "resets: {PIN: {hardware: true}}\n"
        "registers:\n"
        "  CONTROL:\n"
        "    address: 0\n"
        "    fields:\n"
        "      GO: {bits: 7, access: pulse}\n"
        "      LEVEL: {bits: 3:0, access: rw, reset: 5, reset_by: [PIN]}\n");
    OK(put(twin, 0, 0x89));
    REFUSED(regtwin_take_pulses(twin, "GO", NULL), "null");
    OK(regtwin_take_pulses(twin, "GO", &code));
    CHECK(code == 1 && get(twin, 0) == 9);
    OK(regtwin_reset(twin, "pin"));
    CHECK(get(twin, 0) == 5);
    OK(put(twin, 0, 0x89));
    OK(regtwin_run(twin, "fired GO == 1\nfired GO == 0\nreset PIN\nexpect LEVEL == 5"));
    OK(regtwin_run(twin, "write 0 3\npower-cycle\nread 0 == 5"));
    CHECK(regtwin_run(twin, "expect LEVEL == 6") == REGTWIN_STEP_FAILED && SAYS("is 5, expected 6"));
    REFUSED(regtwin_reset(twin, "power"), "PIN");
    REFUSED(regtwin_take_pulses(twin, "LEVEL", &code), "no pulse");
    regtwin_free(twin);
}

static void bus(void)
{
    regtwin_t *twin = regtwin_new_map("gd30ws8663");
    uint8_t reply = 0x55;
    uint64_t now = 0;

    OK(regtwin_write(twin, 0x07, NULL, 0));
    CHECK(regtwin_read(twin, 0x08, &reply, 1) == REGTWIN_ADDRESS_NACK && reply == 0x55);
    CHECK(put(twin, 0x0D, 0) == REGTWIN_DATA_NACK && SAYS("NACKed"));
    OK(regtwin_inject(twin, REGTWIN_FAULT_NACK, 0, 1));
    OK(regtwin_inject(twin, REGTWIN_FAULT_ARBITRATION_LOSS, 1, 0));
    OK(regtwin_inject(twin, REGTWIN_FAULT_BUS_ERROR, 2, 3));
    OK(regtwin_inject(twin, REGTWIN_FAULT_FLIP_BIT + 7, 3, 3));
    OK(regtwin_inject(twin, REGTWIN_FAULT_DEVICE_GONE, 4, 0));
    CHECK(get(twin, 0) == -REGTWIN_DATA_NACK && get(twin, 0) == -REGTWIN_ARBITRATION_LOST);
    CHECK(get(twin, 0) == -REGTWIN_BUS_ERROR && get(twin, 0) == 0x1F);
    CHECK(get(twin, 0) == -REGTWIN_ADDRESS_NACK && get(twin, 0) == -REGTWIN_ADDRESS_NACK);
    OK(regtwin_reconnect(twin));
    OK(regtwin_set_bus_frequency(twin, 100000));
    CHECK(get(twin, 0) == 0x9F);
    OK(regtwin_now_ns(twin, &now));
    CHECK(now == 4 * 9 * 10000);
    regtwin_free(twin);
}

static void bad_arguments(void)
{
    regtwin_t *twin = regtwin_new_chip("gd30ws8663");
    uint8_t byte = 0;
    uint32_t code = 0;

    CHECK(!regtwin_new_chip(NULL) && SAYS("null") && !regtwin_new_map(NULL));
    CHECK(!regtwin_new_chip("gd30") && SAYS("gd30ws8663"));
    CHECK(!regtwin_new_chip("\xFF") && SAYS("UTF-8"));
    CHECK(!regtwin_new_chip_at_corner("ws4508s", "hot") && SAYS("typ"));
    CHECK(!regtwin_new_map("missing.yaml") && SAYS("missing.yaml"));
    CHECK(!regtwin_new_map_from_text("format: [") && !regtwin_new_map_from_text(NULL));
    REFUSED(regtwin_write(NULL, 0x07, &byte, 1), "twin is null");
    REFUSED(regtwin_advance_ms(NULL, 1), "twin is null");
    CHECK(!regtwin_log(NULL) && !regtwin_findings(NULL) && !regtwin_state(NULL));
    REFUSED(regtwin_write(twin, 0x87, &byte, 1), "7 bits");
    REFUSED(regtwin_write(twin, 0x07, NULL, 1), "null");
    REFUSED(regtwin_write_read(twin, 0x07, &byte, 1, NULL, 1), "null");
    REFUSED(regtwin_read(twin, 0x07, &byte, (size_t)-1), "16 MiB");
    REFUSED(regtwin_set(twin, "vin", NULL), "value is null");
    REFUSED(regtwin_peek_field(twin, NULL, &code), "field is null");
    REFUSED(regtwin_probe(twin, "vbat", NULL), "result is null");
    REFUSED(regtwin_run(twin, NULL), "null");
    REFUSED(regtwin_inject(twin, REGTWIN_FAULT_FLIP_BIT + 8, 0, 0), "no regtwin_fault");
    REFUSED(regtwin_advance_ms(twin, (uint64_t)-1), "584 years");
    CHECK(get(twin, 0) == 0x9F);
    regtwin_free(twin);
    regtwin_free(NULL);
}

static bool finds(regtwin_t *twin, size_t expected)
{
    size_t count = 99;
    return regtwin_finding_count(twin, &count) == REGTWIN_OK && count == expected;
}

static void board_of_chips(void)
{
    regtwin_t *board = regtwin_new_board();
    regtwin_t *charger = regtwin_add_chip(board, "gd30ws8663", REGTWIN_OWN_ADDRESS);
    regtwin_t *first = regtwin_add_map(board, "ina219", REGTWIN_OWN_ADDRESS);
    regtwin_t *second = regtwin_add_map(board, "ina219", 0x41);
    uint8_t pointer = 0x02, reply[2];
    uint64_t now = 0;

    CHECK(regtwin_add_chip_at_corner(board, "ws4508s", "max", REGTWIN_OWN_ADDRESS) != NULL);
    OK(regtwin_drive(first, "BD", "4V"));
    OK(regtwin_drive(second, "BD", "12V"));
    OK(regtwin_write_read(board, 0x40, &pointer, 1, reply, 2));
    CHECK(reply[0] == 0x1F && reply[1] == 0x40);
    OK(regtwin_write_read(charger, 0x41, &pointer, 1, reply, 2));
    CHECK(reply[0] == 0x5D && reply[1] == 0xC0);
    OK(regtwin_run(board, "address 0x41\nexpect BD == 12V\nwait 2s"));
    OK(regtwin_now_ns(first, &now));
    CHECK(now == 2000000000);

    for (uint8_t address = 0x08; address < 0x78; address++) {
        bool present = regtwin_write(board, address, NULL, 0) == REGTWIN_OK;
        CHECK(present == (address == 0x40 || address == 0x41));
    }
    CHECK(finds(board, 0));
    CHECK(regtwin_write(board, 0x50, &pointer, 1) == REGTWIN_ADDRESS_NACK && finds(board, 1));
    CHECK(regtwin_add_map(board, "ds1307", 0x41) != NULL && finds(first, 2));
    OK(regtwin_allow(board, "no-device:0x50"));
    CHECK(finds(board, 1) && strstr(regtwin_findings(board), "0x41") != NULL);

    OK(put(board, 0x02, 0x18));
    OK(regtwin_power_cycle(second));
    CHECK(get(board, 0x02) == 0x18);
    OK(regtwin_power_cycle(board));
    CHECK(get(board, 0x02) == 0x0F);

    REFUSED(regtwin_allow(board, "no-devise"), "no-device");
    REFUSED(regtwin_set(board, "vin", "5V"), "one of the board's chips");
    REFUSED(regtwin_run(second, "wait 1s"), "on the board");
    CHECK(!regtwin_add_map(board, "ina219", 0x140) && SAYS("7 bits"));
    CHECK(!regtwin_add_map(first, "ina219", 0x42) && SAYS("regtwin_new_board"));
    CHECK(!regtwin_add_map(NULL, "ina219", 0x42) && SAYS("null"));
    regtwin_free(charger);
    OK(regtwin_set(charger, "vin", "5V"));
    regtwin_free(board);
}

static void byte_by_byte(void)
{
    regtwin_t *twin = regtwin_new_map("ina219");
    uint8_t high = 0, low = 0;

    OK(regtwin_drive(twin, "BD", "12V"));
    OK(regtwin_bus_start(twin, 0x40, false));
    OK(regtwin_bus_write(twin, 0x02));
    OK(regtwin_bus_start(twin, 0x40, true));
    OK(regtwin_bus_read(twin, &high));
    CHECK(regtwin_read(twin, 0x40, &low, 1) == REGTWIN_ARBITRATION_LOST);
    REFUSED(regtwin_bus_read(twin, NULL), "null");
    OK(regtwin_bus_read(twin, &low));
    OK(regtwin_bus_stop(twin));
    CHECK(high == 0x5D && low == 0xC0);

    CHECK(regtwin_bus_start(twin, 0x41, true) == REGTWIN_ADDRESS_NACK);
    CHECK(regtwin_bus_read(twin, &low) == REGTWIN_OK && low == 0xFF);
    OK(regtwin_bus_stop(twin));
    CHECK(regtwin_bus_write(twin, 0) == REGTWIN_DATA_NACK && finds(twin, 0));
    REFUSED(regtwin_bus_start(twin, 0x80, false), "7 bits");

    OK(regtwin_inject(twin, REGTWIN_FAULT_BUS_ERROR, 0, 1));
    OK(regtwin_bus_start(twin, 0x40, true));
    CHECK(regtwin_bus_read(twin, &low) == REGTWIN_BUS_ERROR);
    OK(regtwin_bus_stop(twin));
    regtwin_free(twin);
}

static void wide_values(void)
{
    const char *yaml = "format: 1\n"
                       "device: {name: meter, address: 0x10, burst: single, undefined: nack}\n"
                       "registers:\n"
                       "  ENERGY: {address: 0, width: 40, byte_order: big, access: ro}\n"
                       "  FIRE: {address: 1, width: 40, byte_order: big, access: pulse}\n";
    regtwin_t *board = regtwin_new_board();
    regtwin_t *meter = regtwin_add_map_from_text(board, yaml, 0x11);
    const uint8_t fire[6] = {1, 0x80, 0, 0, 0, 0x01};
    uint64_t wide = 0;
    uint32_t narrow = 0;

    OK(regtwin_drive_code64(meter, "ENERGY", 0x123456789A));
    CHECK(regtwin_peek_field64(meter, "ENERGY", &wide) == REGTWIN_OK && wide == 0x123456789A);
    OK(regtwin_drive_code64(meter, "ENERGY", 0xFF00000000));
    CHECK(regtwin_peek_register64(meter, 0, &wide) == REGTWIN_OK && wide == 0xFF00000000);
    REFUSED(regtwin_peek_register(meter, 0, &narrow), "32 bits");
    OK(regtwin_write(board, 0x11, fire, 6));
    REFUSED(regtwin_take_pulses(meter, "FIRE", &narrow), "32 bits");
    CHECK(regtwin_take_pulses64(meter, "FIRE", &wide) == REGTWIN_OK && wide == 0x8000000001);
    regtwin_free(board);
}

int main(void)
{
    CHECK(*regtwin_last_error() == '\0' && strcmp(regtwin_version(), getenv("VERSION")) == 0);
    whole_chip();
    chip_without_a_bus();
    maps();
    bus();
    bad_arguments();
    board_of_chips();
    byte_by_byte();
    wide_values();
    puts("done");
    return 0;
}
