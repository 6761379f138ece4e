//! What to learn when a model has a witness for an existential formula that it calls false.
//!
//! The projection for that witness implies the formula, which decides the pure theory. Where there is no projection,
//! one instance does (Ge and de Moura, 2009), which decides finite sorts.

use super::block::{Block, UNNAMED, given_name};
use super::eliminate::{eliminate, projection};
use super::evaluate::{Witnesses, value};
use super::project::Cones;
use crate::budget::Unknown;
use crate::model::Model;
use crate::refiner::{Goals, Request};
use crate::term::{Inference, Op, SortKind, TermId, Terms, replace, subterms};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

/// The most instances over infinite sorts in one check, which need not lead anywhere.
const MAX_INSTANCES: usize = 300;

/// A quantified formula, opened, with its body without quantifiers if it has one.
struct Opened {
    block: Block,
    flat: Result<TermId, Unknown>,
}

/// What lasts for one check.
#[derive(Default)]
pub(super) struct ModelBased {
    opened: FxHashMap<TermId, Opened>,
    cones: Cones,
    instances: usize,
    /// The terms for the values of the current model, once they are needed.
    names: Option<BTreeMap<TermId, TermId>>,
}

impl ModelBased {
    pub fn next_model(&mut self) {
        self.names = None;
    }

    /// A formula that holds in `model` and implies that the block of `quantified` has a witness, if it has one there.
    pub fn premise(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        (model, goals): (&mut Model, Goals),
        quantified: TermId,
    ) -> Result<Option<TermId>, Unknown> {
        let opened = match self.opened.entry(quantified) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let block = Block::open(terms, quantified)?;
                new.insert(Opened { flat: request.nested(|| eliminate(request, terms, block.body)), block })
            }
        };
        let reason = match project(opened, request, terms, model, &mut self.cones) {
            Err(Unknown::Incomplete(reason)) => reason,
            found => return found,
        };
        let names = match &mut self.names {
            Some(names) => names,
            none => none.insert(name_values(request, terms, model, &Vec::from_iter(goals.iter()))?),
        };
        let is_endless =
            opened.block.vars.iter().any(|&var| terms.sorts.sort(terms.sort(var)).cardinality.is_abundant());
        let instance = instantiate(&opened.block, request, terms, model, names, reason.clone())?;
        if is_endless && instance.is_some() {
            if self.instances == MAX_INSTANCES {
                return Err(Unknown::Incomplete(reason));
            }
            self.instances += 1;
        }
        let Some(values) = instance else { return Ok(None) };
        request.counts.note_instance(given_name(terms, quantified).unwrap_or(UNNAMED));
        let conclusion = request.conclude(Inference::instance(terms, quantified, &values)?);
        Ok(Some(terms.not(conclusion)))
    }
}

/// The projection for a witness, if `model` has one.
fn project(
    Opened { block, flat }: &Opened,
    request: &Request,
    terms: &mut Terms,
    model: &mut Model,
    cones: &mut Cones,
) -> Result<Option<TermId>, Unknown> {
    let flat = flat.clone()?;
    let Some(values) = Witnesses::new(request, terms, model, &block.vars, flat)?.find(terms, model, &[])? else {
        return Ok(None);
    };
    block.vars.iter().zip(values).for_each(|(&var, value)| model.define(var, value));
    projection(request, terms, model, (&block.vars, flat), cones).map(Some)
}

/// Terms for a witness, if `model` has one. Values that `names` has terms for are preferred.
fn instantiate(
    block: &Block,
    request: &Request,
    terms: &mut Terms,
    model: &mut Model,
    names: &mut BTreeMap<TermId, TermId>,
    reason: String,
) -> Result<Option<Vec<TermId>>, Unknown> {
    let Block { vars, body, .. } = block;
    let mut known = Vec::new();
    for &var in vars.iter() {
        let sort = terms.sort(var);
        // Every sort has a value, even if the problem names none.
        if !names.keys().any(|&value| terms.sort(value) == sort) {
            // A certificate has no word for a new constant.
            let least = terms.least_value(sort);
            names.insert(least, if request.log.is_some() { least } else { terms.fresh_constant(sort) });
        }
        let values: Vec<TermId> = names.keys().copied().filter(|&value| terms.sort(value) == sort).collect();
        let choices: Vec<TermId> = values.into_iter().map(|value| terms.eq(var, value)).collect();
        known.push(terms.make(Op::Or, &choices));
    }
    let mut witnesses = Witnesses::new(request, terms, model, vars, *body)?;
    let Some(values) = witnesses
        .find(terms, model, &known)?
        .map_or_else(|| witnesses.find(terms, model, &[]), |found| Ok(Some(found)))?
    else {
        return Ok(None);
    };
    let mut instance = Vec::new();
    for (&var, value) in vars.iter().zip(values) {
        let is_infinite = terms.sorts.sort(terms.sort(var)).cardinality.is_abundant();
        let names = names.iter().filter(|_| is_infinite).map(|(&value, &name)| (value, name));
        let term = replace(terms, value, names.collect());
        // An abstract value in a fact would claim that its sort is large.
        if subterms(terms, &[term], |_| true).iter().any(|&part| {
            matches!(
                (terms.op(part), terms.sorts.sort(terms.sort(part)).kind),
                (Op::Abstract(1..), SortKind::Uninterpreted(_))
            )
        }) {
            return Err(Unknown::Incomplete(reason));
        }
        instance.push(term);
    }
    Ok(Some(instance))
}

/// For each value that a subterm of `roots` has in `model`, the oldest such term that is not itself a value.
fn name_values(
    request: &Request,
    terms: &mut Terms,
    model: &mut Model,
    roots: &[TermId],
) -> Result<BTreeMap<TermId, TermId>, Unknown> {
    let mut names = BTreeMap::new();
    for part in subterms(terms, roots, |_| true) {
        let name = names.entry(value(request, terms, model, part)?).or_insert(part);
        if terms.is_value(*name) && !terms.is_value(part) {
            *name = part;
        }
    }
    Ok(names)
}
