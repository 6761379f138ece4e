//! When a search has stalled enough to be worth selector-path lemmas.

use crate::budget::{Budget, Unknown};
use crate::encode::{Detail, Encoder, add_path_lemmas};
use crate::sat::Outcome;
use crate::term::Terms;
use theory::Lit;

/// The conflicts that a check may take before it gets any lemma.
const PATIENCE: u64 = 200;
/// The conflicts between two looks at whether the outline of the lists is enough.
const PERIOD: u64 = 2000;
/// It is not enough once the theory has to find one conflict in this many.
const THEORY_SHARE: u64 = 8;

/// [`Encoder::solve`], with pauses to add lemmas.
pub(super) fn solve(
    encoder: &mut Encoder,
    terms: &mut Terms,
    assumptions: &[Lit],
    max_conflicts: Option<u64>,
    budget: &Budget,
) -> Outcome {
    let start = encoder.sat.stats().conflicts;
    let mut pause = Some((encoder.sat.config_mut().period(PATIENCE), Detail::Outline));
    loop {
        let before = encoder.sat.stats().clone();
        let left = max_conflicts.map(|max| max.saturating_sub(before.conflicts - start));
        let Some((slice, detail)) = pause.filter(|&(slice, _)| left.is_none_or(|left| slice < left)) else {
            return encoder.solve(assumptions, left, budget);
        };
        match encoder.solve(assumptions, Some(slice), budget) {
            Outcome::Unknown(Unknown::ConflictLimit) => {}
            outcome => return outcome,
        }
        if detail == Detail::Outline {
            let period = encoder.sat.config_mut().period(PERIOD);
            pause = add_path_lemmas(encoder, terms, detail).then_some((period, Detail::Cells));
        } else if (encoder.sat.stats().theory_conflicts - before.theory_conflicts) * THEORY_SHARE >= slice {
            add_path_lemmas(encoder, terms, detail);
            pause = None;
        }
    }
}
