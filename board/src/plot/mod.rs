//! The recording as an SVG plot: voltages, currents, charge, temperature, state, pins and events.

mod axis;
mod canvas;
mod colours;

use std::time::Duration;

use regtwin_power::{Bench, Event, EventKind, Reading, Sample};

use axis::Axis;
use canvas::{CHARACTER, Canvas};
use colours::StateColours;

const WIDTH: f64 = 920.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = WIDTH - 24.0;
const LANE: f64 = 20.0;
/// The most rows of event labels.
const ROWS: usize = 6;

const GRID: &str = r##"stroke="#e3e6ea""##;
const MARK: &str = r##"stroke="#8c959f""##;
const BESIDE: &str = r##"text-anchor="end" fill="#57606a""##;
const CENTRED: &str = r#"text-anchor="middle""#;

// Told apart with any common colour blindness.
const INPUT: &str = "#f6c967";
const BATTERY: &str = "#0a5fb4";
const SYSTEM: &str = "#b5509c";
const HEAT: &str = "#d55e00";

/// A name, a colour and a meter.
type Series<'a> = (&'a str, &'a str, &'a dyn Fn(&Reading) -> Option<f64>);

struct Plot {
    canvas: Canvas,
    samples: Vec<Sample>,
    /// The seconds in a unit of the time axis.
    unit: f64,
    time: Axis,
    /// Where the next part goes.
    y: f64,
}

/// Plots the bench's recording, with those `events` that changed the bench or tell something more.
pub fn svg(title: &str, bench: &Bench, events: &[Event]) -> String {
    let mut samples = bench.samples();
    let start = samples.first().map_or(Duration::ZERO, |sample| sample.at);
    let end = samples.last().map_or(start, |sample| sample.at);
    // Setting the bench up and starting the chip is too brief to see, but would stretch the scales.
    let settled = start + (end - start) / 100_000;
    let brief = samples.partition_point(|sample| sample.at <= settled);
    samples.drain(..brief.saturating_sub(1));
    let (start, end) = (start.as_secs_f64(), end.as_secs_f64());
    let end = end.max(start + 1e-6);
    let units = [
        (86400.0, "days"),
        (3600.0, "h"),
        (60.0, "min"),
        (1.0, "s"),
        (1e-3, "ms"),
    ];
    let fitting = units.into_iter().find(|unit| end - start >= 3.0 * unit.0);
    let (unit, unit_name) = fitting.unwrap_or((1e-6, "µs"));
    let mut plot = Plot {
        canvas: Canvas::default(),
        samples,
        unit,
        time: Axis::exact(start / unit, end / unit, 12.0, (LEFT, RIGHT)),
        y: 36.0,
    };
    let heading = r#"font-size="16" font-weight="bold""#;
    plot.canvas.text((LEFT, 26.0), heading, title);
    plot.meters();
    plot.y += 4.0;
    let colours = StateColours::new(plot.samples.iter().map(|sample| sample.state));
    plot.key(&colours);
    plot.lane("state", |sample| (sample.state, colours.of(sample.state)));
    for (place, output) in bench.outputs().iter().enumerate() {
        plot.lane(output, |sample| match sample.is_low(place) {
            true => ("low", "#afb8c1"),
            false => ("hiz", "#f3f5f7"),
        });
    }
    plot.time_axis(unit_name);
    plot.events(events);
    plot.canvas.finish(WIDTH, plot.y + 8.0, title)
}

impl Plot {
    fn x(&self, at: Duration) -> f64 {
        self.time.pixel(at.as_secs_f64() / self.unit)
    }

    fn any(&self, test: impl Fn(&Reading) -> bool) -> bool {
        self.samples.iter().any(|sample| test(&sample.reading))
    }

    fn meters(&mut self) {
        let has_system = self.any(|r| r.vsys != r.vbat);
        let voltages: [Series; 3] = [
            ("vin", INPUT, &|r| Some(r.vin.0)),
            ("vsys", SYSTEM, &|r| has_system.then_some(r.vsys.0)),
            ("vbat", BATTERY, &|r| Some(r.vbat.0)),
        ];
        self.panel("Voltage (V)", 160.0, 0.1, &voltages);

        let has_load = self.any(|r| r.isys.0 > 0.0);
        let (scale, title) = match self.any(|r| r.iin.0.max(r.ibat.0.abs()) >= 2.0) {
            true => (1.0, "Current (A)"),
            false => (1e3, "Current (mA)"),
        };
        let currents: [Series; 3] = [
            ("iin", INPUT, &|r| Some(r.iin.0 * scale)),
            ("isys", SYSTEM, &|r| has_load.then_some(r.isys.0 * scale)),
            ("ibat", BATTERY, &|r| Some(r.ibat.0 * scale)),
        ];
        self.panel(title, 140.0, 1e-3, &currents);

        let charge: Series = ("soc", BATTERY, &|r| r.soc.map(|soc| soc.0));
        self.panel("Charge (%)", 60.0, 1.0, &[charge]);
        self.panel("Die (°C)", 60.0, 10.0, &[("tj", HEAT, &|r| Some(r.tj.0))]);
    }

