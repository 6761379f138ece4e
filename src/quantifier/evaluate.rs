//! Evaluation of terms with quantifiers. Filling in what a model says of every symbol leaves a sentence about
//! datatypes and numbers alone, which a search of its own decides.

use super::block::Block;
use crate::budget::Unknown;
use crate::model::{Model, Stuck};
use crate::refiner::{Calls, Request, Subsolver};
use crate::term::word_op;
use crate::term::{
    Args, Op, TermId, Terms, Universes, arith_op, boolean_op, datatype_op, quantifier_op, replace, substitute, subterms,
};
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};

/// A model, with the sizes of the uninterpreted sorts that are finite in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    pub model: Box<Model>,
    pub universes: Universes,
}

impl Solution {
    pub fn value(&mut self, request: &Request, terms: &mut Terms, term: TermId) -> Result<TermId, Unknown> {
        let result = self.universes.within(terms, |terms| {
            let term = self.universes.enter(terms, term);
            value(request, terms, &mut self.model, term)
        })?;
        Ok(self.universes.leave(terms, result))
    }

    /// The points at which the model chooses the result of `op`.
    pub fn points(&self, terms: &mut Terms, op: Op) -> Vec<(Args, TermId)> {
        let mut points = self.model.points(terms, op);
        let values = points.iter_mut().flat_map(|(args, result)| args.iter_mut().chain([result]));
        values.for_each(|value| *value = self.universes.leave(terms, *value));
        points
    }
}

pub(crate) fn value(request: &Request, terms: &mut Terms, model: &mut Model, term: TermId) -> Result<TermId, Unknown> {
    loop {
        match model.evaluate(terms, term, request.budget) {
            Ok(value) => return Ok(value),
            Err(Stuck::Stopped(reason)) => return Err(reason),
            Err(Stuck::Quantifier(quantified)) => {
                let block = Block::open(terms, quantified)?;
                let exists =
                    Witnesses::new(request, terms, model, &block.vars, block.body)?.find(terms, model, &[])?.is_some();
                model.define(quantified, TermId::from_bool(exists != block.is_negated));
            }
        }
    }
}

/// The values that a search for witnesses may propose in vain.
const MAX_FALSE_WITNESSES: usize = 64;

/// The search for values of some variables that make a formula true in a model.
///
/// The body of a recursive function is not filled in from the model. The search may give other values to its declared
/// symbols, wrong selectors and divisions by zero, so it finds every witness, and perhaps false ones. Where there is
/// such a call, a witness counts only once the model itself has confirmed it.
pub(super) struct Witnesses<'a> {
    request: &'a Request<'a>,
    subsolver: Box<dyn Subsolver>,
    vars: &'a [TermId],
    /// The formula, if witnesses have to be confirmed.
    unconfirmed: Option<TermId>,
}

impl<'a> Witnesses<'a> {
    pub fn new(
        request: &'a Request<'a>,
        terms: &mut Terms,
        model: &mut Model,
        vars: &'a [TermId],
        formula: TermId,
    ) -> Result<Self, Unknown> {
        let closed = request.nested(|| close(request, terms, model, vars, formula))?;
        let has_call =
            subterms(terms, &[closed], |part| terms.needs_refiner(part)).iter().any(|&part| terms.is_call(part));
        let calls = if model.calls_are_free { Calls::Uninterpreted } else { Calls::Terminating };
        let subsolver = request.subsolver(terms, calls, &[closed])?;
        Ok(Self { request, subsolver, vars, unconfirmed: has_call.then_some(formula) })
    }

