/* The rules of the C driver, as literal transfers. Three drivers share one file, as in firmware. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "every.h"
#include "faults.h"
#include "gd30ws8663.h"

/* Transfers since the last check: "07<02" for a read, "07>024F" for a write. */
static char traffic[256];
static const char *answer = "";
static int bus_result;

static void note(uint8_t address, char kind, const uint8_t *bytes, size_t count)
{
    char *end = traffic + strlen(traffic);
    size_t i;
    end += sprintf(end, "%s%02X%c", *traffic ? " " : "", address, kind);
    for (i = 0; i < count; i++) end += sprintf(end, "%02X", bytes[i]);
}

static int on_write(void *context, uint8_t address, const uint8_t *bytes, size_t count)
{
    note(address, '>', bytes, count);
    return *(int *)context;
}

static int on_read(void *context, uint8_t address, const uint8_t *bytes, size_t count,
                   uint8_t *reply, size_t reply_count)
{
    note(address, '<', bytes, count);
    memcpy(reply, answer, reply_count);
    return *(int *)context;
}

static void check(int line, bool held, const char *expected)
{
    if (!held || strcmp(traffic, expected) != 0) {
        printf("rules.c:%d: held %d, traffic \"%s\", not \"%s\"\n", line, held, traffic, expected);
        exit(1);
    }
    *traffic = 0;
}

/* With the chip answering `reply`, `condition` holds and causes the `expected` traffic. */
#define CHECK(reply, condition, expected) (answer = reply, check(__LINE__, condition, expected))

static gd30ws8663_status_t refused_change(gd30ws8663_reg02h_value_t *value, void *context)
{
    (void)context;
    gd30ws8663_reg02h_fire_reg_rst(value);
    return gd30ws8663_reg02h_set_icc(value, gd30ws8663_milliamps(9));
}

/* The figures are those of the GD30WS8663 datasheet, section 6.6. */
static void charger(void)
{
    gd30ws8663_bus_t bus = {on_write, on_read, &bus_result};
    gd30ws8663_driver_t driver, *chip = &driver;
    gd30ws8663_milliamps_t current = {0};
    gd30ws8663_millivolts_t voltage = {0};
    gd30ws8663_seconds_t time = {0};
    gd30ws8663_watchdog_enum_t period = GD30WS8663_WATCHDOG_OFF;
    gd30ws8663_reg09h_value_t faults = gd30ws8663_reg09h_power_on();
    bool flag = false;
    gd30ws8663_init(chip, bus);

    CHECK("\xA3", !gd30ws8663_get_vbat_reg(chip, &voltage) && voltage.value == 4200, "07<04");
    CHECK("\xA3", !gd30ws8663_set_vbat_reg(chip, gd30ws8663_millivolts(4545)), "07<04 07>04FF");
    CHECK("\xCF", !gd30ws8663_set_icc(chip, gd30ws8663_milliamps(456)), "07<02 07>0238");
    CHECK("\x0F", !gd30ws8663_kick_watchdog(chip), "07<02 07>024F");

    /* Nothing is truncated, and rounding never clamps. */
    CHECK("", gd30ws8663_set_icc(chip, gd30ws8663_milliamps(464)) == GD30WS8663_ERROR_RANGE, "");
    CHECK("", gd30ws8663_set_icc(chip, gd30ws8663_milliamps(100)) == GD30WS8663_ERROR_STEP, "");
    CHECK("\x0F", !gd30ws8663_set_icc_round_down(chip, gd30ws8663_milliamps(103)), "07<02 07>020B");
    current.value = 457;
    CHECK("", gd30ws8663_set_icc_round_down(chip, current) == GD30WS8663_ERROR_RANGE, "");
    current.value = 7;
    CHECK("", gd30ws8663_set_icc_round_down(chip, current) == GD30WS8663_ERROR_RANGE, "");
    CHECK("\x39", gd30ws8663_get_icc(chip, &current) == GD30WS8663_ERROR_INVALID_CODE, "07<02");
    CHECK("\x01", gd30ws8663_get_idsg(chip, &current) == GD30WS8663_ERROR_INVALID_CODE, "07<03");
    CHECK("", current.value == 7, "");
    CHECK("\x0F", gd30ws8663_modify_reg02h(chip, refused_change, NULL) == GD30WS8663_ERROR_STEP,
          "07<02");

    CHECK("", gd30ws8663_watchdog_to_quantity(period, &time) == GD30WS8663_ERROR_RANGE, "");
    CHECK("\x7A", !gd30ws8663_get_watchdog(chip, &period), "07<05");
    CHECK("", !gd30ws8663_watchdog_to_quantity(period, &time) && time.value == 160, "");
    CHECK("", !gd30ws8663_watchdog_from_quantity(gd30ws8663_seconds(40), &period), "");
    CHECK("\x7A", !gd30ws8663_set_watchdog(chip, period), "07<05 07>053A");
    time.value = 41;
    CHECK("", gd30ws8663_watchdog_from_quantity(time, &period) == GD30WS8663_ERROR_RANGE, "");

    /* Two faults that a modify had to read are each reported once. */
    CHECK("\x32", !gd30ws8663_set_en_shipping_dgl(chip, GD30WS8663_EN_SHIPPING_DGL_S8),
          "07<09 07>09C0");
    CHECK("\xC2", !gd30ws8663_get_vbus_fault(chip, &flag) && flag, "07<09");
    CHECK("\xC2", !gd30ws8663_read_reg09h(chip, &faults) && faults.bits == 0xD2, "07<09");
    CHECK("", gd30ws8663_reg09h_get_them_sd(faults), "");
    CHECK("\xC2", !gd30ws8663_read_reg09h(chip, &faults) && faults.bits == 0xC2, "07<09");

    /* The address follows only a write that the chip took. */
    bus_result = -5;
    CHECK("", gd30ws8663_write_reg0ah(chip, gd30ws8663_reg0ah_from_bits(0xA0)) ==
              GD30WS8663_ERROR_BUS && chip->bus_error == -5, "07>0AA0");
    CHECK("", gd30ws8663_set_addr(chip, 5) == GD30WS8663_ERROR_BUS, "07<0A");
    bus_result = 0;
    CHECK("", gd30ws8663_set_addr(chip, 8) == GD30WS8663_ERROR_RANGE, "");
    CHECK("\xE0", !gd30ws8663_set_addr(chip, 5), "07<0A 07>0AA0");
    CHECK("\x0F", !gd30ws8663_fire_reg_rst(chip) && chip->address == 5, "05<02 05>028F");
}

