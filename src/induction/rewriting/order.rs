//! The lexicographic path order, which turns equations into rules that end.
//!
//! A function stands above those that it calls, and above those on simpler sorts. So lemmas push a function inwards,
//! as in `len (append x y) = len x + len y`.

use crate::term::{FuncId, Op, SortId, TermId, Terms, boolean_op, held_sorts, quantifier_op, word_op};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use theory::ids::Id;

/// The richest sort and whether there is an accumulator among the functions reached, their number, and the arity.
type Rank = (usize, bool, usize, usize);

#[derive(Default)]
pub(crate) struct PathOrder {
    ranks: FxHashMap<FuncId, Rank>,
}

impl PathOrder {
    /// Each function comes with whether it has an accumulator, and with the functions that it reaches.
    pub fn new(terms: &Terms, functions: &[(FuncId, bool, Vec<FuncId>)]) -> Self {
        let richest = |func| terms.func(func).domain.iter().map(|&sort| richness(terms, sort)).max().unwrap_or(0);
        let own: FxHashMap<FuncId, _> = functions.iter().map(|it| (it.0, (richest(it.0), it.1))).collect();
        let rank = |(func, _, reached): &(FuncId, bool, Vec<FuncId>)| {
            let (richest, accumulates) = reached.iter().filter_map(|it| own.get(it)).max().copied().unwrap_or_default();
            (*func, (richest, accumulates, reached.len(), terms.func(*func).domain.len()))
        };
        Self { ranks: functions.iter().map(rank).collect() }
    }

    fn precedence(&self, terms: &Terms, term: TermId) -> (u8, Rank, usize) {
        let plain = |class, tie| (class, Rank::default(), tie);
        match terms.op(term) {
            Op::Ctor(ctor) => plain(1, ctor.index()),
            _ if terms.is_value(term) => plain(0, term.index()),
            Op::App(func) => (6, self.ranks.get(&func).copied().unwrap_or_default(), func.index()),
            Op::Add => plain(2, 0),
            Op::Mul => plain(3, 0),
            Op::Sel(sel) => plain(5, sel.index()),
            Op::Is(_) | Op::Below | Op::Size | Op::Length => plain(4, 0),
            Op::Number(_) | Op::Div | Op::IntDiv | Op::Mod | Op::ToReal | Op::ToInt | Op::Le | Op::Lt => plain(4, 0),
            Op::Abstract(_) | Op::String(_) | Op::Array(_) => plain(4, 0),
            boolean_op!() | word_op!() | quantifier_op!() => plain(4, 0),
        }
    }

    /// Whether `a` is above `b`: for all values of the variables, or with these as the least constants if `as_ground`.
    pub fn is_above(&self, terms: &Terms, a: TermId, b: TermId, as_ground: bool) -> bool {
        let above = |a, b| self.is_above(terms, a, b, as_ground);
        let (left, right) = (terms.args(a), terms.args(b));
        let is_within = |args: &[TermId]| args.iter().any(|&arg| arg == b || above(arg, b));
        match (terms.op(a), terms.op(b)) {
            _ if a == b => false,
            (Op::Var(_), Op::Var(_)) => as_ground && a > b,
            (Op::Var(_), _) => false,
            (_, Op::Var(_)) => as_ground || is_within(left),
            _ => match self.precedence(terms, a).cmp(&self.precedence(terms, b)) {
                Ordering::Greater => right.iter().all(|&arg| above(a, arg)),
                Ordering::Less => is_within(left),
                Ordering::Equal => match left.iter().zip(right).position(|(x, y)| x != y) {
                    Some(at) if above(left[at], right[at]) => right[at + 1..].iter().all(|&arg| above(a, arg)),
                    Some(at) => is_within(&left[at + 1..]),
                    None => left.len() > right.len(),
                },
            },
        }
    }
}

/// The sorts that a value of `sort` can hold, and the most fields of its own sort in a constructor.
fn richness(terms: &Terms, sort: SortId) -> usize {
    let own = terms.sorts.ctors(sort).map(|ctor| terms.sorts.field_sorts(ctor).filter(|&it| it == sort).count());
    held_sorts(terms, &[sort]).len() + own.max().unwrap_or(0)
}
