//! Eliminates numeric variables from a conjunction of comparisons: reals first, by Loos and Weispfenning's method,
//! and then integers, by Cooper's. Each variable takes the place of the bound that is nearest in the model.

use super::Projector;
use crate::budget::Unknown;
use crate::term::{Args, Linear, Op, SortId, TermId, non_arith_op};
use dashu_int::ops::{Abs, Gcd, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// How a sum compares with zero.
#[derive(Clone, Debug, PartialEq, Eq)]
enum SignCondition {
    Le,
    Lt,
    Eq,
    /// Equal modulo this number.
    Multiple(UBig),
}

#[derive(Clone, Debug, PartialEq)]
struct Row {
    summands: BTreeMap<TermId, RBig>,
    constant: RBig,
    relation: SignCondition,
}

impl Row {
    fn new(linear: Linear, relation: SignCondition) -> Self {
        Self { summands: linear.summands.into_iter().collect(), constant: linear.constant, relation }
    }

    fn linear(&self) -> Linear {
        Linear { summands: self.summands.clone().into_iter().collect(), constant: self.constant.clone() }
    }

    fn factor(&self, term: TermId) -> RBig {
        self.summands.get(&term).cloned().unwrap_or_default()
    }

    fn add(&mut self, term: TermId, amount: RBig) {
        let total = self.summands.remove(&term).unwrap_or_default() + amount;
        self.summands.extend((!total.is_zero()).then_some((term, total)));
    }

    fn add_row(&mut self, other: &Row, times: &RBig) {
        other.summands.iter().for_each(|(&term, factor)| self.add(term, factor * times));
        self.constant += &other.constant * times;
    }

    /// `times` is positive, and an integer if there is a modulus.
    fn scale(&mut self, times: &RBig) {
        self.summands.values_mut().for_each(|factor| *factor *= times);
        self.constant *= times;
        if let SignCondition::Multiple(modulus) = &mut self.relation {
            *modulus *= times.numerator().unsigned_abs();
        }
    }

    fn value(&self, projector: &mut Projector) -> Result<RBig, Unknown> {
        self.summands
            .iter()
            .try_fold(self.constant.clone(), |sum, (&term, factor)| Ok(sum + projector.number(term)? * factor))
    }

    /// Whether all summands are integers.
    fn is_discrete(&self, projector: &Projector) -> bool {
        self.summands.keys().all(|&term| projector.terms.sort(term) == SortId::INT)
    }

    /// The least positive number that makes every factor, and the constant, an integer.
    fn denominator(&self) -> RBig {
        self.summands.values().chain([&self.constant]).fold(UBig::ONE, |all, part| lcm(&all, part.denominator())).into()
    }

    /// A term for the greatest integer that is not above the sum.
    fn floor(mut self, projector: &mut Projector) -> TermId {
        let denominator = self.denominator();
        if self.summands.is_empty() {
            projector.int(self.constant.floor())
        } else if self.is_discrete(projector) {
            self.scale(&denominator);
            let args = [self.linear().to_term(projector.terms, SortId::INT), projector.int(denominator.clone())];
            if denominator.is_one() { args[0] } else { projector.terms.make(Op::IntDiv, &args) }
        } else {
            let exact = self.linear().to_term(projector.terms, SortId::REAL);
            projector.terms.make(Op::ToInt, &[exact])
        }
    }

    fn formula(mut self, projector: &mut Projector) -> TermId {
        let sort = if self.is_discrete(projector) { SortId::INT } else { SortId::REAL };
        self.scale(&self.denominator());
        let (mut sum, mut bound) = (Linear::default(), Linear::default());
        match self.summands.values().any(|factor| *factor > RBig::ZERO) {
            true => bound.constant = -self.constant,
            false => sum.constant = self.constant,
        }
        for (term, factor) in self.summands {
            let is_left = factor > RBig::ZERO || matches!(self.relation, SignCondition::Multiple(_));
            if is_left { sum.summands.push((term, factor)) } else { bound.summands.push((term, -factor)) }
        }
        let [sum, bound] = [sum, bound].map(|side| side.to_term(projector.terms, sort));
        match self.relation {
            SignCondition::Le => projector.terms.make(Op::Le, &[sum, bound]),
            SignCondition::Lt => projector.terms.make(Op::Lt, &[sum, bound]),
            SignCondition::Eq => projector.terms.eq(sum, bound),
            SignCondition::Multiple(modulus) => {
                let modulus = projector.int(modulus);
                let [sum, bound] = [sum, bound].map(|side| projector.terms.make(Op::Mod, &[side, modulus]));
                projector.terms.eq(sum, bound)
            }
        }
    }
}

fn lcm(a: &UBig, b: &UBig) -> UBig {
    a * b / a.gcd(b)
}

fn modulo(number: &RBig, modulus: &UBig) -> RBig {
    number.numerator().rem_euclid(IBig::from(modulus.clone())).into()
}

pub(super) fn eliminate(projector: &mut Projector, comparisons: &[TermId]) -> Result<(), Unknown> {
    let mut rows = linearise(projector, comparisons)?;
    loop {
        projector.budget.check()?;
        let is_var = |term: &TermId| projector.vars.contains(term);
        let closed: Vec<Row> = rows.extract_if(.., |row| !row.summands.keys().any(is_var)).collect();
        for row in closed.into_iter().filter(|row| !row.summands.is_empty()) {
            let formula = row.formula(projector);
            projector.closed.push(formula);
        }
        let vars = |rows: &[Row], projector: &Projector| {
            let uses = rows.iter().flat_map(|row| row.summands.iter().map(move |(&term, factor)| (row, term, factor)));
            let cost = |(row, term, factor): (&Row, TermId, &RBig)| {
                (
                    projector.terms.sort(term) == SortId::INT,
                    row.relation != SignCondition::Eq,
                    factor.clone().abs(),
                    term,
                )
            };
            uses.filter(|(_, term, _)| projector.vars.contains(term)).map(cost).min()
        };
        let Some((is_integer, ..)) = vars(&rows, projector) else { return Ok(()) };
        if is_integer {
            rows.iter_mut().for_each(|row| tighten(projector, row));
        }
        let Some((.., var)) = vars(&rows, projector) else { continue };
        let holding: Vec<Row> = rows.extract_if(.., |row| row.summands.contains_key(&var)).collect();
        for row in if is_integer { integer(projector, var, holding)? } else { real(projector, var, holding)? } {
            rows.extend((!rows.contains(&row)).then_some(row));
        }
    }
}

/// Rows in which each summand is a variable or closed. What is rounded becomes a variable between two bounds.
fn linearise(projector: &mut Projector, comparisons: &[TermId]) -> Result<Vec<Row>, Unknown> {
    let row = |&comparison: &TermId| {
        let args = projector.terms.args(comparison);
        let relation = match projector.terms.op(comparison) {
            Op::Le => SignCondition::Le,
            Op::Lt => SignCondition::Lt,
            Op::Number(_) | Op::Add | Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::ToReal | Op::ToInt => {
                SignCondition::Eq
            }
            non_arith_op!() => SignCondition::Eq,
        };
        Row::new(Linear::of(projector.terms, args[0], Some(args[1])), relation)
    };
    let (mut open, mut rows): (Vec<Row>, _) = (comparisons.iter().map(row).collect(), Vec::new());
    let mut rounded = FxHashMap::default();
    while let Some(mut row) = open.pop() {
        let Some(term) =
            row.summands.keys().copied().find(|&term| projector.is_open(term) && !projector.vars.contains(&term))
        else {
            rows.push(row);
            continue;
        };
        let (op, args) = (projector.terms.op(term), Args::from_slice(projector.terms.args(term)));
        let divisor = match op {
            Op::ToInt => Some(RBig::ONE),
            Op::IntDiv | Op::Mod => projector.terms.as_number(args[1]).filter(|divisor| !divisor.is_zero()).cloned(),
            Op::Number(_) | Op::Add | Op::Mul | Op::Div | Op::ToReal | Op::Le | Op::Lt | non_arith_op!() => None,
        };
        let divisor = divisor.ok_or_else(|| projector.obstacle(term))?;
        let (magnitude, dividend) =
            (divisor.clone().abs(), Row::new(Linear::of(projector.terms, args[0], None), SignCondition::Lt));
        let value = (dividend.value(projector)? / &magnitude).floor();
        let quotient = *rounded.entry((args[0], magnitude.clone())).or_insert_with(|| {
            let value = projector.int(value);
            let (quotient, mut remainder) = (projector.new_var(value), dividend.clone());
            remainder.add(quotient, -&magnitude);
            let mut not_negative = Row::new(Linear::default(), SignCondition::Le);
            not_negative.add_row(&remainder, &RBig::NEG_ONE);
            remainder.constant -= &magnitude;
            open.extend([not_negative, remainder]);
            quotient
        });
        let factor = row.summands.remove(&term).unwrap_or_default();
        if op == Op::Mod {
            row.add_row(&dividend, &factor);
            row.add(quotient, -factor * magnitude);
        } else {
            row.add(quotient, factor * magnitude / divisor);
        }
        open.push(row);
    }
    Ok(rows)
}

/// Makes the factors integers and the relation not strict, in a row whose variables are integers.
fn tighten(projector: &mut Projector, row: &mut Row) {
    if let SignCondition::Multiple(modulus) = &row.relation {
        row.summands.values_mut().chain([&mut row.constant]).for_each(|factor| *factor = modulo(factor, modulus));
        row.summands.retain(|_, factor| !factor.is_zero());
        return;
    }
    row.scale(&row.denominator());
    let factors = row.summands.iter().filter(|summand| projector.vars.contains(summand.0));
    let common = factors.fold(UBig::ZERO, |common, (_, factor)| common.gcd(factor.numerator()));
    let is_discrete = row.is_discrete(projector);
    if is_discrete && (row.relation == SignCondition::Eq || (row.relation == SignCondition::Le && common.is_one())) {
        return;
    }
    row.scale(&(RBig::ONE / RBig::from(common)));
    // The variables are at most, below or equal to this.
    let mut limit = Row::new(Linear::default(), SignCondition::Eq);
    limit.constant = -std::mem::take(&mut row.constant);
    limit.summands.extend(
        row.summands.extract_if(.., |term, _| !projector.vars.contains(term)).map(|(term, factor)| (term, -factor)),
    );
    let mut sign = RBig::NEG_ONE;
    if row.relation == SignCondition::Lt {
        limit.summands.values_mut().chain([&mut limit.constant]).for_each(|factor| *factor = -factor.clone());
        (row.relation, row.constant, sign) = (SignCondition::Le, RBig::ONE, RBig::ONE);
    }
    let floor = limit.clone().floor(projector);
    let floor = Row::new(Linear::of(projector.terms, floor, None), SignCondition::Eq);
    row.add_row(&floor, &sign);
    if row.relation == SignCondition::Eq {
        limit.add_row(&floor, &RBig::NEG_ONE);
        let is_whole = limit.formula(projector);
        projector.closed.push(is_whole);
    }
}

/// `rows` with `var` replaced by what makes `pivot` zero.
fn substitute(var: TermId, pivot: &Row, rows: &mut [Row]) {
    let own = pivot.factor(var);
    for row in rows {
        row.scale(&own.clone().abs());
        row.add_row(pivot, &(-row.factor(var) / &own));
    }
}

/// The bound on one side of `var` that is nearest in the model. The side is the one that makes fewer cases.
fn nearest(projector: &mut Projector, var: TermId, rows: &[Row]) -> Result<Option<usize>, Unknown> {
    let bounds = (0..rows.len()).filter(|&at| matches!(rows[at].relation, SignCondition::Le | SignCondition::Lt));
    let (lower, upper): (Vec<usize>, Vec<usize>) = bounds.partition(|&at| rows[at].factor(var) < RBig::ZERO);
    let is_integer = projector.terms.sort(var) == SortId::INT;
    let weight = |&at: &usize| if is_integer { rows[at].factor(var).abs() } else { RBig::ONE };
    let cases = |side: &[usize]| side.iter().map(weight).fold(RBig::ZERO, |sum, weight| sum + weight);
    let mut best = None;
    for at in if cases(&lower) <= cases(&upper) { lower } else { upper } {
        let closeness = rows[at].value(projector)? / rows[at].factor(var).abs();
        best = best.max(Some((closeness, rows[at].relation == SignCondition::Lt, at)));
    }
    Ok(best.map(|(.., at)| at))
}

fn real(projector: &mut Projector, var: TermId, mut rows: Vec<Row>) -> Result<Vec<Row>, Unknown> {
    let equation = rows.iter().position(|row| row.relation == SignCondition::Eq);
    let Some(chosen) = equation.map_or_else(|| nearest(projector, var, &rows), |at| Ok(Some(at)))? else {
        return Ok(Vec::new());
    };
    let pivot = rows.swap_remove(chosen);
    // The variable lies just inside a strict bound.
    for row in rows.iter_mut().filter(|_| pivot.relation == SignCondition::Lt) {
        let is_same_side = row.factor(var).sign() == pivot.factor(var).sign();
        row.relation = if is_same_side { SignCondition::Le } else { SignCondition::Lt };
    }
    substitute(var, &pivot, &mut rows);
    Ok(rows)
}

fn integer(projector: &mut Projector, var: TermId, mut rows: Vec<Row>) -> Result<Vec<Row>, Unknown> {
    let period = rows.iter().fold(UBig::ONE, |period, row| match &row.relation {
        SignCondition::Multiple(modulus) => lcm(&period, &(modulus / modulus.gcd(row.factor(var).numerator()))),
        _ => period,
    });
    let equations = (0..rows.len()).filter(|&at| rows[at].relation == SignCondition::Eq);
    let mut pivot = if let Some(at) = equations.min_by_key(|&at| rows[at].factor(var).abs()) {
        rows.swap_remove(at)
    } else if let Some(at) = nearest(projector, var, &rows)? {
        // Whole periods can be taken off the distance to the bound.
        let mut bound = rows.swap_remove(at);
        bound.constant += modulo(&-bound.value(projector)?, &(period * bound.factor(var).numerator().unsigned_abs()));
        bound
    } else {
        rows.retain(|row| row.relation != SignCondition::Le);
        let constant = -modulo(&projector.number(var)?, &period);
        Row::new(Linear { summands: vec![(var, RBig::ONE)], constant }, SignCondition::Eq)
    };
    substitute(var, &pivot, &mut rows);
    let modulus = pivot.summands.remove(&var).unwrap_or_default().numerator().unsigned_abs();
    rows.extend((!modulus.is_one()).then_some(Row { relation: SignCondition::Multiple(modulus), ..pivot }));
    Ok(rows)
}
