//! From an assignment, in which measures are uninterpreted, to the axioms that it lacks, and then to real values.
//!
//! A measured class that is built by a constructor needs the sum rule, and a free one needs measures that some value
//! has. Free classes then take values that no other class has, smallest first. Where those run out, the search learns
//! to count them, to compare repetitions in one step, or else to look at the fields.

use super::axiom::{SizeAxiom, SizeRule};
use super::context::TermContext;
use super::grammar::Derivation;
use super::stated::{Family, Stated};
use super::values::MAX_CONSTRUCTORS;
use crate::budget::{Budget, Unknown};
use crate::encode::Encoder;
use crate::model::{Assignment, Model, Valuation};
use crate::term::{CtorId, Op, SortId, TermId, Terms};
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use theory::Node;

/// The random values that a class tries before it turns to a census.
const SAMPLES: usize = 8;

/// What one check remembers of the classes that found no value.
#[derive(Default)]
pub(super) struct Shortages {
    patience: FxHashMap<TermId, Patience>,
    /// Formulas that would end a shortage, for the search to try. A value with many of each constructor has many peers.
    pub remedies: Vec<TermId>,
}

/// The shortages of a term that are met by counting alone. Counting ends by itself where large measures have many
/// values, and makes no new terms. Those that a closer look makes wait twice as long, so that it gets its turn.
struct Patience {
    limit: usize,
    /// The measures at which there was one.
    spent: FxHashSet<Vec<i128>>,
}

impl Default for Patience {
    fn default() -> Self {
        Self { limit: 12, spent: FxHashSet::default() }
    }
}

/// A class without a constructor term.
struct Free {
    root: Node,
    term: TermId,
    /// The constants for its Parikh image, and their values.
    counts: Vec<TermId>,
    image: Vec<usize>,
}

/// The terms of each class, oldest first.
type TermsByClass = FxHashMap<Node, Vec<TermId>>;

/// One look at an assignment.
struct Valuer<'a> {
    stated: &'a mut Stated,
    shortages: &'a mut Shortages,
    terms: &'a mut Terms,
    encoder: &'a Encoder,
    members: TermsByClass,
    budget: &'a Budget,
}

/// A model of the assignment in which the `measured` terms have their meaning, unless axioms have to be stated first.
/// If there are both, the model gives some classes one value, which may or may not matter.
pub(super) fn model(
    (stated, shortages): (&mut Stated, &mut Shortages),
    terms: &mut Terms,
    encoder: &mut Encoder,
    measured: &[TermId],
    budget: &Budget,
) -> Result<Option<Model>, Unknown> {
    let known = stated.axioms().len();
    let mut valuer = Valuer { stated, shortages, terms, encoder, members: TermsByClass::default(), budget };
    for &term in encoder.nodes().keys() {
        let root = valuer.root(term);
        valuer.members.entry(root).or_default().push(term);
    }
    let free = valuer.cover(measured)?;
    if valuer.stated.axioms().len() > known {
        return Ok(None);
    }
    let values = valuer.choose(free)?.finish(valuer.terms);
    Ok(Some(Model::with_values(terms, encoder, &values)))
}

impl<'a> Valuer<'a> {
    fn root(&self, term: TermId) -> Node {
        self.encoder.theory.root(self.encoder.nodes().get(term).expect("the term is encoded"))
    }

    fn family(&self, term: TermId) -> Arc<Family> {
        self.stated.family(self.terms.sort(term))
    }

    /// The measures of `term`.
    fn vector(&mut self, term: TermId) -> Vec<TermId> {
        self.family(term).measures.iter().map(|&measure| self.terms.make(measure, &[term])).collect()
    }

    /// The position of the axiom, if there is one.
    fn state(&mut self, kind: SizeRule, subject: Vec<TermId>) -> Result<Option<usize>, Unknown> {
        self.stated.state(self.terms, kind, subject, self.budget)
    }

