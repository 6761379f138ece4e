//! Numbers of values, and their sums and products.

/// How many values a sort or constructor has. An uninterpreted sort counts as infinite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cardinality {
    /// Saturates at `u64::MAX`.
    Finite(u64),
    Infinite,
}

impl Cardinality {
    pub(super) fn combine(self, other: Cardinality, finite: fn(u64, u64) -> u64) -> Cardinality {
        match (self, other) {
            (Cardinality::Finite(a), Cardinality::Finite(b)) => Cardinality::Finite(finite(a, b)),
            _ => Cardinality::Infinite,
        }
    }

    /// The number, unless it is infinite or has saturated.
    pub fn exact(self) -> Option<u64> {
        if let Cardinality::Finite(count) = self { (count < u64::MAX).then_some(count) } else { None }
    }

    /// The number, unless it is abundant.
    pub fn small(self) -> Option<u64> {
        if let (Cardinality::Finite(count), false) = (self, self.is_abundant()) { Some(count) } else { None }
    }

    /// Whether there are too many values to try one after the other.
    pub fn is_vast(self) -> bool {
        !matches!(self, Cardinality::Finite(count) if count < 1 << 16)
    }

    /// Whether there are more values than any problem that fits in memory has terms. Search treats such
    /// a sort as infinite, and never enumerates it.
    pub fn is_abundant(self) -> bool {
        !matches!(self, Cardinality::Finite(count) if count < 1 << 40)
    }
}
