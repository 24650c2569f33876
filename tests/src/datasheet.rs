//! The GD30WS8663 datasheet as literal tables.
