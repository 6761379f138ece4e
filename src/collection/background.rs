//! What a collection has at the indices that no read reaches.
//!
//! Mostly that is the element of a constant array that stores link it to, or else the least value. Where constant arrays
//! disagree, or a map makes something of nothing, the search must decide: it reads them where no store writes, or at
//! every index if the stores may cover them all.

use super::graph::{Component, StoreGraph, ValueKey};
use super::lemmas::{Lemmas, ReadPlace};
use super::reads::ReadEntry;
use crate::budget::{Budget, Unknown};
use crate::model::{Content, Contents, Part};
use crate::term::{ArrayOp, Cardinality, Indices, SortId, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use theory::Node;

const MAY_BE_FINITE: &str = "constant arrays may need an uninterpreted sort of indices to be finite";

/// What the needed classes contain. The lists are by class.
pub(super) struct Layout {
    pub entries: Vec<Vec<ReadEntry>>,
    /// None for the least value.
    pub otherwise: Vec<Option<Node>>,
    /// Entries that only sizes ask for.
    pub spares: Vec<Vec<(Part, Part)>>,
    /// The lists that spare indices stay clear of.
    pub named: Vec<Vec<Node>>,
    /// Why this may be no model, though no lemma is left to add.
    pub doubt: Option<&'static str>,
}

pub(super) fn choose(
    graph: &StoreGraph,
    entries: Vec<Vec<ReadEntry>>,
    lemmas: &mut Lemmas,
    budget: &Budget,
) -> Result<Layout, Unknown> {
    let count = graph.classes.len();
    let mut layout = Layout {
        entries,
        otherwise: vec![None; count],
        spares: vec![Vec::new(); count],
        named: Vec::new(),
        doubt: None,
    };
    let mut places = FxHashMap::default();
    for component in &graph.components {
        let (constants, is_plain) = constants(graph, component, lemmas.terms);
        let mut unwritten = ValueKey::Elsewhere;
        if !is_plain {
            let index = lemmas.terms.sorts.parts(graph.roots[component.classes[0]].1).0;
            let places = places.entry(index).or_insert_with(|| unwritten_places(graph, index, lemmas.terms));
            for &term in &component.operations {
                if lemmas.terms.array_op(term) != Some(ArrayOp::Store) {
                    places.iter().try_for_each(|&place| budget.poll().map(|()| lemmas.unfold(term, place)))?;
                }
            }
            // Where all indices are read, any of them may be written.
            let outside = places[0].filter(|&index| lemmas.terms.array_op(index) == Some(ArrayOp::Outside));
            if let Some(node) = outside.and_then(|index| graph.node(index)) {
                unwritten = graph.key_of_node(node);
            }
            if lemmas.terms.sorts.indices(index) == Indices::Unknown {
                layout.doubt = Some(MAY_BE_FINITE);
            }
        }
        for &class in &component.classes {
            let read = |key| layout.entries[class].iter().find(|entry| entry.key == key).map(|entry| entry.element);
            let constant = constants.get(&graph.classes[class].family).copied();
            layout.otherwise[class] = read(ValueKey::Elsewhere).or_else(|| read(unwritten)).or(constant);
        }
    }
    Ok(layout)
}

/// The element of a constant array for each family that has one, and whether these and least values fit all operations.
fn constants(graph: &StoreGraph, component: &Component, terms: &mut Terms) -> (FxHashMap<usize, Node>, bool) {
    let (mut constants, mut is_plain) = (FxHashMap::default(), true);
    let family = |term| graph.classes[graph.class(term)].family;
    for &term in component.operations.iter().filter(|&&term| terms.array_op(term) == Some(ArrayOp::Const)) {
        let element = graph.node(terms.args(term)[0]).expect("it is an argument");
        is_plain &= graph.key_of_node(*constants.entry(family(term)).or_insert(element)) == graph.key_of_node(element);
    }
    for &term in &component.operations {
        let Some(ArrayOp::Map(function)) = terms.array_op(term) else { continue };
        let empty = ValueKey::Value(terms.least_value(terms.sorts.parts(terms.sort(term)).1));
        let is_empty =
            |&side: &TermId| constants.get(&family(side)).is_none_or(|&node| graph.key_of_node(node) == empty);
        is_plain &= function.keeps_empty() && [term].iter().chain(terms.args(term)).all(is_empty);
    }
    (constants, is_plain)
}

/// Places that between them show what arrays have where no store writes.
pub(super) fn unwritten_places(graph: &StoreGraph, index: SortId, terms: &mut Terms) -> Vec<ReadPlace> {
    let operations = graph.components.iter().flat_map(|component| &component.operations);
    let stores = operations.filter(|&&term| terms.array_op(term) == Some(ArrayOp::Store));
    let mut written: Vec<TermId> =
        stores.map(|&store| terms.args(store)[1]).filter(|&term| terms.sort(term) == index).collect();
    written.sort_unstable();
    written.dedup();
    match terms.sorts.indices(index) {
        Indices::Many => vec![None],
        Indices::Few(count) if count <= written.len() as u64 => {
            (0..count).map(|number| Some(terms.nth_value(index, number))).collect()
        }
        Indices::Few(_) | Indices::Unknown => vec![Some(terms.array(ArrayOp::Outside, index, &written))],
    }
}

impl Layout {
    /// Whether nothing says what the classes of `component` have where they are not read, but that they agree there.
    fn is_free(&self, component: &Component, terms: &Terms) -> bool {
        component.counted.is_empty()
            && component.operations.iter().all(|&term| terms.array_op(term) == Some(ArrayOp::Store))
            && component.classes.iter().all(|&class| self.otherwise[class].is_none())
    }

    /// Gives a free component among each of `pairs` an entry at an index of its own, which spares the search a lemma
    /// for each two of them. Returns whether there was one.
    pub fn tell_apart(&mut self, graph: &StoreGraph, pairs: &[(Node, Node)], terms: &mut Terms) -> bool {
        let mut marked = FxHashSet::default();
        for &(a, b) in pairs {
            let numbers = [b, a].map(|node| graph.component_of(node));
            let free = numbers.into_iter().find(|&number| self.is_free(&graph.components[number], terms));
            let Some(number) = free.filter(|_| numbers[0] != numbers[1]) else { continue };
            let classes = &graph.components[number].classes;
            let (index, element) = terms.sorts.parts(graph.roots[classes[0]].1);
            let has_numbered_values = match terms.sorts.sort(element).cardinality {
                Cardinality::Finite(count) => count > 1,
                Cardinality::Infinite => {
                    !terms.sorts.is_datatype(element) && !terms.sorts.sort(element).holds_collection
                }
            };
            if has_numbered_values && !matches!(terms.sorts.indices(index), Indices::Few(_)) && marked.insert(number) {
                let (least, [first, second]) =
                    (terms.least_value(element), [0, 1].map(|at| terms.nth_value(element, at)));
                let index = Part::Spare { list: self.named.len(), number: 0 };
                self.named.push(
                    classes
                        .iter()
                        .flat_map(|&class| &self.entries[class])
                        .filter_map(|entry| graph.node(entry.place?))
                        .collect(),
                );
                let other = Part::Value(if first == least { second } else { first });
                classes.iter().for_each(|&class| self.spares[class].push((index, other)));
            }
        }
        !marked.is_empty()
    }

    /// Gives arrays that are free to have anything where they are not read the element that most reads find. What a
    /// quantifier says of all indices is likelier to hold of that one.
    pub fn generalise(&mut self, graph: &StoreGraph, terms: &Terms) {
        for component in &graph.components {
            let (sorts, sort) = (&terms.sorts, graph.roots[component.classes[0]].1);
            let is_finite = sorts.is_bag(sort)
                || (sorts.is_set(sort) && (sorts.set_notation.lists_members() || sorts.recurs_through_index(sort)));
            if is_finite || !self.is_free(component, terms) || sorts.sort(sorts.parts(sort).1).holds_collection {
                continue;
            }
            let mut uses: FxHashMap<ValueKey, usize> = FxHashMap::default();
            let elements = component.classes.iter().flat_map(|&class| &self.entries[class]).map(|entry| entry.element);
            elements.clone().for_each(|element| *uses.entry(graph.key_of_node(element)).or_default() += 1);
            let commonest = elements.max_by_key(|&element| uses[&graph.key_of_node(element)]);
            component.classes.iter().for_each(|&class| self.otherwise[class] = commonest);
        }
    }

    /// The key of what `class` has where it has no entry.
    pub fn otherwise_key(&self, graph: &StoreGraph, class: usize, terms: &mut Terms) -> ValueKey {
        let least = || ValueKey::Value(terms.least_value(terms.sorts.parts(graph.roots[class].1).1));
        self.otherwise[class].map_or_else(least, |node| graph.key_of_node(node))
    }

    /// Starts a list of spare indices for `component`.
    pub fn new_spares(&mut self, graph: &StoreGraph, component: usize) -> usize {
        let reads = graph
            .reads
            .iter()
            .filter_map(|(_, reads)| reads.iter().find(|read| graph.classes[read.class].component == component));
        self.named.push(reads.filter_map(|read| graph.node(read.place?)).collect());
        self.named.len() - 1
    }

    pub fn contents(&self, graph: &StoreGraph, terms: &mut Terms) -> Contents {
        let content = |class: usize| {
            let (root, sort) = graph.roots[class];
            let (index, element) = terms.sorts.parts(sort);
            let least = terms.least_value(element);
            let is_covered = terms.sorts.sort(index).cardinality.small() == Some(self.entries[class].len() as u64);
            let otherwise = self.otherwise[class].filter(|_| graph.classes[class].is_needed && !is_covered);
            let plain = otherwise.map_or(ValueKey::Value(least), |node| graph.key_of_node(node));
            // An index without an element of its own is no part of the value, and may well contain it.
            let entries = self.entries[class].iter().filter(|entry| graph.key_of_node(entry.element) != plain);
            let entries =
                entries.filter_map(|entry| Some((Part::Node(graph.node(entry.place?)?), Part::Node(entry.element))));
            let entries = entries.chain(self.spares[class].iter().copied()).collect();
            Content { root, otherwise: otherwise.map_or(Part::Value(least), Part::Node), entries }
        };
        Contents { classes: (0..graph.classes.len()).map(content).collect(), named: self.named.clone() }
    }
}
