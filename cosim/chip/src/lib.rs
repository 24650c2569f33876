//! Runs scenarios on a whole chip.
