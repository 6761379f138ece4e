//! Gives the classes their values, to find collections that contain themselves, or are equal though they must differ.

use super::background::{Layout, unwritten_places};
use super::graph::StoreGraph;
use super::lemmas::Lemmas;
use crate::budget::{Budget, Unknown};
use crate::encode::Encoder;
use crate::encode::definitions::node_terms;
use crate::model::{Assignment, Valuation};
use crate::term::{Args, Op, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use theory::Node;
use theory::ids::IdVec;

/// Why the contents of the classes are no model.
pub(super) struct Faults {
    pub collisions: Vec<(Node, Node)>,
    cyclic: Vec<Node>,
}

impl Faults {
    pub fn find(encoder: &Encoder, graph: &StoreGraph, terms: &mut Terms, budget: &Budget) -> Result<Self, Unknown> {
        let (values, cyclic) = Valuation::new(terms, encoder, false).finish_despite_cycles(terms);
        budget.check()?;
        let collisions = if cyclic.is_empty() { collisions(encoder, graph, &values, terms) } else { Vec::new() };
        Ok(Self { collisions, cyclic })
    }

    pub fn add_lemmas(self, encoder: &Encoder, graph: &StoreGraph, layout: &Layout, lemmas: &mut Lemmas) {
        if self.cyclic.is_empty() && self.collisions.is_empty() {
            return;
        }
        let (term_of, mut seen) = (node_terms(encoder, lemmas.terms), FxHashSet::default());
        for (a, b) in self.collisions {
            let roots = [a, b].map(|node| encoder.theory.root(node));
            if seen.insert((roots[0].min(roots[1]), roots[0].max(roots[1])))
                && let (Some(a), Some(b)) = (term_of[a], term_of[b])
            {
                lemmas.extensionality(a, b);
            }
        }
        break_cycles(encoder, graph, layout, &self.cyclic, &term_of, lemmas);
    }
}

/// Collections in different classes with one value, where that makes a literal false or a function ill-defined.
fn collisions(encoder: &Encoder, graph: &StoreGraph, values: &IdVec<Node, TermId>, terms: &Terms) -> Vec<(Node, Node)> {
    let (theory, mut pairs) = (&encoder.theory, Vec::new());
    let is_collection = |node: Node| terms.sorts.as_collection(terms.sort(values[node])).is_some();
    // Under one formula, or else as indices.
    let mut first = FxHashMap::default();
    let mut keep_apart =
        |formula: Option<TermId>, node: Node| pairs.push((*first.entry((formula, values[node])).or_insert(node), node));
    for &(formula, arg) in &graph.apart {
        encoder.nodes().get(arg).into_iter().for_each(|node| keep_apart(Some(formula), node));
    }
    let indices = graph.reads.iter().filter_map(|(_, reads)| graph.node(reads[0].place?));
    indices.filter(|&node| is_collection(node)).for_each(|node| keep_apart(None, node));
    let mut applications = FxHashMap::default();
    for node in values.ids().filter(|&node| theory.args(node).iter().any(|&arg| is_collection(arg))) {
        let Some(op) = theory.func(node).map(|func| encoder.op(func)).filter(|op| !matches!(op, Op::Array(_))) else {
            continue;
        };
        let other = *applications
            .entry((op, theory.args(node).iter().map(|&arg| values[arg]).collect::<Args>()))
            .or_insert(node);
        if matches!(op, Op::Ctor(_)) || values[other] != values[node] {
            let args = theory.args(other).iter().copied().zip(theory.args(node).iter().copied());
            pairs.extend(args.filter(|&(arg, _)| is_collection(arg)));
        }
    }
    pairs.retain(|&(a, b)| theory.root(a) != theory.root(b));
    pairs
}

/// Ranks the `cyclic` roots, which are on a cycle or hold something that is, above those of their parts.
fn break_cycles(
    encoder: &Encoder,
    graph: &StoreGraph,
    layout: &Layout,
    cyclic: &[Node],
    term_of: &IdVec<Node, Option<TermId>>,
    lemmas: &mut Lemmas,
) {
    let theory = &encoder.theory;
    let is_cyclic = |node| cyclic.binary_search(&theory.root(node)).is_ok();
    for built in cyclic.iter().filter_map(|&root| theory.constructor_term(root)) {
        for &field in theory.args(built).iter().filter(|&&field| is_cyclic(field)) {
            term_of[field]
                .zip(term_of[built])
                .into_iter()
                .for_each(|(field, built)| lemmas.field_is_below(field, built));
        }
    }
    let mut oldest: IdVec<Node, Option<TermId>> = IdVec::filled(theory.node_count(), None);
    term_of.ids().for_each(|node| oldest[theory.root(node)] = oldest[theory.root(node)].or(term_of[node]));
    for (class, &(root, sort)) in graph.roots.iter().enumerate().filter(|(_, (root, _))| is_cyclic(*root)) {
        let Some(collection) = oldest[root] else { continue };
        let holds_members = lemmas.terms.sorts.recurs_through_index(sort);
        for entry in &layout.entries[class] {
            if is_cyclic(entry.element) {
                lemmas.element_is_below(collection, entry.place);
            }
            if let Some(index) = entry.place.filter(|&index| holds_members && graph.node(index).is_some_and(is_cyclic))
            {
                lemmas.member_is_below(index, collection);
            }
        }
        if layout.otherwise[class].is_some_and(is_cyclic) {
            let index = lemmas.terms.sorts.parts(sort).0;
            unwritten_places(graph, index, lemmas.terms)
                .into_iter()
                .for_each(|place| lemmas.element_is_below(collection, place));
        }
    }
}
