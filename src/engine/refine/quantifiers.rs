//! Quantified formulas in the search. Each outermost one, read as `exists x. F`, has a Boolean constant there.
//!
//! If the constant is true, `F` holds of new constants. If it is false and the model has a witness all the same, the
//! search learns that the projection for that witness implies the constant, which decides the pure theory. Where there
//! is no projection it learns one instance (Ge and de Moura, 2009), which decides finite sorts.

use super::Request;
use super::calls::implication;
use super::eliminate::{Block, eliminate, outermost, projection};
use super::evaluate::{Witnesses, value};
use crate::budget::Unknown;
use crate::model::Model;
use crate::term::{Op, SortId, TermId, Terms, replace, substitute, subterms};
use rustc_hash::FxHashMap;
use std::collections::btree_map::{BTreeMap, Entry};

/// Polarities: a term counts for the formula around it by being true, by being false, or either way.
pub(super) const POSITIVE: u8 = 1;
const NEGATIVE: u8 = 2;
pub(super) const BOTH: u8 = POSITIVE | NEGATIVE;

/// The most instances over infinite sorts, which need not lead anywhere.
const MAX_INSTANCES: usize = 300;

struct Atom {
    block: Block,
    exists: TermId,
    polarity: u8,
    /// The body without quantifiers, once that has been tried.
    flat: Option<Result<TermId, Unknown>>,
}

#[derive(Default)]
pub(super) struct Quantifiers {
    atoms: BTreeMap<TermId, Atom>,
    instances: usize,
}

impl Quantifiers {
    pub fn is_empty(&self) -> bool {
        self.atoms.is_empty()
    }

    /// `term` with constants for its quantified formulas. What gives them witnesses goes to `facts`.
    pub fn hide(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        polarity: u8,
        facts: &mut Vec<TermId>,
    ) -> Result<TermId, Unknown> {
        let mut open = Vec::new();
        let hidden = self.hide_outermost(terms, term, polarity, &mut open)?;
        while let Some(fact) = open.pop() {
            facts.push(self.hide_outermost(terms, fact, POSITIVE, &mut open)?);
        }
        Ok(hidden)
    }

    fn hide_outermost(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        polarity: u8,
        facts: &mut Vec<TermId>,
    ) -> Result<TermId, Unknown> {
        if !terms.has_quantifier(term) {
            return Ok(term);
        }
        let (polarities, mut constants) = (polarities(terms, term, polarity), FxHashMap::default());
        for quantified in outermost(terms, term) {
            let atom = match self.atoms.entry(quantified) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let (block, exists) = (Block::open(terms, quantified)?, terms.fresh_constant(SortId::BOOL));
                    new.insert(Atom { block, exists, polarity: 0, flat: None })
                }
            };
            let polarity =
                if atom.block.is_negated { flipped(polarities[&quantified]) } else { polarities[&quantified] };
            if polarity & !atom.polarity & POSITIVE != 0 {
                let body = Block::open(terms, quantified)?.body;
                facts.push(implication(terms, atom.exists, body));
            }
            atom.polarity |= polarity;
            constants.insert(quantified, atom.block.signed(terms, atom.exists));
        }
        Ok(replace(terms, term, constants))
    }

    /// Facts that `model` falsifies. If there are none, it has no witness for a formula that it needs to be false.
    pub fn objections(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        model: &mut Model,
        roots: &[&[TermId]],
    ) -> Result<Vec<TermId>, Unknown> {
        let (mut facts, mut failure, mut names) = (Vec::new(), None, None);
        for atom in self.atoms.values_mut().filter(|atom| atom.polarity & NEGATIVE != 0) {
            if value(request, terms, model, atom.exists)? == TermId::TRUE {
                continue;
            }
            let found = match atom.project(request, terms, model) {
                Err(Unknown::Incomplete(reason)) => {
                    let names = match &mut names {
                        Some(names) => names,
                        none => none.insert(name_values(request, terms, model, &roots.concat())?),
                    };
                    let sorts = atom.block.vars.iter().map(|&var| terms.sorts.sort(terms.sort(var)));
                    let is_endless = sorts.into_iter().any(|sort| sort.cardinality.is_abundant());
                    let may_go_on = !is_endless || self.instances < MAX_INSTANCES;
                    let instance = atom.instantiate(request, terms, model, names, reason.clone());
                    self.instances += usize::from(is_endless && matches!(instance, Ok(Some(_))));
                    if may_go_on || instance == Ok(None) { instance } else { Err(Unknown::Incomplete(reason)) }
                }
                found => found,
            };
            match found {
                Ok(premise) => facts.extend(premise.map(|premise| implication(terms, premise, atom.exists))),
                Err(reason @ Unknown::Incomplete(_)) => failure = Some(reason),
                Err(reason) => return Err(reason),
            }
        }
        failure.filter(|_| facts.is_empty()).map_or(Ok(facts), Err)
    }
}

