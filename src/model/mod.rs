//! Models, and the evaluation of terms in them.
//!
//! A model is a finite table from applications over values to values. Whatever it does not list has the least
//! value of its sort, so it is total. Values are hash-consed terms: equality is a comparison of ids, and a value
//! that is exponentially large as a tree stays small.

mod assignment;
mod classes;
mod contents;
mod fresh;

pub(crate) use assignment::Assignment;
pub(crate) use classes::Valuation;
pub(crate) use contents::{Content, Contents, Part};

use crate::budget::{Budget, Unknown};
use crate::term::{
    Args, ArrayOp, Op, TermId, TermMap, Terms, arith_op, boolean_op, datatype_op, quantifier_op, word_op,
};
use crate::theories::{arith, array, boolean, datatype, word};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;
use theory::Node;
use theory::ids::IdVec;

/// The most calls and operands that one evaluation may be in the middle of.
const MAX_PENDING: usize = 50_000_000;

/// Why a term has no value yet.
#[derive(Debug)]
pub(crate) enum Stuck {
    /// The truth of this quantified formula is needed first.
    Quantifier(TermId),
    Stopped(Unknown),
}

impl<T: Into<Unknown>> From<T> for Stuck {
    fn from(reason: T) -> Self {
        Stuck::Stopped(reason.into())
    }
}

