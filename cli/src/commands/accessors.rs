//! The suite of `regtwin verify` that drives the lock-step bus with the GD30WS8663's own driver.

use embedded_hal::delay::DelayNs;
use gd30ws8663::{Driver, fields};
use regtwin_cosim::{Bench, Bus, Map, SuiteResult};
use regtwin_map::Access;

/// The bundled map whose accessors are compiled in.
pub const CHIP: &str = "gd30ws8663";

/// Adds the suite to a bench of that map.
pub fn add(bench: Bench, map: &Map) -> Bench {
    let map = map.clone();
    let what = "the typed driver: every valid value of every field";
    bench.suite("accessors", what, move |bus| {
        let mut test = Test {
            driver: Driver::new(bus.clone()),
            bus,
            map: &map,
            done: Vec::new(),
        };
        test.settings()?;
        test.status()?;
        test.pulses()?;
        test.nothing_is_left()
    })
}

struct Test<'a> {
    driver: Driver<Bus>,
    bus: Bus,
    map: &'a Map,
    /// The fields that have been exercised.
    done: Vec<&'static str>,
}

fn same(what: &str, expected: u32, found: u32) -> SuiteResult {
    if expected == found {
        return Ok(());
    }
    Err(format!("{what}: expected code {expected}, found {found}").into())
}

/// Runs a block for each valid code of each field. The fields have different types.
macro_rules! each_code {
    ($test:ident, |$field:ident, $name:ident, $code:ident| $body:block, $($names:ident)*) => {$(
        let ($field, $name) = (fields::$names, stringify!($names));
        let facts = $test.map.field($test.map.find_field($name)?);
        // The power-on code goes last, so that the next field starts from there.
        let valid = (0..=facts.max_code()).filter(|&code| facts.is_valid(code));
        for $code in valid.chain([facts.reset]) $body
        $test.done.push($name);
    )*};
}

impl Test<'_> {
    fn settings(&mut self) -> SuiteResult {
        each_code!(self, |field, name, code| {
            self.driver.set(field, field.decode(code)?)?;
            same(name, code, field.encode(self.driver.get(field)?)?)?;
            // The bench lists a port that the RTL lacks as not checked.
            self.bus.output(name).map_or(Ok(()), |found| same(name, code, found))?;
        },
            VBUS_MIN IBUS_LIM TRST_DGL TRST_DUR EN_HIZ CEB VBAT_UVLO ICC IDSG ITERM VBAT_REG VBAT_PRE
            VRECH EN_WD_DISCHG WATCHDOG EN_TERM EN_TIMER CHG_TMR TERM_TMR EN_NTC TMR2X_EN FET_DIS
            PG_INT_CONTROL EOC_INT_CONTROL CHG_STATUS_INT_CONTROL NTC_INT_CONTROL BATOVP_INT_CONTROL
            EN_PCB_OTP EN_VBUSLOOP TJ_REG VSYS_REG NO_IN_ILIM ILIM_ADD200MA EN_SHIPPING_DGL ADDR
            INT_PULL_DOWN_TIME ITERMDEG PRETO DIS_SHIPINT INT100MS TRST_DUR_100MS EN_SHIPMD_0P1S
            COLD_RESET DIS_VDD CC_FINE
        );
        Ok(())
    }

    fn status(&mut self) -> SuiteResult {
        each_code!(self, |field, name, code| {
            if self.bus.drive(name, code).is_ok() {
                same(name, code, field.encode(self.driver.get(field)?)?)?;
            }
        }, CHG_STAT PPM_STAT PG_STAT THERM_STAT NTC_STATE);
        // A fault that has come and gone must outlast a change of the setting beside it.
        each_code!(self, |field, name, code| {
            if self.bus.drive(name, code).and(self.bus.drive(name, 0)).is_ok() {
                self.driver.set(fields::EN_SHIPPING_DGL, fields::EN_SHIPPING_DGL.max())?;
                same(name, code, self.driver.get(field)?.into())?;
                same(name, 0, self.driver.get(field)?.into())?;
            }
        }, VBUS_FAULT THEM_SD BAT_FAULT STMR_FAULT);
        Ok(())
    }

    fn icc(&mut self) -> Result<u32, Box<dyn std::error::Error>> {
        Ok(fields::ICC.encode(self.driver.get(fields::ICC)?)?)
    }

    fn pulses(&mut self) -> SuiteResult {
        let usual = self.icc()?;
        self.driver
            .set(fields::ICC, fields::ICC.decode(usual + 1)?)?;
        self.driver.set(fields::EN_WD_DISCHG, true)?;
        self.bus.delay_ms(159_999);
        self.driver.kick_watchdog()?;
        self.bus.delay_ms(159_999);
        same("ICC after a kick", usual + 1, self.icc()?)?;
        self.bus.delay_ms(1);
        // No time passes on RTL without `tick`, so here only the lock-step says what is right.
        self.driver.get(fields::WATCHDOG_FAULT)?;
        self.driver.set(fields::ICC, fields::ICC.max())?;
        self.driver.fire(fields::REG_RST)?;
        self.done.extend(["WD_RST", "WATCHDOG_FAULT", "REG_RST"]);
        same("ICC after REG_RST", usual, self.icc()?)
    }

    /// Keeps the lists above in step with the map.
    fn nothing_is_left(&self) -> SuiteResult {
        let done = |name: &str| self.done.iter().any(|done| done.eq_ignore_ascii_case(name));
        let mut fields = self.map.fields().map(|(_, field)| field);
        match fields.find(|field| field.access != Access::Reserved && !done(&field.name)) {
            Some(field) => Err(format!("the suite leaves out {}", field.name).into()),
            None => Ok(()),
        }
    }
}
