//! The procedural macro of regtwin.
