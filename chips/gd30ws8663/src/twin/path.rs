//! The power path: BUS feeds SYS through the LDOFET, and the BATFET joins SYS to BAT.

use regtwin_power::engine::{
    LimitedSource, LimitingLoop, Linear, OperatingPoint, Setup, VoltageSource,
};

use super::settings::Settings;
use super::table::{R_BATFET, R_LDOFET, SUPPLEMENT_ENTRY, SUPPLEMENT_EXIT, V_FORWARD};

/// Values of [`OperatingPoint::regime`], besides 0.
pub const SUPPLEMENT: u8 = 1;
const COLLAPSED: u8 = 2;

/// The state of the two FETs, and what the chip itself draws.
pub struct Path<'a> {
    pub settings: &'a Settings,
    /// What the system asks for.
    pub load: f64,
    pub ldofet_on: bool,
    pub may_discharge: bool,
    pub ideal_diode: bool,
    /// The programmed current, while the charger is on.
    pub charge: Option<f64>,
    pub bus_quiescent: f64,
    pub battery_quiescent: f64,
}

/// Whether one of the input's two loops is in control.
pub fn in_ppm(point: &OperatingPoint) -> bool {
    matches!(
        point.limit,
        LimitingLoop::InputCurrent | LimitingLoop::InputVoltage
    )
}

/// Whether the BATFET is enabled as an ideal diode, given whether it `was`.
pub fn ideal_diode(was: bool, point: &OperatingPoint) -> bool {
    point.regime == SUPPLEMENT || was && point.vsys <= point.vbat + SUPPLEMENT_EXIT
}

