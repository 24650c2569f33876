//! Guesses at what a misspelt word was meant to be.

use crate::limits;

/// The candidate closest to `word`, ignoring case, if any is close enough to be a likely slip.
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > limits::NAME_CHARS {
        return None;
    }
    let word = word.to_ascii_lowercase();
    let allowed = (word.len() / 3).clamp(1, 3);
    let scored = candidates.into_iter().filter_map(|candidate| {
        let lower = candidate.to_ascii_lowercase();
        let gap = lower.len().abs_diff(word.len());
        let edits = (gap <= allowed).then(|| strsim::osa_distance(&word, &lower));
        let shortened = word.len() >= 3 && lower.starts_with(&word);
        match edits {
            Some(edits) if edits <= allowed && edits < word.chars().count() => {
                Some((edits, candidate))
            }
            _ => shortened.then_some((allowed + gap, candidate)),
        }
    });
    let best = scored.min_by_key(|&(score, _)| score);
    best.map(|(_, candidate)| candidate)
}

/// "did you mean ...?" or else the first few candidates.
pub(crate) fn hint<'a>(word: &str, candidates: impl Iterator<Item = &'a str> + Clone) -> String {
    const SHOWN: usize = 16;
    if let Some(near) = suggest(word, candidates.clone()) {
        return format!("did you mean `{near}`?");
    }
    let mut names: Vec<_> = candidates.take(SHOWN + 1).collect();
    if let Some(last) = names.get_mut(SHOWN) {
        *last = "…";
    }
    format!("use one of: {}", names.join(", "))
}
