//! The time from one event to the next, in closed form.
//!
//! Between events every current is a straight line in the charge, so the charge is linear or
//! exponential in time. That is exact at constant current and at constant voltage; where the line
//! bends, as in thermal regulation, the segment is shortened until it fits.

use super::logic::ChargerLogic;
use super::moment::Moment;
use super::timers::ChargerTimer;
use super::totals::{Flows, slopes};
use crate::point::OperatingPoint;
use crate::setup::Setup;

/// How far the current may be from the straight line, as a share of itself.
const TOLERANCE: f64 = 1e-4;

/// A current this small is rounding error.
const NO_CURRENT: f64 = 1e-12;

/// How long a logic that never settles stays in each state, in ns.
const UNSETTLED_NS: u64 = 100_000;

pub(super) struct Segment<L> {
    pub from: Moment<L>,
    /// The time to the next event, in ns; `None` if nothing will ever happen.
    pub duration: Option<u64>,
    /// The change of the battery's current for each coulomb.
    slope: f64,
    /// The currents that add to the totals, and their change for each coulomb.
    flows: Flows,
    flow_slopes: Flows,
    /// The change of charge up to which nothing happens.
    span: f64,
    /// The charge at the end, if reaching it is the event.
    end_charge: Option<f64>,
}

/// The currents that add to the totals. A battery that is not held counts its own charge.
fn flows(point: &OperatingPoint, setup: &Setup) -> Flows {
    let battery = if setup.battery.is_held() {
        point.ibat
    } else {
        0.0
    };
    [input_current(point), battery, point.isys]
}

fn input_current(point: &OperatingPoint) -> f64 {
    point.iin[0] + point.iin[1]
}

/// Whether a current in the middle of a segment lies on the line between its ends.
fn is_straight([first, middle, last]: [f64; 3], slack: f64) -> bool {
    (middle - first.midpoint(last)).abs() <= TOLERANCE * first.abs().max(last.abs()) + slack
}

impl<L: ChargerLogic> Segment<L> {
    pub fn plan(from: Moment<L>, setup: &Setup) -> Self {
        let timers = from.timers.iter().filter_map(ChargerTimer::remaining);
        let mut segment = Self {
            duration: timers.chain(from.unsettled.then_some(UNSETTLED_NS)).min(),
            slope: 0.0,
            flows: flows(&from.point, setup),
            flow_slopes: Flows::default(),
            span: 0.0,
            end_charge: None,
            from,
        };
        if let Some(far) = segment.search_limit(setup) {
            segment.fit(far, setup);
        }
        segment
    }

    /// The charge up to which to look for an event, unless the charge stands still.
    fn search_limit(&self, setup: &Setup) -> Option<f64> {
        let (start, current) = (self.from.charge, self.from.point.ibat);
        let bend = setup.battery.next_bend(start, current > 0.0)?;
        // There is no need to look much further than the next timer.
        let enough = self.duration.map(|ns| 2.0 * current * ns as f64 / 1e9);
        let enough = enough.filter(|enough| enough.abs() < (bend - start).abs());
        let far = enough.map_or(bend, |enough| start + enough);
        (current.abs() > 0.0 && far != start).then_some(far)
    }

    /// Fits the straight line, and ends the segment early if the charge causes an event.
    fn fit(&mut self, far: f64, setup: &Setup) {
        let from = &self.from;
        let (start, current) = (from.charge, from.point.ibat);
        // The line runs to the charge `near`, whose operating point is `end`. The next segment starts
        // at the charge `beyond`. The line is halved until the currents lie on it.
        let (mut near, mut end, mut beyond) = last_charge_without_event(from, setup, far);
        for _ in 0..20 {
            let middle = start.midpoint(near);
            let there = from.point_with(setup, middle);
            let straight = is_straight([current, there.ibat, end.ibat], 0.0)
                && is_straight([&from.point, &there, &end].map(input_current), NO_CURRENT);
            if straight || middle == start || there.ibat * current <= 0.0 {
                break;
            }
            (near, end, beyond) = (middle, there, Some(middle));
        }

        self.span = near - start;
        let mut seconds = self.span / current;
        if self.span != 0.0 {
            self.flow_slopes = slopes(self.flows, flows(&end, setup), self.span);
            if (end.ibat / current - 1.0).abs() > 1e-9 {
                self.slope = (end.ibat - current) / self.span;
                seconds = (end.ibat / current).ln() / self.slope;
            }
        }
        let arrival = ((seconds * 1e9).ceil() as u64).max(1);
        if beyond.is_some() && self.duration.is_none_or(|timeout| arrival <= timeout) {
            (self.end_charge, self.duration) = (beyond, Some(arrival));
        }
    }

    /// The time of the event that ends it, if there is one before time runs out.
    pub fn end(&self) -> Option<u64> {
        self.from.at.checked_add(self.duration?)
    }

    /// The state after the event that ends the segment.
    pub fn finish(&self, setup: &Setup) -> Option<Moment<L>> {
        let mut moment = self.unsolved_at(self.end()?);
        moment.charge = self.end_charge.unwrap_or(moment.charge);
        Some(moment.settled(setup))
    }

    /// The state at `time`, but with the operating point of the start.
    pub fn unsolved_at(&self, time: u64) -> Moment<L> {
        let ns = time - self.from.at;
        let (seconds, current) = (ns as f64 / 1e9, self.from.point.ibat);
        let exponent = self.slope * seconds;
        let gained = match self.slope == 0.0 {
            true => current * seconds,
            false => current * exponent.exp_m1() / self.slope,
        };
        // The integral over time of the charge gained. The closed form cancels for small exponents.
        let integral = match exponent.abs() < 1e-5 {
            true => gained * seconds / 2.0,
            false => (gained - current * seconds) / self.slope,
        };
        let mut moment = self.from.clone();
        moment.at = time;
        moment.charge += gained.max(self.span.min(0.0)).min(self.span.max(0.0));
        moment.totals.add_flows(self.flows, seconds);
        let most = self.span.abs() * seconds;
        (moment.totals).add_flows(self.flow_slopes, integral.max(-most).min(most));
        for timer in &mut moment.timers {
            timer.run(ns);
        }
        moment
    }
}

/// Searches towards `far` for the last charge at which nothing happens. Returns it, the point there,
/// and the charge to go on from, which is `None` if the current falls to zero there and stays so.
fn last_charge_without_event<L: ChargerLogic>(
    from: &Moment<L>,
    setup: &Setup,
    mut far: f64,
) -> (f64, OperatingPoint, Option<f64>) {
    let first = &from.point;
    let point_without_event = |charge| {
        let point = from.point_with(setup, charge);
        let same = point.equations() == first.equations()
            && point.ibat * first.ibat > 0.0
            && !from.reacts_to(setup, &point);
        same.then_some(point)
    };
    if let Some(point) = point_without_event(far) {
        return (far, point, Some(far));
    }
    let (mut near, mut point) = (from.charge, *first);
    // Bisects down to neighbouring floats, so that an oscillation returns to exactly the same charge.
    for _ in 0..80 {
        let middle = near.midpoint(far);
        if middle == near || middle == far {
            break;
        }
        match point_without_event(middle) {
            Some(there) => (near, point) = (middle, there),
            None => far = middle,
        }
    }
    let past = from.point_with(setup, far);
    let goes_on = past.ibat * first.ibat > 0.0 || from.reacts_to(setup, &past);
    (near, point, goes_on.then_some(far))
}
