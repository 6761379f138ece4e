//! Bounded variable elimination (Eén and Biere, 2005): a plain variable's clauses give way to their resolvents,
//! if those are not many more.
//!
//! A variable goes only if none of its clauses reaches into a younger scope. Closing a scope therefore takes
//! either the variable itself or none of the clauses and resolvents involved.

use super::extension::Extension;
use super::gates;
use super::occurrences::Occurrences;
use crate::sat::config::Stats;
use crate::sat::formula::arena::{ClauseRef, Flag};
use crate::sat::formula::{Formula, Role};
use theory::ids::{Id, IdVec};
use theory::{Lit, Var};

const MAX_OCCURRENCES: usize = 1000;
const MAX_RESOLVENT: usize = 100;

/// What an elimination must keep to.
#[derive(Clone, Copy)]
pub(crate) struct EliminationLimits<'a> {
    /// How many more clauses an elimination may add than it removes.
    pub growth: usize,
    /// The first variable of each open scope, oldest first.
    pub scopes: &'a [usize],
}

/// Tries the variables whose clauses have changed, the rarest first. Returns how many went.
pub(crate) fn eliminate(
    occurrences: &mut Occurrences,
    extension: &mut Extension,
    limits: EliminationLimits,
    stats: &mut Stats,
) -> u64 {
    let formula = &*occurrences.formula;
    let cost = |var: Var| occurrences.count(var.lit(true)) * occurrences.count(var.lit(false));
    let mut candidates: Vec<_> = (formula.roles.ids())
        .filter(|&var| formula.roles[var] == Role::Plain && occurrences.is_touched(var))
        .map(|var| (cost(var), var))
        .collect();
    candidates.sort_unstable();
    let mut resolver = Resolver { marks: IdVec::filled(2 * formula.var_count(), false), ..Resolver::default() };
    let before = stats.eliminated;
    for (_, var) in candidates {
        if occurrences.should_stop() {
            break;
        }
        occurrences.untouch(var);
        if !occurrences.formula.trail.is_assigned(var) && resolver.resolve(occurrences, var.lit(true), limits) {
            resolver.commit(occurrences, extension, var);
            stats.eliminated += 1;
        }
    }
    stats.eliminated - before
}

/// Deletes the learnt clauses over eliminated variables. This must come before the next propagation by watches.
pub(crate) fn sweep_learnt(formula: &mut Formula) {
    let is_gone = |lit: &Lit| formula.roles[lit.var()] == Role::Eliminated;
    let doomed: Vec<_> = (formula.clauses.arena.live())
        .filter(|&clause| formula.is(clause, Flag::Redundant) && formula.lits(clause).iter().any(is_gone))
        .collect();
    doomed.into_iter().for_each(|clause| formula.delete(clause));
}

#[derive(Clone, Default)]
struct Resolver {
    with: Vec<ClauseRef>,
    without: Vec<ClauseRef>,
    marks: IdVec<Lit, bool>,
    /// The resolvents end to end, and where each ends.
    lits: Vec<Lit>,
    ends: Vec<usize>,
    clause: Vec<Lit>,
}

impl Resolver {
    /// Collects the resolvents on `pivot`, and tells whether they meet the limits.
    fn resolve(&mut self, occurrences: &mut Occurrences, pivot: Lit, limits: EliminationLimits) -> bool {
        let clauses = occurrences.count(pivot) + occurrences.count(!pivot);
        if clauses == 0 || clauses > MAX_OCCURRENCES {
            return false;
        }
        occurrences.read(pivot, &mut self.with);
        occurrences.read(!pivot, &mut self.without);
        let formula = &*occurrences.formula;
        let younger = limits.scopes.partition_point(|&first| first <= pivot.var().index());
        let limit = limits.scopes.get(younger).copied().unwrap_or(usize::MAX);
        let fits = |lits: &[Lit]| lits.len() <= MAX_RESOLVENT && lits.iter().all(|lit| lit.var().index() < limit);
        if !self.with.iter().chain(&self.without).all(|&clause| fits(formula.lits(clause))) {
            return false;
        }
        let gate = gates::find(formula, pivot, &mut self.with, &mut self.without);
        self.lits.clear();
        self.ends.clear();
        let mut visits = 0;
        let bounded = (0..self.with.len()).all(|at| {
            let partners = match gate {
                None => 0..self.without.len(),
                Some((defining, split)) if at < defining => split..self.without.len(),
                Some((_, split)) => 0..split,
            };
            visits += partners.len();
            let lits = formula.lits(self.with[at]);
            lits.iter().for_each(|&lit| self.marks[lit] = lit != pivot);
            let short = partners.into_iter().all(|other| self.add(lits, formula.lits(self.without[other]), pivot));
            lits.iter().for_each(|&lit| self.marks[lit] = false);
            short && self.ends.len() <= clauses + limits.growth
        });
        occurrences.spend(visits);
        bounded
    }

    /// Adds the resolvent unless it is a tautology, and tells whether it is short enough.
    fn add(&mut self, marked: &[Lit], other: &[Lit], pivot: Lit) -> bool {
        if other.iter().any(|&lit| self.marks[!lit]) {
            return true;
        }
        let start = self.lits.len();
        self.lits.extend(marked.iter().filter(|&&lit| lit != pivot));
        self.lits.extend(other.iter().filter(|&&lit| lit != !pivot && !self.marks[lit]));
        self.ends.push(self.lits.len());
        self.lits.len() - start <= MAX_RESOLVENT
    }

    fn commit(&mut self, occurrences: &mut Occurrences, extension: &mut Extension, var: Var) {
        let mut start = 0;
        for &end in &self.ends {
            self.clause.clear();
            self.clause.extend_from_slice(&self.lits[start..end]);
            occurrences.derive(&mut self.clause);
            start = end;
        }
        let clauses = || self.with.iter().chain(&self.without).copied();
        extension.save(var, clauses().map(|clause| occurrences.formula.lits(clause)));
        clauses().for_each(|clause| occurrences.withdraw(clause));
        occurrences.formula.set_role(var, Role::Eliminated);
        occurrences.propagate();
    }
}