    /// `model` is the one that the search was made for.
    pub fn find(
        &mut self,
        terms: &mut Terms,
        model: &mut Model,
        assumptions: &[TermId],
    ) -> Result<Option<Vec<TermId>>, Unknown> {
        let request = self.request;
        for _ in 0..MAX_FALSE_WITNESSES {
            let Some(mut inner) = request.nested_model(&mut *self.subsolver, terms, assumptions)? else {
                return Ok(None);
            };
            let values = self.vars.iter().map(|&var| value(request, terms, &mut inner, var));
            let values: Vec<TermId> = values.collect::<Result<_, _>>()?;
            let Some(formula) = self.unconfirmed else { return Ok(Some(values)) };
            let pairs = || self.vars.iter().copied().zip(values.iter().copied());
            let instance = replace(terms, formula, pairs().collect());
            let instance = substitute(terms, instance, &[], &[])?;
            if request.nested(|| value(request, terms, model, instance))? == TermId::TRUE {
                return Ok(Some(values));
            }
            let differences: Args = pairs().map(|(var, value)| terms.make(Op::Distinct, &[var, value])).collect();
            let elsewhere = terms.make(Op::Or, &differences);
            self.subsolver.assert(request, terms, &[elsewhere])?;
        }
        Err(Unknown::Incomplete(
            "a quantified variable stands under a recursive function that the model affects".into(),
        ))
    }
}

fn is_attribute(terms: &Terms, term: TermId) -> bool {
    matches!(terms.op(term), Op::Attribute(_))
}

/// `formula` with all that `model` interprets written out, so that its truth depends on `vars` alone.
fn close(
    request: &Request,
    terms: &mut Terms,
    model: &mut Model,
    vars: &[TermId],
    formula: TermId,
) -> Result<TermId, Unknown> {
    let (parts, mut open) =
        (subterms(terms, &[formula], |part| !is_attribute(terms, part)), FxHashSet::from_iter(vars.iter().copied()));
    let mut done = FxHashMap::default();
    for part in parts {
        request.budget.poll()?;
        if terms.has_var(part) || terms.args(part).iter().any(|arg| open.contains(arg)) {
            open.insert(part);
        } else if !open.contains(&part) {
            continue;
        }
        let mut args = Args::from_slice(terms.args(part));
        // Patterns would not survive what is filled in.
        args.retain(|arg| !is_attribute(terms, *arg));
        for arg in &mut args {
            *arg = done.get(arg).copied().map_or_else(|| value(request, terms, model, *arg), Ok)?;
        }
        let (op, plain) = (terms.op(part), terms.with_args(part, &args));
        let in_domain = match op {
            Op::App(_) if args.is_empty() || terms.is_measure(op) => None,
            Op::App(_) if terms.is_call(part) && !model.calls_are_free => None,
            Op::App(_) => Some(TermId::FALSE),
            word_op!() => None,
            Op::Sel(sel) => Some(terms.make(Op::Is(terms.sorts.sel(sel).ctor), &args)),
            Op::Div | Op::IntDiv | Op::Mod if terms.as_number(args[1]).is_none_or(RBig::is_zero) => {
                let zero = terms.number(terms.sort(part), RBig::ZERO);
                Some(terms.make(Op::Distinct, &[args[1], zero]))
            }
            Op::Array(_) if matches!(terms.mapped_symbol(part), Some(Op::App(_) | Op::Sel(_))) => {
                return Err(Unknown::Incomplete("a quantified variable stands under the map of a function".into()));
            }
            Op::Array(_) => None,
            #[allow(unreachable_patterns)]
            Op::Abstract(_) | Op::String(_) | boolean_op!() | quantifier_op!() | datatype_op!() | arith_op!() => None,
        };
        let Some(in_domain) = in_domain else {
            done.insert(part, plain);
            continue;
        };
        let fixed = if let Op::Sel(sel) = op { terms.wrong_selector(sel, args[0]) } else { None };
        let elsewhere = match fixed {
            Some(argument) if argument == args[0] => argument,
            Some(designated) => value(request, terms, model, designated)?,
            None => terms.table(&args, &model.points(terms, op), terms.sort(part)),
        };
        if !matches!(op, Op::App(_)) {
            model.note_partial(op);
        }
        done.insert(
            part,
            if in_domain == TermId::FALSE { elsewhere } else { terms.make(Op::Ite, &[in_domain, plain, elsewhere]) },
        );
    }
    done.get(&formula).copied().map_or_else(|| value(request, terms, model, formula), Ok)
}
