//! Driver and twin of the GD30WS8663 Li-ion charger.
