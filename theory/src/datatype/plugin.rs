//! The order of the rules: Decompose, Clash, Collapse, Refine and Empty as soon as the e-graph reports something,
//! Instantiate once congruence is done, Cycle after that, and the splits last.

use super::atoms::DatatypeAtom;
use super::cardinality::CliqueSearch;
use super::cycle::{self, Cycles};
use super::instantiate::Expansions;
use super::labels::ConstructorSet;
use super::split::Splits;
use super::state::{ClassTask, DatatypeEntry, DatatypeState};
use super::subterm::SubtermBridges;
use super::{clash, collapse, disequal, merge, refine, terms};
use crate::bits::{self, BitSet};
use crate::egraph::{Conflict, EGraph, Fact, Lemma, MergedClass, Plugin, Premises};
use crate::node::Node;
use crate::trail::TrailContext;
use crate::{FinalCheck, Host, Lit, Rule, Var};

/// The datatype theory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Datatypes {
    state: DatatypeState,
    expansions: Expansions,
    cycles: Cycles,
    bridges: SubtermBridges,
    cardinality: CliqueSearch,
    splits: Splits,
}

impl Datatypes {
    pub fn set_techniques(&mut self, cliques: bool, fewest_first: bool) {
        self.cardinality.enable(cliques);
        self.splits.take_fewest_first(fewest_first);
    }

    pub fn tester(&mut self, graph: &mut EGraph, node: Node, index: u32, host: &mut impl Host) -> Lit {
        self.state.tester(graph, node, index, host)
    }

    pub fn domain(
        &mut self,
        graph: &mut EGraph,
        node: Node,
        indices: impl IntoIterator<Item = u32>,
        host: &mut impl Host,
    ) -> Lit {
        let mut members = BitSet::empty(terms::width(graph, node));
        indices.into_iter().for_each(|index| members.insert(index));
        self.state.domain(graph, node, members, host)
    }

    /// The node and the positions of the constructors that `var` allows it, if it is such an atom.
    pub fn as_member(&self, var: Var) -> Option<(Node, Vec<u32>)> {
        match self.state.atoms().get(var)? {
            DatatypeAtom::Member(node, ConstructorSet::Only(index)) => Some((node, vec![index])),
            DatatypeAtom::Member(node, ConstructorSet::Within(domain)) => {
                Some((node, self.state.labels().domain(domain).iter().collect()))
            }
            DatatypeAtom::Member(..) => unreachable!("an atom names the constructors that it allows"),
            DatatypeAtom::Below(..) => None,
        }
    }

    /// The part and the whole, if `var` is a subterm atom.
    pub fn as_below(&self, var: Var) -> Option<(Node, Node)> {
        let DatatypeAtom::Below(part, whole) = self.state.atoms().get(var)? else { return None };
        Some((part, whole))
    }

    pub fn constructor_term(&self, graph: &EGraph, node: Node) -> Option<Node> {
        self.state.inst(graph, node).or_else(|| terms::is_constructor_term(graph, node).then_some(node))
    }

    pub fn label(&self, graph: &EGraph, node: Node) -> impl Iterator<Item = u32> {
        self.state.labels().iter(graph.root(node), terms::width(graph, node))
    }

    #[cfg(test)]
    pub fn snapshot(&self) -> String {
        self.state.snapshot()
    }
}

impl Plugin for Datatypes {
    type Entry = DatatypeEntry;

    #[inline]
    fn undo(&mut self, entry: DatatypeEntry) {
        match entry {
            DatatypeEntry::Label(undo) => self.state.undo_label(undo),
            DatatypeEntry::Inst(root) => self.state.undo_inst(root),
            DatatypeEntry::Selected(root, old) => self.state.undo_selected(root, old),
            DatatypeEntry::Selection => self.splits.undo_selection(),
            DatatypeEntry::Settled(old) => self.splits.undo_settled(old),
            DatatypeEntry::Finite => self.splits.undo_finite(),
            DatatypeEntry::Labelled(..) => {}
        }
    }

    fn explain(&self, graph: &EGraph, entry: DatatypeEntry, premises: &mut Premises) {
        let DatatypeEntry::Labelled(node, choice, history) = entry else { unreachable!("{entry:?} is not a reason") };
        // An empty label is absurd at any member of the class, and the first one named needs no path.
        let mut anchor = choice.map(|_| node);
        self.state.labels().explain(history, terms::width(graph, node), choice, |cause| {
            premises.literal(cause.lit);
            premises.equal(*anchor.get_or_insert(cause.node), cause.node);
            if let Some((other, constant)) = cause.through {
                premises.equal(other, constant);
            }
        });
    }

