//! Lifting: a comparison of `ite` terms agrees with the comparison of the branches that are taken.
//!
//! Unrolled programs compare their results, which are deep `ite` terms, and have no atom for how the intermediate
//! results compare. The search then goes through the orders of the inputs one by one. Lifting makes those atoms. It
//! opens the newest `ite` first, and all with one condition together, so it retraces the program step by step and
//! many paths meet in the same comparison.

use super::observer::Observer;
use crate::budget::{Budget, Unknown};
use crate::encode::Encoder;
use crate::simplify::{RewriteSwitches, Simplifier};
use crate::term::{Args, Op, TermId, Terms, non_arith_op, quantifier_op, word_op};
use rustc_hash::FxHashMap;
use theory::{Lit, Rule};

/// The most comparisons that are lifted for each one in the problem, and in all.
const GROWTH: usize = 400;
const MAX_LIFTED: usize = 100_000;
/// The most subterms of a comparison outside its `ite` terms and other operands.
const MAX_SIZE: usize = 64;

fn is_comparison(terms: &Terms, formula: TermId) -> bool {
    matches!(terms.op(formula), Op::Le | Op::Lt | Op::Eq) && terms.sort(terms.args(formula)[0]).is_numeric()
}

/// The subterms of `comparison` down to its operands, oldest first, unless there are too many.
fn outline(terms: &Terms, comparison: TermId) -> Option<Vec<TermId>> {
    let (mut found, mut next) = (vec![comparison], 0);
    while let Some(&term) = found.get(next).filter(|_| found.len() <= MAX_SIZE) {
        if next == 0 || matches!(terms.op(term), Op::Sel(_) | Op::Add | Op::Mul) {
            found.extend_from_slice(terms.args(term));
        }
        next += 1;
    }
    found.sort_unstable();
    (found.len() <= MAX_SIZE).then_some(found)
}

/// A comparison with the condition of its newest `ite` decided.
struct LiftedCase {
    value: bool,
    /// The equalities of the `ite` terms with the branches that this takes.
    taken: Vec<[TermId; 2]>,
    comparison: TermId,
}

fn cases(observer: &mut Observer, comparison: TermId) -> Option<(TermId, [LiftedCase; 2])> {
    let outline = outline(observer.terms, comparison)?;
    let newest = outline.iter().rfind(|&&term| observer.terms.op(term) == Op::Ite)?;
    let condition = observer.terms.args(*newest)[0];
    let case = |value| {
        let (mut images, mut taken) = (FxHashMap::<TermId, TermId>::default(), Vec::new());
        for &term in &outline {
            let args = observer.terms.args(term);
            let args: Args = args.iter().map(|arg| images.get(arg).copied().unwrap_or(*arg)).collect();
            let image = match observer.terms.op(term) {
                Op::Ite if args[0] == condition => {
                    let branch = observer.terms.args(term)[if value { 1 } else { 2 }];
                    taken.push([term, branch]);
                    branch
                }
                Op::Sel(sel) if let Some(field) = observer.select(sel, args[0]) => field,
                Op::Sel(_) | Op::Add | Op::Mul | Op::Le | Op::Lt | Op::Eq => observer.terms.with_args(term, &args),
                Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Distinct | Op::Ite => term,
                Op::Ctor(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length => term,
                Op::Number(_) | Op::Div | Op::IntDiv | Op::Mod | Op::ToReal | Op::ToInt => term,
                Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) | word_op!() | quantifier_op!() => term,
            };
            images.insert(term, image);
        }
        LiftedCase { value, taken, comparison: images[&comparison] }
    };
    Some((condition, [true, false].map(case)))
}

