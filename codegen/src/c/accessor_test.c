/* Lets regtwin's accessor test call a generated driver. It reads one call a line, prints each transfer and
 * reads its outcome, and prints the call's result. */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver.h"

/* No name from a map has a capital and a small letter, so these cannot meet one. */
typedef prefix_driver_t Driver;
typedef prefix_status_t Status;
static Driver Chip;
static long long Number, Result;
static size_t Element;
static bool IsNegative, IsTooLarge, IsUnsigned;

/* Whether Number, as the type that was last shown, is the number that was sent. */
static inline bool IsWhole(void)
{
    return !IsTooLarge && IsNegative == (!IsUnsigned && Number < 0);
}

static int Transfer(void *context, uint8_t address, const uint8_t *bytes, size_t count,
                    uint8_t *reply, size_t reply_count)
{
    size_t i;
    int failed;
    (void)context;
    printf("transfer %u %lu", (unsigned)address, (unsigned long)reply_count);
    for (i = 0; i < count; i++) printf(" %u", (unsigned)bytes[i]);
    printf("\n");
    fflush(stdout);
    if (scanf("%d", &failed) != 1) exit(1);
    for (i = 0; i < reply_count; i++) {
        unsigned byte;
        if (scanf("%u", &byte) != 1) exit(1);
        reply[i] = (uint8_t)byte;
    }
    return failed;
}

static int Write(void *context, uint8_t address, const uint8_t *bytes, size_t count)
{
    return Transfer(context, address, bytes, count, NULL, 0);
}

/* In the order of `regtwin::accessor_test::DriverCall`. */
enum { New, SetAddress, Kick, Get, Read, Set, RoundDown, Fire, Clear, Modify, Quantity, Run };
enum { NoSuchCall = -1, OutOfRange = PREFIX_ERROR_RANGE };

/* FIELDS */

static int Dispatch(int call, unsigned long reg, unsigned long field)
{
    prefix_bus_t bus = {Write, Transfer, NULL};
    if (call == New) {
        prefix_init(&Chip, bus);
        return PREFIX_OK;
    }
    if (call == SetAddress) {
        Chip.address = (uint8_t)Number;
        return PREFIX_OK;
    }
/* DISPATCH */
    return NoSuchCall;
}

int main(void)
{
    unsigned long reg, field, element;
    int call;
    char text[48];
    while (scanf("%d %lu %lu %lu %47s", &call, &reg, &field, &element, text) == 5) {
        int status;
        errno = 0;
        Number = (long long)strtoull(text, NULL, 10);
        IsTooLarge = errno != 0;
        IsNegative = text[0] == '-';
        IsUnsigned = false;
        Element = element;
        Result = 0;
        status = Dispatch(call, reg, field);
        if (status == PREFIX_OK && IsUnsigned) printf("ok %llu\n", (unsigned long long)Result);
        else if (status == PREFIX_OK) printf("ok %lld\n", Result);
        else if (status == PREFIX_ERROR_RANGE) printf("range\n");
        else if (status == PREFIX_ERROR_STEP) printf("step\n");
        else if (status == PREFIX_ERROR_INVALID_CODE) printf("invalid\n");
        else if (status == PREFIX_ERROR_NO_ROUTE) printf("route\n");
        else if (status == PREFIX_ERROR_WRONG_MODE) printf("route\n");
        else if (status == PREFIX_ERROR_WRITE_LOCKED) printf("locked\n");
        else if (status == PREFIX_ERROR_NO_BURST) printf("burst\n");
        else if (status == NoSuchCall) printf("missing\n");
        else printf("%s\n", prefix_status_text((Status)status));
        fflush(stdout);
    }
    return 0;
}
