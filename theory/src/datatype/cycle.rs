//! Cycle: no class may reach itself through constructor arguments.
//!
//! A new cycle passes through a class that has just grown, so it shows both below and above those classes. The
//! check searches each way in turn, with a doubling allowance, and so costs about as much as the smaller side.

use super::state::{ClassTask, DatatypeState};
use super::terms;
use crate::egraph::{EGraph, Fact};
use crate::ids::IdVec;
use crate::node::Node;

#[derive(Clone, Copy, Debug)]
enum Visit {
    Enter(Node),
    /// The search is inside the class of this node.
    Leave(Node),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Traversal {
    Down,
    Up,
}

enum Reach {
    Acyclic,
    /// The class of this node was entered from inside itself.
    Closed(Node),
    TooFar,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cycles {
    /// For each root: `stamp` while the search is inside it, `stamp + 1` once it is left.
    marks: IdVec<Node, u64>,
    stamp: u64,
    stack: Vec<Visit>,
}

impl Cycles {
    /// A cycle through the classes that have grown. Each node in it is an argument of the constructor
    /// term in the class of the one before it.
    pub fn find(&mut self, state: &DatatypeState, graph: &EGraph) -> Option<Vec<Node>> {
        let mut allowance = 32 + 8 * state.waiting(ClassTask::Cycle).len();
        loop {
            match self.search(state, graph, Traversal::Down, allowance) {
                Reach::Acyclic => return None,
                Reach::Closed(node) => return Some(self.path_from(graph, node)),
                Reach::TooFar => {}
            }
            allowance = match self.search(state, graph, Traversal::Up, allowance) {
                Reach::Acyclic => return None,
                Reach::Closed(_) => usize::MAX,
                Reach::TooFar => 4 * allowance,
            };
        }
    }

    fn search(&mut self, state: &DatatypeState, graph: &EGraph, direction: Traversal, mut allowance: usize) -> Reach {
        self.stamp += 2;
        self.stack.clear();
        self.stack.extend(state.waiting(ClassTask::Cycle).iter().map(|&node| Visit::Enter(node)));
        while let Some(visit) = self.stack.pop() {
            let (Visit::Enter(node) | Visit::Leave(node)) = visit;
            let root = graph.root(node);
            let Some(inst) = state.inst_at(root) else { continue };
            let mark = self.marks.slot(root);
            match visit {
                Visit::Leave(_) => *mark = self.stamp + 1,
                Visit::Enter(_) if *mark == self.stamp => return Reach::Closed(node),
                Visit::Enter(_) if *mark > self.stamp => {}
                Visit::Enter(_) => {
                    *mark = self.stamp;
                    self.stack.push(Visit::Leave(node));
                    if self.push_neighbours(graph, root, inst, direction, &mut allowance).is_none() {
                        return Reach::TooFar;
                    }
                }
            }
        }
        Reach::Acyclic
    }

    /// Fails once the allowance is spent.
    #[inline]
    fn push_neighbours(
        &mut self,
        graph: &EGraph,
        root: Node,
        inst: Node,
        direction: Traversal,
        allowance: &mut usize,
    ) -> Option<()> {
        let may_recur = |node| graph.sort_info(node).may_recur;
        if direction == Traversal::Down {
            *allowance = allowance.checked_sub(1)?;
            self.stack.extend(graph.args(inst).iter().filter(|&&arg| may_recur(arg)).map(|&arg| Visit::Enter(arg)));
            return Some(());
        }
        let mut members = graph.class(root);
        while let Some(member) = members.next(graph) {
            *allowance = allowance.checked_sub(1)?;
            for parent in graph.parents().iter(member) {
                *allowance = allowance.checked_sub(1)?;
                if terms::is_constructor_term(graph, parent) && may_recur(parent) {
                    self.stack.push(Visit::Enter(parent));
                }
            }
        }
        Some(())
    }

    fn path_from(&self, graph: &EGraph, closing: Node) -> Vec<Node> {
        let inside =
            self.stack.iter().filter_map(|&visit| if let Visit::Leave(node) = visit { Some(node) } else { None });
        let cycle = inside.skip_while(|&node| graph.root(node) != graph.root(closing));
        std::iter::once(closing).chain(cycle.skip(1)).collect()
    }
}

/// One step of a cycle: `node` equals the constructor term in its class.
pub(super) fn step(state: &DatatypeState, graph: &EGraph, node: Node) -> Fact {
    Fact::Equal(node, state.inst(graph, node).expect("a cycle runs through constructor terms"))
}
