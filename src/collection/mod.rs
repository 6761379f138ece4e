//! Decides arrays, sets and bags by lemmas on demand.
//!
//! The search takes their operators as uninterpreted. Each assignment that it finds is read as a model in which a
//! collection has its reads, and those that reach it past stores at other indices (de Moura and Bjørner, "Generalized,
//! Efficient Array Decision Procedures", 2009; the lazy reads are Brummayer and Biere's). Where that is no model, the
//! axioms that it breaks are instantiated and the search goes on.
//!
//! **Why `unsat` is right.** Every lemma is an instance of one of the axioms in `lemmas`, `venn` and `bags`, which
//! `check::array` and `check::set` state again.
//!
//! **Why `sat` is right.** It is not taken on trust: the model is evaluated against the assertions.

mod background;
mod bags;
mod distinctness;
mod graph;
mod lemmas;
mod reads;
mod tally;
mod venn;

pub(crate) use lemmas::needs_many_indices;

use crate::budget::{Budget, Unknown};
use crate::encode::Encoder;
use crate::model::{Assignment, Contents};
use crate::term::{Args, ArrayOp, Indices, TermId, TermMap, Terms};
use distinctness::Faults;
use graph::StoreGraph;
use lemmas::Lemmas;

const UNCONFIRMED: &str = "the model of the arrays, sets or bags fails its check";
/// The reads that one search follows through stores before any assignment asks for that.
const EAGER_READS: usize = 20_000;

#[derive(Default)]
pub(crate) struct Collections {
    /// Whether quantifiers look at collections. A read then goes on below every store in its class, so that patterns
    /// can match it there.
    shows_reads: bool,
    asserted: TermMap<()>,
    /// What would hold if the uninterpreted sorts were infinite, as they are in a model.
    hypotheses: Vec<TermId>,
    progress: CollectionsMark,
    /// Each with the numbers of lemmas and of hypotheses outside it.
    scopes: Vec<(usize, usize, CollectionsMark)>,
}

#[derive(Clone, Copy, Default)]
struct CollectionsMark {
    /// How many of the encoder's terms have got their first lemmas.
    seen: usize,
    /// Whether one of those holds a collection.
    is_used: bool,
    /// How many of the nodes and of the solved constants have been put within how many of the universes.
    included: ([usize; 2], usize),
}

impl Collections {
    pub fn new(shows_reads: bool) -> Self {
        Self { shows_reads, ..Self::default() }
    }

    /// The lemmas so far, oldest first.
    pub fn lemmas(&self) -> &[TermId] {
        self.asserted.keys()
    }

    /// Formulas under which an assignment has a model. A refutation counts only if it uses none.
    pub fn hypotheses(&self) -> &[TermId] {
        &self.hypotheses
    }

    pub fn push(&mut self) {
        self.scopes.push((self.asserted.keys().len(), self.hypotheses.len(), self.progress));
    }

    pub fn pop(&mut self) {
        let (asserted, hypotheses);
        (asserted, hypotheses, self.progress) = self.scopes.pop().expect("a scope is open");
        self.asserted.truncate(asserted);
        self.hypotheses.truncate(hypotheses);
    }

    /// The formulas that put each declared set within the `set.universe` of its sort, as far as they are new. A set
    /// that has no node and is not among the `solved` constants is empty in the model, and needs none.
    pub fn inclusions(&mut self, encoder: &Encoder, solved: &[TermId], terms: &mut Terms) -> Vec<TermId> {
        let universes = terms.array_ops().filter(|&(op, _)| op == ArrayOp::Universe);
        let (sorts, nodes) = (Vec::from_iter(universes.map(|(_, sort)| sort)), encoder.nodes().keys());
        let (seen, known) = std::mem::replace(&mut self.progress.included, ([nodes.len(), solved.len()], sorts.len()));
        let seen = if known == sorts.len() { seen } else { [0; 2] };
        let mut lemmas = Lemmas::new(terms, &self.asserted);
        for &term in nodes[seen[0]..].iter().chain(&solved[seen[1]..]) {
            let sort = lemmas.terms.sort(term);
            if sorts.contains(&sort) && lemmas.terms.is_declared_constant(term) {
                let universe = lemmas.terms.array(ArrayOp::Universe, sort, &[]);
                lemmas.within_universe(term, universe);
            }
        }
        lemmas.finish().into_iter().map(|(_, lemma)| lemma).collect()
    }

