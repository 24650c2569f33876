//! Draws the bus around a failure as SVG.

use std::fmt::{self, Display, Formatter};

use crate::failure::{LineTrace, SIGNALS};

const WIDTH: f64 = 960.0;
const LEFT: f64 = 64.0;
const ROW: f64 = 30.0;
const HIGH: f64 = 18.0;
/// No level is drawn longer than this, so that a wait does not squeeze the bits.
const LONGEST_NS: u64 = 12_000;

/// Shows nothing if there is no trace.
pub struct Waveform<'a>(pub &'a LineTrace);

impl Display for Waveform<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let changes = self.0.changes();
        let [(start, _), .., (end, _)] = changes[..] else {
            return Ok(());
        };
        let length =
            |pair: &[(u64, u8)]| pair[1].0.saturating_sub(pair[0].0).min(LONGEST_NS) as f64;
        let scale = (WIDTH - LEFT - 8.0) / changes.windows(2).map(length).sum::<f64>().max(1.0);
        let mut places = vec![LEFT];
        for pair in changes.windows(2) {
            places.push(places[places.len() - 1] + length(pair) * scale);
        }
        let bottom = ROW * SIGNALS.len() as f64;
        write!(
            f,
            r#"<figure><svg viewBox="0 0 {WIDTH} {}" role="img" aria-label="Waveform">"#,
            bottom + 20.0
        )?;
        // SCL is high, the master leaves SDA free, and the model and the RTL differ.
        let differs = |levels: u8| matches!(levels, 0b0111 | 0b1011);
        for (&(_, levels), span) in changes.iter().zip(places.windows(2)) {
            if differs(levels) {
                let (x, width) = (span[0], span[1] - span[0]);
                write!(
                    f,
                    r#"<rect x="{x:.1}" width="{width:.1}" height="{bottom}"/>"#
                )?;
            }
        }
        for (row, name) in SIGNALS.iter().enumerate() {
            let low = ROW * (row + 1) as f64 - 6.0;
            let y = |levels: u8| low - HIGH * f64::from((levels >> row) & 1);
            write!(f, r#"<text y="{}">{name}</text>"#, low - 4.0)?;
            write!(f, r#"<path d="M{LEFT} {}"#, y(changes[0].1))?;
            for (&(_, levels), x) in changes.iter().zip(&places) {
                write!(f, "H{x:.1}V{}", y(levels))?;
            }
            f.write_str(r#""/>"#)?;
        }
        let (y, [start, end]) = (bottom + 14.0, [start, end].map(|ns| ns as f64 / 1e3));
        write!(
            f,
            r#"<text x="{LEFT}" y="{y}">{start} µs</text><text x="{}" y="{y}" text-anchor="end">{end} µs</text></svg>"#,
            WIDTH - 8.0
        )?;
        f.write_str(
            "<figcaption>SCL, and what the master, the model and the RTL each do to SDA, up to the \
             step that fails. Shaded bits differ. Waits are drawn shorter.</figcaption></figure>",
        )
    }
}