impl Atom {
    /// The projection for a witness, if `model` has one.
    fn project(&mut self, request: &Request, terms: &mut Terms, model: &mut Model) -> Result<Option<TermId>, Unknown> {
        let flat =
            self.flat.get_or_insert_with(|| request.nested(|| eliminate(request, terms, self.block.body))).clone()?;
        let Some(values) = Witnesses::new(request, terms, model, &self.block.vars, flat)?.find(terms, &[])? else {
            return Ok(None);
        };
        self.block.vars.iter().zip(values).for_each(|(&var, value)| model.define(var, value));
        projection(request, terms, model, &self.block.vars, flat).map(Some)
    }

    /// The body at a witness, if `model` has one. Values that `names` has terms for are preferred.
    fn instantiate(
        &self,
        request: &Request,
        terms: &mut Terms,
        model: &mut Model,
        names: &mut BTreeMap<TermId, TermId>,
        reason: String,
    ) -> Result<Option<TermId>, Unknown> {
        let Block { vars, body, .. } = &self.block;
        let mut known = Vec::new();
        for &var in vars.iter() {
            let sort = terms.sort(var);
            // Every sort has a value, even if the problem names none.
            if !names.keys().any(|&value| terms.sort(value) == sort) {
                names.insert(terms.least_value(sort), terms.fresh_constant(sort));
            }
            let values: Vec<TermId> = names.keys().copied().filter(|&value| terms.sort(value) == sort).collect();
            let choices: Vec<TermId> = values.into_iter().map(|value| terms.eq(var, value)).collect();
            known.push(terms.make(Op::Or, &choices));
        }
        let mut witnesses = Witnesses::new(request, terms, model, vars, *body)?;
        let Some(values) =
            witnesses.find(terms, &known)?.map_or_else(|| witnesses.find(terms, &[]), |found| Ok(Some(found)))?
        else {
            return Ok(None);
        };
        let mut instance = FxHashMap::default();
        for (&var, value) in vars.iter().zip(values) {
            let is_infinite = terms.sorts.sort(terms.sort(var)).cardinality.is_abundant();
            let names = names.iter().filter(|_| is_infinite).map(|(&value, &name)| (value, name));
            let term = replace(terms, value, names.collect());
            // An abstract value in a fact would claim that its sort is large.
            if subterms(terms, &[term], |_| true).iter().any(|&part| matches!(terms.op(part), Op::Abstract(1..))) {
                return Err(Unknown::Incomplete(reason));
            }
            instance.insert(var, term);
        }
        request.effort.instances.update(|count| count + 1);
        let instance = replace(terms, *body, instance);
        Ok(Some(substitute(terms, instance, &[], &[])?))
    }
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

fn flipped(polarity: u8) -> u8 {
    (polarity & POSITIVE) << 1 | polarity >> 1
}

/// The polarities of the subterms of `root` that hold a quantifier and are under none.
fn polarities(terms: &Terms, root: TermId, polarity: u8) -> FxHashMap<TermId, u8> {
    let mut polarities = FxHashMap::from_iter([(root, polarity)]);
    let is_around = |part| terms.has_quantifier(part) && !matches!(terms.op(part), Op::Forall | Op::Exists);
    for term in subterms(terms, &[root], is_around).into_iter().rev() {
        let own = polarities[&term];
        for (position, &arg) in terms.args(term).iter().enumerate() {
            *polarities.entry(arg).or_default() |= match (terms.op(term), position) {
                (Op::Not, _) => flipped(own),
                (Op::And | Op::Or, _) | (Op::Ite, 1..) => own,
                _ => BOTH,
            };
        }
    }
    polarities
}
