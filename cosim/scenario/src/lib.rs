//! The scenario language of regtwin.
