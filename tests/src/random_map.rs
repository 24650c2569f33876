//! Seeded generator of valid maps.
