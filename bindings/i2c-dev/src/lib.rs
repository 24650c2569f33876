//! Shows a regtwin twin to Linux programs as /dev/i2c-N.