impl Path<'_> {
    pub fn solve(&self, setup: &Setup, battery: VoltageSource) -> OperatingPoint {
        let leakage = self.battery_quiescent.min(battery.gives(0.0));
        let battery = battery.loaded(leakage);
        let mut point = match self.ldofet_on {
            true => self.with_input(setup, battery),
            false => self.on_battery(setup, battery),
        };
        point.vbat = battery.volts_at(point.ibat).max(0.0);
        point.ibat -= leakage;
        point
    }

    fn on_battery(&self, setup: &Setup, battery: VoltageSource) -> OperatingPoint {
        let (vin, iin) = setup.supply(0).draw(self.bus_quiescent);
        let source = battery.behind(R_BATFET);
        let (isys, vsys) = match self.may_discharge {
            true => {
                let isys = self.load.min(source.gives(0.0));
                (isys, source.volts_at(-isys).max(0.0))
            }
            false => (0.0, 0.0),
        };
        OperatingPoint {
            vin: [vin, 0.0],
            iin: [iin, 0.0],
            ibat: -isys,
            vsys,
            isys,
            tj: setup.die(isys * isys * R_BATFET),
            regime: if isys < self.load { COLLAPSED } else { 0 },
            ..OperatingPoint::default()
        }
    }

    /// The supply as SYS sees it with the LDOFET fully on.
    fn input(&self, supply: LimitedSource) -> VoltageSource {
        supply.source.loaded(self.bus_quiescent).behind(R_LDOFET)
    }

    /// The most that the LDOFET passes, and what sets that.
    fn capacity(&self, supply: LimitedSource) -> (f64, LimitingLoop) {
        let floor = self.settings.input_floor;
        let at_floor = match floor > 0.0 {
            true => supply.gives(floor),
            false => f64::INFINITY,
        };
        let (most, limit) = LimitingLoop::least([
            (self.settings.input_limit, LimitingLoop::InputCurrent),
            (at_floor, LimitingLoop::InputVoltage),
            (supply.limit, LimitingLoop::Dropout),
        ]);
        ((most - self.bus_quiescent).max(0.0), limit)
    }

    fn with_input(&self, setup: &Setup, battery: VoltageSource) -> OperatingPoint {
        let (supply, load) = (setup.supply(0), self.load);
        let vsys = self.settings.vsys.min(self.input(supply).volts_at(-load));
        let sys_sags = match self.may_discharge {
            true if self.ideal_diode => vsys < battery.volts - V_FORWARD,
            true => vsys < battery.volts - SUPPLEMENT_ENTRY,
            false => vsys < 0.0,
        };
        if sys_sags || load > self.capacity(supply).0 {
            return self.overloaded(setup, battery);
        }
        let (vin, iin) = supply.draw(load + self.bus_quiescent);
        let power = (vin - vsys).max(0.0) * load;
        let idle = OperatingPoint {
            vin: [vin, 0.0],
            iin: [iin, 0.0],
            vsys: vsys.min(vin),
            isys: load,
            tj: setup.die(power),
            ..OperatingPoint::default()
        };
        match self.charge {
            Some(current) => self.charging(setup, battery, current, power),
            None => idle,
        }
    }

    /// The load is served first, and the battery gets what the loops leave.
    fn charging(
        &self,
        setup: &Setup,
        battery: VoltageSource,
        current: f64,
        load_power: f64,
    ) -> OperatingPoint {
        let (settings, supply, load) = (self.settings, setup.supply(0), self.load);
        let input = self.input(supply).loaded(load);
        let from_sys = battery.behind(R_BATFET);
        // The battery is charged from SYS, so it can never pass VSYS_REG.
        let at_vsys = match settings.vsys >= settings.profile.voltage {
            true => LimitingLoop::Voltage,
            false => LimitingLoop::Dropout,
        };
        let (current, ceiling) = LimitingLoop::least([
            (current, LimitingLoop::Current),
            (from_sys.accepts(settings.vsys), at_vsys),
            (
                from_sys.behind(input.ohms).accepts(input.volts),
                LimitingLoop::Dropout,
            ),
        ]);
        let charger = Linear {
            current,
            voltage: settings.profile.voltage,
            ohms: R_LDOFET + R_BATFET,
            die_limit: settings.die_limit,
            input_limit: settings.input_limit,
            input_floor: settings.input_floor,
            other_current: load + self.bus_quiescent,
            other_power: load_power,
        };
        let flow = charger.solve(setup, supply, battery);
        let fully_on = flow.vin - (load + flow.current) * R_LDOFET;
        let lowest = match flow.current > 0.0 {
            true => from_sys.volts_at(flow.current),
            false => 0.0,
        };
        OperatingPoint {
            vin: [flow.vin, 0.0],
            iin: [flow.iin, 0.0],
            ibat: flow.current,
            icharge: flow.current,
            vsys: settings.vsys.min(fully_on.max(lowest)),
            isys: load,
            tj: setup.die(flow.power),
            limit: match flow.limit {
                LimitingLoop::Current => ceiling,
                other => other,
            },
            ..OperatingPoint::default()
        }
    }

    /// The input cannot hold SYS up: the battery makes up the rest if it may, or SYS collapses.
    fn overloaded(&self, setup: &Setup, battery: VoltageSource) -> OperatingPoint {
        let (supply, load) = (setup.supply(0), self.load);
        let (input, (capacity, bound)) = (self.input(supply), self.capacity(supply));
        let diode = |source: VoltageSource, vsys: f64| {
            (source.gives(vsys + V_FORWARD)).min(source.behind(R_BATFET).gives(vsys))
        };
        // SYS can be no higher than VSYS_REG, or than a fully on LDOFET leaves, if that is to help.
        let unbounded = diode(battery, self.settings.vsys)
            .max(diode(battery.behind(input.ohms), input.volts_at(-load)));
        let wanted = unbounded.max(load - capacity).min(load);
        let share = match self.may_discharge {
            true => wanted.min(diode(battery, 0.0)),
            false => 0.0,
        };
        let through = (load - share).min(capacity).min(input.gives(0.0));
        let collapsed = share < wanted || !self.may_discharge;
        let drop = V_FORWARD.max(share * R_BATFET);
        let vsys = match collapsed {
            true => 0.0,
            false => (battery.volts_at(-share) - drop).max(0.0),
        };
        let at_capacity = load - capacity > if collapsed { share } else { unbounded };
        let (unlimited, iin) = supply.draw((through + self.bus_quiescent).min(supply.limit));
        let vin = match at_capacity && bound != LimitingLoop::InputCurrent {
            // A supply at its own limit falls until the chip stops pulling it down.
            true => (vsys + through * R_LDOFET)
                .max(self.settings.input_floor)
                .min(unlimited),
            false => unlimited,
        };
        OperatingPoint {
            vin: [vin, 0.0],
            iin: [iin, 0.0],
            ibat: -share,
            vsys,
            isys: if collapsed { share + through } else { load },
            tj: setup.die((vin - vsys).max(0.0) * through + drop * share),
            limit: if at_capacity {
                bound
            } else {
                LimitingLoop::Dropout
            },
            regime: if collapsed { COLLAPSED } else { SUPPLEMENT },
            ..OperatingPoint::default()
        }
    }
}
