//! Takes a sample where there is too much to test it all.

/// At most `most` items, evenly spread, with the first and the last.
pub fn sample<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.to_vec();
    }
    (0..most)
        .map(|i| items[i * (items.len() - 1) / (most - 1)])
        .collect()
}

/// Says how large a sample is: `all 13` or `256 of 4096`.
pub fn describe_sample(taken: usize, of: usize) -> String {
    if taken == of {
        format!("all {of}")
    } else {
        format!("{taken} of {of}")
    }
}
