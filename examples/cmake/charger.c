#include "charger.h"

void charger_init(charger_t *charger, gd30ws8663_bus_t bus)
{
    gd30ws8663_init(&charger->chip, bus);
    charger->configured = false;
    charger->full = false;
}

/* Charging is enabled last, so that it never runs on half of the settings. */
static gd30ws8663_status_t configure(gd30ws8663_driver_t *chip)
{
    gd30ws8663_status_t status = gd30ws8663_set_icc(chip, gd30ws8663_milliamps(200));
    if (!status) status = gd30ws8663_set_vbat_reg(chip, gd30ws8663_millivolts(4200));
    if (!status) status = gd30ws8663_set_ceb(chip, GD30WS8663_CEB_CHARGE_ENABLED);
    return status;
}

gd30ws8663_status_t charger_poll(charger_t *charger)
{
    gd30ws8663_driver_t *chip = &charger->chip;
    gd30ws8663_chg_stat_enum_t phase = GD30WS8663_CHG_STAT_NOT_CHARGING;
    bool expired = false;

    /* An expiry has put the defaults back, and with them charging is off. */
    gd30ws8663_status_t status = gd30ws8663_get_watchdog_fault(chip, &expired);
    if (expired) charger->configured = false;
    if (!status && !charger->configured) {
        status = configure(chip);
        charger->configured = !status;
    }
    if (!status) status = gd30ws8663_kick_watchdog(chip);
    if (!status) status = gd30ws8663_get_chg_stat(chip, &phase);
    if (!status) charger->full = phase == GD30WS8663_CHG_STAT_CHARGE_DONE;
    return status;
}