impl Stuck {
    pub fn reason(self) -> Unknown {
        match self {
            Stuck::Quantifier(_) => Unknown::Incomplete("a recursive function holds a quantifier".into()),
            Stuck::Stopped(reason) => reason,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    /// Whether recursive functions that are not measures count as uninterpreted.
    pub calls_are_free: bool,
    table: TermMap<TermId>,
    /// The keys of `table` by operator, once they have been asked for. The table is complete by then.
    points: OnceLock<FxHashMap<Op, Vec<TermId>>>,
    /// Constants and calls that stand for a term.
    solved: TermMap<TermId>,
    /// Terms evaluated so far.
    known: TermMap<TermId>,
    /// The operators that were applied outside their domain, first use first.
    partial_ops: Vec<Op>,
    is_partial: FxHashSet<Op>,
    /// Whether it has chosen the value of a call that leads back to itself.
    has_cut_cycle: bool,
}

impl Model {
    pub fn new(terms: &mut Terms, assignment: &mut impl Assignment) -> Model {
        let values = Valuation::new(terms, assignment, false).finish(terms);
        Self::with_values(terms, assignment, &values)
    }

    /// The model in which the nodes have `values`.
    pub fn with_values(terms: &mut Terms, assignment: &mut impl Assignment, values: &IdVec<Node, TermId>) -> Model {
        let mut model = Model::default();
        let is_constant =
            |term| (matches!(terms.op(term), Op::App(_)) && terms.args(term).is_empty()) || is_chosen(terms, term);
        for (constant, value) in assignment.truth_values(is_constant) {
            model.table.insert(constant, TermId::from_bool(value));
        }
        let nodes = assignment.nodes();
        let value = |term| values[nodes.get(term).expect("a node's arguments have nodes")];
        for &term in nodes.keys() {
            let args = || terms.args(term).iter().map(|&arg| value(arg)).collect::<Args>();
            let is_applied = || nodes.get(term).and_then(|node| assignment.theory().func(node)).is_some();
            let is_free = match terms.op(term) {
                Op::App(_) => true,
                Op::Array(_) => {
                    if is_chosen(terms, term) && model.table.get(term).is_none() {
                        model.table.insert(term, value(term));
                    }
                    false
                }
                word_op!() => false,
                Op::Abstract(_) | Op::String(_) | boolean_op!() | quantifier_op!() => false,
                op @ datatype_op!() => is_applied() && datatype::value::is_unspecified(terms, op, &args()),
                op @ arith_op!() => is_applied() && arith::value::is_unspecified(terms, op, &args()),
            };
            if is_free {
                let args = args();
                let point = terms.with_args(term, &args);
                if model.table.get(point).is_none() {
                    model.table.insert(point, value(term));
                }
            }
        }
        model
    }

    /// The listed points of `op`, with their values.
    pub fn points(&self, terms: &Terms, op: Op) -> Vec<(Args, TermId)> {
        let by_operator = self.points.get_or_init(|| {
            let mut points = FxHashMap::<Op, Vec<TermId>>::default();
            self.table.keys().iter().for_each(|&point| points.entry(terms.op(point)).or_default().push(point));
            points
        });
        let points = by_operator.get(&op).into_iter().flatten();
        points.filter_map(|&point| Some((terms.args(point).into(), self.table.get(point)?))).collect()
    }

    /// The operators that evaluation has applied outside their domain, where the model chooses the result.
    pub fn partial_ops(&self) -> &[Op] {
        &self.partial_ops
    }

    /// Whether evaluation has met an operator or a call whose value is open.
    pub fn has_chosen(&self) -> bool {
        self.has_cut_cycle || !self.partial_ops.is_empty()
    }

    pub fn note_partial(&mut self, op: Op) {
        if self.is_partial.insert(op) {
            self.partial_ops.push(op);
        }
    }

    /// Lets each constant in `solved` stand for the term that it maps to.
    pub fn with_solved(mut self, solved: &TermMap<TermId>) -> Self {
        self.solved = solved.clone();
        self
    }

    /// Gives a value to a constant or a quantified formula that has not been evaluated.
    pub fn define(&mut self, term: TermId, value: TermId) {
        self.known.insert(term, value);
    }

    /// The value of `term`.
    pub fn evaluate(&mut self, terms: &mut Terms, term: TermId, budget: &Budget) -> Result<TermId, Stuck> {
        let endless = || Unknown::Incomplete("the evaluation of a recursive function does not end".into()).into();
        self.evaluate_within(terms, term, MAX_PENDING, budget)?.ok_or_else(endless)
    }

    /// The value of `term`, unless its evaluation gets into the middle of more than `depth` calls and operands.
    pub fn evaluate_within(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        depth: usize,
        budget: &Budget,
    ) -> Result<Option<TermId>, Stuck> {
        // Each with the number of its arguments that are known to have values.
        let (mut stack, mut next_look) = (vec![(term, 0)], 1024);
        while let Some(&(top, mut ready)) = stack.last() {
            budget.poll()?;
            if self.value(terms, top).is_some() {
                stack.pop();
                continue;
            }
            if stack.len() >= next_look {
                next_look *= 2;
                if let Some(position) = tail_cycle(terms, &stack) {
                    let (call, args) = (stack[position].0, Args::from_slice(terms.args(stack[position].0)));
                    let value = self.look_up(terms, call, &args);
                    self.known.insert(call, value);
                    self.has_cut_cycle = true;
                    next_look = position + 1024;
                    stack.truncate(position);
                    continue;
                }
            }
            if stack.len() > depth {
                return Ok(None);
            }
            if ready == 0 && terms.array_op(top) == Some(ArrayOp::Store) {
                let link = |base| self.known.get(base).is_none().then(|| self.solved.get(base).unwrap_or(base));
                let flat = array::value::flatten(terms, top, link);
                if flat != top {
                    match self.known.get(flat) {
                        Some(value) => self.known.insert(top, value),
                        None => stack.push((flat, 0)),
                    }
                    continue;
                }
            }
            let mut needed = match terms.op(top) {
                Op::Forall | Op::Exists => return Err(Stuck::Quantifier(top)),
                Op::Var(_) | Op::Below | Op::Attribute(_) => {
                    return Err(Unknown::Incomplete("the term has no value".into()).into());
                }
                Op::Ite => &terms.args(top)[..1],
                Op::Array(_) if is_chosen(terms, top) => &[],
                Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct => terms.args(top),
                Op::Ctor(_) | Op::Sel(_) | Op::Is(_) | Op::Size | Op::Length => terms.args(top),
                Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => terms.args(top),
                arith_op!() | word_op!() => terms.args(top),
            };
            // A call may terminate only because an earlier operand guards it.
            let is_lazy = matches!(terms.op(top), Op::And | Op::Or) && terms.needs_refiner(top);
            while let Some(value) = needed.get(ready).and_then(|&arg| self.value(terms, arg)) {
                ready += 1;
                if is_lazy && value == TermId::from_bool(terms.op(top) == Op::Or) {
                    needed = &needed[..ready];
                }
            }
            if let Some(&arg) = needed.get(ready) {
                stack.pop();
                stack.extend([(top, ready), (arg, 0)]);
                continue;
            }
            let values: Args = needed.iter().filter_map(|&arg| self.value(terms, arg)).collect();
            let next = match self.solved.get(top) {
                Some(definition) => definition,
                None if terms.callee(top).is_some() => self.call(terms, top, &values)?,
                None => self.reduce(terms, top, &values)?,
            };
            match self.value(terms, next) {
                Some(value) => self.known.insert(top, value),
                // A body with a quantifier is another term each time that it is unfolded.
                None if terms.callee(top).is_some() => {
                    if self.solved.get(top).is_none() {
                        self.solved.insert(top, next);
                    }
                    stack.push((next, 0));
                }
                None => stack.push((next, 0)),
            }
        }
        Ok(self.value(terms, term))
    }

    fn call(&mut self, terms: &mut Terms, call: TermId, values: &[TermId]) -> Result<TermId, Stuck> {
        let point = terms.with_args(call, values);
        Ok(match terms.is_call(call) {
            false => terms.measure_by_fields(terms.op(call), values[0]),
            true if self.calls_are_free => self.look_up(terms, call, values),
            true if point == call => terms.unfold(call)?,
            true => point,
        })
    }

    fn value(&self, terms: &Terms, term: TermId) -> Option<TermId> {
        if terms.is_value(term) { Some(term) } else { self.known.get(term) }
    }

    /// The value of `term` from those of its arguments, or another term that has the same value.
    fn reduce(&mut self, terms: &mut Terms, term: TermId, values: &[TermId]) -> Result<TermId, Unknown> {
        let specified = match terms.op(term) {
            Op::App(_) => Some(self.look_up(terms, term, values)),
            Op::Abstract(_) | Op::String(_) | quantifier_op!() => {
                unreachable!("its value does not come from its arguments")
            }
            Op::WordLiteral(_) => Some(term),
            Op::Word(op) => word::value::calculate(terms, op, values),
            boolean_op!() => Some(boolean::value::evaluate(terms, term, values)),
            datatype_op!() => datatype::value::evaluate(terms, term, values),
            op @ arith_op!() => arith::value::calculate(terms, op, values)?,
            Op::Array(_) => {
                let chosen =
                    |terms: &mut Terms| self.table.get(term).unwrap_or_else(|| terms.least_value(terms.sort(term)));
                Some(array::value::evaluate(terms, term, values)?.unwrap_or_else(|| chosen(terms)))
            }
        };
        Ok(specified.unwrap_or_else(|| self.outside_domain(terms, term, values)))
    }

    fn outside_domain(&mut self, terms: &mut Terms, term: TermId, values: &[TermId]) -> TermId {
        self.note_partial(terms.op(term));
        self.look_up(terms, term, values)
    }

    fn look_up(&self, terms: &mut Terms, term: TermId, values: &[TermId]) -> TermId {
        let point = terms.with_args(term, values);
        self.table.get(point).unwrap_or_else(|| terms.least_value(terms.sort(term)))
    }
}

/// Whether `term` is a constant of the theory of collections, to which the model gives a value.
fn is_chosen(terms: &Terms, term: TermId) -> bool {
    terms.array_op(term).is_some_and(ArrayOp::is_chosen)
}

/// The first position of a call on values whose evaluation has come back to it with nothing left to do. Any value
/// then satisfies the equations on the way.
fn tail_cycle(terms: &Terms, stack: &[(TermId, usize)]) -> Option<usize> {
    let is_point =
        |term: TermId| terms.callee(term).is_some() && terms.args(term).iter().all(|&arg| terms.is_value(arg));
    let last = stack.iter().rposition(|pending| is_point(pending.0))?;
    let first = stack[..last].iter().position(|pending| pending.0 == stack[last].0)?;
    let passes_on = |pair: &[(TermId, usize)]| {
        let (outer, inner, args) = (pair[0].0, pair[1].0, terms.args(pair[0].0));
        match terms.op(outer) {
            Op::Ite => inner != args[0],
            Op::And | Op::Or => args.last() == Some(&inner),
            Op::False
            | Op::True
            | Op::Not
            | Op::Eq
            | Op::Distinct
            | Op::App(_)
            | Op::Abstract(_)
            | Op::String(_)
            | Op::Array(_)
            | datatype_op!()
            | arith_op!()
            | word_op!()
            | quantifier_op!() => terms.callee(outer).is_some() && !args.contains(&inner),
        }
    };
    stack[first..=last].windows(2).all(passes_on).then_some(first)
}
