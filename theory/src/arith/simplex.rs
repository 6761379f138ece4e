//! The general simplex of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)", section 4.
//!
//! The values always satisfy the tableau, and every variable outside its bounds is queued. Loosening a bound keeps
//! both, so backtracking touches neither the tableau nor the values.

use super::delta::DeltaRational;
use super::rational::Rational;
use super::sum::{self, Form, Variable};
use super::tableau::Tableau;
use crate::ids::{Id, IdVec};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Not;

/// Pivots in one check, beyond one for each variable, after which Bland's rule takes over to rule out cycling.
const PIVOTS_BEFORE_BLAND: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    /// The side of `x` that bounds `coefficient * x` on this side.
    #[inline]
    pub fn times(self, coefficient: &Rational) -> Side {
        if coefficient.is_positive() { self } else { !self }
    }

    /// Whether `value` lies strictly past `bound`, a bound on this side.
    #[inline]
    pub fn exceeds(self, value: &DeltaRational, bound: &DeltaRational) -> bool {
        match self {
            Side::Lower => value < bound,
            Side::Upper => value > bound,
        }
    }
}

impl Not for Side {
    type Output = Side;

    #[inline]
    fn not(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Feasibility {
    Feasible,
    /// The bounds in the row of this variable keep it from meeting its bound on this side.
    Infeasible(Variable, Side),
    Stopped,
}

#[derive(Clone, Debug, Default)]
struct VariableState {
    value: DeltaRational,
    bounds: [Option<DeltaRational>; 2],
    integer: bool,
    queued: bool,
    saved: bool,
    listed: bool,
}

impl VariableState {
    #[inline]
    fn side_violated_by(&self, value: &DeltaRational) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| self.bounds[side as usize].as_ref().is_some_and(|b| side.exceeds(value, b)))
    }

