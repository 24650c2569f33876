/* The C driver on the keys of docs/reference/addressing.md, against literal bytes. */

#include <stdio.h>
#include <string.h>

#include "bursts.h"
#include "commands.h"
#include "fifos.h"
#include "guards.h"
#include "pec.h"

/* Each transfer is logged as its bytes, then `<` and the length of a reply, then `;`. */
static char traffic[200];
static const char *answer;

static int transfer(void *context, uint8_t address, const uint8_t *bytes, size_t count,
                    uint8_t *reply, size_t reply_count)
{
    size_t i;
    (void)context;
    (void)address;
    for (i = 0; i < count; i++) sprintf(traffic + strlen(traffic), "%02X", (unsigned)bytes[i]);
    if (reply_count > 0) sprintf(traffic + strlen(traffic), "<%u", (unsigned)reply_count);
    for (i = 0; i < reply_count; i++) reply[i] = (uint8_t)answer[i];
    strcat(traffic, ";");
    return 0;
}

static int send(void *context, uint8_t address, const uint8_t *bytes, size_t count)
{
    return transfer(context, address, bytes, count, NULL, 0);
}

#define CHECK(reply, condition, sent)                                                              \
    traffic[0] = 0;                                                                                \
    answer = reply;                                                                                \
    if (!(condition) || strcmp(traffic, sent) != 0) printf("line %d sent %s\n", __LINE__, traffic)

static void runs(void)
{
    bursts_bus_t bus = {send, transfer, NULL};
    bursts_driver_t chip;
    bursts_a_value_t a = {0, 0};
    bursts_b_value_t b = {0, 0};
    bursts_item_t up[] = {bursts_a_item(&a), bursts_b_item(&b)}, down[] = {up[1], up[0]};
    bursts_init(&chip, bus);
    CHECK("\1\2", !bursts_read_run(&chip, up, 2, 1) && a.bits == 1 && b.bits == 2, "80<2;");
    CHECK("\0", !bursts_write_run(&chip, up, 2, 1), "02<1;800102;");
    CHECK("\1", !bursts_write_run(&chip, down, 2, 1), "02<1;01020001;");
    CHECK("", bursts_read_run(&chip, down, 2, 1) == BURSTS_ERROR_NO_BURST, "");
}

static void queues(void)
{
    fifos_bus_t bus = {send, transfer, NULL};
    fifos_driver_t chip;
    uint8_t bytes[300] = {0};
    fifos_init(&chip, bus);
    CHECK("\1\2\3\4", !fifos_read_samples_bytes(&chip, bytes, 4) && bytes[3] == 4, "01<4;");
    CHECK("", fifos_read_samples_bytes(&chip, bytes, 3) == FIFOS_ERROR_INDEX, "");
    CHECK("", !fifos_write_loop_bytes(&chip, bytes, 2), "020102;");
    CHECK("", !fifos_write_serial_bytes(&chip, 0, bytes, 3), "03010203;");
    CHECK("", fifos_write_loop_bytes(&chip, bytes, sizeof bytes) == FIFOS_ERROR_TOO_LONG, "");
}

static void check_bytes(void)
{
    commands_bus_t bus = {send, transfer, NULL};
    pec_bus_t smbus = {send, transfer, NULL};
    commands_driver_t chip;
    pec_driver_t other;
    uint32_t value = 0;
    commands_init(&chip, bus);
    CHECK("", commands_get_result(&chip, &value) == COMMANDS_ERROR_NO_ROUTE, "");
    CHECK("", !commands_fire_measure(&chip), "2400;");
    CHECK("\xBE\xEF\x92\0\0\x81", !commands_get_result(&chip, &value) && value == 0xBEEF0000u, "<6;");
    CHECK("", !commands_write_limit(&chip, commands_limit_from_bits(0xBEEF)), "6100BEEF92;");
    CHECK("\xBE\xEE\x92", commands_get_limit(&chip, &value) == COMMANDS_ERROR_CHECK_BYTE, "6100<3;");
    pec_init(&other, smbus);
    CHECK("\xD2\x3A\x30", !pec_get_object(&other, &value) && value == 0x3AD2u, "07<3;");
    CHECK("", !pec_write_setting(&other, pec_setting_from_bits(0xC807)), "2207C848;");
    pec_init_at(&other, smbus, 0x5B);
    CHECK("\xD2\x3A\x30", pec_get_object(&other, &value) == PEC_ERROR_CHECK_BYTE, "07<3;");
}

static void modes_and_locks(void)
{
    guards_bus_t bus = {send, transfer, NULL};
    guards_driver_t chip;
    guards_key_value_t key = {0x5A, 0};
    guards_setup_value_t setup = {1, 0};
    guards_item_t run[] = {guards_key_item(&key), guards_setup_item(&setup)};
    guards_init(&chip, bus);
    CHECK("\0", guards_set_live(&chip, 1) == GUARDS_ERROR_WRONG_MODE, "07<1;");
    CHECK("", strcmp(chip.unmet_condition, "ACTIVE is 1") == 0, "");
    CHECK("\0", guards_set_addr(&chip, 0x31) == GUARDS_ERROR_WRITE_LOCKED, "02<1;00<1;");
    CHECK("", chip.address == 0x30 && strstr(chip.unmet_condition, "KEY is") != NULL, "");
    CHECK("\0", guards_set_boost(&chip, true) == GUARDS_ERROR_WRITE_LOCKED, "00<1;");
    CHECK("\x5A", !guards_set_led(&chip, true), "00<1;0102;");
    CHECK("\0", !guards_write_run(&chip, run, 2, 1), "00<1;005A01;");
}

/* A chip that NACKs with the result 7 for 5 ms after each write. */
static uint32_t busy_for;

static int slow_send(void *context, uint8_t address, const uint8_t *bytes, size_t count)
{
    if (busy_for > 0) return 7;
    busy_for = 5000;
    return send(context, address, bytes, count);
}

static int slow_transfer(void *context, uint8_t address, const uint8_t *bytes, size_t count,
                         uint8_t *reply, size_t reply_count)
{
    return busy_for > 0 ? 7 : transfer(context, address, bytes, count, reply, reply_count);
}

static void pass_time(void *context, uint32_t micros)
{
    (void)context;
    busy_for -= micros < busy_for ? micros : busy_for;
}

static void busy_times_and_pages(void)
{
    guards_busy_wait_t wait = {{slow_send, slow_transfer, NULL}, 7, 3, pass_time};
    guards_driver_t chip;
    const uint8_t bytes[] = {1, 2, 3, 4, 5, 6, 7};
    guards_init(&chip, guards_busy_wait_bus(&wait));
    CHECK("", GUARDS_BUSY_MICROS == 5000 && GUARDS_PAGE_SIZE == 4, "");
    CHECK("", !guards_write_memory_bytes(&chip, 2, bytes, 7), "220102;2403040506;2807;");
    CHECK("\0", !guards_set_back(&chip, 9), "0901;0A<1;0901;0A09;");
    CHECK("\0", !guards_set_lo(&chip, 1), "10<1;1001;");
    wait.delay = NULL;
    CHECK("", guards_set_hi(&chip, 1) == GUARDS_ERROR_BUS && chip.bus_error == 7, "");
}

int main(void)
{
    modes_and_locks();
    busy_times_and_pages();
    runs();
    queues();
    check_bytes();
    printf("all held\n");
    return 0;
}