static every_status_t keep_dac(every_dac_value_t *value, void *context)
{
    (void)value;
    (void)context;
    return EVERY_OK;
}

static void every_feature(void)
{
    every_bus_t bus = {on_write, on_read, &bus_result};
    every_driver_t driver, *chip = &driver;
    every_events_value_t events = every_events_power_on();
    every_microcelsius_t heat = {0};
    every_mode_enum_t mode = EVERY_MODE_IDLE;
    every_boot_enum_t boot = EVERY_BOOT_COLD;
    uint32_t number = 0;
    int32_t signed_number = 0;
    bool flag = false;
    every_init(chip, bus);

    /* Writing back what was read clears nothing. */
    CHECK("\xFF\xFF", !every_read_events(chip, &events), "52<0102");
    CHECK("", !every_write_events(chip, events), "52>0102E300");
    CHECK("", !every_events_clear_lanes(&events, 5) && !every_events_clear_alarms(&events, 1), "");
    CHECK("", every_events_clear_lanes(&events, 8) == EVERY_ERROR_RANGE, "");
    CHECK("", !every_write_events(chip, events), "52>0102C305");
    CHECK("\xE1\x0F", !every_read_events(chip, &events), "52<0102");
    CHECK("", !every_write_events(chip, events), "52>0102E100");
    CHECK("\xE1\x0F", !every_clear_done(chip), "52<0102 52>0102E108");
    CHECK("\xE1\x0F", !every_clear_stopped(chip), "52<0102 52>01026100");
    CHECK("\x01\x00", !every_fire_start(chip, 2), "52<0102 52>0102F100");
    CHECK("\x02\x00", every_get_mode(chip, &mode) == EVERY_ERROR_INVALID_CODE, "52<0102");
    CHECK("", every_set_mode(chip, (every_mode_enum_t)2) == EVERY_ERROR_RANGE, "");

    /* Signs and 32-bit ends. */
    CHECK("\xC9\x00\x00", !every_get_hot(chip, &heat) && heat.value == -55000000, "52<0103");
    CHECK("\xC8\xF0\x00", every_get_hot(chip, &heat) == EVERY_ERROR_INVALID_CODE, "52<0103");
    CHECK("\x00\x00\x08", !every_set_hot_round_down(chip, every_microcelsius(-1)),
          "52<0103 52>0103FFF008");
    CHECK("\x00\x08\x00", !every_get_trim(chip, &signed_number) && signed_number == -32, "52<0103");
    CHECK("", every_set_trim(chip, 32) == EVERY_ERROR_RANGE, "");
    CHECK("", every_set_taps(chip, 256 + 8) == EVERY_ERROR_RANGE, "");
    CHECK("\xEF\xBE\xAD\xDE", !every_get_ticks(chip, &number) && number == 0xDEADBEEF, "52<0104");
    CHECK("\x80\0\0\0", !every_get_offset(chip, &signed_number) && signed_number == INT32_MIN,
          "52<0105");
    CHECK("\0\0\0\0", !every_set_offset(chip, INT32_MAX), "52<0105 52>01057FFFFFFF");
    CHECK("\xA5\x0B\x00\x7A", !every_get_boot(chip, &boot) && boot == EVERY_BOOT_WARM, "52<0106");

    /* Each element of an array has its own shadow and its own kept flags. */
    CHECK("", !every_set_level(chip, 2, every_millivolts(-1000)), "52>020206");
    CHECK("", !every_set_mute(chip, 2, false), "52>020202");
    CHECK("", !every_set_mute(chip, 1, false), "52>020052");
    CHECK("", every_set_mute(chip, 3, false) == EVERY_ERROR_INDEX, "");
    CHECK("", every_write_dac(chip, 0x10000, every_dac_power_on()) == EVERY_ERROR_INDEX, "");
    CHECK("", every_get_gain(chip, 2, &number) == EVERY_ERROR_INDEX, "");
    CHECK("\x81", !every_get_gain(chip, 1, &number) && number == 1, "52<0301");
    CHECK("\x01", !every_get_over(chip, 0, &flag) && !flag, "52<0300");
    CHECK("\x01", !every_get_over(chip, 1, &flag) && flag, "52<0301");

    /* A reset restores the address and the shadows that it covers, and no others. */
    CHECK("\x10", !every_set_key(chip, 1), "52<0000 52>000016");
    CHECK("\x12", !every_set_addr(chip, 2), "52<0000 52>000026");
    CHECK("\x22", !every_fire_soft_reset(chip), "54<0000 54>0000A6");
    CHECK("\x12", !every_kick_watchdog(chip), "52<0000 52>00005A");
    CHECK("\x02", !every_modify_dac(chip, 2, keep_dac, NULL), "52<0202 52>020252");
}