    #[inline]
    fn is_fractional(&self) -> bool {
        self.integer && !self.value.is_integer()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Simplex {
    tableau: Tableau,
    states: IdVec<Variable, VariableState>,
    /// Non-basic variables come first, then the shortest rows, which give the smallest conflicts.
    queue: BinaryHeap<Reverse<(u32, Variable)>>,
    /// What a running check has overwritten. A conflict goes back to these values, which meet the older bounds.
    saved: Vec<(Variable, DeltaRational)>,
    /// Includes every integer variable whose value is not an integer.
    fractional: Vec<Variable>,
    bland: bool,
    pivots: u64,
}

impl Simplex {
    /// Adds an unbounded variable that equals `definition`, or is independent if that is empty.
    pub fn push(&mut self, definition: &[(Variable, Rational)], integer: bool) -> Variable {
        self.states.push(VariableState { value: self.evaluate(definition), integer, ..VariableState::default() });
        let variable = self.tableau.push(self.expand(definition));
        self.list_if_fractional(variable);
        variable
    }

    /// `form` in terms of non-basic variables.
    pub fn expand(&self, form: &[(Variable, Rational)]) -> Form {
        let mut row = Vec::new();
        for (variable, factor) in form {
            match self.tableau.row(*variable) {
                [] => row.push((*variable, factor.clone())),
                entries => row.extend(entries.iter().map(|entry| (entry.variable, factor * &entry.coefficient))),
            }
        }
        sum::collect(row)
    }

    /// Keeps the oldest `len` variables.
    pub fn truncate(&mut self, len: usize) {
        if len == self.states.len() {
            return;
        }
        for variable in self.states.ids().skip(len).rev() {
            if let Some(basic) = self.tableau.dependants(variable).min_by_key(|&basic| self.tableau.row(basic).len()) {
                self.tableau.pivot(basic, variable);
            }
            self.tableau.pop();
        }
        self.states.truncate(len);
        self.queue.retain(|Reverse((_, variable))| variable.index() < len);
        self.fractional.retain(|variable| variable.index() < len);
    }

    #[inline]
    pub fn tableau(&self) -> &Tableau {
        &self.tableau
    }

    pub fn pivots(&self) -> u64 {
        self.pivots
    }

    #[inline]
    pub fn value(&self, variable: Variable) -> &DeltaRational {
        &self.states[variable].value
    }

    pub fn evaluate(&self, form: &[(Variable, Rational)]) -> DeltaRational {
        let mut total = DeltaRational::ZERO;
        form.iter().for_each(|(variable, coefficient)| total.add_product(coefficient, self.value(*variable)));
        total
    }

    #[inline]
    pub fn is_integer(&self, variable: Variable) -> bool {
        self.states[variable].integer
    }

    #[inline]
    pub fn bound(&self, variable: Variable, side: Side) -> Option<&DeltaRational> {
        self.states[variable].bounds[side as usize].as_ref()
    }

    pub fn is_fixed(&self, variable: Variable) -> bool {
        matches!(&self.states[variable].bounds, [Some(lower), Some(upper)] if lower == upper)
    }

    /// The caller sees to it that the two bounds of a variable do not cross when it calls [`check`](Self::check).
    #[inline]
    pub fn set_bound(&mut self, variable: Variable, side: Side, bound: Option<DeltaRational>) {
        self.states[variable].bounds[side as usize] = bound;
        self.queue_if_violated(variable);
    }

    /// The integer variables whose values are not integers.
    pub fn fractional(&mut self) -> &[Variable] {
        self.fractional.retain(|&variable| {
            let state = &mut self.states[variable];
            state.listed = state.is_fractional();
            state.listed
        });
        &self.fractional
    }

    /// Overwrites a value. The caller also overwrites every value that is defined in terms of it.
    pub fn overwrite(&mut self, variable: Variable, value: DeltaRational) {
        self.states[variable].value = value;
        self.queue_if_violated(variable);
        self.list_if_fractional(variable);
    }

    /// Adds `step` to a non-basic variable, unless that breaks a bound or makes an integer value fractional.
    pub fn try_shift(&mut self, variable: Variable, step: &DeltaRational) -> bool {
        let harmless = |(moved, factor): (Variable, &Rational)| {
            let state = &self.states[moved];
            let mut value = state.value.clone();
            value.add_product(factor, step);
            state.side_violated_by(&value).is_none() && (!state.integer || value.is_integer() || state.is_fractional())
        };
        let possible = harmless((variable, &Rational::ONE)) && self.tableau.column(variable).all(harmless);
        if possible {
            self.shift(variable, step);
            self.commit();
        }
        possible
    }

    /// Searches for values within all bounds.
    pub fn check(&mut self, stop: &mut impl FnMut() -> bool) -> Feasibility {
        let mut patience = PIVOTS_BEFORE_BLAND + self.states.len();
        self.bland = false;
        while let Some(Reverse((_, variable))) = self.queue.pop() {
            let state = &mut self.states[variable];
            state.queued = false;
            let Some(side) = state.side_violated_by(&state.value) else { continue };
            let gap = state.bounds[side as usize].as_ref().expect("a violated bound exists") - &state.value;
            let is_basic = self.tableau.is_basic(variable);
            if (is_basic || gap.real.is_big()) && stop() {
                return self.stop_at(variable);
            }
            if !is_basic {
                self.shift(variable, &gap);
                continue;
            }
            let Some((entering, coefficient)) = self.choose_entering(variable, side) else {
                self.restore();
                self.queue_if_violated(variable);
                return Feasibility::Infeasible(variable, side);
            };
            self.shift(entering, &gap.over(coefficient));
            if !self.tableau.try_pivot(variable, entering, stop) {
                return self.stop_at(entering);
            }
            self.queue_if_violated(entering);
            self.pivots += 1;
            patience = patience.saturating_sub(1);
            if patience == 0 && !self.bland {
                self.bland = true;
                let queue = std::mem::take(&mut self.queue);
                self.queue = queue.into_iter().map(|Reverse((_, variable))| self.rank(variable)).collect();
            }
        }
        self.commit();
        Feasibility::Feasible
    }

    fn stop_at(&mut self, variable: Variable) -> Feasibility {
        self.queue_if_violated(variable);
        self.commit();
        Feasibility::Stopped
    }

    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> + use<> {
        self.states.ids()
    }

    /// At least the number of variables outside their bounds.
    #[inline]
    pub fn queued(&self) -> usize {
        self.queue.len()
    }

    pub fn violated(&self, variable: Variable) -> Option<Side> {
        self.states[variable].side_violated_by(self.value(variable))
    }

    /// Adds `step` to a non-basic variable, whatever bounds that breaks. A commit or a restore must follow.
    pub fn force_shift(&mut self, variable: Variable, step: &DeltaRational) {
        self.shift(variable, step);
        self.queue_if_violated(variable);
    }

    /// The bounds behind [`Feasibility::Infeasible`], with their Farkas coefficients up to sign.
    pub fn blame(&self, basic: Variable, side: Side) -> impl Iterator<Item = (Variable, Side, &Rational)> {
        let row = self.tableau.row(basic).iter();
        let blocked = row.map(move |entry| (entry.variable, (!side).times(&entry.coefficient), &entry.coefficient));
        std::iter::once((basic, side, const { &Rational::ONE })).chain(blocked)
    }

    /// Of the variables that can move `basic` towards its violated bound, the one that disturbs the fewest rows.
    /// An unbounded one never has to leave the basis again, so it goes first.
    fn choose_entering(&self, basic: Variable, violated: Side) -> Option<(Variable, &Rational)> {
        let movable = self.tableau.row(basic).iter().filter(|entry| {
            let ahead = (!violated).times(&entry.coefficient);
            self.bound(entry.variable, ahead).is_none_or(|bound| ahead.exceeds(bound, self.value(entry.variable)))
        });
        let best = if self.bland {
            movable.min_by_key(|entry| entry.variable)
        } else {
            movable.min_by_key(|entry| {
                let bounded = self.states[entry.variable].bounds.iter().any(Option::is_some);
                (bounded, self.tableau.dependants(entry.variable).len(), entry.variable)
            })
        };
        best.map(|entry| (entry.variable, &entry.coefficient))
    }

    fn shift(&mut self, variable: Variable, step: &DeltaRational) {
        let own = std::iter::once((variable, const { &Rational::ONE }));
        for (moved, factor) in own.chain(self.tableau.column(variable)) {
            let state = &mut self.states[moved];
            if !std::mem::replace(&mut state.saved, true) {
                self.saved.push((moved, state.value.clone()));
            }
            state.value.add_product(factor, step);
            if moved != variable && !state.queued && state.side_violated_by(&state.value).is_some() {
                state.queued = true;
                self.queue.push(self.rank(moved));
            }
        }
    }

    #[inline]
    fn rank(&self, variable: Variable) -> Reverse<(u32, Variable)> {
        let length = self.tableau.row(variable).len() as u32;
        Reverse((if self.bland { length.min(1) } else { length }, variable))
    }

    #[inline]
    fn queue_if_violated(&mut self, variable: Variable) {
        let state = &mut self.states[variable];
        if !state.queued && state.side_violated_by(&state.value).is_some() {
            state.queued = true;
            self.queue.push(self.rank(variable));
        }
    }

    #[inline]
    fn list_if_fractional(&mut self, variable: Variable) {
        let state = &mut self.states[variable];
        if !state.listed && state.is_fractional() {
            state.listed = true;
            self.fractional.push(variable);
        }
    }

    pub fn commit(&mut self) {
        while let Some((variable, _)) = self.saved.pop() {
            self.states[variable].saved = false;
            self.list_if_fractional(variable);
        }
    }

    pub fn restore(&mut self) {
        while let Some((variable, value)) = self.saved.pop() {
            self.states[variable].saved = false;
            self.overwrite(variable, value);
        }
    }
}
