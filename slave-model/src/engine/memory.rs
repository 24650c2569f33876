//! Where a chip's registers and FIFOs are stored.

use super::DecodeCache;

/// Words that hold a chip's registers. Each is at least as wide as the widest of them.
pub trait Memory {
    /// One word.
    fn get(&self, word: usize) -> u64;

    /// Replaces one word.
    fn set(&mut self, word: usize, value: u64);

    /// The decoded addresses that the memory has kept, if any.
    #[inline]
    fn decode_cache(&self) -> Option<&DecodeCache> {
        None
    }

    /// Where the engine may keep decoded addresses, if the memory has room for that.
    #[inline]
    fn decode_cache_mut(&mut self) -> Option<&mut DecodeCache> {
        None
    }
}

macro_rules! arrays_of {
    ($($word:ty)*) => {$(
        impl<const N: usize> Memory for [$word; N] {
            #[inline]
            fn get(&self, word: usize) -> u64 {
                self[word].into()
            }

            #[inline]
            fn set(&mut self, word: usize, value: u64) {
                self[word] = value as $word;
            }
        }
    )*};
}

arrays_of!(u8 u16 u32 u64);