static faults_status_t clear_overflow(faults_irq_value_t *value, void *context)
{
    *(uint32_t *)context = value->bits;
    faults_irq_clear_ovf(value);
    return FAULTS_OK;
}

static void flags_and_codes(void)
{
    faults_bus_t bus = {on_write, on_read, &bus_result};
    faults_driver_t driver, *chip = &driver;
    faults_cause_enum_t cause = FAULTS_CAUSE_NONE;
    faults_fault_value_t value = faults_fault_power_on();
    uint32_t seen = 0;
    bool flag = false;
    faults_init(chip, bus);

    /* A modify shows what the chip holds. A clear needs no read. */
    CHECK("\x82", !faults_modify_irq(chip, clear_overflow, &seen) && seen == 0x82, "48<00 48>0002");
    CHECK("", !faults_clear_rdy(chip), "48>0001");

    /* A kept code is never mixed with another. */
    CHECK("\x10", !faults_get_ntc(chip, &flag), "48<01");
    CHECK("\x20", !faults_get_cause(chip, &cause) && cause == FAULTS_CAUSE_INPUT, "48<01");
    CHECK("", !faults_get_cause(chip, &cause) && cause == FAULTS_CAUSE_THERMAL, "48<01");
    CHECK("", !faults_get_cause(chip, &cause) && cause == FAULTS_CAUSE_NONE, "48<01");

    /* Of two codes that nobody asked for, the first stays. Flags add up. */
    CHECK("\x50", !faults_get_ntc(chip, &flag), "48<01");
    CHECK("\xA8", !faults_get_ntc(chip, &flag), "48<01");
    CHECK("\x90", !faults_read_fault(chip, &value) && value.bits == 0x58, "48<01");
    CHECK("", !faults_read_fault(chip, &value) && value.bits == 0x80, "48<01");
    CHECK("", !faults_read_fault(chip, &value) && value.bits == 0, "48<01");
}

int main(void)
{
    flags_and_codes();
    charger();
    every_feature();
    puts("all held");
    return 0;
}
