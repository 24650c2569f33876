//! Finds SCL and SDA among a capture's channels, by their names.

use super::options::CaptureOptions;
use super::search::{self, ChannelSearch};
use crate::error::{CaptureError, CaptureResult, quote};

/// How many channels an error lists.
const LISTED: usize = 40;

/// A one-bit channel, and where its reader finds it. Aliases of one signal have equal places.
pub(super) struct Channel<P> {
    /// Its name, after those of its scopes and a dot each.
    pub name: String,
    pub place: P,
}

/// What the names say about SCL and SDA.
pub(super) enum NamedChannels<P> {
    /// The names tell where SCL and SDA are.
    Named([P; 2]),
    /// The names say too little: the traffic must tell.
    Search(ChannelSearch<P>),
}

pub(super) fn find<P: Clone + PartialEq>(
    channels: &[Channel<P>],
    options: &CaptureOptions,
) -> CaptureResult<NamedChannels<P>> {
    let scl = find_one(channels, "scl", options.scl.as_deref());
    let sda = find_one(channels, "sda", options.sda.as_deref());
    let (known, error) = match (scl, sda) {
        (Ok(scl), Ok(sda)) if scl.place == sda.place => {
            let name = quote(&scl.name);
            return Err(CaptureError::new(format!(
                "{name} cannot be both SCL and SDA"
            )));
        }
        (Ok(scl), Ok(sda)) => {
            return Ok(NamedChannels::Named([scl.place.clone(), sda.place.clone()]));
        }
        (Err(error), _) if options.scl.is_some() => return Err(error),
        (_, Err(error)) if options.sda.is_some() => return Err(error),
        (Err(error), sda) => ([None, sda.ok()], error),
        (scl, Err(error)) => ([scl.ok(), None], error),
    };
    let mut tried: Vec<(String, P)> = Vec::new();
    let others = channels.iter().filter(|channel| !is_pad(&channel.name));
    for channel in known.into_iter().flatten().chain(others) {
        if tried.iter().all(|other| other.1 != channel.place) {
            tried.push((channel.name.clone(), channel.place.clone()));
        }
        if tried.len() > search::CHANNELS {
            return Err(error);
        }
    }
    if tried.len() < 2 {
        return Err(error);
    }
    // The one line that is known, if any, comes first.
    let known = known.map(|line| line.map(|_| 0));
    Ok(NamedChannels::Search(ChannelSearch::new(
        tried, known, error,
    )))
}

fn find_one<'a, P: PartialEq>(
    channels: &'a [Channel<P>],
    line: &str,
    given: Option<&str>,
) -> CaptureResult<&'a Channel<P>> {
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
        (Some(_), _) => Err(CaptureError::new(format!(
            "several channels could be {upper}: {}; choose one with --{line}",
            list(found.iter().copied())
        ))),
        (None, _) if channels.is_empty() => Err(CaptureError::new("it has no digital channels")),
        (None, Some(given)) => Err(CaptureError::new(format!(
            "--{line}: no channel is named {}; the channels are {}",
            quote(given),
            list(channels.iter())
        ))),
        (None, None) => Err(CaptureError::new(format!(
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
    let leaf = leaf(name);
    let is_line = words(&leaf).any(|word| word == line) || leaf.ends_with(&format!("i2c{line}"));
    (is_line && !is_pad(name)).then_some(u8::from(leaf != line))
}

/// One side of an open-drain pad shows only half of the conversation.
fn is_pad(name: &str) -> bool {
    words(&leaf(name)).any(|w| matches!(w, "o" | "oe" | "oen" | "out" | "t" | "en" | "pull"))
}

fn leaf(name: &str) -> String {
    name.rsplit('.').next().unwrap_or(name).to_lowercase()
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_ascii_alphabetic())
}

fn list<'a, P: 'a>(channels: impl ExactSizeIterator<Item = &'a Channel<P>>) -> String {
    let more = channels.len().saturating_sub(LISTED);
    let names: Vec<_> = channels.take(LISTED).map(|c| quote(&c.name)).collect();
    match more {
        0 => names.join(", "),
        _ => format!("{} and {more} more", names.join(", ")),
    }
}
