//! When a search is hard enough for which lemmas. An easy check ends before the first pause, and pays nothing.

use super::{all_different, lifting, one_hot, paths, pigeonhole, symmetry};
use crate::budget::{Budget, Unknown};
use crate::encode::{Encoder, LemmaClock, SymmetryGuard};
use crate::sat::Outcome;
use crate::term::{TermId, Terms};
use theory::Lit;

/// The conflicts before the first pause.
const PATIENCE: u64 = 200;
/// The conflicts before the second. Each later pause waits twice as long as the one before.
const PERIOD: u64 = 1000;
const PAUSES: u32 = 8;
/// The lemmas so far are not enough while the theory has to find one conflict in this many.
const THEORY_SHARE: u64 = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct LemmaSwitches {
    pub paths: bool,
    pub lifting: bool,
    pub matching: bool,
    pub pigeonhole: bool,
    /// Only for a check whose whole problem is encoded, and that leaves no certificate.
    pub symmetry: bool,
    /// Whether the assertions were rewritten. Lemmas may then be too, and are not fit for a certificate.
    pub rewritten: bool,
}

/// [`Encoder::solve`], with pauses to add lemmas.
pub(crate) fn solve(
    encoder: &mut Encoder,
    terms: &mut Terms,
    switches: LemmaSwitches,
    assumptions: &[Lit],
    max_conflicts: Option<u64>,
    budget: &Budget,
) -> Outcome {
    let limit = max_conflicts.map_or(u64::MAX, |max| encoder.sat.stats().conflicts.saturating_add(max));
    retire_guard(encoder, switches, assumptions);
    loop {
        let (LemmaClock { pauses, conflicts, .. }, now) = (encoder.lemmas.progress, encoder.sat.stats().conflicts);
        let due = match pauses {
            // Every kind of lemma, before the search starts.
            0..3 if encoder.sat.config_mut().hurried => now,
            0 => conflicts + encoder.sat.config_mut().period(PATIENCE),
            1..PAUSES => conflicts + (encoder.sat.config_mut().period(PERIOD) << (pauses - 1)),
            _ => u64::MAX,
        };
        if now >= due {
            match pause(encoder, terms, switches, assumptions, limit, budget) {
                Ok(()) => continue,
                Err(reason) => return Outcome::Unknown(reason),
            }
        }
        let guard = encoder.lemmas.guard.as_ref().and_then(|guard| guard.lit);
        let guarded = guard.map(|guard| [assumptions, &[guard]].concat());
        match encoder.solve(guarded.as_deref().unwrap_or(assumptions), Some(due.min(limit).saturating_sub(now)), budget)
        {
            Outcome::Unknown(Unknown::ConflictLimit) if encoder.sat.stats().conflicts < limit => {}
            Outcome::Unknown(reason) => return Outcome::Unknown(reason),
            answer => {
                note_progress(encoder, 0);
                return answer;
            }
        }
    }
}

fn note_progress(encoder: &mut Encoder, pauses: u32) {
    let stats = encoder.sat.stats();
    encoder.lemmas.progress = LemmaClock {
        pauses,
        conflicts: stats.conflicts,
        theory_conflicts: stats.theory_conflicts,
        muted_conflicts: stats.muted_conflicts,
    };
}

/// Switches off for good the symmetry breaking that was made for another problem.
fn retire_guard(encoder: &mut Encoder, switches: LemmaSwitches, assumptions: &[Lit]) {
    let assertions = encoder.lemmas.assertions.len();
    let is_stale = |guard: &mut SymmetryGuard| {
        !switches.symmetry || guard.assertions != assertions || guard.assumptions != assumptions
    };
    if let Some(lit) = encoder.lemmas.guard.take_if(is_stale).and_then(|guard| guard.lit) {
        encoder.reset();
        encoder.sat.add_clause(&[!lit]);
    }
}

fn pause(
    encoder: &mut Encoder,
    terms: &mut Terms,
    switches: LemmaSwitches,
    assumptions: &[Lit],
    limit: u64,
    budget: &Budget,
) -> Result<(), Unknown> {
    let is_hurried = encoder.sat.config_mut().hurried;
    let (last, stats) = (encoder.lemmas.progress, encoder.sat.stats());
    let heard = stats.conflicts - last.conflicts - (stats.muted_conflicts - last.muted_conflicts);
    let is_theory_bound = is_hurried || (stats.theory_conflicts - last.theory_conflicts) * THEORY_SHARE > heard;
    note_progress(encoder, last.pauses + 1);
    let is_traced = encoder.sat.trace_mut().is_some();
    if last.pauses == 0
        && switches.matching
        && !is_traced
        && one_hot::refutes(terms, &encoder.lemmas.assertions, budget)?
    {
        encoder.reset();
        return encoder.assert(terms, TermId::FALSE, budget);
    }
    if encoder.theory.node_count() == 0 {
        return Ok(());
    }
    if switches.symmetry && encoder.lemmas.guard.is_none() {
        let lit = symmetry::add(encoder, terms, assumptions, budget)?;
        let (assertions, assumptions) = (encoder.lemmas.assertions.len(), assumptions.to_vec());
        encoder.lemmas.guard = Some(SymmetryGuard { lit, assertions, assumptions });
    }
    if last.pauses == 1 && switches.pigeonhole {
        pigeonhole::add(encoder, terms, assumptions, limit, budget)?;
    }
    if switches.paths && (last.pauses == 0 || is_theory_bound) {
        paths::add(encoder, terms, last.pauses > 0, budget)?;
    }
    if last.pauses == 1 && switches.matching {
        all_different::add(encoder, terms, assumptions, budget)?;
    }
    if last.pauses > 0 && switches.lifting {
        lifting::add(encoder, terms, switches.rewritten, budget)?;
    }
    note_progress(encoder, last.pauses + 1);
    Ok(())
}
