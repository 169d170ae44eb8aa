//! The science and the units, through the public Rust API. One binary, so that it links once.

mod control;
mod estimation;
mod fleet_file;
mod grid;
mod instance;
mod markov;
mod population;
mod reference;
mod relays;
mod saved_state;
mod support;
