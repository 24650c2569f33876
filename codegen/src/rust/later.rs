//! Lists of items that grow with the map.
//!
//! The formatter makes them a few at a time, on every core. Tokens cannot go to another thread, so
//! it needs the function that makes them.

use proc_macro2::TokenStream;
use quote::quote;

use super::token::number;

/// The items for each index below `count`.
#[cfg_attr(not(feature = "all"), allow(dead_code))]
pub struct List<'a> {
    pub count: usize,
    pub items: Box<dyn Fn(usize) -> TokenStream + Sync + 'a>,
}

/// The lists that were put off, or `None` if each is made at once.
pub struct Later<'a>(pub Option<Vec<List<'a>>>);

impl<'a> Later<'a> {
    /// The items for each index below `count`, or a call of `__later!` that stands for them.
    pub fn each(
        &mut self,
        count: usize,
        items: impl Fn(usize) -> TokenStream + Sync + 'a,
    ) -> TokenStream {
        let Some(lists) = &mut self.0 else {
            return (0..count).map(items).collect();
        };
        let (place, items) = (number(lists.len() as i64), Box::new(items));
        lists.push(List { count, items });
        quote!(__later!(#place);)
    }

    /// The same for one large item.
    pub fn one(&mut self, item: impl Fn() -> TokenStream + Sync + 'a) -> TokenStream {
        self.each(1, move |_| item())
    }
}
