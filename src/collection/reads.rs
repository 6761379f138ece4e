//! Carries each read across the stores at other indices, in both directions, without making terms.
//!
//! Only where two reads meet with different elements, or one meets a map or a constant array that disagrees, do the
//! stores on the way get their lemmas.

use super::graph::{Read, StoreGraph, ValueKey};
use super::lemmas::{Lemmas, ReadPlace};
use crate::budget::{Budget, Unknown};
use crate::term::TermId;
use rustc_hash::FxHashSet;
use theory::Node;

/// An index that a class has an element at.
#[derive(Clone, Copy)]
pub(super) struct ReadEntry {
    pub key: ValueKey,
    pub place: ReadPlace,
    pub element: Node,
}

/// How a read has reached a class.
#[derive(Clone, Copy)]
struct ReadPath {
    place: ReadPlace,
    /// The class that it started in.
    source: usize,
    /// None if only a lemma of this round makes the read.
    element: Option<Node>,
    /// The last store on the way, and the class before it.
    via: Option<(TermId, usize)>,
}

/// The entries of each class that is needed.
pub(super) fn spread(
    graph: &StoreGraph,
    lemmas: &mut Lemmas,
    shows_reads: bool,
    budget: &Budget,
) -> Result<Vec<Vec<ReadEntry>>, Unknown> {
    let mut entries = vec![Vec::new(); graph.classes.len()];
    let mut wave = Wave { graph, labels: vec![None; graph.classes.len()], reached: Vec::new(), shows_reads };
    for (key, reads) in &graph.reads {
        wave.run(*key, reads, lemmas, budget)?;
        for class in wave.reached.drain(..) {
            if let Some(ReadPath { place, element: Some(element), .. }) = wave.labels[class].take()
                && graph.classes[class].is_needed
            {
                entries[class].push(ReadEntry { key: *key, place, element });
            }
        }
    }
    Ok(entries)
}

/// A breadth-first search from all reads at one index, so that the ways between them are shortest.
struct Wave<'a> {
    graph: &'a StoreGraph,
    labels: Vec<Option<ReadPath>>,
    reached: Vec<usize>,
    shows_reads: bool,
}

impl Wave<'_> {
    fn label(&mut self, class: usize, label: ReadPath) {
        if self.labels[class].is_none() {
            self.labels[class] = Some(label);
            self.reached.push(class);
        }
    }

    fn run(&mut self, key: ValueKey, reads: &[Read], lemmas: &mut Lemmas, budget: &Budget) -> Result<(), Unknown> {
        let graph = self.graph;
        // A read of the map itself has unfolded it.
        let mut unfolded = FxHashSet::default();
        for &Read { class, collection, place, element } in reads {
            self.label(class, ReadPath { place, source: class, element: Some(element), via: None });
            unfolded.extend((!graph.classes[class].maps.is_empty()).then_some(collection));
        }
        let mut next = 0;
        while let Some(&class) = self.reached.get(next) {
            budget.poll()?;
            next += 1;
            let label = self.labels[class].expect("it was reached");
            let element = label.element.map(|node| graph.key_of_node(node));
            for &constant in &graph.classes[class].consts {
                if element != Some(graph.key(lemmas.terms.args(constant)[0])) {
                    self.realise(class, label.place, lemmas);
                    lemmas.unfold(constant, label.place);
                }
            }
            for &map in graph.classes[class].maps.iter().filter(|&&map| unfolded.insert(map)) {
                self.realise(class, label.place, lemmas);
                lemmas.unfold(map, label.place);
                for side in [map].iter().chain(lemmas.terms.args(map)).map(|&side| graph.class(side)) {
                    self.label(side, ReadPath { place: label.place, source: side, element: None, via: None });
                }
            }
            for link in graph.classes[class].stores.iter().filter(|link| link.index != key) {
                if self.shows_reads && link.leads_to_base && label.via.is_none() {
                    lemmas.unfold(link.store, label.place);
                }
                match self.labels[link.other] {
                    None => self.label(link.other, ReadPath { via: Some((link.store, class)), ..label }),
                    Some(other) if other.source == label.source || !link.leads_to_base => {}
                    Some(other)
                        if element.is_some() && element == other.element.map(|node| graph.key_of_node(node)) => {}
                    Some(_) => {
                        self.realise(class, label.place, lemmas);
                        lemmas.unfold(link.store, label.place);
                        self.realise(link.other, label.place, lemmas);
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds the lemmas of the stores on the way to `class`.
    fn realise(&self, mut class: usize, place: ReadPlace, lemmas: &mut Lemmas) {
        while let Some((store, before)) = self.labels[class].and_then(|label| label.via) {
            lemmas.unfold(store, place);
            class = before;
        }
    }
}
