//! Finds what the direct checkers need besides a lemma. Nothing here is trusted: a wrong witness, or none, can only
//! get the lemma rejected.

use super::bounds::{self, Comparison, ONE, Sum};
use super::counting::{StatedDisequalities, is_constant};
use super::method::{Method, method};
use crate::budget::{Budget, Unknown};
use crate::term::{Cardinality, SortId, TermId, Terms};
use dashu_ratio::RBig;
use theory::Rule;

/// The witness for a lemma that says that the formulas cannot have these truth values.
pub(super) fn find(
    terms: &mut Terms,
    literals: &[(TermId, bool)],
    rule: Rule,
    budget: &Budget,
) -> Result<Vec<TermId>, Unknown> {
    match method(rule) {
        Method::Counting => clique(terms, literals, budget),
        Method::Farkas => factors(terms, literals, budget),
        Method::Floor => {
            let bound = literals.first().and_then(|&(formula, value)| Comparison::of(terms, formula, value));
            let mut unknowns = bound.into_iter().flat_map(|bound| bound.sum.into_keys().rev());
            Ok(Vec::from_iter(unknowns.find(|&unknown| bounds::floor(terms, literals, &[unknown]))))
        }
        _ => Ok(Vec::new()),
    }
}

/// More pairwise different terms than their sort has values, or none. The sides of each single disequality are taken
/// to be among them, so only members of `distinct` leave a choice.
fn clique(terms: &mut Terms, literals: &[(TermId, bool)], budget: &Budget) -> Result<Vec<TermId>, Unknown> {
    let known = StatedDisequalities::new(terms, literals);
    let mut chosen: Vec<TermId> = known.paired().collect();
    chosen.sort_unstable();
    chosen.dedup();
    let fits = |&term: &TermId| chosen.iter().all(|&other| other != term && known.separate(terms, term, other));
    let mut candidates: Vec<TermId> = known.listed().filter(fits).collect();
    candidates.sort_unstable_by_key(|&term| (known.lists(term).len(), term));
    let sort = chosen.first().or(candidates.first()).map(|&term| terms.sorts.sort(terms.sort(term)));
    let Some(Cardinality::Finite(values)) = sort.filter(|_| !known.is_absurd).map(|sort| sort.cardinality) else {
        return Ok(Vec::new());
    };
    // Terms of one kind can stand in for each other, so they are taken or left together.
    let kind = |term| (known.lists(term), is_constant(terms, term));
    let mut stack = vec![(chosen, candidates)];
    while let Some((chosen, mut candidates)) = stack.pop() {
        budget.check()?;
        if chosen.len() as u64 > values {
            return Ok(chosen);
        }
        let Some(&next) = candidates.last().filter(|_| (chosen.len() + candidates.len()) as u64 > values) else {
            continue;
        };
        let larger =
            chosen.iter().copied().chain(candidates.extract_if(.., |term| kind(*term) == kind(next))).collect();
        let neighbours = candidates.iter().copied().filter(|&term| known.separate(terms, term, next)).collect();
        stack.extend([(chosen, candidates), (larger, neighbours)]);
    }
    Ok(Vec::new())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Unknown(TermId),
    /// How far the premise at this position is from being tight.
    Slack(usize),
    Constant,
    Infinitesimal,
}

/// Scales `pivot` so that `column` has coefficient 1, and takes that column out of `rows`.
fn eliminate(rows: &mut [(Column, Sum<Column>)], pivot: &mut Sum<Column>, column: Column) {
    let scale = pivot[&column].clone();
    pivot.values_mut().for_each(|coefficient| *coefficient /= &scale);
    for (_, row) in rows {
        if let Some(factor) = row.get(&column).cloned() {
            pivot.iter().for_each(|(&other, coefficient)| bounds::add(row, other, -(coefficient * &factor)));
        }
    }
}

/// Farkas factors for `literals`, or none. Each premise plus its slack is zero. Gaussian elimination removes the
/// unknowns, and simplex with Bland's rule finds a row that no slacks of at least zero can satisfy.
fn factors(terms: &mut Terms, literals: &[(TermId, bool)], budget: &Budget) -> Result<Vec<TermId>, Unknown> {
    let mut rows = Vec::new();
    for slack in 0..2 * literals.len() {
        let Some(Comparison { sum, strict }) = bounds::premise(terms, literals[slack / 2], slack % 2 == 1) else {
            continue;
        };
        let column = |unknown| if unknown == ONE { Column::Constant } else { Column::Unknown(unknown) };
        let mut row: Sum<Column> = sum.into_iter().map(|(unknown, factor)| (column(unknown), factor)).collect();
        row.insert(Column::Slack(slack), RBig::ONE);
        row.extend(strict.then_some((Column::Infinitesimal, RBig::ONE)));
        rows.push((Column::Slack(slack), row));
    }
    let unknown = |row: &Sum<Column>| row.keys().next().copied().filter(|first| matches!(first, Column::Unknown(_)));
    while let Some((_, at, column)) =
        rows.iter().enumerate().filter_map(|(at, (_, row))| Some((row.len(), at, unknown(row)?))).min()
    {
        budget.poll()?;
        let (_, mut pivot) = rows.swap_remove(at);
        eliminate(&mut rows, &mut pivot, column);
    }
    let is_broken = |row: &Sum<Column>| row.range(Column::Constant..).next().is_some_and(|part| *part.1 > RBig::ZERO);
    while let Some(at) = (0..rows.len()).filter(|&at| is_broken(&rows[at].1)).min_by_key(|&at| rows[at].0) {
        budget.poll()?;
        let (_, mut pivot) = rows.swap_remove(at);
        let Some((&column, _)) = pivot.range(..Column::Constant).find(|part| *part.1 < RBig::ZERO) else {
            let weight = |slack| pivot.get(&Column::Slack(slack)).cloned().unwrap_or_default();
            let factors = (0..literals.len()).map(|at| weight(2 * at) - weight(2 * at + 1));
            let sort = |factor: &RBig| if factor.denominator().is_one() { SortId::INT } else { SortId::REAL };
            return Ok(factors.map(|factor| terms.number(sort(&factor), factor)).collect());
        };
        eliminate(&mut rows, &mut pivot, column);
        rows.push((column, pivot));
    }
    Ok(Vec::new())
}
