//! Cycle: no class may reach itself through constructor arguments.
//!
//! A new cycle passes through a class that has just grown, so it shows both below and above those classes. The
//! check searches each way in turn, with a doubling allowance, and so costs about as much as the smaller side.

use super::state::State;
use crate::egraph::Node;
use crate::ids::IdVec;
use crate::signature::FuncKind;

#[derive(Clone, Copy, Debug)]
enum Visit {
    Enter(Node),
    /// The search is inside the class of this node.
    Leave(Node),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Down,
    Up,
}

enum Search {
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
    /// A cycle through the classes in `state.agenda.grown`. Each node in it is an argument of the constructor
    /// term in the class of the one before it.
    pub fn find(&mut self, state: &State) -> Option<Vec<Node>> {
        let mut allowance = 32 + 8 * state.agenda.grown.len();
        loop {
            match self.search(state, Direction::Down, allowance) {
                Search::Acyclic => return None,
                Search::Closed(node) => return Some(self.path_from(state, node)),
                Search::TooFar => {}
            }
            allowance = match self.search(state, Direction::Up, allowance) {
                Search::Acyclic => return None,
                Search::Closed(_) => usize::MAX,
                Search::TooFar => 4 * allowance,
            };
        }
    }

    fn search(&mut self, state: &State, direction: Direction, mut allowance: usize) -> Search {
        self.stamp += 2;
        self.stack.clear();
        self.stack.extend(state.agenda.grown.iter().map(|&node| Visit::Enter(node)));
        while let Some(visit) = self.stack.pop() {
            let (Visit::Enter(node) | Visit::Leave(node)) = visit;
            let root = state.graph.root(node);
            let Some(inst) = state.classes[root].inst else { continue };
            let mark = self.marks.slot(root);
            match visit {
                Visit::Leave(_) => *mark = self.stamp + 1,
                Visit::Enter(_) if *mark == self.stamp => return Search::Closed(node),
                Visit::Enter(_) if *mark > self.stamp => {}
                Visit::Enter(_) => {
                    *mark = self.stamp;
                    self.stack.push(Visit::Leave(node));
                    if self.push_neighbours(state, root, inst, direction, &mut allowance).is_none() {
                        return Search::TooFar;
                    }
                }
            }
        }
        Search::Acyclic
    }

    /// Fails once the allowance is spent.
    #[inline]
    fn push_neighbours(
        &mut self,
        state: &State,
        root: Node,
        inst: Node,
        direction: Direction,
        allowance: &mut usize,
    ) -> Option<()> {
        let may_recur = |node| state.signature.sort(state.graph.sort(node)).may_recur;
        if direction == Direction::Down {
            *allowance = allowance.checked_sub(1)?;
            self.stack
                .extend(state.graph.args(inst).iter().filter(|&&arg| may_recur(arg)).map(|&arg| Visit::Enter(arg)));
            return Some(());
        }
        let mut members = state.graph.class(root);
        while let Some(member) = members.next(&state.graph) {
            *allowance = allowance.checked_sub(1)?;
            for parent in state.graph.parents().iter(member) {
                *allowance = allowance.checked_sub(1)?;
                let kind = state.graph.func(parent).map(|func| state.signature.kind(func));
                if matches!(kind, Some(FuncKind::Constructor { .. })) && may_recur(parent) {
                    self.stack.push(Visit::Enter(parent));
                }
            }
        }
        Some(())
    }

    fn path_from(&self, state: &State, closing: Node) -> Vec<Node> {
        let inside =
            self.stack.iter().filter_map(|&visit| if let Visit::Leave(node) = visit { Some(node) } else { None });
        let cycle = inside.skip_while(|&node| state.graph.root(node) != state.graph.root(closing));
        std::iter::once(closing).chain(cycle.skip(1)).collect()
    }
}
