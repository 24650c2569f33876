//! The way from one event to the next, in closed form.
//!
//! Between events the battery current is a straight line in the charge, so the charge is linear or
//! exponential in time. That is exact at constant current and at constant voltage; where the line
//! bends, as in thermal regulation, the stretch is shortened until it fits.

use super::Logic;
use super::moment::Moment;
use super::timers::Timer;
use crate::setup::Setup;

/// How far the current may be from the straight line, as a share of itself.
const STRAIGHT: f64 = 1e-4;

/// How long a logic that never settles stays in each state, in ns.
const RESTLESS_NS: u64 = 100_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Glide {
    /// The current at the start.
    current: f64,
    /// Its change for each coulomb.
    slope: f64,
    /// The change of charge up to which nothing happens.
    reach: f64,
    /// The charge at the end, if reaching it is the event.
    landing: Option<f64>,
    /// In ns; `None` if nothing will ever happen.
    pub duration: Option<u64>,
}

impl Glide {
    pub fn plan<L: Logic>(from: &Moment<L>, setup: &Setup) -> Self {
        let timers = from.timers.iter().filter_map(Timer::remaining);
        let timeout = timers.chain(from.restless.then_some(RESTLESS_NS)).min();
        let (start, current) = (from.charge, from.point.ibat);
        let mut glide = Self {
            current,
            slope: 0.0,
            reach: 0.0,
            landing: None,
            duration: timeout,
        };
        let bend = setup.battery.next_bend(start, current > 0.0);
        let Some(mut far) = bend.filter(|_| current.abs() > 0.0) else {
            return glide;
        };
        // There is no need to look much further than the next timer.
        let enough = timeout.map(|ns| 2.0 * current * ns as f64 / 1e9);
        if let Some(enough) = enough.filter(|enough| enough.abs() < (far - start).abs()) {
            far = start + enough;
        }
        if far == start {
            return glide;
        }

        let (mut near, mut end_current, mut beyond) = last_quiet_charge(from, setup, far);
        for _ in 0..20 {
            let middle = start.midpoint(near);
            let there = from.point_with(setup, middle).ibat;
            let error = (there - current.midpoint(end_current)).abs();
            let straight = error <= STRAIGHT * current.abs().max(end_current.abs());
            if straight || middle == start || there * current <= 0.0 {
                break;
            }
            (near, end_current, beyond) = (middle, there, Some(middle));
        }

        glide.reach = near - start;
        let mut seconds = glide.reach / current;
        if glide.reach != 0.0 && (end_current / current - 1.0).abs() > 1e-9 {
            glide.slope = (end_current - current) / glide.reach;
            seconds = (end_current / current).ln() / glide.slope;
        }
        let arrival = ((seconds * 1e9).ceil() as u64).max(1);
        if beyond.is_some() && timeout.is_none_or(|timeout| arrival <= timeout) {
            glide.landing = beyond;
            glide.duration = Some(arrival);
        }
        glide
    }

    /// The moment `ns` after `from`, short of the end.
    pub fn after<L: Logic>(&self, from: &Moment<L>, ns: u64, setup: &Setup) -> Moment<L> {
        let mut moment = self.moved(from, ns);
        moment.point = moment.point_with(setup, moment.charge);
        moment
    }

    /// The next event, if there is one before time runs out.
    pub fn end<L: Logic>(&self, from: &Moment<L>, setup: &Setup) -> Option<Moment<L>> {
        from.at.checked_add(self.duration?)?;
        let mut moment = self.moved(from, self.duration?);
        moment.charge = self.landing.unwrap_or(moment.charge);
        Some(moment.settled(setup))
    }

    fn moved<L: Logic>(&self, from: &Moment<L>, ns: u64) -> Moment<L> {
        let seconds = ns as f64 / 1e9;
        let gained = match self.slope == 0.0 {
            true => self.current * seconds,
            false => self.current * (self.slope * seconds).exp_m1() / self.slope,
        };
        let mut moment = from.clone();
        moment.at += ns;
        moment.charge += gained.max(self.reach.min(0.0)).min(self.reach.max(0.0));
        moment.timers.iter_mut().for_each(|timer| timer.run(ns));
        moment
    }
}

/// Searches towards `far` for the last charge at which nothing happens. Gives it, the current there,
/// and the charge to go on from, which is `None` if the current dies away there for good.
fn last_quiet_charge<L: Logic>(
    from: &Moment<L>,
    setup: &Setup,
    mut far: f64,
) -> (f64, f64, Option<f64>) {
    let first = &from.point;
    let quiet_current = |charge| {
        let point = from.point_with(setup, charge);
        let same = (point.limit, point.regime) == (first.limit, first.regime)
            && point.ibat * first.ibat > 0.0
            && !from.reacts_to(setup, &point);
        same.then_some(point.ibat)
    };
    if let Some(current) = quiet_current(far) {
        return (far, current, Some(far));
    }
    let (mut near, mut current) = (from.charge, first.ibat);
    // Down to neighbouring floats, so that an oscillation comes back to the very same charge.
    for _ in 0..80 {
        let middle = near.midpoint(far);
        if middle == near || middle == far {
            break;
        }
        match quiet_current(middle) {
            Some(there) => (near, current) = (middle, there),
            None => far = middle,
        }
    }
    let past = from.point_with(setup, far);
    let goes_on = past.ibat * first.ibat > 0.0 || from.reacts_to(setup, &past);
    (near, current, goes_on.then_some(far))
}
