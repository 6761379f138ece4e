//! The decision procedure: atoms assert bounds, simplex decides them, and a final check branches on integers.

use super::atoms::{AtomOrigin, BoundAtoms, BoundId};
use super::delta::DeltaRational;
use super::forms::Forms;
use super::integers::{Integers, Random};
use super::propagate::BoundPropagator;
use super::rational::Rational;
use super::region::IntegerOutcome;
use super::simplex::{Feasibility, Side, Simplex};
use super::sum::{self, Form, Sum, Variable};
use super::sweep::Sweeper;
use crate::{FinalCheck, Host, Lit, Rule, Theory, Var};
use dashu_ratio::RBig;

/// What a comparison comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    /// It has no variable.
    Constant(bool),
    /// It holds exactly if this literal does.
    Lit(Lit),
}

/// A rational that can stand for the infinitesimal in the values of one solution.
#[derive(Clone, Debug)]
pub struct Infinitesimal(Rational);

impl Infinitesimal {
    /// The number that `value` stands for.
    pub fn resolve(&self, value: &DeltaRational) -> RBig {
        (&value.real + &(&value.delta * &self.0)).to_big()
    }
}

#[derive(Clone, Copy, Debug)]
struct Level {
    trail: usize,
    premises: usize,
}

#[derive(Clone, Copy, Debug)]
struct Scope {
    level: Level,
    variables: usize,
    atoms: usize,
}

/// The theory of linear arithmetic. Variables and atoms may be added at any level.
#[derive(Clone, Debug, Default)]
pub struct Arith {
    simplex: Simplex,
    forms: Forms,
    atoms: BoundAtoms,
    propagator: BoundPropagator,
    sweeper: Sweeper,
    integers: Integers,
    levels: Vec<Level>,
    scopes: Vec<Scope>,
    /// The values are a solution of the problem's bounds that may break branches, and simplex must leave them alone.
    settled: bool,
    branches: u64,
    random: Random,
}

impl Arith {
    /// A new unknown.
    pub fn new_variable(&mut self, integer: bool) -> Variable {
        self.forms.new_unknown(integer, &mut self.simplex)
    }

