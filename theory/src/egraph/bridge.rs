//! Bridges: new atoms that stand for a stretch of a long explanation. This decides when to make them.
//!
//! A row of `n` two-way choices has `2^n` explanations, and no clause over the input's atoms covers two of them.
//! What both ways of one choice have in common is that its ends are equal, or in some other transitive relation.
//! With an atom for that, each way needs one lemma.

/// The long explanations that a problem may have before it gets bridges.
const LONG_BEFORE_BRIDGES: u64 = 16;
/// The fewest stretches that make an explanation long.
const LONG: usize = 4;
/// The bridges that may be made for each atom that the problem has otherwise.
const ALLOWANCE: usize = 2;

#[derive(Clone, Debug, Default)]
pub(crate) struct Bridges {
    disabled: bool,
    long_explanations: u64,
    made: usize,
}

impl Bridges {
    pub fn enable(&mut self, enabled: bool) {
        self.disabled = !enabled;
    }

    /// Counts an explanation with this many stretches, and says whether to bridge them.
    pub fn is_due(&mut self, stretches: usize) -> bool {
        self.long_explanations += u64::from(stretches >= LONG);
        !self.disabled && stretches >= LONG && self.long_explanations > LONG_BEFORE_BRIDGES
    }

    /// Counts one more bridge among this many `atoms`, unless there are too many.
    pub(super) fn admit(&mut self, atoms: usize) -> bool {
        let has_room = self.made < ALLOWANCE * atoms.saturating_sub(self.made);
        self.made += usize::from(has_room);
        has_room
    }

    /// Starts afresh after a pop, which may have taken any bridge away.
    pub(super) fn reset(&mut self) {
        *self = Self { disabled: self.disabled, ..Self::default() };
    }
}
