//! Split 1 and Split 2, as decisions on testers. They wait until everything else is assigned and propagated.
//!
//! Split 1 starts at the far end of a chain of selectors, as section 5 of Barrett et al. does: from the near end
//! a chain costs quadratic time. Split 2 takes the class with the fewest constructors left, and the first of
//! them, which is Brélaz's DSATUR colouring.

use super::state::{DatatypeEntry, DatatypeState};
use super::terms;
use crate::egraph::EGraph;
use crate::ids::IdVec;
use crate::node::Node;
use crate::trail::TrailContext;
use crate::{Lit, Rule};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

type SplitPriority = (Reverse<u32>, u32, Reverse<Node>);

#[derive(Clone, Debug, Default)]
pub(super) struct Splits {
    /// The input's selector applications. The first `settled` need no split, and more literals cannot change that.
    selections: Vec<Node>,
    settled: usize,
    /// A walk outwards along selectors. It only orders the splits, so it can outlive a backtrack.
    path: Vec<Node>,
    on_path: IdVec<Node, bool>,
    /// A node of every class without an abundant constructor.
    finite: Vec<Node>,
    /// Those classes, by their constructors left and then their weight. It is dropped on backtracking.
    ranking: Option<BinaryHeap<SplitPriority>>,
    /// Whether to rank by the constructors left, or go by age alone.
    by_age: bool,
}

impl Splits {
    pub fn take_fewest_first(&mut self, enabled: bool) {
        self.by_age = !enabled;
    }

    pub fn add_selection(&mut self, node: Node, cx: &mut impl TrailContext<DatatypeEntry>) {
        self.selections.push(node);
        cx.record(DatatypeEntry::Selection);
    }

    /// Notes a class that has no abundant constructor, or whose label has shrunk further. `is_new` tells which.
    pub fn add_finite(
        &mut self,
        state: &DatatypeState,
        graph: &EGraph,
        node: Node,
        is_new: bool,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) {
        if is_new {
            self.finite.push(node);
            cx.record(DatatypeEntry::Finite);
        }
        if let Some(ranking) = &mut self.ranking {
            ranking.push(rank(state, graph, node, self.by_age));
        }
    }

    pub fn decide(
        &mut self,
        state: &mut DatatypeState,
        graph: &mut EGraph,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) -> Option<Lit> {
        let settled = self.settled;
        let split = self.split_1(state, graph);
        if self.settled != settled {
            cx.record(DatatypeEntry::Settled(settled));
        }
        if let Some((node, index)) = split {
            graph.count(Rule::Split1);
            // The other constructors make no new terms, and end the chain.
            return Some(!state.tester(graph, node, index, cx));
        }
        let (node, index) = self.split_2(state, graph)?;
        graph.count(Rule::Split2);
        Some(state.tester(graph, node, index, cx))
    }

    fn split_1(&mut self, state: &DatatypeState, graph: &EGraph) -> Option<(Node, u32)> {
        loop {
            let Some(&last) = self.path.last() else {
                let root = self.first_unsettled(state, graph)?;
                debug_assert!(open_selection(state, graph, root).is_some(), "a class has lost a selector");
                self.step_to(root);
                continue;
            };
            let Some(split) = open_selection(state, graph, last) else {
                self.on_path[last] = false;
                self.path.pop();
                continue;
            };
            let mut outer = state.selections(graph, graph.root(last)).map(|(parent, _)| graph.root(parent));
            match outer
                .find(|&root| self.on_path.get(root) != Some(&true) && open_selection(state, graph, root).is_some())
            {
                Some(root) => self.step_to(root),
                None => return Some(split),
            }
        }
    }

    fn step_to(&mut self, node: Node) {
        *self.on_path.slot(node) = true;
        self.path.push(node);
    }

    fn first_unsettled(&mut self, state: &DatatypeState, graph: &EGraph) -> Option<Node> {
        loop {
            let selection = *self.selections.get(self.settled)?;
            let root = graph.root(graph.args(selection)[0]);
            let index = graph.signature().shape(terms::as_selector(graph, selection)?.0).0;
            if is_undecided(state, graph, root) && state.labels().contains(root, index) {
                return Some(root);
            }
            self.settled += 1;
        }
    }

    fn split_2(&mut self, state: &DatatypeState, graph: &EGraph) -> Option<(Node, u32)> {
        let open = self.finite.iter().filter(|&&node| state.inst(graph, node).is_none());
        let ranking =
            self.ranking.get_or_insert_with(|| open.map(|&node| rank(state, graph, node, self.by_age)).collect());
        loop {
            let &(.., Reverse(node)) = ranking.peek()?;
            if state.inst(graph, node).is_none() {
                let index = state.labels().iter(graph.root(node), terms::width(graph, node)).next();
                return Some((node, index.expect("an empty label is a conflict")));
            }
            ranking.pop();
        }
    }

    pub fn undo_selection(&mut self) {
        self.selections.pop();
    }

    pub fn undo_settled(&mut self, old: usize) {
        self.settled = old;
    }

    pub fn undo_finite(&mut self) {
        self.finite.pop();
    }

    pub fn drop_ranking(&mut self) {
        self.ranking = None;
    }

    /// Drops the walk, whose nodes may be about to go.
    pub fn forget_path(&mut self) {
        for node in self.path.drain(..) {
            self.on_path[node] = false;
        }
    }
}

fn rank(state: &DatatypeState, graph: &EGraph, node: Node, by_age: bool) -> SplitPriority {
    let root = graph.root(node);
    let (left, weight) =
        if by_age { (0, 0) } else { (state.labels().count(root, terms::width(graph, root)), graph.weight(root)) };
    (Reverse(left), weight, Reverse(node))
}

fn is_undecided(state: &DatatypeState, graph: &EGraph, root: Node) -> bool {
    state.inst_at(root).is_none() && state.labels().count(root, terms::width(graph, root)) > 1
}

/// The side condition of Split 1: a selector is applied to the class, whose label has its constructor and another.
fn open_selection(state: &DatatypeState, graph: &EGraph, node: Node) -> Option<(Node, u32)> {
    let root = graph.root(node);
    if state.selected(root) == 0 || !is_undecided(state, graph, root) {
        return None;
    }
    let (selection, index) = state.selections(graph, root).find(|&(_, index)| state.labels().contains(root, index))?;
    Some((graph.args(selection)[0], index))
}
