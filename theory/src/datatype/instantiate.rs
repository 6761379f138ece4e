//! Instantiate 1 and 2: a class with one constructor left equals that constructor applied to its selectors.
//!
//! The new terms are bounded. Instantiate 1 expands only arguments of selectors in the input, and Instantiate 2
//! only makes terms of finite sorts that lie lower than the one expanded.

use super::state::State;
use crate::Rule;
use crate::bits;
use crate::egraph::{Node, Reason};
use crate::ids::Id;
use crate::signature::Func;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The expansions made so far. They outlive backtracking, like every node.
#[derive(Clone, Debug, Default)]
pub(super) struct Expansions {
    terms: FxHashMap<(Node, Func), Node>,
    /// Oldest first.
    keys: Vec<(Node, Func)>,
}

impl Expansions {
    /// Instantiates the class of `node`, whose label has one constructor, if either rule applies.
    pub fn instantiate(&mut self, state: &mut State, node: Node) {
        let root = state.graph.root(node);
        if state.classes[root].inst.is_some() {
            return;
        }
        let (sort, width) = (state.graph.sort(root), state.width(root));
        let index = state.labels.iter(root, width).next().expect("an empty label is a conflict");
        let selected = state.classes[root].selected & bits::place(index).1 != 0;
        let selection = selected.then(|| state.selections(root).find(|&(_, of)| of == index)).flatten();
        let (node, rule) = match selection {
            Some((selection, _)) => (state.graph.args(selection)[0], Rule::Instantiate1),
            None if state.signature.sort(sort).abundant.contains(index) => return,
            None => (root, Rule::Instantiate2),
        };
        let expansion = self.expansion(state, node, state.signature.constructor(sort, index));
        let reason = Reason::Instantiate { node, constructor: index, history: state.labels.history(root) };
        state.schedule_merge(node, expansion, reason, rule);
    }

    fn expansion(&mut self, state: &mut State, node: Node, constructor: Func) -> Node {
        let arity = state.signature.shape(constructor).1;
        if arity == 0 {
            return state.constant(constructor);
        }
        *self.terms.entry((node, constructor)).or_insert_with(|| {
            let mut known: SmallVec<[Option<Node>; 8]> = smallvec::smallvec![None; arity as usize];
            for parent in state.graph.parents().iter(node) {
                if let Some((_, field)) = state.as_selector(parent).filter(|&(of, _)| of == constructor) {
                    known[field as usize] = Some(parent);
                }
            }
            let mut select = |field| {
                let selector = state.signature.selector(constructor, field);
                state.add_node(Some(selector), state.signature.range(selector), &[node], true)
            };
            let fields: SmallVec<[Node; 8]> =
                (0..).zip(known).map(|(field, known)| known.unwrap_or_else(|| select(field))).collect();
            self.keys.push((node, constructor));
            state.add_node(Some(constructor), state.graph.sort(node), &fields, true)
        })
    }

    /// Forgets the expansions that are not among the oldest `nodes` nodes.
    pub fn truncate(&mut self, nodes: usize) {
        while let Some(key) = self.keys.pop_if(|key| self.terms[&*key].index() >= nodes) {
            self.terms.remove(&key);
        }
    }
}
