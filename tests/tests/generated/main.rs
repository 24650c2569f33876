//! Maps and what is generated from them, judged by compilers and other tools from outside the project.

mod building;
mod c_driver;
mod maps;
mod misuse;
mod plan;
mod random_maps;
mod reference;
mod rtl;