    /// Draws those of `series` that have a value at some time, on a scale of at least `least`.
    fn panel(&mut self, title: &str, height: f64, least: f64, series: &[Series]) {
        let shown = |series: &&Series| self.any(|reading| series.2(reading).is_some());
        let series: Vec<_> = series.iter().filter(shown).collect();
        if series.is_empty() {
            return;
        }
        let (top, bottom) = (self.y + 24.0, self.y + 24.0 + height);
        let readings = self.samples.iter().map(|sample| &sample.reading);
        let values = readings.flat_map(|r| series.iter().filter_map(|series| series.2(r)));
        let axis = Axis::around(values, least, (bottom, top));
        (self.canvas).text((LEFT, top - 8.0), r#"font-weight="bold""#, title);
        for (y, label) in axis.ticks() {
            self.canvas.line([(LEFT, y), (RIGHT, y)], GRID);
            self.canvas.text((LEFT - 8.0, y + 4.0), BESIDE, &label);
        }
        for (x, _) in self.time.ticks() {
            self.canvas.line([(x, top), (x, bottom)], GRID);
        }
        let mut key = RIGHT - 64.0 * series.len() as f64;
        for (name, colour, meter) in series {
            // The input is wider, so that it shows from under a line that follows it.
            let width = if *colour == INPUT { 4.5 } else { 1.8 };
            let style = format!(r#"stroke="{colour}" stroke-width="{width}""#);
            let point = |s: &Sample| Some((self.x(s.at), axis.pixel(meter(&s.reading)?)));
            let points: Vec<_> = self.samples.iter().map(point).collect();
            for stretch in points.split(Option::is_none).filter(|s| !s.is_empty()) {
                self.canvas.line(stretch.iter().flatten().copied(), &style);
            }
            (self.canvas).line([(key + 12.0, top - 12.0), (key + 30.0, top - 12.0)], &style);
            self.canvas.text((key + 35.0, top - 8.0), "", name);
            key += 64.0;
        }
        self.y = bottom + 8.0;
    }

    /// Names the colours of the states, since a short stretch has no room for its label.
    fn key(&mut self, colours: &StateColours) {
        let mut x = LEFT;
        for &(state, colour) in &colours.0 {
            let width = 24.0 + CHARACTER * state.len() as f64;
            if x + width > WIDTH {
                (x, self.y) = (LEFT, self.y + 16.0);
            }
            let y = (self.y + 2.0, self.y + 13.0);
            self.canvas.rect((x, x + 11.0), y, colour, state);
            self.canvas.text((x + 15.0, y.1 - 1.0), "", state);
            x += width;
        }
        self.y += LANE;
    }

    /// A strip of coloured stretches. One too short to see still gets a sliver.
    fn lane(&mut self, name: &str, kind: impl Fn(&Sample) -> (&'static str, &'static str)) {
        let mut starts: Vec<_> = self
            .samples
            .iter()
            .map(|s| (self.x(s.at), kind(s)))
            .collect();
        starts.dedup_by_key(|start| start.1);
        let ends = starts.iter().skip(1).map(|start| start.0).chain([RIGHT]);
        let mut stretches: Vec<_> = starts.iter().zip(ends).collect();
        stretches.retain(|(start, end)| *end > start.0 || *end == RIGHT);
        stretches.sort_by_key(|(start, end)| end - start.0 < 1.0);
        let mut drawn = std::collections::HashSet::new();
        let y = (self.y, self.y + LANE);
        for (&(start, (label, colour)), end) in stretches {
            if end - start >= 1.0 || drawn.insert((start as i64, label)) {
                (self.canvas).rect((start, end.max(start + 1.0)), y, colour, label);
            }
            if end - start > CHARACTER * label.len() as f64 {
                (self.canvas).text((start.midpoint(end), y.1 - 6.0), CENTRED, label);
            }
        }
        self.canvas.text((LEFT - 8.0, y.1 - 6.0), BESIDE, name);
        self.y += LANE + 3.0;
    }

    fn time_axis(&mut self, unit: &str) {
        let y = self.y + 16.0;
        for (x, label) in self.time.ticks() {
            self.canvas.line([(x, self.y), (x, self.y + 4.0)], MARK);
            self.canvas.text((x, y), CENTRED, &label);
        }
        self.canvas.text((LEFT - 14.0, y), BESIDE, unit);
        self.y += 26.0;
    }

    /// Marks the events, and labels as many as there is room for.
    fn events(&mut self, events: &[Event]) {
        let told = |e: &&Event| {
            matches!(
                e.kind,
                EventKind::Set | EventKind::Note | EventKind::Repeats
            )
        };
        let events: Vec<_> = events.iter().filter(told).collect();
        let (top, mut taken) = (self.y, Vec::<f64>::new());
        let groups = events.chunk_by(|a, b| self.x(a.at) as i64 == self.x(b.at) as i64);
        for group in groups.collect::<Vec<_>>() {
            let x = self.x(group[0].at);
            let mut texts: Vec<&str> = Vec::new();
            for event in group {
                if !texts.contains(&event.text.as_str()) {
                    texts.push(&event.text);
                }
            }
            let tip = texts.join(", ");
            let mut label: String = tip.chars().take(100).collect();
            label.extend((label.len() < tip.len()).then_some('…'));
            self.canvas
                .rect((x - 1.0, x + 1.0), (top, top + 6.0), "#57606a", &tip);

            let width = 0.9 * CHARACTER * label.chars().count() as f64;
            let left = (x + 4.0).min(WIDTH - 4.0 - width).max(LEFT);
            let row = taken
                .iter()
                .position(|&end| end < left)
                .unwrap_or(taken.len());
            if row == ROWS {
                continue;
            }
            taken.resize(taken.len().max(row + 1), 0.0);
            taken[row] = left + width + 8.0;
            let y = top + 18.0 + 15.0 * row as f64;
            if left > x {
                self.canvas.line([(x, y - 10.0), (x, y + 3.0)], MARK);
            }
            self.canvas.text((left, y), "", &label);
        }
        if !taken.is_empty() {
            self.canvas.text((LEFT - 8.0, top + 18.0), BESIDE, "events");
            self.y += 8.0 + 15.0 * taken.len() as f64;
        }
    }
}