    #[inline]
    fn new_node(&mut self, graph: &mut EGraph, node: Node, cx: &mut impl TrailContext<DatatypeEntry>) {
        let Self { state, splits, .. } = self;
        state.cover(graph);
        if let Some((constructor, _)) = terms::as_selector(graph, node) {
            let arg = graph.args(node)[0];
            let root = graph.root(arg);
            if let Some(inst) = state.inst_at(root) {
                collapse::apply(graph, node, arg, inst);
            } else if !state.is_internal(node) {
                state.add_selected(root, bits::place(graph.signature().shape(constructor).0).1, cx);
                if state.labels().count(root, terms::width(graph, root)) == 1 {
                    state.schedule(ClassTask::Instantiate, root);
                } else {
                    splits.add_selection(node, cx);
                }
            }
        }
        let sort = graph.sort_info(node);
        if state.inst_at(node).is_none() && sort.abundant.count() == 0 {
            match sort.constructors.len() {
                0 => {}
                1 => state.schedule(ClassTask::Instantiate, node),
                _ => splits.add_finite(state, graph, node, true, cx),
            }
        }
    }

    fn new_atom(
        &mut self,
        graph: &mut EGraph,
        atom: Var,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) -> Result<(), Conflict> {
        let Some(DatatypeAtom::Member(node, choice)) = self.state.atoms().get(atom) else { return Ok(()) };
        refine::examine(&self.state, graph, node, choice, atom.lit(true), cx)
    }

    #[inline]
    fn new_literal(
        &mut self,
        graph: &mut EGraph,
        lit: Lit,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) -> Result<(), Conflict> {
        let Some(DatatypeAtom::Member(node, choice)) = self.state.atoms().get(lit.var()) else { return Ok(()) };
        refine::assert(&mut self.state, graph, node, choice.with(lit.is_positive()), lit, cx)
    }

    #[inline]
    fn merged(
        &mut self,
        graph: &mut EGraph,
        light: MergedClass,
        heavy: MergedClass,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) -> Result<(), Conflict> {
        if terms::width(graph, heavy.root) == 0 {
            Ok(())
        } else {
            merge::merged(&mut self.state, graph, light, heavy, cx)
        }
    }

    #[inline]
    fn disequal(
        &mut self,
        graph: &mut EGraph,
        nodes: (Node, Node),
        lit: Lit,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) -> Result<(), Conflict> {
        disequal::assert_different(&mut self.state, graph, nodes, lit, cx)
    }

    fn distinct(
        &mut self,
        graph: &mut EGraph,
        atom: Var,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) -> Result<(), Conflict> {
        disequal::assert_distinct(&mut self.state, graph, atom, cx)
    }

    #[inline]
    fn clash(&self, graph: &EGraph, a: Node, b: Node) -> Option<(Fact, Rule)> {
        clash::between(&self.state, graph, a, b)
    }

    #[inline]
    fn step(&mut self, graph: &mut EGraph, cx: &mut impl TrailContext<DatatypeEntry>) -> bool {
        let Some(node) = self.state.next_for(ClassTask::Instantiate) else { return false };
        self.expansions.instantiate(&mut self.state, graph, node, cx);
        true
    }

    #[inline]
    fn propagate(&mut self, graph: &mut EGraph, cx: &mut impl TrailContext<DatatypeEntry>) -> Result<(), Conflict> {
        let state = &mut self.state;
        while let Some(root) = state.next_for(ClassTask::Split2) {
            // A class of a finite sort has been listed since it was made.
            let is_new = graph.sort_info(root).abundant.count() > 0;
            self.splits.add_finite(state, graph, root, is_new, cx);
        }
        if !state.waiting(ClassTask::Cycle).is_empty() {
            if let Some(cycle) = self.cycles.find(state, graph) {
                self.bridges.teach(state, graph, &cycle, cx);
                let facts = cycle.iter().map(|&node| cycle::step(state, graph, node)).collect();
                return Err(Conflict::Violated(Box::new(Lemma { literals: Vec::new(), facts, rule: Rule::Cycle })));
            }
            state.finish(ClassTask::Cycle);
        }
        self.cardinality
            .check(state, graph, cx)
            .map_or(Ok(()), |clause| Err(Conflict::clause(clause, Rule::Cardinality)))
    }

    fn final_check(
        &mut self,
        graph: &mut EGraph,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) -> Result<FinalCheck, Conflict> {
        if !self.state.is_idle() {
            return Ok(FinalCheck::Continue);
        }
        Ok(self.splits.decide(&mut self.state, graph, cx).map_or(FinalCheck::Consistent, FinalCheck::Decide))
    }

    #[inline]
    fn backtrack(&mut self, _: usize) {
        self.state.drop_agenda();
        self.splits.drop_ranking();
        self.cardinality.note_backtrack();
    }

    fn push_scope(&mut self, graph: &EGraph) {
        self.state.push_scope(graph);
    }

    fn pop_scope(&mut self, graph: &mut EGraph) {
        self.expansions.truncate(self.state.pop_scope(graph));
        self.splits.drop_ranking();
        self.splits.forget_path();
        self.bridges = SubtermBridges::default();
        self.cardinality.reset();
    }
}
