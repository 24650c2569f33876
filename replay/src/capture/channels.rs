//! Finds SCL and SDA among a capture's channels.

use super::options::Options;
use crate::error::{Error, Result, quote};

/// How many channels an error lists.
const LISTED: usize = 40;

/// A one-bit channel, and where its reader finds it. Aliases of one signal have equal places.
pub(super) struct Channel<P> {
    /// Its name, after those of its scopes and a dot each.
    pub name: String,
    pub place: P,
}

/// The places of SCL and SDA.
pub(super) fn find<P: Clone + PartialEq>(
    channels: &[Channel<P>],
    options: &Options,
) -> Result<[P; 2]> {
    let scl = find_one(channels, "scl", options.scl.as_deref())?;
    let sda = find_one(channels, "sda", options.sda.as_deref())?;
    if scl.place == sda.place {
        let name = quote(&scl.name);
        return Err(Error::new(format!("{name} cannot be both SCL and SDA")));
    }
    Ok([scl.place.clone(), sda.place.clone()])
}

fn find_one<'a, P: PartialEq>(
    channels: &'a [Channel<P>],
    line: &str,
    given: Option<&str>,
) -> Result<&'a Channel<P>> {
    // The closest kind of match wins, then the outermost scope.
    let rank = |channel: &Channel<P>| {
        let kind = match given {
            Some(given) => match_given(&channel.name, given.trim()),
            None => match_line(&channel.name, line),
        };
        kind.map(|kind| (kind, channel.name.matches('.').count()))
    };
    let best = channels.iter().filter_map(rank).min();
    let is_best = |channel: &&Channel<P>| best.is_some() && rank(channel) == best;
    let found: Vec<_> = channels.iter().filter(is_best).collect();
    let upper = line.to_ascii_uppercase();
    match (found.first(), given) {
        (Some(first), _) if found.iter().all(|other| other.place == first.place) => Ok(first),
        (Some(_), _) => Err(Error::new(format!(
            "several channels could be {upper}: {}; choose one with --{line}",
            list(found.iter().copied())
        ))),
        (None, _) if channels.is_empty() => Err(Error::new("it has no digital channels")),
        (None, Some(given)) => Err(Error::new(format!(
            "--{line}: no channel is named {}; the channels are {}",
            quote(given),
            list(channels.iter())
        ))),
        (None, None) => Err(Error::new(format!(
            "no channel is named {upper}; choose one with --{line} from {}",
            list(channels.iter())
        ))),
    }
}

fn match_given(name: &str, given: &str) -> Option<u8> {
    if name == given {
        return Some(0);
    }
    let (name, given) = (name.to_lowercase(), given.to_lowercase());
    let rest = name.strip_suffix(&given)?;
    let leaf = rest.rsplit('.').next().unwrap_or(rest);
    match leaf {
        "" => Some(1),
        "d" | "ch" | "channel " | "channel_" if given.parse::<u32>().is_ok() => Some(2),
        _ => None,
    }
}

/// `SCL` itself, or else a name such as `I2C1_SCL`, `SCL0` or `PB6 (SCL)`.
fn match_line(name: &str, line: &str) -> Option<u8> {
    let leaf = name.rsplit('.').next().unwrap_or(name).to_lowercase();
    let words = || leaf.split(|c: char| !c.is_ascii_alphabetic());
    // One side of an open-drain pad shows only half of the conversation.
    let is_pad = words().any(|w| matches!(w, "o" | "oe" | "oen" | "out" | "t" | "en" | "pull"));
    let is_line = words().any(|word| word == line) || leaf.ends_with(&format!("i2c{line}"));
    (is_line && !is_pad).then_some(u8::from(leaf != line))
}

fn list<'a, P: 'a>(channels: impl ExactSizeIterator<Item = &'a Channel<P>>) -> String {
    let more = channels.len().saturating_sub(LISTED);
    let names: Vec<_> = channels.take(LISTED).map(|c| quote(&c.name)).collect();
    match more {
        0 => names.join(", "),
        _ => format!("{} and {more} more", names.join(", ")),
    }
}
