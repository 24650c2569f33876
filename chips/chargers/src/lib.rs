//! Status decoders and pin-level twins of the WS4538Q, WS4508S, LM3658 and JW3903.
