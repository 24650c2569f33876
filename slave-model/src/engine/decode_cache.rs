//! Remembers how addresses were decoded, for maps where that depends on fields such as a bank.

use regtwin_tables::{Direction, Step};

use super::report::AddressTarget;

const SLOTS: usize = 64;

/// The latest answers of the address decoder. Its owner must [`clear`](Self::clear) it whenever a
/// field changes that a condition tests.
#[derive(Debug)]
pub struct DecodeCache {
    pub(super) targets: CachedAnswers<Option<AddressTarget>>,
    pub(super) steps: CachedAnswers<Step>,
}

impl DecodeCache {
    /// Forgets all the answers.
    pub fn clear(&mut self) {
        self.targets.keys.fill(DecodeKey::NONE);
        self.steps.keys.fill(DecodeKey::NONE);
    }
}

impl Default for DecodeCache {
    fn default() -> Self {
        Self {
            targets: CachedAnswers::new(None),
            steps: CachedAnswers::new(Step::Single),
        }
    }
}

/// All that an answer depends on, besides the tested fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct DecodeKey(u64);

impl DecodeKey {
    /// No key equals this, since no direction has the number 3.
    const NONE: Self = Self(3);

    /// `register` is the one that has just been transferred, if the answer depends on that.
    #[inline(always)]
    pub fn new(address: u16, direction: Direction, flags: u16, register: Option<usize>) -> Self {
        let register = register.map_or(0, |index| index as u64 + 1);
        Self(
            direction as u64
                | (u64::from(address) << 2)
                | (u64::from(flags) << 18)
                | (register << 34),
        )
    }

    #[inline(always)]
    fn slot(self) -> usize {
        (self.0 >> 1) as usize % SLOTS
    }
}

/// A direct-mapped cache.
#[derive(Debug)]
pub(super) struct CachedAnswers<T> {
    keys: [DecodeKey; SLOTS],
    answers: [T; SLOTS],
}

impl<T: Copy> CachedAnswers<T> {
    /// An empty cache. The `filler` is never given as an answer.
    fn new(filler: T) -> Self {
        Self {
            keys: [DecodeKey::NONE; SLOTS],
            answers: [filler; SLOTS],
        }
    }

    #[inline(always)]
    pub fn get(&self, key: DecodeKey) -> Option<T> {
        (self.keys[key.slot()] == key).then(|| self.answers[key.slot()])
    }

    pub fn insert(&mut self, key: DecodeKey, answer: T) {
        (self.keys[key.slot()], self.answers[key.slot()]) = (key, answer);
    }
}