/// Lifts the comparisons of the problem, if that ends within bounds. With `rewrite` the results are rewritten as the
/// assertions were, so that they meet the problem's own atoms. Without it each lemma is plain congruence.
pub(super) fn add(encoder: &mut Encoder, terms: &mut Terms, rewrite: bool, budget: &Budget) -> Result<(), Unknown> {
    let is_open = |&formula: &TermId| is_comparison(terms, formula) && encoder.lemmas.lifted.get(formula).is_none();
    let mut queue: Vec<TermId> = encoder.formulas().iter().copied().filter(is_open).collect();
    queue.iter().for_each(|&comparison| encoder.lemmas.lifted.insert(comparison, ()));
    let (own, mut observer, mut simplifier) = (queue.len(), Observer::new(terms, encoder), Simplifier::default());
    let switches = RewriteSwitches { substitute: false, lift_ite: true, words: false };
    let (mut seen, mut steps, mut next) = (rustc_hash::FxHashSet::from_iter(queue.iter().copied()), Vec::new(), 0);
    while let Some(&comparison) = queue.get(next) {
        budget.poll()?;
        next += 1;
        if queue.len() > MAX_LIFTED.min(GROWTH * own) {
            return Ok(());
        }
        let Some((condition, mut cases)) = cases(&mut observer, comparison) else { continue };
        for LiftedCase { comparison, .. } in &mut cases {
            if rewrite {
                *comparison = simplifier.term(observer.terms, *comparison, switches, budget)?;
            }
            let is_new = observer.encoder.lemmas.lifted.get(*comparison).is_none() && seen.insert(*comparison);
            queue.extend((is_new && is_comparison(observer.terms, *comparison)).then_some(*comparison));
        }
        steps.push((comparison, condition, cases));
    }
    queue[own..].iter().for_each(|&comparison| observer.encoder.lemmas.lifted.insert(comparison, ()));
    let lifted: rustc_hash::FxHashSet<TermId> = steps.iter().map(|step| step.0).collect();
    let literal = |observer: &mut Observer, formula| -> Result<Lit, Unknown> {
        if !lifted.contains(&formula) {
            let atom = observer.encoder.literal(observer.terms, formula, budget)?;
            if rewrite {
                return Ok(atom);
            }
        }
        Ok(observer.formula(formula).0)
    };
    for (comparison, condition, cases) in steps {
        let whole = literal(&mut observer, comparison)?;
        for LiftedCase { value, taken, comparison } in cases {
            let mut guards = Vec::new();
            if rewrite {
                guards.push(observer.encoder.literal(observer.terms, condition, budget)?.with(value));
            }
            for [ite, branch] in taken.into_iter().filter(|_| !rewrite) {
                let equality = observer.terms.eq(ite, branch);
                guards.push(observer.encoder.literal(observer.terms, equality, budget)?);
            }
            let part = literal(&mut observer, comparison)?;
            observer.agree(&guards, whole, part, Rule::Lifting);
        }
        relate_to_converse(&mut observer, comparison, whole);
    }
    Ok(())
}

/// Adds what the order says about `comparison` and the others on the same two terms, which arithmetic does not see.
fn relate_to_converse(observer: &mut Observer, comparison: TermId, lit: Lit) {
    let (op, &[a, b]) = (observer.terms.op(comparison), observer.terms.args(comparison)) else { return };
    let mut other = |op, args: [TermId; 2]| {
        let formula = observer.terms.make(op, &args);
        observer.encoder.lemmas.observations.get(formula)
    };
    let clauses = match op {
        Op::Le => vec![
            (true, other(Op::Le, [b, a])),
            (true, other(Op::Lt, [b, a])),
            (false, other(Op::Lt, [b, a]).map(|l| !l)),
            (true, other(Op::Lt, [a, b]).map(|l| !l)),
        ],
        Op::Lt => vec![
            (false, other(Op::Lt, [b, a]).map(|l| !l)),
            (true, other(Op::Le, [b, a])),
            (false, other(Op::Le, [b, a]).map(|l| !l)),
            (false, other(Op::Le, [a, b])),
        ],
        Op::Number(_)
        | Op::Add
        | Op::Mul
        | Op::Div
        | Op::IntDiv
        | Op::Mod
        | Op::ToReal
        | Op::ToInt
        | non_arith_op!() => vec![(false, other(Op::Le, [a, b])), (false, other(Op::Le, [b, a]))],
    };
    for (value, other) in clauses {
        other.iter().for_each(|&other| observer.implies(&[], &[lit.with(value), other], Rule::Farkas));
    }
}
