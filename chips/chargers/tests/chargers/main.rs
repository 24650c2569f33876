//! The twins against their datasheets. Every expected number is written here, from the datasheet.

mod any_bench;
mod decoders;
mod jw3903;
mod lm3658;
mod measure;
mod ws4508s;
mod ws4538q;
