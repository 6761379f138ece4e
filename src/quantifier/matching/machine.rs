//! Runs the programs of patterns on the index, and collects the matches that no active instance covers.

use super::index::Index;
use super::instances::{InstanceSource, Instances};
use super::program::{Instruction, MatchingProgram, Register};
use super::relevancy::Relevancy;
use super::view::View;
use crate::budget::{Budget, Unknown};
use crate::term::{Args, CtorId, Op, TermId, Terms};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::{BuildHasher, Hash, Hasher};

/// The most matches of one pattern from one of its terms that one round collects.
const MAX_MATCHES: usize = 20_000;
/// The generations that it costs to guess the constructor of a term, for a pattern that asks for one.
const GUESS: u32 = 2;

/// An instance that is not active.
pub(super) struct Proposal {
    pub source: InstanceSource,
    pub binding: Args,
    /// The terms that it is made on account of.
    pub triggers: Args,
    /// The latest generation among the terms that matched, and one of those terms.
    pub latest: (u32, TermId),
}

pub(super) struct MatchingMachine<'a> {
    terms: &'a Terms,
    view: &'a View<'a>,
    index: &'a Index,
    relevancy: &'a Relevancy,
    budget: &'a Budget,
    /// Hashes of the sources and the classes of the bindings so far. A clash can only lose an instance.
    covered: FxHashSet<u64>,
    proposals: Vec<Proposal>,
    /// Whether every match has been collected.
    is_complete: bool,
    registers: Vec<TermId>,
    triggers: Args,
    /// The size of `proposals` at which the running program stops.
    stop_at: usize,
}

impl<'a> MatchingMachine<'a> {
    pub fn new(
        (terms, view): (&'a Terms, &'a View<'a>),
        (index, relevancy): (&'a Index, &'a Relevancy),
        instances: &Instances,
        budget: &'a Budget,
    ) -> Self {
        let active = relevancy.active().iter().map(|&id| instances.get(id));
        let covered = active.map(|instance| fingerprint(view, instance.source, &instance.binding)).collect();
        let (proposals, registers, triggers) = Default::default();
        Self {
            terms,
            view,
            index,
            relevancy,
            budget,
            covered,
            proposals,
            is_complete: true,
            registers,
            triggers,
            stop_at: 0,
        }
    }

    pub fn finish(self) -> (Vec<Proposal>, bool) {
        (self.proposals, self.is_complete)
    }

    pub fn propose(&mut self, source: InstanceSource, binding: Args, triggers: &[TermId], latest: (u32, TermId)) {
        if self.covered.insert(fingerprint(self.view, source, &binding)) {
            self.proposals.push(Proposal { source, binding, triggers: triggers.into(), latest });
        }
    }

    /// Matches `program`, of the quantified formula with the constant `proxy`, from each of `starts`.
    pub fn run(
        &mut self,
        (source, proxy): (InstanceSource, TermId),
        program: &MatchingProgram,
        starts: impl Iterator<Item = TermId>,
    ) -> Result<(), Unknown> {
        self.stop_at = self.proposals.len() + MAX_MATCHES;
        self.registers.resize(self.registers.len().max(program.registers), TermId::FALSE);
        for start in starts {
            self.triggers.clear();
            self.triggers.extend([proxy, start]);
            self.enter((source, program), 0, (start, 0), (self.relevancy.generation(proxy), proxy))?;
        }
        Ok(())
    }

    /// Loads the arguments of `term`, and goes on from step `at`.
    fn enter(
        &mut self,
        code: (InstanceSource, &MatchingProgram),
        at: usize,
        (term, out): (TermId, Register),
        latest: (u32, TermId),
    ) -> Result<(), Unknown> {
        self.budget.poll()?;
        if self.proposals.len() >= self.stop_at {
            self.is_complete = false;
            return Ok(());
        }
        let (program, args) = (code.1, self.terms.args(term));
        // Operators such as `+` have any number of arguments.
        if args.len() != program.arity(at) {
            return Ok(());
        }
        self.registers[out..][..args.len()].copy_from_slice(args);
        let latest = latest.max((self.relevancy.generation(term), term));
        for (at, &step) in program.steps.iter().enumerate().skip(at) {
            match step {
                Instruction::Same(a, b) if self.view.class(self.registers[a]) == self.view.class(self.registers[b]) => {
                }
                Instruction::Leaf(register, leaf) if self.equals(self.registers[register], leaf) => {}
                Instruction::Same(..) | Instruction::Leaf(..) => return Ok(()),
                Instruction::Enter { class, op, out, .. } => {
                    let mut members = self.index.members(self.view.class(self.registers[class]), op);
                    if let (Op::Ctor(ctor), 0) = (op, members.len()) {
                        self.expand(self.registers[class], ctor, latest);
                    }
                    return members.try_for_each(|member| self.enter(code, at + 1, (member, out), latest));
                }
                Instruction::Scan { op, out, shared, .. } => {
                    let all = self.index.applications(op);
                    let near = shared.map(|register| self.index.parents(self.view.class(self.registers[register])));
                    let (terms, list) = (self.terms, near.filter(|near| near.len() < all.len()).unwrap_or(all));
                    for next in list.filter(|&next| terms.op(next) == op) {
                        self.triggers.push(next);
                        self.enter(code, at + 1, (next, out), latest)?;
                        self.triggers.pop();
                    }
                    return Ok(());
                }
            }
        }
        let binding: Args = program.binding.iter().map(|&(register, _)| self.registers[register]).collect();
        // They take several sorts too, and an instance must be well-sorted.
        if binding.iter().zip(&program.binding).all(|(&value, &(_, sort))| self.terms.sort(value) == sort) {
            self.propose(code.0, binding, &self.triggers.clone(), latest);
        }
        Ok(())
    }

    fn equals(&self, term: TermId, leaf: TermId) -> bool {
        let is_constructor = matches!(self.terms.op(leaf), Op::Ctor(_) | Op::True | Op::False);
        self.view.class(term) == self.view.class(leaf)
            || (is_constructor && self.view.constructor(term) == Some(self.terms.op(leaf)))
    }

    /// Asks for a term that builds `term` with `ctor`, if the search allows that.
    fn expand(&mut self, term: TermId, ctor: CtorId, (generation, origin): (u32, TermId)) {
        if let Some(is_certain) = self.view.allows(self.terms, term, ctor) {
            let latest = (generation + if is_certain { 0 } else { GUESS }, origin);
            self.propose(InstanceSource::Expansion(ctor), Args::from_slice(&[term]), &[term], latest);
        }
    }
}

fn fingerprint(view: &View, source: InstanceSource, binding: &[TermId]) -> u64 {
    let mut hasher = FxBuildHasher.build_hasher();
    source.hash(&mut hasher);
    binding.iter().for_each(|&term| view.class(term).hash(&mut hasher));
    hasher.finish()
}
