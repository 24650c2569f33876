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
        let edits = (gap <= allowed).then(|| distance(word.as_bytes(), lower.as_bytes()));
        let shortened = word.len() >= 3 && lower.starts_with(&word);
        match edits {
            Some(edits) if edits <= allowed && edits < word.len() => Some((edits, candidate)),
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

/// Insertions, deletions, replacements and swaps of neighbours.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    let (mut above, mut two_above) = (row.clone(), row.clone());
    for i in 0..a.len() {
        (two_above, above, row) = (above, row, two_above);
        row[0] = i + 1;
        for j in 0..b.len() {
            let replace = above[j] + usize::from(a[i] != b[j]);
            row[j + 1] = replace.min(above[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(two_above[j - 1] + 1);
            }
        }
    }
    row[b.len()]
}
