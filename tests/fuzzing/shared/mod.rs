//! Generators and properties, for the seeded tests and for the fuzz targets. A property panics where it fails.

pub mod api;
pub mod bytes;
pub mod collections;
pub mod generator;
pub mod mixed;
pub mod scripts;
pub mod sentences;
pub mod theory;
pub mod words;

/// Turns a search that does not end into a failure. A check takes about a millisecond.
pub const PATIENCE: Option<std::time::Duration> = Some(std::time::Duration::from_secs(30));

/// Decisions that come from a fuzzer's bytes, and from a seed once those run out.
pub struct Choices<'a> {
    bytes: &'a [u8],
    rng: fastrand::Rng,
}

impl<'a> Choices<'a> {
    pub fn new(bytes: &'a [u8], seed: u64) -> Self {
        Self { bytes, rng: fastrand::Rng::with_seed(seed) }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.bytes.split_off_first().map_or_else(|| self.rng.usize(..bound), |&byte| usize::from(byte) % bound)
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}

/// The lines of `output` that are answers or errors.
pub fn answers(output: &str) -> Vec<&str> {
    output.lines().filter(|line| matches!(*line, "sat" | "unsat" | "unknown") || line.starts_with("(error")).collect()
}