    fn state_fields(&mut self, term: TermId, ctor: CtorId) -> Result<TermId, Unknown> {
        let tester = self.terms.make(Op::Is(ctor), &[term]);
        let position = self.state(SizeRule::Fields, vec![tester])?.expect("it holds for any tester");
        let built = self.terms.make(Op::Ctor(ctor), &self.stated.axioms()[position].constants);
        self.state_sums(built)?;
        Ok(built)
    }

    /// States the range of those fields of `built` at whose `nodes` the value ends. Unfolding can lengthen a value before
    /// each look, and without this a bound on its measure would never reach the part that is new.
    fn bound_last_fields(&mut self, built: TermId, nodes: &[Node]) -> Result<(), Unknown> {
        let (Op::Ctor(ctor), false) = (self.terms.op(built), self.terms.definitions.functions().is_empty()) else {
            return Ok(());
        };
        let (graph, family) = (&self.encoder.theory, self.family(built));
        for (index, &node) in nodes.iter().enumerate() {
            let is_measured = family.measures.iter().any(|&it| self.terms.case(it, ctor).fields[index].is_some());
            if is_measured && graph.constructor_term(graph.root(node)).is_none_or(|inst| graph.args(inst).is_empty()) {
                let vector = self.vector(self.terms.args(built)[index]);
                self.state(SizeRule::Range, vector)?;
            }
        }
        Ok(())
    }

    fn state_sums(&mut self, built: TermId) -> Result<(), Unknown> {
        self.vector(built).into_iter().try_for_each(|measured| self.state(SizeRule::Sum, vec![measured]).map(drop))
    }

    /// States what the classes under `measured` lack. Returns a term of each free one, with the axiom on its range.
    fn cover(&mut self, measured: &[TermId]) -> Result<Vec<(TermId, usize)>, Unknown> {
        let graph = &self.encoder.theory;
        let mut open: Vec<Node> = measured.iter().map(|&term| self.root(self.terms.args(term)[0])).collect();
        let (mut seen, mut free) = (FxHashSet::default(), Vec::new());
        while let Some(root) = open.pop() {
            self.budget.poll()?;
            let Some(members) = self.members.get(&root).filter(|_| seen.insert(root)) else { continue };
            let (oldest, built) =
                (members[0], members.iter().find(|&&term| matches!(self.terms.op(term), Op::Ctor(_))));
            let Some(inst) = graph.constructor_term(root) else {
                let vector = self.vector(oldest);
                free.extend(self.state(SizeRule::Range, vector)?.map(|position| (oldest, position)));
                continue;
            };
            let Some(Op::Ctor(ctor)) = graph.func(inst).map(|func| self.encoder.op(func)) else { continue };
            match built {
                Some(&built) => self.state_sums(built)?,
                None => {
                    let built = self.state_fields(oldest, ctor)?;
                    self.bound_last_fields(built, graph.args(inst))?;
                }
            }
            for &measure in &self.family(oldest).measures {
                let fields = self.terms.case(measure, ctor).fields.into_iter().zip(graph.args(inst));
                open.extend(fields.filter(|field| field.0.is_some()).map(|(_, &arg)| graph.root(arg)));
            }
        }
        Ok(free)
    }

