//! The science and the units, through the public Rust API. One binary, so that it links once.

mod aggregates;
mod bounds;
mod buses;
mod cold_loads;
mod control;
mod differential;
mod estimation;
mod faults;
mod fleet_file;
mod grid;
mod homes;
mod houses;
mod identifier;
mod instance;
mod limits;
mod pde;
mod population;
mod presets;
mod reception;
mod reference;
mod relays;
mod saved_state;
mod supply;
mod support;
mod tanks;
mod ticks;
