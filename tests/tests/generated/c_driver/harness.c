/* Runs a script of calls through a C driver, on a bus that answers and fails at random, and prints
 * all traffic and results. harness.rs.in does the same in Rust. */

/* Some of these calls always fail, and their headers say so. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

#include <stdio.h>

#include "driver.h"

static uint32_t seed = 1;

static uint8_t next(void)
{
    seed = seed * 1664525u + 1013904223u;
    return (uint8_t)(seed >> 24);
}

static void show(const char *what, uint8_t address, const uint8_t *bytes, size_t count)
{
    size_t i;
    printf("%s %02X:", what, address);
    for (i = 0; i < count; i++) printf(" %02X", bytes[i]);
    printf("\n");
}

static int on_write(void *context, uint8_t address, const uint8_t *bytes, size_t count)
{
    (void)context;
    show("write", address, bytes, count);
    return next() < 16;
}

static int on_read(void *context, uint8_t address, const uint8_t *bytes, size_t count,
                   uint8_t *reply, size_t reply_count)
{
    size_t i;
    (void)context;
    for (i = 0; i < reply_count; i++) reply[i] = next();
    if (count > 0) show("write", address, bytes, count);
    show(count > 0 ? "then read" : "read", address, reply, reply_count);
    return next() < 16;
}

#define CHANGE(name, type)                                                                         \
    static inline chip_status_t name(type *value, void *n)                                         \
    {                                                                                              \
        printf("sees %lu\n", (unsigned long)value->bits);                                          \
        return *(long long *)n ? CHIP_ERROR_RANGE : CHIP_OK;                                       \
    }
/* CHANGES */

int main(void)
{
    static chip_driver_t driver;
    chip_driver_t *chip = &driver;
    chip_bus_t bus = {on_write, on_read, NULL};
    size_t call, index;
    long long n;
    chip_init(chip, bus);
    while (scanf("%zu %zu %lld", &call, &index, &n) == 3) {
        chip_status_t status = CHIP_OK;
        long long result = 0;
        switch (call) {
/* CALLS */
        }
        printf("call %zu %zu %lld: %s, %lld\n", call, index, n, chip_status_text(status), result);
    }
    return 0;
}
