//! Finds constants, and constructors without fields, that can be permuted at will.
//!
//! Symbols that occur equally often are candidates. One swap and one rotation generate all their permutations, so two
//! comparisons settle it. Formulas are compared up to the order and nesting of commutative operators.

use crate::budget::{Budget, Unknown};
use crate::term::{Op, SelectorSemantics, SortId, TermId, Terms, subterms};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The most sets of candidates that are tried.
const MAX_TRIALS: usize = 8;
/// A junction up to this long is merged into a parent of its kind.
const MAX_MERGED: usize = 256;

/// The most subterms of a term that is ordered.
const MAX_TERM_SIZE: usize = 200;

/// Numbers formulas so that two get one number only if they are equivalent.
struct Numbering<'a> {
    terms: &'a Terms,
    /// The subterms of the problem, each after its arguments.
    problem: &'a [TermId],
    numbers: FxHashMap<(Op, Vec<u32>), u32>,
    forms: Vec<(Op, Vec<u32>)>,
}

impl Numbering<'_> {
    fn intern(&mut self, op: Op, mut args: Vec<u32>) -> u32 {
        if matches!(op, Op::And | Op::Or) {
            let parts = |&arg: &u32| match &self.forms[arg as usize] {
                (inner, parts) if *inner == op && parts.len() <= MAX_MERGED => parts.clone(),
                _ => vec![arg],
            };
            args = args.iter().flat_map(parts).collect();
        }
        if matches!(op, Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Add | Op::Mul) {
            args.sort_unstable();
        }
        if matches!(op, Op::And | Op::Or) {
            args.dedup();
        }
        *self.numbers.entry((op, args)).or_insert_with_key(|form| {
            self.forms.push(form.clone());
            self.forms.len() as u32 - 1
        })
    }

    /// The numbers of the conjuncts of `assertions` as a set, and those of `fixed` in order, once each of `from` has
    /// been replaced by the next one, and the last by the first.
    fn rotated(
        &mut self,
        from: &[TermId],
        [assertions, fixed]: [&[TermId]; 2],
        budget: &Budget,
    ) -> Result<[Vec<u32>; 2], Unknown> {
        let terms = self.terms;
        let mut images = FxHashMap::default();
        for (&symbol, &image) in from.iter().zip(from.iter().cycle().skip(1)) {
            images.insert(terms.op(symbol), terms.op(image));
            if let (Op::Ctor(ctor), Op::Ctor(image)) = (terms.op(symbol), terms.op(image)) {
                images.insert(Op::Is(ctor), Op::Is(image));
            }
        }
        let mut numbers = FxHashMap::default();
        for &term in self.problem {
            budget.poll()?;
            let op = images.get(&terms.op(term)).copied().unwrap_or(terms.op(term));
            let number = self.intern(op, terms.args(term).iter().map(|arg| numbers[arg]).collect());
            numbers.insert(term, number);
        }
        let all = self.intern(Op::And, assertions.iter().map(|formula| numbers[formula]).collect());
        Ok([vec![all], fixed.iter().map(|formula| numbers[formula]).collect()])
    }
}

/// Whether the meaning of the operator of `term` stays the same when constructors without fields change places. An operator that is not
/// listed here is taken to tell them apart.
fn is_neutral(terms: &Terms, term: TermId) -> bool {
    let op = terms.op(term);
    matches!(op, Op::True | Op::False | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite)
        || (matches!(op, Op::App(_)) && !terms.needs_refiner(term))
        || matches!(op, Op::Ctor(_) | Op::Sel(_) | Op::Is(_))
        || matches!(op, Op::Number(_) | Op::Add | Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::Le | Op::Lt)
        || matches!(op, Op::ToReal | Op::ToInt)
}

/// The leaves of `term` and the constants that it tests for, unless it is large or may mention others unseen.
pub(super) fn symbols(terms: &mut Terms, term: TermId) -> Option<Vec<TermId>> {
    let mut room = MAX_TERM_SIZE;
    let parts = subterms(terms, &[term], |_| {
        room = room.saturating_sub(1);
        room > 0
    });
    if room == 0 || !parts.iter().all(|&part| is_neutral(terms, part)) {
        return None;
    }
    let symbol = |part| {
        if let Op::Is(ctor) = terms.op(part)
            && terms.sorts.fields(ctor).len() == 0
        {
            Some(terms.make(Op::Ctor(ctor), &[]))
        } else {
            terms.args(part).is_empty().then_some(part)
        }
    };
    Some(parts.into_iter().filter_map(symbol).collect())
}

/// Sets of symbols, as terms, whose permutations keep the conjunction of `assertions` and each of `fixed`.
pub(super) fn interchangeable(
    terms: &mut Terms,
    assertions: &[TermId],
    fixed: &[TermId],
    budget: &Budget,
) -> Result<Vec<Vec<TermId>>, Unknown> {
    let problem = subterms(terms, &[assertions, fixed].concat(), |_| true);
    // A designated term is a mention that no formula shows.
    if terms.selectors.semantics == SelectorSemantics::Designated
        || !problem.iter().all(|&term| is_neutral(terms, term))
    {
        return Ok(Vec::new());
    }
    let (mut counts, mut sorts) = (FxHashMap::<Op, usize>::default(), BTreeMap::<SortId, Vec<TermId>>::new());
    for &term in &problem {
        if let Op::Is(ctor) = terms.op(term) {
            *counts.entry(Op::Ctor(ctor)).or_default() += 1;
        }
        for &leaf in terms.args(term).iter().filter(|&&arg| terms.args(arg).is_empty()) {
            *counts.entry(terms.op(leaf)).or_default() += 1;
        }
        let sort = terms.sort(term);
        let is_opaque = sort != SortId::BOOL && !sort.is_numeric() && !terms.sorts.is_datatype(sort);
        sorts.entry(sort).or_default().extend((is_opaque && terms.is_constant(term)).then_some(term));
    }
    let mut candidates: BTreeMap<(SortId, usize), Vec<TermId>> = BTreeMap::new();
    for (sort, mut symbols) in sorts {
        for ctor in terms.sorts.ctors(sort) {
            if terms.sorts.fields(ctor).len() == 0 {
                symbols.push(terms.make(Op::Ctor(ctor), &[]));
            }
        }
        for symbol in symbols {
            candidates.entry((sort, counts.get(&terms.op(symbol)).copied().unwrap_or(0))).or_default().push(symbol);
        }
    }
    let mut candidates: Vec<_> = candidates.into_iter().filter(|(_, symbols)| symbols.len() > 1).collect();
    candidates.sort_by_key(|((_, count), symbols)| std::cmp::Reverse((*count == 0, count * symbols.len())));
    let mut numbering = Numbering { terms, problem: &problem, numbers: FxHashMap::default(), forms: Vec::new() };
    let (mut original, mut classes) = (None, Vec::new());
    for ((_, count), symbols) in candidates.into_iter().take(MAX_TRIALS) {
        let mut keeps = |cycle: &[TermId]| -> Result<bool, Unknown> {
            if original.is_none() {
                original = Some(numbering.rotated(&[], [assertions, fixed], budget)?);
            }
            Ok(original == Some(numbering.rotated(cycle, [assertions, fixed], budget)?))
        };
        if count == 0 || (keeps(&symbols[..2])? && keeps(&symbols)?) {
            classes.push(symbols);
        }
    }
    Ok(classes)
}