    /// Adds the lemmas that new terms get whatever the assignment.
    pub fn prepare(&mut self, encoder: &mut Encoder, terms: &mut Terms, budget: &Budget) -> Result<(), Unknown> {
        let mut eager = 0..EAGER_READS;
        while let Some(&term) = encoder.nodes().keys().get(self.progress.seen) {
            self.progress.is_used |= terms.sorts.sort(terms.sort(term)).holds_collection;
            if let Some(op) = terms.array_op(term) {
                let args = terms.args(term);
                let is_past_store = op == ArrayOp::Select && terms.array_op(args[0]) == Some(ArrayOp::Store);
                if op == ArrayOp::Outside && terms.sorts.indices(terms.sort(term)) == Indices::Unknown {
                    for written in Args::from_slice(args) {
                        let same = terms.eq(term, written);
                        self.hypotheses.push(terms.not(same));
                    }
                } else if !is_past_store || eager.next().is_some() {
                    let mut lemmas = Lemmas::new(terms, &self.asserted);
                    lemmas.define(term, op);
                    let found = lemmas.finish();
                    self.assert(encoder, terms, found, budget)?;
                }
            }
            self.progress.seen += 1;
        }
        if self.progress.is_used {
            encoder.approximation.get_or_insert(UNCONFIRMED);
        }
        Ok(())
    }

    /// Adds lemmas that the encoder's assignment breaks. If it adds none, it says what the collections contain.
    pub fn add_violated_lemmas(
        &mut self,
        encoder: &mut Encoder,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<bool, Unknown> {
        encoder.contents = Contents::default();
        if !self.progress.is_used {
            return Ok(false);
        }
        let (graph, mut lemmas) = (StoreGraph::new(encoder, terms), Lemmas::new(terms, &self.asserted));
        let table = reads::spread(&graph, &mut lemmas, self.shows_reads, budget)?;
        let mut layout = background::choose(&graph, table, &mut lemmas, budget)?;
        if self.shows_reads {
            layout.generalise(&graph, lemmas.terms);
        }
        for component in 0..graph.components.len() {
            budget.poll()?;
            venn::count(&graph, component, &mut layout, &mut lemmas, budget)?;
            bags::count(&graph, component, &mut layout, &mut lemmas);
        }
        if lemmas.is_empty() {
            encoder.contents = layout.contents(&graph, lemmas.terms);
            let mut faults = Faults::find(encoder, &graph, lemmas.terms, budget)?;
            // Patterns wait for the index at which two collections differ.
            if !self.shows_reads && layout.tell_apart(&graph, &faults.collisions, lemmas.terms) {
                encoder.contents = layout.contents(&graph, lemmas.terms);
                faults = Faults::find(encoder, &graph, lemmas.terms, budget)?;
            }
            faults.add_lemmas(encoder, &graph, &layout, &mut lemmas);
        }
        let found = lemmas.finish();
        if found.is_empty() {
            encoder.approximation = layout.doubt.or(encoder.approximation);
            return Ok(false);
        }
        self.assert(encoder, terms, found, budget)?;
        Ok(true)
    }

    pub fn assert(
        &mut self,
        encoder: &mut Encoder,
        terms: &mut Terms,
        lemmas: Vec<(theory::Rule, TermId)>,
        budget: &Budget,
    ) -> Result<(), Unknown> {
        for (rule, lemma) in lemmas {
            if self.asserted.get(lemma).is_none() {
                encoder.reset();
                encoder.assert(terms, lemma, budget)?;
                encoder.counts.bump(rule);
                self.asserted.insert(lemma, ());
            }
        }
        Ok(())
    }
}
