//! The regtwin twins as a C library.