    /// Whether there is no variable.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.forms.len() == 0
    }

    /// Whether `variable` ranges over the integers.
    pub fn is_integer(&self, variable: Variable) -> bool {
        self.simplex.is_integer(variable)
    }

    /// `sum <= 0`, or `sum < 0` if `strict`. Calls `fresh` for a Boolean variable if no atom says this or its negation.
    pub fn at_most_zero(&mut self, sum: &Sum, strict: bool, fresh: impl FnOnce() -> Var) -> Truth {
        if sum.form.is_empty() {
            return Truth::Constant(if strict { sum.constant.is_negative() } else { !sum.constant.is_positive() });
        }
        let mut form = sum.form.clone();
        let divisor = sum::normalise(&mut form);
        // A negative divisor gives a lower bound: the negation of an upper bound of the other strictness.
        let upper = divisor.is_positive();
        let delta = if strict == upper { Rational::MINUS_ONE } else { Rational::ZERO };
        let bound = DeltaRational { real: -&(&sum.constant / &divisor), delta };
        Truth::Lit(self.upper_bound(form, bound, AtomOrigin::Problem, fresh).with(upper))
    }

    /// Whether `atom` is one of this theory's.
    #[inline]
    pub fn owns(&self, atom: Var) -> bool {
        self.atoms.find(atom).is_some()
    }

    /// What an atom says, also one that the search has made: that the sum is at most zero, or below it if the flag
    /// is set. The sum is over variables from [`new_variable`](Self::new_variable).
    pub fn definition(&self, atom: Var) -> Option<(Sum, bool)> {
        let atom = &self.atoms[self.atoms.find(atom)?];
        let bound = atom.bound(Side::Upper);
        Some((Sum { form: self.forms.form(atom.variable).clone(), constant: -&bound.real }, !bound.delta.is_zero()))
    }

    /// The value of `sum`. The values are a solution from a consistent final check until the next literal arrives.
    pub fn value(&self, sum: &Sum) -> DeltaRational {
        &self.simplex.evaluate(&sum.form) + &sum.constant.clone().into()
    }

    /// Tries to change the solution into another one in which `sum` has a value that is `wanted`, at most about
    /// `reach` away. Other sums may change too.
    pub fn nudge(&mut self, sum: &Sum, reach: usize, wanted: impl Fn(&DeltaRational) -> bool) -> bool {
        let value = self.value(sum);
        let row = self.simplex.expand(&sum.form);
        for (variable, coefficient) in row {
            if self.simplex.is_fixed(variable) {
                continue;
            }
            let ranges = std::iter::successors(Some(reach.max(1) as i64), |&range| (range > 1).then_some(range / 2));
            let units = ranges.map(|range| (range, Rational::ONE.into()));
            let tiny = (!self.simplex.is_integer(variable)).then_some((reach.max(1) as i64, DeltaRational::DELTA));
            for (range, unit) in units.chain(tiny) {
                let count = self.random.count(range);
                for count in [count, -count] {
                    let (mut step, mut moved) = (DeltaRational::ZERO, value.clone());
                    step.add_product(&count.into(), &unit);
                    moved.add_product(&coefficient, &step);
                    if wanted(&moved) && self.simplex.try_shift(variable, &step) {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// An infinitesimal with which the solution meets every bound, and different values in `apart` stay different.
    pub fn infinitesimal(&self, mut apart: Vec<DeltaRational>) -> Infinitesimal {
        let mut delta = Rational::ONE;
        for atom in (0..self.atoms.len()).map(|index| &self.atoms[BoundId::at(index)]) {
            let (value, threshold) = (self.simplex.value(atom.variable), atom.bound(Side::Upper).real.clone().into());
            value.keep_below(&threshold, &mut delta);
            threshold.keep_below(value, &mut delta);
        }
        apart.sort_unstable();
        apart.windows(2).for_each(|pair| pair[0].keep_below(&pair[1], &mut delta));
        Infinitesimal(delta)
    }

    /// The pivots so far.
    pub fn pivots(&self) -> u64 {
        self.simplex.pivots()
    }

    /// The branches on integer forms so far.
    pub fn branches(&self) -> u64 {
        self.branches
    }

    /// The numbers of variables and of atoms.
    #[cfg(test)]
    pub(super) fn size(&self) -> (usize, usize) {
        (self.forms.len(), self.atoms.len())
    }

    fn upper_bound(
        &mut self,
        form: Form,
        bound: DeltaRational,
        origin: AtomOrigin,
        fresh: impl FnOnce() -> Var,
    ) -> Lit {
        let variable = self.forms.intern(form, &mut self.simplex);
        let (id, promoted) = self.atoms.intern(variable, bound, self.simplex.is_integer(variable), origin, fresh);
        self.settled &= !promoted;
        self.atoms[id].lit(Side::Upper)
    }

    /// Checks the bounds and, if they are [feasible](Self::is_feasible), derives more. Returns whether they are.
    pub(super) fn follow_bounds(&mut self, host: &mut impl Host) -> bool {
        let is_feasible = self.is_feasible(host);
        if is_feasible {
            self.propagator.follow_rows(&self.atoms, &self.simplex, host);
        }
        is_feasible
    }

    /// Returns whether the bounds have a rational solution and the core has been told nothing new.
    fn is_feasible(&mut self, host: &mut impl Host) -> bool {
        if self.propagator.follow_ladders(&self.atoms, host) {
            return false;
        }
        if self.settled {
            return true;
        }
        if let Some(bounds) = self.sweeper.run(&mut self.simplex, &mut || host.should_stop_now()) {
            let atom = |variable, side| &self.atoms[self.atoms.tightest(variable, side).expect("the bound exists")];
            let clause: Vec<Lit> = bounds.into_iter().map(|(variable, side)| !atom(variable, side).lit(side)).collect();
            host.conflict(&clause, Rule::Farkas);
            return false;
        }
        let outcome = self.simplex.check(&mut || host.should_stop_now());
        if let Feasibility::Infeasible(basic, side) = outcome {
            host.conflict(&self.conflict(basic, side), Rule::Farkas);
        }
        outcome == Feasibility::Feasible
    }

    /// The clause of an infeasible row. What the row has to spare is spent on older, weaker bounds.
    fn conflict(&self, basic: Variable, violated: Side) -> Vec<Lit> {
        let tightest = |variable, side| &self.atoms[self.atoms.tightest(variable, side).expect("the bound exists")];
        let weight = |side, a: &Rational| if side == Side::Lower { a.abs() } else { -&a.abs() };
        let mut spare = DeltaRational::ZERO;
        for (variable, side, a) in self.simplex.blame(basic, violated) {
            spare.add_product(&weight(side, a), tightest(variable, side).bound(side));
        }
        debug_assert!(spare > DeltaRational::ZERO);
        let weakest = |(variable, side, a)| {
            let mut atom = tightest(variable, side);
            while let Some(older) = atom.replaced().map(|older| &self.atoms[older]) {
                let mut left = spare.clone();
                left.add_product(&weight(side, a), &(older.bound(side) - atom.bound(side)));
                if left <= DeltaRational::ZERO {
                    break;
                }
                (atom, spare) = (older, left);
            }
            !atom.lit(side)
        };
        self.simplex.blame(basic, violated).map(weakest).collect()
    }

    /// The side of a fractional form that is nearer to zero, where solutions are small.
    fn branch(&mut self, mut form: Form, host: &mut impl Host) -> Lit {
        self.branches += 1;
        sum::normalise(&mut form);
        let floor = self.simplex.evaluate(&form).floor();
        let down = !floor.is_negative();
        self.upper_bound(form, floor.into(), AtomOrigin::Branch, || host.new_atom()).with(down)
    }

    fn settle(&mut self, point: Vec<(Variable, DeltaRational)>) {
        let mut slacks: Vec<_> = point.iter().flat_map(|(unknown, _)| self.forms.users(*unknown)).copied().collect();
        slacks.sort_unstable();
        slacks.dedup();
        point.into_iter().for_each(|(unknown, value)| self.simplex.overwrite(unknown, value));
        for slack in slacks {
            self.simplex.overwrite(slack, self.simplex.evaluate(self.forms.form(slack)));
        }
        self.settled = true;
    }

    fn level(&self) -> Level {
        Level { trail: self.atoms.trail().len(), premises: self.propagator.mark() }
    }
}

impl Theory for Arith {
    fn assign(&mut self, lit: Lit) {
        let Some(id) = self.atoms.find(lit.var()) else { return };
        let side = if lit.is_positive() { Side::Upper } else { Side::Lower };
        self.atoms.assert(id, side, &mut self.simplex);
        let atom = &self.atoms[id];
        self.settled = self.settled
            && (atom.origin == AtomOrigin::Branch
                || !side.exceeds(self.simplex.value(atom.variable), atom.bound(side)));
    }

    fn propagate(&mut self, host: &mut impl Host) {
        self.follow_bounds(host);
    }

    fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>) -> Rule {
        self.propagator.explain(self.atoms.find(lit.var()).expect("the literal was implied here"), clause)
    }

    fn final_check(&mut self, host: &mut impl Host) -> FinalCheck {
        if !self.is_feasible(host) {
            return FinalCheck::Continue;
        }
        match self.integers.search(&mut self.simplex, &self.forms, &self.atoms, &mut || host.should_stop_now()) {
            Some(IntegerOutcome::Branch(form)) => return FinalCheck::Decide(self.branch(form, host)),
            Some(IntegerOutcome::Stopped) => return FinalCheck::Continue,
            Some(IntegerOutcome::Point(point)) => self.settle(point),
            None => {}
        }
        FinalCheck::Consistent
    }

    fn preferred_value(&self, atom: Var) -> Option<bool> {
        let atom = &self.atoms[self.atoms.find(atom)?];
        let value = self.simplex.value(atom.variable);
        let met = Side::BOTH.into_iter().find(|&side| !side.exceeds(value, atom.bound(side)))?;
        Some(met == Side::Upper)
    }

    fn open_level(&mut self) {
        self.levels.push(self.level());
    }

    fn backtrack(&mut self, level: usize) {
        let Level { trail, premises } = self.levels[level];
        self.levels.truncate(level);
        self.atoms.retract(trail, &mut self.simplex);
        self.propagator.retract(premises, &self.atoms);
    }

    fn push_scope(&mut self) {
        self.scopes.push(Scope { level: self.level(), variables: self.forms.len(), atoms: self.atoms.len() });
    }

    fn pop_scope(&mut self) {
        let Scope { level, variables, atoms } = self.scopes.pop().expect("a scope is open");
        self.atoms.retract(level.trail, &mut self.simplex);
        self.atoms.truncate(atoms, variables);
        self.propagator.retract(level.premises, &self.atoms);
        self.forms.truncate(variables);
        self.simplex.truncate(variables);
    }
}
