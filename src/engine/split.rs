//! Splits a problem into cubes: the leaves of a tree of case splits on formulas over the problem's own symbols.
//!
//! A short search comes first, to learn which formulas matter and to make the atoms of its Split decisions. Then the
//! leaf under which least is known is split, again and again.

use super::search::Search;
use super::techniques::Techniques;
use crate::budget::{Budget, Unknown};
use crate::encode::definitions::definitions;
use crate::sat::Outcome;
use crate::term::{Args, Op, TermId, TermMap, Terms, WordOp, arith_op, boolean_op, word_op};
use crate::theories::{array, word};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use theory::ids::Id;
use theory::{Lit, Var};

const WARM_UP_CONFLICTS: u64 = 10_000;
const TRIAL_CONFLICTS: u64 = 1000;
/// The most variables that are tried for one split.
const LOOKS: usize = 20;

/// Formulas with their values.
pub(super) type Cube = Vec<(TermId, bool)>;

pub(super) fn split(
    terms: &mut Terms,
    techniques: Techniques,
    formulas: &[TermId],
    count: usize,
    budget: &Budget,
) -> Result<Vec<Cube>, Unknown> {
    let plain: Vec<TermId> = formulas.iter().copied().filter(|&formula| !terms.is_refined(formula)).collect();
    let mut search = Search::new(terms, Techniques { threads: 1, eliminate: false, ..techniques });
    search.assert(terms, &plain, budget)?;
    search.solve(terms, &[], Some(WARM_UP_CONFLICTS), budget);
    let definitions = definitions(search.encoder(), terms);
    let spelt = spell(terms, search.solved());
    let formula = |var| *spelt.get(definitions.get(var).copied()??.index())?;
    let (mut open, mut leaves) = (BinaryHeap::from([(Reverse(0), Vec::<Lit>::new())]), Vec::new());
    while open.len() + leaves.len() < count
        && let Some((_, cube)) = open.pop()
    {
        budget.check()?;
        match choose(terms, &mut search, &cube, |var| formula(var).is_some(), budget) {
            Some((var, assigned)) => {
                let longer =
                    |value: bool| (Reverse(assigned[usize::from(value)]), [&cube[..], &[var.lit(value)]].concat());
                open.extend([false, true].map(longer));
            }
            None => leaves.push(cube),
        }
    }
    leaves.extend(open.into_iter().map(|(_, cube)| cube));
    leaves.sort_unstable();
    let literal = |lit: Lit| (formula(lit.var()).expect("it is a candidate"), lit.is_positive());
    Ok(leaves.into_iter().map(|cube| cube.into_iter().map(literal).collect()).collect())
}

/// The variable to split `cube` on, as look-ahead gives it. One whose value a short search can find would leave all the
/// work to one side. That search has taught the value to the solver, so the next look passes over the variable.
fn choose(
    terms: &mut Terms,
    search: &mut Search,
    cube: &[Lit],
    is_allowed: impl Fn(Var) -> bool,
    budget: &Budget,
) -> Option<(Var, [usize; 2])> {
    let mut choice = None;
    for _ in 0..LOOKS {
        let encoder = search.encoder_mut();
        let mut candidates = encoder.sat.by_importance();
        candidates.retain(|&var| is_allowed(var));
        let Some((var, assigned)) = encoder.sat.look_ahead(&mut encoder.theory, cube, &candidates, budget) else {
            break;
        };
        choice = Some((var, assigned));
        let survives = |value| {
            search.solve(terms, &[cube, &[var.lit(value)]].concat(), Some(TRIAL_CONFLICTS), budget) != Outcome::Unsat
        };
        if [false, true].into_iter().all(survives) {
            break;
        }
    }
    choice
}

/// Each term as a script can write it, if one can. The constants that stand for fields of records become selectors.
fn spell(terms: &mut Terms, solved: &TermMap<TermId>) -> Vec<Option<TermId>> {
    let mut fields = FxHashMap::default();
    for (record, built) in solved.keys().iter().filter_map(|&record| Some((record, solved.get(record)?))) {
        if let Op::Ctor(ctor) = terms.op(built) {
            for (sel, &field) in terms.sorts.fields(ctor).zip(terms.args(built)).filter(|(_, field)| **field > record) {
                fields.entry(field).or_insert((sel, record));
            }
        }
    }
    let mut spelt: Vec<Option<TermId>> = Vec::new();
    for term in (0..terms.len()).map(TermId::from_index) {
        let args: Option<Args> = terms.args(term).iter().map(|arg| spelt[arg.index()]).collect();
        spelt.push(match terms.op(term) {
            Op::App(func) if terms.func(func).name.is_empty() => {
                fields.get(&term).and_then(|&(sel, record)| Some(terms.make(Op::Sel(sel), &[spelt[record.index()]?])))
            }
            Op::Below | Op::Var(_) => None,
            _ if terms.array_op(term).is_some_and(|op| !array::print::can_write(terms, term, op)) => None,
            Op::Word(WordOp::Bit(at)) => args.map(|args| word::build::is_set(terms, args[0], at.into())),
            Op::Ctor(_)
            | Op::Sel(_)
            | Op::Is(_)
            | Op::Size
            | Op::Length
            | Op::Forall
            | Op::Exists
            | Op::Attribute(_)
            | Op::App(_)
            | Op::Abstract(_)
            | Op::String(_)
            | Op::Array(_)
            | boolean_op!()
            | arith_op!()
            | word_op!() => args.map(|args| terms.with_args(term, &args)),
        });
    }
    spelt
}
