//! The primal simplex method in exact arithmetic, from a feasible origin.
//!
//! Each constraint says that an affine expression is not negative, or is zero. The expression has a slack variable, and a
//! pivot exchanges that for a variable in it. The problem's own variables have no bounds, so once exchanged they are gone.

use crate::budget::{Budget, Unknown};
use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use std::collections::BTreeMap;

/// After this many pivots without progress, Bland's rule chooses, under which none can repeat.
const MAX_STALLED: usize = 50;

/// No factor is zero.
#[derive(Clone, Debug, Default)]
pub(super) struct Affine {
    pub factors: BTreeMap<usize, RBig>,
    pub constant: RBig,
}

impl Affine {
    pub fn add(&mut self, other: &Affine, times: &RBig) {
        for (&variable, factor) in &other.factors {
            let total = self.factors.remove(&variable).unwrap_or_default() + factor * times;
            self.factors.extend((!total.is_zero()).then_some((variable, total)));
        }
        self.constant += &other.constant * times;
    }
}

#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub expression: Affine,
    pub is_equation: bool,
}

struct Tableau {
    /// The objective, then the constraints. One that is gone has no factors.
    rows: Vec<Affine>,
    /// The slack variable that each row equals.
    slacks: Vec<usize>,
    /// For each variable, the rows that hold it, and some that no longer do.
    columns: Vec<Vec<usize>>,
}

impl Tableau {
    /// Solves `row` for `entering`, and substitutes. The row's slack is zero for good unless `can_grow`.
    fn pivot(&mut self, row: usize, entering: usize, can_grow: bool) -> Affine {
        let mut old = std::mem::take(&mut self.rows[row]);
        let own = old.factors.remove(&entering).expect("the row holds the variable");
        old.factors.extend(can_grow.then_some((self.slacks[row], RBig::NEG_ONE)));
        let mut solved = Affine::default();
        solved.add(&old, &(RBig::NEG_ONE / own));
        for other in std::mem::take(&mut self.columns[entering]) {
            if let Some(factor) = self.rows[other].factors.remove(&entering) {
                let is_new = |variable: &&usize| !self.rows[other].factors.contains_key(variable);
                solved.factors.keys().filter(is_new).for_each(|&variable| self.columns[variable].push(other));
                self.rows[other].add(&solved, &factor);
            }
        }
        solved
    }

    fn set_row(&mut self, row: usize, expression: Affine) {
        expression.factors.keys().for_each(|&variable| self.columns[variable].push(row));
        self.rows[row] = expression;
    }

    /// The constraint that first stops `entering` as it moves against its factor in the objective, and the distance.
    fn limit(&self, entering: usize) -> Option<(RBig, usize, usize)> {
        let sign = self.rows[0].factors[&entering].sign();
        let distance = |&row: &usize| {
            let factor = self.rows[row].factors.get(&entering).filter(|factor| row > 0 && factor.sign() == sign)?;
            Some((&self.rows[row].constant / factor.clone().abs(), self.slacks[row], row))
        };
        self.columns[entering].iter().filter_map(distance).min()
    }
}

/// The least value of `objective`, or nothing if it is unbounded. Variables are below `count`, and the constraints
/// hold when all are zero.
pub(super) fn minimize(
    count: usize,
    objective: Affine,
    constraints: Vec<Constraint>,
    budget: &Budget,
) -> Result<Option<RBig>, Unknown> {
    let height = constraints.len() + 1;
    let (rows, columns) = (vec![Affine::default(); height], vec![Vec::new(); count + height]);
    let mut tableau = Tableau { rows, slacks: (count..count + height).collect(), columns };
    let equations: Vec<usize> = (1..height).filter(|row| constraints[row - 1].is_equation).collect();
    let expressions = constraints.into_iter().map(|constraint| constraint.expression);
    std::iter::once(objective)
        .chain(expressions)
        .enumerate()
        .for_each(|(row, expression)| tableau.set_row(row, expression));
    for row in equations {
        budget.check()?;
        if let Some(&rarest) = tableau.rows[row].factors.keys().min_by_key(|&&variable| tableau.columns[variable].len())
        {
            tableau.pivot(row, rarest, false);
        }
    }
    let mut stalled = 0;
    loop {
        budget.check()?;
        let mut useful =
            tableau.rows[0].factors.iter().filter(|&(&variable, factor)| variable < count || *factor < RBig::ZERO);
        let entering = match stalled > MAX_STALLED {
            true => useful.next(),
            false => useful.max_by_key(|&(&variable, factor)| (variable < count, factor.clone().abs())),
        };
        let Some((&entering, _)) = entering else { return Ok(Some(tableau.rows[0].constant.clone())) };
        let Some((distance, _, row)) = tableau.limit(entering) else { return Ok(None) };
        stalled = if distance.is_zero() { stalled + 1 } else { 0 };
        let solved = tableau.pivot(row, entering, true);
        if entering >= count {
            tableau.slacks[row] = entering;
            tableau.set_row(row, solved);
        }
    }
}
