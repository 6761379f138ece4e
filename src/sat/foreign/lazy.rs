//! The lazy loop (de Moura, Rueß and Sorea, 2002), through which a SAT solver with no theory interface drives the
//! same theory: find a model, replay it into the theory, add what the theory objects to, and start again.
//!
//! The clauses stay in our database, and the foreign solver is built from them for each call, so scopes need
//! nothing from it. A model is replayed on level 1 of our trail, where it stays if the theory accepts it.

use crate::budget::{Budget, Unknown};
use crate::sat::formula::Role;
use crate::sat::formula::arena::{ClauseRef, Flag};
use crate::sat::formula::trail::Reason;
use crate::sat::outcome::Outcome;
use crate::sat::search::driver::{Driver, SearchEvent};
use crate::sat::search::state::SearchState;
use theory::ids::Id;
use theory::{FinalCheck, Lit, Theory};

/// The verdict of a foreign solver.
pub(crate) enum ForeignAnswer {
    /// The true literals. A variable that is in no clause may be missing.
    Model(Vec<Lit>),
    /// Assumptions that cannot hold together.
    Failed(Vec<Lit>),
}

/// A SAT solver from another crate.
pub(crate) trait Foreign {
    /// Adds a clause with distinct variables, at least one.
    fn add(&mut self, clause: &[Lit]);
    fn solve(&mut self, assumptions: &[Lit]) -> Result<ForeignAnswer, Unknown>;
}

/// Each model that the theory rejects counts as one conflict.
pub(crate) fn solve(
    state: &mut SearchState,
    theory: &mut impl Theory,
    mut foreign: impl Foreign,
    assumptions: &[Lit],
    conflict_limit: u64,
    budget: &Budget,
) -> Outcome {
    let (mut units, mut clauses) = (0, ClauseRef::from_index(0));
    loop {
        match Driver::new(state, theory).propagate(budget) {
            Ok(()) => {}
            Err(SearchEvent::Done(outcome)) => return outcome,
            Err(SearchEvent::Conflict(_)) => {
                state.formula.refute();
                return Outcome::Unsat;
            }
        }
        let (root, arena) = (state.formula.trail.lits(), &state.formula.clauses.arena);
        root[units..].iter().for_each(|&unit| foreign.add(&[unit]));
        for clause in arena.live_from(clauses).filter(|&clause| !arena.is(clause, Flag::Redundant)) {
            foreign.add(arena.lits(clause));
        }
        (units, clauses) = (root.len(), arena.end());
        let model = match foreign.solve(assumptions) {
            Ok(ForeignAnswer::Model(model)) => model,
            Ok(ForeignAnswer::Failed(failed)) => {
                state.failed = failed;
                return Outcome::Unsat;
            }
            Err(why) => return Outcome::Unknown(why),
        };
        let mut lemmas = Vec::new();
        let verdict = replay(state, theory, &[assumptions, &model].concat(), &mut lemmas, budget);
        lemmas.iter().for_each(|lemma| state.inbox.push(lemma));
        if let Some(outcome) = verdict {
            return outcome;
        }
        Driver::new(state, theory).reset();
        state.stats.conflicts += 1;
        if state.stats.conflicts >= conflict_limit {
            return Outcome::Unknown(Unknown::ConflictLimit);
        }
    }
}

/// Gives the theory a model, extended to the atoms that it makes. With no outcome, one of `lemmas` rules it out.
fn replay(
    state: &mut SearchState,
    theory: &mut impl Theory,
    model: &[Lit],
    lemmas: &mut Vec<Vec<Lit>>,
    budget: &Budget,
) -> Option<Outcome> {
    Driver::new(state, theory).open_level();
    model.iter().for_each(|&lit| choose(state, lit));
    let mut chosen = complete(state, 0);
    let arena = &state.formula.clauses.arena;
    let holds = |clause| {
        arena.is(clause, Flag::Redundant) || arena.lits(clause).iter().any(|&l| state.formula.trail.is_true(l))
    };
    if !arena.live().all(holds) {
        return Some(Outcome::Unknown(Unknown::Incomplete("the SAT core gave a wrong model".into())));
    }
    let (mut checked, mut is_final) = (0, false);
    loop {
        if let Err(why) = budget.poll() {
            return Some(Outcome::Unknown(why));
        }
        let assigned = state.formula.trail.lits().len();
        let mut driver = Driver::new(state, theory);
        driver.deliver();
        let result = driver.call(budget, |theory, host| {
            if is_final {
                return theory.final_check(host);
            }
            theory.propagate(host);
            FinalCheck::Continue
        });
        collect(state, theory, assigned, lemmas);
        match result {
            Err(SearchEvent::Done(outcome)) => return Some(outcome),
            Err(SearchEvent::Conflict(_)) => {
                lemmas.push(state.scratch.clone());
                return None;
            }
            Ok((FinalCheck::GiveUp(why), _)) => return Some(Outcome::Unknown(Unknown::Incomplete(why.into()))),
            Ok((FinalCheck::Consistent, false)) => return Some(Outcome::Sat),
            Ok((FinalCheck::Decide(lit), _)) => choose(state, lit),
            Ok((_, changed)) if changed || is_final => {}
            Ok(_) if chosen < state.formula.var_count() => chosen = complete(state, chosen),
            Ok(_) => {
                let trail = &state.formula.trail;
                if lemmas[checked..].iter().any(|lemma| lemma.iter().all(|&lit| trail.is_false(lit))) {
                    return None;
                }
                (checked, is_final) = (lemmas.len(), true);
                continue;
            }
        }
        is_final = false;
    }
}

fn choose(state: &mut SearchState, lit: Lit) {
    if !state.formula.trail.is_assigned(lit.var()) && state.formula.roles[lit.var()] != Role::Eliminated {
        state.formula.trail.assign(lit, Reason::None);
    }
}

/// Assigns the variables from index `from` on, and returns the number of variables.
fn complete(state: &mut SearchState, from: usize) -> usize {
    state.formula.roles.ids().skip(from).for_each(|var| choose(state, var.lit(false)));
    state.formula.var_count()
}

/// Takes the theory's queued lemmas, and the reasons of what it implied from position `from` of the trail on.
fn collect(state: &mut SearchState, theory: &mut impl Theory, from: usize, lemmas: &mut Vec<Vec<Lit>>) {
    for position in from..state.formula.trail.lits().len() {
        let lit = state.formula.trail.lits()[position];
        state.formula.explain(lit, theory);
        lemmas.push([state.formula.antecedents(lit.var()), &[lit]].concat());
    }
    let mut lemma = Vec::new();
    while state.inbox.pop_into(&mut lemma) {
        lemmas.push(lemma.clone());
    }
}
