//! Many violated bounds at once, repaired without pivots.
//!
//! Pivoting along a chain of `n` inequalities fills the tableau with `n^2` entries. A sweep only moves non-basic
//! variables, all in one direction: each bounded row names one that can repair it, and each variable moves after those
//! that its rows depend on. One sweep up and one down solve any acyclic system of difference constraints, as in Goldberg
//! and Radzik's shortest paths (1993), and the moves that lead to a violation may add up to a refutation. Any values
//! that satisfy the tableau will do for simplex, which has the last word.

use super::delta::DeltaRational;
use super::rational::Rational;
use super::simplex::{Side, Simplex};
use super::sum::Variable;
use crate::ids::IdVec;

/// A sweep costs a pass over the tableau. It waits for this many violations, and for one in so many variables.
const MIN_VIOLATIONS: usize = 100;
const VARIABLES_PER_VIOLATION: usize = 32;

/// The bound on one side of a variable.
type Bound = (Variable, Side);

#[derive(Clone, Debug, Default)]
pub(super) struct Sweeper {
    /// The sweeps in a row that did not help, and the occasions that are still to be passed over for that.
    failures: u32,
    skips: u64,
}

impl Sweeper {
    /// Sweeps if that is due. Returns bounds that contradict each other, if it comes across any.
    #[inline]
    pub fn run(&mut self, simplex: &mut Simplex, stop: &mut impl FnMut() -> bool) -> Option<Vec<Bound>> {
        if simplex.queued() < MIN_VIOLATIONS.max(simplex.variables().len() / VARIABLES_PER_VIOLATION) {
            return None;
        }
        if let Some(skips) = self.skips.checked_sub(1) {
            self.skips = skips;
            return None;
        }
        let violations = |simplex: &Simplex| simplex.variables().filter_map(|x| simplex.violated(x)).count();
        let before = violations(simplex);
        for direction in [Side::Upper, Side::Lower] {
            let moves = sweep(simplex, direction, stop);
            if let Some(bounds) = refute(simplex, &moves, direction, stop) {
                simplex.restore();
                return Some(bounds);
            }
        }
        if 2 * violations(simplex) <= before {
            self.failures = 0;
            simplex.commit();
        } else {
            self.failures = (self.failures + 1).min(30);
            self.skips = 1 << self.failures;
            simplex.restore();
        }
        None
    }
}

/// The variable of a row that repairs `bound` by moving towards `direction`, with its coefficient.
fn mover(simplex: &Simplex, (basic, side): Bound, direction: Side) -> Option<(Variable, &Rational)> {
    let row = simplex.tableau().row(basic).iter();
    let helpful =
        row.filter(|entry| (!side).times(&entry.coefficient) == direction && !simplex.is_fixed(entry.variable));
    let best = helpful.max_by_key(|entry| (simplex.bound(entry.variable, direction).is_none(), entry.variable));
    best.map(|entry| (entry.variable, &entry.coefficient))
}

/// How far a variable must go to meet `bound`, if it breaks it.
fn gap(simplex: &Simplex, (variable, side): Bound) -> Option<DeltaRational> {
    let (value, bound) = (simplex.value(variable), simplex.bound(variable, side)?);
    side.exceeds(value, bound).then(|| bound - value)
}

/// Brings the non-basic variables within their bounds, and then moves them towards `direction`, if need be past their
/// bounds there. Returns each variable that moved, in order, with the row that moved it furthest.
fn sweep(simplex: &mut Simplex, direction: Side, stop: &mut impl FnMut() -> bool) -> Vec<(Variable, Bound)> {
    let mut duties: IdVec<Variable, Vec<Bound>> = IdVec::filled(simplex.variables().len(), Vec::new());
    for bound in simplex.variables().flat_map(|variable| Side::BOTH.map(|side| (variable, side))) {
        if simplex.tableau().is_basic(bound.0) {
            if let Some((variable, _)) = simplex.bound(bound.0, bound.1).and_then(|_| mover(simplex, bound, direction))
            {
                duties[variable].push(bound);
            }
        } else if let Some(gap) = gap(simplex, bound).filter(|_| !stop()) {
            simplex.force_shift(bound.0, &gap);
        }
    }
    let (mut moves, mut is_entered) = (Vec::new(), IdVec::filled(duties.len(), false));
    let mut stack: Vec<(Variable, bool)> = simplex.variables().map(|variable| (variable, false)).collect();
    while let Some((variable, is_ready)) = stack.pop() {
        if is_ready {
            let step = |&bound: &Bound| Some((gap(simplex, bound)?.over(mover(simplex, bound, direction)?.1), bound));
            let steps = duties[variable].iter().filter_map(step);
            let Some((step, bound)) = steps.reduce(|a, b| if direction.exceeds(&b.0, &a.0) { b } else { a }) else {
                continue;
            };
            if stop() {
                break;
            }
            simplex.force_shift(variable, &step);
            moves.push((variable, bound));
        } else if !std::mem::replace(&mut is_entered[variable], true) {
            stack.push((variable, true));
            let inputs = duties[variable].iter().flat_map(|bound| simplex.tableau().row(bound.0));
            stack.extend(inputs.filter(|entry| !is_entered[entry.variable]).map(|entry| (entry.variable, false)));
        }
    }
    moves
}

/// A sum of bounds with positive factors: a form of non-basic variables is at most the limit.
struct Inequality {
    form: IdVec<Variable, Rational>,
    limit: DeltaRational,
    bounds: Vec<Bound>,
}

impl Inequality {
    fn add(&mut self, simplex: &Simplex, (variable, side): Bound, factor: Rational) -> Option<()> {
        let factor = if side == Side::Upper { factor } else { -&factor };
        self.limit.add_product(&factor, simplex.bound(variable, side)?);
        self.bounds.push((variable, side));
        match simplex.tableau().row(variable) {
            [] => self.form[variable].add_product(&factor, &Rational::ONE),
            row => row.iter().for_each(|entry| self.form[entry.variable].add_product(&factor, &entry.coefficient)),
        }
        Some(())
    }
}

/// Takes a violated bound, and cancels each variable in it against the row that moved it, and then the rest against
/// their own bounds. Returns all these bounds if their sum is false.
fn refute(
    simplex: &Simplex,
    moves: &[(Variable, Bound)],
    direction: Side,
    stop: &mut impl FnMut() -> bool,
) -> Option<Vec<Bound>> {
    let violated = simplex.variables().find_map(|variable| Some((variable, simplex.violated(variable)?)))?;
    let form = IdVec::filled(simplex.variables().len(), Rational::ZERO);
    let mut sum = Inequality { form, limit: DeltaRational::ZERO, bounds: Vec::new() };
    sum.add(simplex, violated, Rational::ONE)?;
    for &(variable, bound) in moves.iter().rev() {
        let own = &sum.form[variable];
        if !own.is_zero() && Side::Upper.times(own) == direction {
            let factor = (own / mover(simplex, bound, direction).filter(|_| !stop())?.1).abs();
            sum.add(simplex, bound, factor)?;
        }
    }
    for variable in simplex.variables() {
        let own = sum.form[variable].clone();
        if !own.is_zero() {
            sum.add(simplex, (variable, Side::Lower.times(&own)), own.abs())?;
        }
    }
    (sum.limit < DeltaRational::ZERO).then_some(sum.bounds)
}
