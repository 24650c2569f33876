//! Tests of the map reader.

mod bundled;
