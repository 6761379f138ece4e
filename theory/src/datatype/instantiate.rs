//! Instantiate 1 and 2: a class with one constructor left equals that constructor applied to its selectors.
//!
//! The new terms are bounded. Instantiate 1 expands only arguments of selectors in the input, and Instantiate 2
//! only makes terms of finite sorts that lie lower than the one expanded.

use super::labels::ConstructorSet;
use super::state::{DatatypeEntry, DatatypeState};
use super::terms;
use crate::Rule;
use crate::bits;
use crate::egraph::{EGraph, EdgeReason};
use crate::ids::Id;
use crate::node::Node;
use crate::signature::Func;
use crate::trail::TrailContext;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The expansions made so far. They outlive backtracking, like every node.
#[derive(Clone, Debug, Default)]
pub(super) struct Expansions {
    made: FxHashMap<(Node, Func), Node>,
    /// Oldest first.
    keys: Vec<(Node, Func)>,
}

impl Expansions {
    /// Instantiates the class of `node`, whose label has one constructor, if either rule applies.
    pub fn instantiate(
        &mut self,
        state: &mut DatatypeState,
        graph: &mut EGraph,
        node: Node,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) {
        let root = graph.root(node);
        if state.inst_at(root).is_some() {
            return;
        }
        let (sort, width) = (graph.sort(root), terms::width(graph, root));
        let index = state.labels().iter(root, width).next().expect("an empty label is a conflict");
        let selected = state.selected(root) & bits::place(index).1 != 0;
        let selection = selected.then(|| state.selections(graph, root).find(|&(_, of)| of == index)).flatten();
        let (node, rule) = match selection {
            Some((selection, _)) => (graph.args(selection)[0], Rule::Instantiate1),
            None if graph.signature().sort(sort).abundant.contains(index) => return,
            None => (root, Rule::Instantiate2),
        };
        let expansion = self.expansion(state, graph, node, graph.signature().constructor(sort, index));
        let reason = EdgeReason::Recorded(state.labelled(root, node, Some(ConstructorSet::Only(index)), cx));
        graph.merge(node, expansion, reason, rule);
    }

    fn expansion(&mut self, state: &mut DatatypeState, graph: &mut EGraph, node: Node, constructor: Func) -> Node {
        let arity = graph.signature().shape(constructor).1;
        if arity == 0 {
            return graph.apply(constructor, &[]);
        }
        *self.made.entry((node, constructor)).or_insert_with(|| {
            let mut known: SmallVec<[Option<Node>; 8]> = smallvec::smallvec![None; arity as usize];
            for parent in graph.parents().iter(node) {
                if let Some((_, field)) = terms::as_selector(graph, parent).filter(|&(of, _)| of == constructor) {
                    known[field as usize] = Some(parent);
                }
            }
            let mut select =
                |field| state.internal_selection(graph, graph.signature().selector(constructor, field), node);
            let fields: SmallVec<[Node; 8]> =
                (0..).zip(known).map(|(field, known)| known.unwrap_or_else(|| select(field))).collect();
            self.keys.push((node, constructor));
            graph.apply(constructor, &fields)
        })
    }

    /// Forgets the expansions that are not among the oldest `nodes` nodes.
    pub fn truncate(&mut self, nodes: usize) {
        while let Some(key) = self.keys.pop_if(|key| self.made[&*key].index() >= nodes) {
            self.made.remove(&key);
        }
    }
}
