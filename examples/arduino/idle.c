/* Linked into the sketch for the test only. delay() calls yield() while it waits; if the CPU sleeps
 * there until the next interrupt, simavr skips those cycles. A delay may end 1 ms later for it. */
#include <avr/sleep.h>

void yield(void)
{
    sleep_mode();
}
