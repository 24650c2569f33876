//! Splits a vector port into the bits that the user names, such as `uio_in[2]`, and the rest.

use crate::interface::{PortKind, RtlPort};

/// A port that is connected in pieces.
#[derive(Debug)]
pub(crate) struct Vector {
    pub name: String,
    /// From the highest bit down.
    pub pieces: Vec<RtlPort>,
}

/// Reads `name[bit]` or `name[high:low]`.
fn parse(text: &str) -> Option<(&str, i32, i32)> {
    let (name, bits) = text.strip_suffix(']')?.split_once('[')?;
    let (one, other) = bits.split_once(':').unwrap_or((bits, bits));
    let [one, other]: [i32; 2] = [one.trim().parse().ok()?, other.trim().parse().ok()?];
    Some((name, one.max(other), one.min(other)))
}

/// Returns the ports with each named vector in pieces, and those vectors.
pub(crate) fn split(
    ports: &[RtlPort],
    renames: &[(String, String)],
) -> Result<(Vec<RtlPort>, Vec<Vector>), String> {
    let (mut all, mut vectors) = (Vec::new(), Vec::new());
    for port in ports {
        let slices = renames.iter().filter_map(|(role, text)| {
            let (name, high, low) = parse(text)?;
            (name == port.name && port.kind != PortKind::Unpacked)
                .then_some((high, low, role, text))
        });
        let mut slices: Vec<_> = slices.collect();
        if slices.is_empty() {
            all.push(port.clone());
            continue;
        }
        slices.sort_unstable();
        let piece = |high: i32, low: i32, name: Option<&String>| RtlPort {
            name: name.cloned().unwrap_or_else(|| match high - low {
                0 => format!("{}[{low}]", port.name),
                _ => format!("{}[{high}:{low}]", port.name),
            }),
            kind: port.kind,
            width: high.abs_diff(low) + 1,
            lsb: low,
        };
        let (top, mut next, mut pieces) = (port.msb(), port.lsb, Vec::new());
        for (high, low, role, text) in slices {
            if low < port.lsb || high > top {
                let (name, lsb) = (&port.name, port.lsb);
                return Err(format!(
                    "--port {role}={text}: `{name}` has bits {top} to {lsb}"
                ));
            }
            if low < next {
                return Err(format!(
                    "--port {role}={text}: another --port has taken some of these bits"
                ));
            }
            pieces.extend((low > next).then(|| piece(low - 1, next, None)));
            pieces.push(piece(high, low, Some(text)));
            next = high + 1;
        }
        pieces.extend((next <= top).then(|| piece(top, next, None)));
        pieces.reverse();
        all.extend(pieces.iter().cloned());
        let name = port.name.clone();
        vectors.push(Vector { name, pieces });
    }
    Ok((all, vectors))
}
