#include "uno.h"

#include <stdarg.h>
#include <stdio.h>

#include <simavr/avr_twi.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

enum { CYCLES_PER_US = 16 };

/* The ATmega328P's I2C status register, and its codes in a write. */
enum { TWSR = 0xB9, ADDRESS_ACK = 0x18, ADDRESS_NACK = 0x20, DATA_ACK = 0x28, DATA_NACK = 0x30 };

static void catch_up(uno_t *uno)
{
    uint64_t now = uno->avr->cycle * 1000 / CYCLES_PER_US;
    regtwin_advance_ns(uno->board, now - uno->board_ns);
    uno->board_ns = now;
}

/* simavr reports each START, byte and STOP, and takes silence for a NACK. */
static void on_i2c(avr_irq_t *output, uint32_t value, void *context)
{
    uno_t *uno = context;
    avr_irq_t *input = avr_io_getirq(uno->avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_INPUT);
    avr_twi_msg_t message = ((avr_twi_msg_irq_t){.u.v = value}).u.twi;
    bool ack = false;
    uint8_t byte = 0xFF;
    (void)output;

    catch_up(uno);
    uno->sent_address = message.msg & TWI_COND_START;
    if (message.msg & TWI_COND_STOP) {
        regtwin_bus_stop(uno->board);
    } else if (message.msg & TWI_COND_START) {
        ack = regtwin_bus_start(uno->board, message.addr >> 1, message.addr & 1) == REGTWIN_OK;
    } else if (message.msg & TWI_COND_WRITE) {
        ack = regtwin_bus_write(uno->board, message.data) == REGTWIN_OK;
    } else if (message.msg & TWI_COND_READ) {
        regtwin_bus_read(uno->board, &byte);
        avr_raise_irq(input, avr_twi_irq_msg(TWI_COND_READ, message.addr, byte));
    }
    if (ack) avr_raise_irq(input, avr_twi_irq_msg(TWI_COND_ACK, message.addr, 1));
}

/* After an address for writing, simavr 1.6 gives the status of a data byte. Without this
   correction, Wire's endTransmission() gives 3 for an absent chip, where an Uno gives 2. */
static void on_i2c_status(avr_irq_t *output, uint32_t status, void *context)
{
    uno_t *uno = context;
    (void)output;
    if (uno->sent_address && (status == DATA_ACK || status == DATA_NACK)) {
        uint8_t prescaler = uno->avr->data[TWSR] & 3;
        uno->avr->data[TWSR] = prescaler | (status == DATA_ACK ? ADDRESS_ACK : ADDRESS_NACK);
    }
}

static void on_serial(avr_irq_t *output, uint32_t value, void *context)
{
    (void)output, (void)context;
    if (value != '\r') putchar((int)value);
}

/* By default simavr sleeps on the wall clock for as long as the CPU does. */
static void skip_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
    (void)avr, (void)cycles;
}

static void log_errors(avr_t *avr, const int level, const char *format, va_list arguments)
{
    (void)avr;
    if (level == LOG_ERROR) vfprintf(stderr, format, arguments);
}

bool uno_init(uno_t *uno, const char *elf_path, regtwin_t *board)
{
    elf_firmware_t firmware = {.frequency = CYCLES_PER_US * 1000000};
    uint32_t no_flags = 0;

    avr_global_logger_set(log_errors);
    if (elf_read_firmware(elf_path, &firmware) != 0) return false;
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    if (!avr || avr_init(avr) != 0) return false;
    avr_load_firmware(avr, &firmware);
    avr->frequency = CYCLES_PER_US * 1000000;
    avr->sleep = skip_sleep;
    *uno = (uno_t){.avr = avr, .board = board};

    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_OUTPUT), on_i2c, uno);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_STATUS),
                            on_i2c_status, uno);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT),
                            on_serial, NULL);
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
    return true;
}

bool uno_run_ms(uno_t *uno, uint32_t milliseconds)
{
    avr_cycle_count_t end = uno->avr->cycle + (uint64_t)milliseconds * 1000 * CYCLES_PER_US;
    while (uno->avr->cycle < end) {
        int state = avr_run(uno->avr);
        if (state == cpu_Done || state == cpu_Crashed) return false;
    }
    catch_up(uno);
    return true;
}
