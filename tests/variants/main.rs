//! Maude modules and their commands. `SEEDS=FIRST..END` runs the random tests on other seeds.

mod arithmetic;
mod language;
mod peer;
mod properties;
mod scripts;
mod theories;