    /// Gives the free classes their values, and states more axioms wherever that fails.
    fn choose(&mut self, free: Vec<(TermId, usize)>) -> Result<Valuation<'a, Encoder>, Unknown> {
        let mut valuation = Valuation::new(self.terms, self.encoder, true);
        let mut classes = Vec::new();
        for (term, range) in free {
            let counts = &self.stated.axioms()[range].constants[..self.family(term).grammar.group_count()];
            let count =
                |&count| usize::try_from(self.terms.as_number(valuation.value(self.root(count))?)?.numerator()).ok();
            let image: Option<Vec<usize>> = counts.iter().map(count).collect();
            let fits =
                |image: &Vec<usize>| image.iter().try_fold(MAX_CONSTRUCTORS, |room, &count| room.checked_sub(count));
            let too_large = || Unknown::Incomplete(format!("a value needs over {MAX_CONSTRUCTORS} constructors"));
            let image = image.filter(|image| fits(image).is_some()).ok_or_else(too_large)?;
            classes.push(Free { root: self.root(term), term, counts: counts.to_vec(), image });
        }
        classes.sort_by_key(|class| (class.image.iter().sum::<usize>(), class.term));
        let mut rng = Rng::with_seed(self.stated.axioms().len() as u64);
        let mut is_short = false;
        for class in &classes {
            let value = self.unowned_value(class, &mut valuation, &mut rng)?;
            is_short |= value.is_err();
            valuation.give(self.terms, class.root, value.unwrap_or_else(|owned| owned));
        }
        // Collisions that follow from a shortage go away with it.
        if let Some(&(owner, _)) = valuation.collisions().first().filter(|_| !is_short)
            && let Some(class) = classes.iter().find(|class| class.root == owner)
        {
            let peers = self.peers(class, &valuation);
            self.look_closer(class.term, valuation.value(owner).expect("an owner has its value"), &peers)?;
        }
        Ok(valuation)
    }

    /// Where there is none, states an axiom and gives another value with the right measures.
    fn unowned_value(
        &mut self,
        class: &Free,
        valuation: &mut Valuation<Encoder>,
        rng: &mut Rng,
    ) -> Result<Result<TermId, TermId>, Unknown> {
        let (family, sort) = (self.family(class.term), self.terms.sort(class.term));
        let label = self.encoder.theory.label(class.root);
        let label: FxHashSet<Op> =
            label.map(|index| Op::Ctor(self.terms.sorts.nth_ctor(sort, index as usize))).collect();
        // The classes that got there first, and the constants that its label rules out.
        let mut rivals = Vec::new();
        let mut attempt = |this: &mut Self, derivation: &Derivation| {
            let value = family.grammar.build(this.terms, derivation, Terms::least_value);
            let (owner, is_allowed) = (valuation.owner(value), label.contains(&family.grammar.head(derivation)));
            if is_allowed && owner.is_none() {
                return Some(value);
            }
            if family.grammar.is_abundant(derivation) {
                return is_allowed
                    .then(|| family.grammar.build(this.terms, derivation, |terms, sort| valuation.fresh(terms, sort)));
            }
            let rival = owner.and_then(|owner| this.members.get(&owner)).map_or(value, |members| members[0]);
            let counts = is_allowed || this.terms.args(value).is_empty();
            rivals.extend((counts && !rivals.contains(&rival)).then_some(rival));
            None
        };
        for _ in 0..SAMPLES {
            let sample = family.grammar.sample(&class.image, |op| label.contains(&op), rng, self.budget)?;
            if let Some(value) = sample.and_then(|derivation| attempt(self, &derivation)) {
                return Ok(Ok(value));
            }
        }
        let measures = family.grammar.measures(&class.image);
        let peers = self.members.values().filter(|members| self.terms.sort(members[0]) == sort).count();
        let census = family.grammar.census(&measures, peers + 1, self.budget)?;
        if let Some(value) = census.derivations.iter().find_map(|derivation| attempt(self, derivation)) {
            return Ok(Ok(value));
        }
        let known = self.stated.axioms().len();
        let patience = self.shortages.patience.entry(class.term).or_default();
        let is_new = patience.spent.insert(measures.clone());
        let is_patient = patience.spent.len() <= patience.limit;
        if is_new && patience.spent.len() == 2 {
            let plenty = self.terms.number(SortId::INT, (rivals.len() + 1).into());
            self.shortages.remedies.extend(class.counts.iter().map(|&count| self.terms.make(Op::Le, &[plenty, count])));
        }
        if census.is_complete && census.derivations.len() <= rivals.len() {
            let mut subject = self.vector(class.term);
            subject.extend(measures.into_iter().map(|measure| self.terms.number(SortId::INT, measure.into())));
            self.state(SizeRule::Count, [subject, rivals.clone()].concat())?;
        }
        let sample = match family.grammar.sample(&class.image, |op| label.contains(&op), rng, self.budget)? {
            Some(allowed) => allowed,
            None => family.grammar.sample(&class.image, |_| true, rng, self.budget)?.expect("some value has the image"),
        };
        let value = family.grammar.build(self.terms, &sample, Terms::least_value);
        if self.stated.axioms().len() == known || !is_patient {
            // Where the label is what stands in the way, the term's own fields are what the search lacks.
            let is_barred =
                census.derivations.iter().any(|derivation| !label.contains(&family.grammar.head(derivation)));
            let peers = if is_barred && is_patient { Vec::new() } else { self.peers(class, valuation) };
            self.look_closer(class.term, value, &peers)?;
        }
        Ok(Err(value))
    }

    /// A term of each other class that agrees with `class` in the first of their measures.
    fn peers(&self, class: &Free, valuation: &Valuation<Encoder>) -> Vec<TermId> {
        let (sort, measure) = (self.terms.sort(class.term), self.family(class.term).measures[0]);
        let measured = self.encoder.nodes().keys().iter().filter(|&&term| self.terms.op(term) == measure);
        let measured = measured.map(|&term| (self.terms.args(term)[0], valuation.value(self.root(term))));
        let own = measured.clone().find(|&(term, _)| term == class.term).map(|(_, value)| value);
        let mut seen = FxHashSet::from_iter([class.root]);
        let peers = measured.filter(|&(term, value)| self.terms.sort(term) == sort && Some(value) == own);
        peers.map(|(term, _)| term).filter(|&term| seen.insert(self.root(term))).collect()
    }

    /// Makes the search compare `term` with its peers as repetitions if `value`, which it could have, starts with
    /// one. Otherwise it decides the constructors of them all.
    fn look_closer(&mut self, term: TermId, value: TermId, peers: &[TermId]) -> Result<(), Unknown> {
        let known = self.stated.axioms().len();
        if !self.repeat(term, value, peers)? {
            let graph = &self.encoder.theory;
            let free = peers.iter().copied().filter(|&peer| graph.constructor_term(self.root(peer)).is_none());
            for member in free.chain([term]).collect::<Vec<_>>() {
                for ctor in self.terms.sorts.ctors(self.terms.sort(term)) {
                    self.state_fields(member, ctor)?;
                }
            }
        }
        let limit = 2 * self.shortages.patience.entry(term).or_default().limit;
        let constants = self.stated.axioms()[known..].iter().flat_map(|axiom| &axiom.constants);
        self.shortages
            .patience
            .extend(constants.map(|&constant| (constant, Patience { limit, ..Patience::default() })));
        Ok(())
    }

    /// Returns whether there is a new axiom.
    fn repeat(&mut self, term: TermId, value: TermId, peers: &[TermId]) -> Result<bool, Unknown> {
        let Some(context) = TermContext::repeated_in(self.terms, value) else { return Ok(false) };
        let least = self.terms.least_value(self.terms.sort(term));
        let [context, shape] = [term, least].map(|hole| context.around(self.terms, hole));
        let may_repeat = |&member: &TermId| !self.stated.is_rest(member, shape);
        let peers: Vec<TermId> = peers.iter().copied().filter(may_repeat).collect();
        if peers.is_empty() || !may_repeat(&term) {
            return Ok(false);
        }
        // A measure that stops at the top of a value does not repeat with it.
        let (mut subject, known) = (Vec::new(), self.stated.axioms().len());
        for measured in self.vector(term) {
            let alone = SizeAxiom::new(self.terms, SizeRule::Repeat, vec![measured, context], self.budget)?;
            subject.extend(alone.map(|_| measured));
        }
        if let Some(position) = self.state(SizeRule::Repeat, [&subject[..], &[context], &peers].concat())? {
            self.stated.note_rests(position, shape);
        }
        Ok(self.stated.axioms().len() > known)
    }
}
