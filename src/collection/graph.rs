//! The classes of collections in one assignment, and the stores and maps that link them.

use super::lemmas::ReadPlace;
use crate::encode::Encoder;
use crate::model::{Assignment, Valuation};
use crate::term::{ArrayOp, Op, SortId, TermId, Terms, array_leaf_op};
use rustc_hash::{FxHashMap, FxHashSet};
use theory::Node;
use theory::ids::IdVec;

/// Stands for the value that a node will have. Nodes with different keys get different values, unless they are or hold
/// collections, for which `distinctness` sees to that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ValueKey {
    Value(TermId),
    Class(Node),
    /// The place that `default` reads.
    Elsewhere,
}

/// A `select` or a `default`.
#[derive(Clone, Copy)]
pub(super) struct Read {
    pub class: usize,
    pub collection: TermId,
    pub place: ReadPlace,
    pub element: Node,
}

/// A store, as seen from its own class or from that of its base.
pub(super) struct StoreEdge {
    pub store: TermId,
    pub index: ValueKey,
    pub other: usize,
    pub leads_to_base: bool,
}

#[derive(Default)]
pub(super) struct CollectionClass {
    pub stores: Vec<StoreEdge>,
    pub consts: Vec<TermId>,
    /// The maps that it is the result or an argument of.
    pub maps: Vec<TermId>,
    /// Whether anything depends on its value as a whole.
    pub is_needed: bool,
    /// The same number for the classes that stores link.
    pub family: usize,
    pub component: usize,
}

/// Classes that stores and maps link. They have one sort of indices. Each list is oldest first.
#[derive(Default)]
pub(super) struct Component {
    pub classes: Vec<usize>,
    /// Its stores, constant arrays and maps.
    pub operations: Vec<TermId>,
    /// The arguments of `Card`.
    pub counted: Vec<TermId>,
}

pub(super) struct StoreGraph {
    pub classes: Vec<CollectionClass>,
    /// The root and the sort of each class, by increasing root.
    pub roots: Vec<(Node, SortId)>,
    pub components: Vec<Component>,
    /// The reads at each index.
    pub reads: Vec<(ValueKey, Vec<Read>)>,
    /// Each equality or `distinct` whose arguments are not all in one class, with each of those.
    pub apart: Vec<(TermId, TermId)>,
    keys: IdVec<Node, ValueKey>,
    class_of: IdVec<Node, Option<usize>>,
    nodes: FxHashMap<TermId, Node>,
}

impl StoreGraph {
    pub fn new(encoder: &Encoder, terms: &mut Terms) -> Self {
        let (theory, valuation) = (&encoder.theory, Valuation::new(terms, encoder, false));
        let (mut keys, mut class_of, mut roots) =
            (IdVec::default(), IdVec::filled(theory.node_count(), None), Vec::new());
        for node in class_of.ids() {
            let (root, sort) = (theory.root(node), encoder.sort(theory.sort(node)));
            keys.push(valuation.value(root).map_or(ValueKey::Class(root), ValueKey::Value));
            if root == node && terms.sorts.as_collection(sort).is_some() {
                class_of[root] = Some(roots.len());
                roots.push((root, sort));
            }
        }
        class_of.ids().for_each(|node| class_of[node] = class_of[theory.root(node)]);
        let classes = roots.iter().map(|_| CollectionClass::default()).collect();
        let (components, reads, apart, nodes) = Default::default();
        let mut graph = Self { classes, roots, components, reads, apart, keys, class_of, nodes };
        let operations = graph.add_terms(encoder, terms);
        graph.mark_needed(encoder, terms);
        graph.group(terms, operations);
        graph
    }

    /// The node of a term that has an operator of collections, or is an argument of one.
    pub fn node(&self, term: TermId) -> Option<Node> {
        self.nodes.get(&term).copied()
    }

    pub fn key_of_node(&self, node: Node) -> ValueKey {
        self.keys[node]
    }

    /// The key of a term that has a [node](Self::node).
    pub fn key(&self, term: TermId) -> ValueKey {
        self.keys[self.nodes[&term]]
    }

    /// The class of a collection that has a [node](Self::node).
    pub fn class(&self, term: TermId) -> usize {
        self.class_of[self.nodes[&term]].expect("the term is a collection")
    }

    /// The component of a node that is a collection.
    pub fn component_of(&self, node: Node) -> usize {
        self.classes[self.class_of[node].expect("the node is a collection")].component
    }

