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
use crate::term::{ArrayOp, Inference, Op, SortKind, TermId, Terms, replace, subterms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

/// The most instances over vast sorts of one quantifier in one check, and of all. They need not lead anywhere.
const MAX_INSTANCES: usize = 300;
const MAX_INSTANCES_IN_ALL: usize = 1000;
/// A certificate has no step for a projection. Where one is wanted, this many instances of a quantifier come first.
const CERTIFIED_TRIES: usize = 20;

/// A quantified formula, opened, with its body without quantifiers if it has one.
struct Opened {
    block: Block,
    flat: Result<TermId, Unknown>,
    /// How many of the oldest names of each sort its witnesses are taken from.
    oldest: usize,
    instances: usize,
    /// How often an instance is still tried before the projection.
    tries_left: usize,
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
                let flat = request.nested(|| eliminate(request, terms, block.body));
                let tries_left = if request.log.is_some() && !request.is_nested() { CERTIFIED_TRIES } else { 0 };
                new.insert(Opened { flat, block, oldest: 1, instances: 0, tries_left })
            }
        };
        if opened.tries_left > 0 {
            opened.tries_left -= 1;
            match self.instance(request, terms, (model, goals), quantified, String::new()) {
                Err(Unknown::Incomplete(_)) => {}
                found => return found,
            }
        }
        match project(&self.opened[&quantified], request, terms, model, &mut self.cones) {
            Err(Unknown::Incomplete(reason)) => self.instance(request, terms, (model, goals), quantified, reason),
            found => found,
        }
    }

    /// The same by one instance. If it gives up, that is for `reason`.
    fn instance(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        (model, goals): (&mut Model, Goals),
        quantified: TermId,
        reason: String,
    ) -> Result<Option<TermId>, Unknown> {
        let opened = self.opened.get_mut(&quantified).expect("the formula has been opened");
        let names = match &mut self.names {
            Some(names) => names,
            none => none.insert(name_values(request, terms, model, &Vec::from_iter(goals.iter()))?),
        };
        let is_endless = opened.block.vars.iter().any(|&var| terms.sorts.sort(terms.sort(var)).cardinality.is_vast());
        let Some(values) = witness(opened, request, terms, model, names)? else { return Ok(None) };
        let values = name_each(terms, values, names, &reason)?;
        if is_endless {
            if opened.instances == MAX_INSTANCES || self.instances == MAX_INSTANCES_IN_ALL {
                return Err(Unknown::Incomplete(reason));
            }
            (opened.instances, self.instances) = (opened.instances + 1, self.instances + 1);
        }
        request.counts.note_instance(given_name(terms, quantified).unwrap_or(UNNAMED));
        let conclusion = request.conclude(Inference::instance(terms, quantified, &values)?);
        Ok(Some(terms.not(conclusion)))
    }
}

/// The projection for a witness, if `model` has one.
fn project(
    Opened { block, flat, .. }: &Opened,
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

/// Values for a witness, if `model` has one.
///
/// Those with the oldest names are tried first, and more of them only as these run out, so that every instance gets its
/// turn. A variable that only fills a field stays at the oldest for as long as it can: its other values seldom tell more.
fn witness(
    opened: &mut Opened,
    request: &Request,
    terms: &mut Terms,
    model: &mut Model,
    names: &mut BTreeMap<TermId, TermId>,
) -> Result<Option<Vec<TermId>>, Unknown> {
    let Block { vars, body, .. } = &opened.block;
    let mut domains = Vec::new();
    for &var in vars {
        let sort = terms.sort(var);
        // Every sort has a value, even if the problem names none. A certificate has no word for a new constant.
        if !names.keys().any(|&value| terms.sort(value) == sort) {
            let least = terms.least_value(sort);
            names.insert(least, if request.log.is_some() { least } else { terms.fresh_constant(sort) });
        }
        let mut values: Vec<TermId> = names.keys().copied().filter(|&value| terms.sort(value) == sort).collect();
        values.sort_by_key(|value| names[value]);
        domains.push(Vec::from_iter(values.into_iter().map(|value| terms.eq(var, value))));
    }
    let users = subterms(terms, &[*body], |_| true).into_iter().filter(|&part| !matches!(terms.op(part), Op::Ctor(_)));
    let used: FxHashSet<TermId> = users.flat_map(|part| terms.args(part).iter().copied()).collect();
    let mut witnesses = Witnesses::new(request, terms, model, vars, *body)?;
    let Some(any) = witnesses.find(terms, model, &[])? else { return Ok(None) };
    let most = domains.iter().map(Vec::len).max().unwrap_or(0);
    let mut among = |terms: &mut Terms, count: usize, fillers: usize| {
        let some = |(var, domain): (&TermId, &Vec<TermId>)| {
            terms.make(Op::Or, &domain[..domain.len().min(if used.contains(var) { count } else { fillers })])
        };
        let known: Vec<TermId> = vars.iter().zip(&domains).map(some).collect();
        witnesses.find(terms, model, &known)
    };
    while opened.oldest < most {
        if let Some(values) = among(terms, opened.oldest, 1)? {
            return Ok(Some(values));
        }
        opened.oldest += 1 + opened.oldest / 4;
    }
    let has_filler = vars.iter().any(|var| !used.contains(var));
    let named = if has_filler { among(terms, most, 1)? } else { None };
    Ok(named.map_or_else(|| among(terms, most, most), |values| Ok(Some(values)))?.or(Some(any)))
}

/// Terms that have `values`, by the `names` of their parts.
fn name_each(
    terms: &mut Terms,
    values: Vec<TermId>,
    names: &BTreeMap<TermId, TermId>,
    reason: &str,
) -> Result<Vec<TermId>, Unknown> {
    let mut instance = Vec::new();
    for value in values {
        let is_vast = terms.sorts.sort(terms.sort(value)).cardinality.is_vast();
        let names = names.iter().filter(|_| is_vast).map(|(&value, &name)| (value, name));
        let term = replace(terms, value, names.collect());
        // An abstract value in a fact would claim that its sort is large.
        let is_uninterpreted = |part| matches!(terms.sorts.sort(terms.sort(part)).kind, SortKind::Uninterpreted(_));
        let is_abstract = |&part: &TermId| matches!(terms.op(part), Op::Abstract(1..)) && is_uninterpreted(part);
        // So would a collection that lists an index, and is taken to differ from one that has its element everywhere.
        let is_listing = |&part: &TermId| {
            let has_entries = terms.array_op(part) == Some(ArrayOp::Value) && terms.args(part).len() > 1;
            has_entries && !terms.sorts.infinite_atoms([terms.sort(terms.args(part)[1])]).is_empty()
        };
        if subterms(terms, &[term], |_| true).iter().any(|part| is_abstract(part) || is_listing(part)) {
            return Err(Unknown::Incomplete(reason.into()));
        }
        instance.push(term);
    }
    Ok(instance)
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
