//! Lock-step co-simulation of a regtwin model and RTL.
