//! The quantified formulas of a search, each read as `forall vars. body`, with their compiled patterns.

use super::infer::infer_patterns;
use super::instances::{AxiomId, InstanceSource};
use super::program::MatchingProgram;
use super::resolve::resolve;
use crate::budget::{Budget, Unknown};
use crate::quantifier::block::{UNNAMED, given_name};
use crate::simplify::normalise;
use crate::term::{Args, Attribute, Binder, Op, TermId, TermMap, Terms, TooLarge, substitute, subterms};
use crate::theories::op_name;
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use theory::ids::IdVec;

pub(super) struct Axiom {
    pub quantified: TermId,
    /// The constant that is true if the formula has a witness, so false where it is to be instantiated.
    pub proxy: TermId,
    weight: u32,
    /// It is compiled when it is first needed.
    compiled: Option<Box<Compiled>>,
}

pub(super) struct Compiled {
    /// With the variables that are matched.
    pub binder: Binder,
    /// What all the variables are in terms of those, if they are not the same.
    values: Option<Args>,
    /// For each pattern, a program that starts from each of its terms.
    pub programs: Vec<MatchingProgram>,
}

impl Compiled {
    /// The terms for all variables, from those for the matched ones.
    pub fn complete(&self, terms: &mut Terms, binding: &[TermId]) -> Result<Args, TooLarge> {
        let Some(values) = &self.values else { return Ok(binding.into()) };
        values.iter().map(|&value| substitute(terms, value, &self.binder.vars, binding)).collect()
    }
}

#[derive(Default)]
pub(super) struct Axioms {
    axioms: IdVec<AxiomId, Axiom>,
    by_proxy: TermMap<AxiomId>,
    /// The symbols that stand directly above one another in some pattern. Stale pairs only cost time.
    nested: FxHashSet<(Op, Op)>,
}

impl Axiom {
    /// It has been relevant without a witness.
    pub fn compiled(&self) -> &Compiled {
        self.compiled.as_ref().expect("the axiom is compiled")
    }

    pub fn is_unmatchable(&self) -> bool {
        self.compiled.as_ref().is_some_and(|compiled| compiled.programs.is_empty() && !compiled.binder.vars.is_empty())
    }

    /// Its `:qid`, or else the symbol that triggers it.
    pub fn name<'a>(&self, terms: &'a Terms) -> Cow<'a, str> {
        match (
            given_name(terms, self.quantified),
            self.compiled.as_ref().and_then(|compiled| compiled.programs.first()),
        ) {
            (None, Some(program)) => format!("on {}", op_name(terms, program.head)).into(),
            (name, _) => name.unwrap_or(UNNAMED).into(),
        }
    }
}

impl Axioms {
    pub fn len(&self) -> usize {
        self.axioms.len()
    }

    pub fn get(&self, id: AxiomId) -> &Axiom {
        &self.axioms[id]
    }

    #[inline]
    pub fn of_proxy(&self, term: TermId) -> Option<AxiomId> {
        self.by_proxy.get(term)
    }

    /// How many generations an instance adds.
    pub fn weight(&self, source: InstanceSource) -> u32 {
        match source {
            InstanceSource::Body(axiom) => self.axioms[axiom].weight,
            InstanceSource::Witness(_) => 0,
            InstanceSource::Expansion(_) => 1,
        }
    }

    pub fn is_nested(&self, parent: Op, child: Op) -> bool {
        self.nested.contains(&(parent, child))
    }

    pub fn add(&mut self, terms: &Terms, quantified: TermId, proxy: TermId) {
        let given = terms.binder(quantified).attributes(terms, Attribute::Weight).next();
        let given = given.and_then(|args| u32::try_from(terms.as_number(*args.first()?)?.numerator()).ok());
        let id = self.axioms.push(Axiom { quantified, proxy, weight: given.unwrap_or(1).max(1), compiled: None });
        self.by_proxy.insert(proxy, id);
    }

    /// The programs hold terms of the scope in which they are compiled. Returns whether they are new.
    pub fn compile(&mut self, terms: &mut Terms, id: AxiomId, budget: &Budget) -> Result<bool, Unknown> {
        if self.axioms[id].compiled.is_some() {
            return Ok(false);
        }
        let (quantified, mut values) = (self.axioms[id].quantified, None);
        let mut binder = terms.binder(quantified);
        let mut patterns: Vec<Args> = binder.attributes(terms, Attribute::Pattern).map(Args::from_slice).collect();
        if terms.op(quantified) == Op::Forall && concludes_true(terms, binder.body) {
            patterns.clear();
        } else if patterns.is_empty() {
            let all = resolve(terms, &mut binder, terms.op(quantified) == Op::Forall)?;
            values = (all.len() > binder.vars.len()).then_some(all);
            patterns = infer_patterns(terms, &binder);
        }
        let mut programs = Vec::new();
        for mut pattern in patterns {
            for term in &mut pattern {
                *term = as_simplified(terms, *term, budget)?;
            }
            programs.extend(
                (0..pattern.len()).filter_map(|first| MatchingProgram::new(terms, &binder.vars, &pattern, first)),
            );
        }
        self.nested.extend(programs.iter().flat_map(|program| program.nested.iter().copied()));
        self.axioms[id].compiled = Some(Box::new(Compiled { binder, values, programs }));
        Ok(true)
    }

    pub fn forget_programs(&mut self, id: AxiomId) {
        self.axioms[id].compiled = None;
    }

    pub fn truncate(&mut self, len: usize) {
        self.axioms.truncate(len);
        self.by_proxy.truncate(len);
    }
}

/// Whether `body` is `true` under some premises. Verifiers send such axioms where a condition has turned out empty.
fn concludes_true(terms: &Terms, mut body: TermId) -> bool {
    while let (Op::Or, Some(&conclusion)) = (terms.op(body), terms.args(body).last()) {
        body = conclusion;
    }
    body == TermId::TRUE
}

/// `pattern` with its arithmetic in the form that the terms of the search have.
fn as_simplified(terms: &mut Terms, pattern: TermId, budget: &Budget) -> Result<TermId, Unknown> {
    let is_plain = |&part: &TermId| terms.args(part).is_empty() || matches!(terms.op(part), Op::App(_) | Op::Ctor(_));
    let is_shallow = |term: &TermId| is_plain(term) && terms.args(*term).iter().all(|&arg| terms.args(arg).is_empty());
    let is_plain = is_plain(&pattern) && terms.args(pattern).iter().all(is_shallow)
        || subterms(terms, &[pattern], |_| true).iter().all(is_plain);
    if is_plain || terms.has_quantifier(pattern) { Ok(pattern) } else { normalise(terms, pattern, budget) }
}