    /// Returns the stores, constant arrays, maps and sizes.
    fn add_terms(&mut self, encoder: &Encoder, terms: &Terms) -> Vec<TermId> {
        let (mut places, mut operations) = (FxHashMap::default(), Vec::new());
        for &term in encoder.nodes().keys() {
            let Some(op) = terms.array_op(term) else { continue };
            let args = if op.is_application() { terms.args(term) } else { &[] };
            self.nodes.extend([term].iter().chain(args).filter_map(|&term| Some((term, encoder.nodes().get(term)?))));
            match op {
                ArrayOp::Select | ArrayOp::Default => {
                    let place = args.get(1).copied();
                    let key = place.map_or(ValueKey::Elsewhere, |index| self.key(index));
                    let read =
                        Read { class: self.class(args[0]), collection: args[0], place, element: self.nodes[&term] };
                    let position = *places.entry(key).or_insert(self.reads.len());
                    self.reads.extend((position == self.reads.len()).then(|| (key, Vec::new())));
                    self.reads[position].1.push(read);
                    continue;
                }
                ArrayOp::Store => {
                    let (own, base, index) = (self.class(term), self.class(args[0]), self.key(args[1]));
                    self.classes[own].stores.push(StoreEdge { store: term, index, other: base, leads_to_base: true });
                    self.classes[base].stores.push(StoreEdge { store: term, index, other: own, leads_to_base: false });
                }
                ArrayOp::Const => {
                    let class = self.class(term);
                    self.classes[class].consts.push(term);
                }
                ArrayOp::Map(_) => {
                    for &side in [term].iter().chain(args) {
                        let class = self.class(side);
                        self.classes[class].maps.push(term);
                    }
                }
                ArrayOp::Card => {}
                ArrayOp::Rank | array_leaf_op!() => continue,
            }
            operations.push(term);
        }
        operations
    }

    /// A class is needed if the model must list it, or it is compared, counted, or held by something.
    fn mark_needed(&mut self, encoder: &Encoder, terms: &Terms) {
        let is_derived = |&&term: &&TermId| {
            let op = terms.array_op(term);
            terms.op(term) == Op::Ite
                || matches!(op, Some(ArrayOp::Store | ArrayOp::Const | ArrayOp::Map(_) | ArrayOp::Value))
        };
        let derived: FxHashSet<Node> =
            encoder.nodes().keys().iter().filter(is_derived).filter_map(|&term| encoder.nodes().get(term)).collect();
        let mut needed = Vec::new();
        for node in self.keys.ids() {
            needed.extend((self.class_of[node].is_some() && !derived.contains(&node)).then_some(node));
            let args = encoder.theory.args(node);
            let passed_through = match encoder.theory.func(node).and_then(|func| terms.as_array_op(encoder.op(func))) {
                Some((ArrayOp::Select | ArrayOp::Store | ArrayOp::Default, _)) => 1,
                Some((ArrayOp::Map(_), _)) => args.len(),
                None | Some((ArrayOp::Const | ArrayOp::Card | ArrayOp::Rank | array_leaf_op!(), _)) => 0,
            };
            needed.extend(args[passed_through..].iter().filter(|&&arg| self.class_of[arg].is_some()));
        }
        for &formula in encoder.formulas() {
            let (op, args) = (terms.op(formula), terms.args(formula));
            if !matches!(op, Op::Eq | Op::Distinct) || terms.sorts.as_collection(terms.sort(args[0])).is_none() {
                continue;
            }
            let nodes: Vec<Node> = args.iter().filter_map(|&arg| encoder.nodes().get(arg)).collect();
            if nodes.iter().any(|&node| self.class_of[node] != self.class_of[nodes[0]]) {
                self.apart.extend(args.iter().map(|&arg| (formula, arg)));
                needed.extend(nodes);
            }
        }
        needed
            .into_iter()
            .filter_map(|node| self.class_of[node])
            .for_each(|class| self.classes[class].is_needed = true);
    }

    fn group(&mut self, terms: &Terms, operations: Vec<TermId>) {
        let (families, components) = (self.connect(terms, false), self.connect(terms, true));
        for (number, class) in self.classes.iter_mut().enumerate() {
            (class.family, class.component) = (families[number], components[number]);
            self.components.extend((class.component == self.components.len()).then(Component::default));
            self.components[class.component].classes.push(number);
        }
        for term in operations {
            let is_size = terms.array_op(term) == Some(ArrayOp::Card);
            let term = if is_size { terms.args(term)[0] } else { term };
            let component = self.classes[self.class(term)].component;
            let component = &mut self.components[component];
            if is_size { &mut component.counted } else { &mut component.operations }.push(term);
        }
    }

    /// Numbers the sets of classes that stores link, and maps too if asked.
    fn connect(&self, terms: &Terms, through_maps: bool) -> Vec<usize> {
        let (mut numbers, mut count) = (vec![usize::MAX; self.classes.len()], 0);
        for start in 0..self.classes.len() {
            let mut open = vec![start];
            count += usize::from(numbers[start] == usize::MAX);
            while let Some(class) = open.pop() {
                if numbers[class] == usize::MAX {
                    numbers[class] = count - 1;
                    open.extend(self.classes[class].stores.iter().map(|link| link.other));
                    for &map in self.classes[class].maps.iter().filter(|_| through_maps) {
                        open.extend([map].iter().chain(terms.args(map)).map(|&side| self.class(side)));
                    }
                }
            }
        }
        numbers
    }
}
