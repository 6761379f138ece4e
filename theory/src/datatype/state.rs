//! What the rules add to the e-graph's classes: labels, Inst marks and testers, and the classes that wait for a rule.

use super::atoms::{DatatypeAtom, DatatypeAtoms};
use super::labels::{ConstructorSet, History, LabelCause, LabelUndo, Labels};
use super::terms;
use crate::bits::BitSet;
use crate::egraph::EGraph;
use crate::ids::IdVec;
use crate::node::Node;
use crate::signature::Func;
use crate::trail::{Position, TrailContext};
use crate::{Host, Lit};

/// What the datatype theory records on the trail.
#[derive(Clone, Copy, Debug)]
pub(crate) enum DatatypeEntry {
    Label(LabelUndo),
    /// The class of this root got its Inst mark.
    Inst(Node),
    /// The selectors applied to the class of this root were these.
    Selected(Node, u64),
    /// A selector application became a candidate for Split 1.
    Selection,
    /// This many of those candidates were settled.
    Settled(usize),
    /// A class became a candidate for Split 2.
    Finite,
    /// A reason: the history of the node's label leaves only these constructors, or none.
    Labelled(Node, Option<ConstructorSet>, History),
}

/// The work that a class can wait for.
#[derive(Clone, Copy, Debug)]
pub(super) enum ClassTask {
    /// It has one constructor left.
    Instantiate,
    /// It has grown. Every new cycle passes through such a class.
    Cycle,
    /// Its label has shrunk, and holds no abundant constructor.
    Split2,
}

type Agenda = [Vec<Node>; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct ClassMarks {
    /// The Inst mark: a constructor term in the class. It overrides the label.
    inst: Option<Node>,
    /// Bit `i % 64` is set if the input applies a selector of constructor `i` to the class.
    selected: u64,
    /// Of the node itself: Instantiate made it, so it does not count as a selector that the input applies.
    internal: bool,
}

/// What there was when a scope was opened.
#[derive(Clone, Debug)]
struct Scope {
    nodes: usize,
    atoms: usize,
    domains: usize,
    agenda: Agenda,
}

#[derive(Clone, Debug, Default)]
pub(super) struct DatatypeState {
    /// It reaches every node that has been heard of.
    classes: IdVec<Node, ClassMarks>,
    labels: Labels,
    atoms: DatatypeAtoms,
    agenda: Agenda,
    scopes: Vec<Scope>,
}

impl DatatypeState {
    /// Gives a class to each node that has none yet.
    #[inline]
    pub fn cover(&mut self, graph: &EGraph) {
        while self.classes.len() < graph.len() {
            let node = self.classes.next_id();
            let inst = terms::is_constructor_term(graph, node).then_some(node);
            self.classes.push(ClassMarks { inst, selected: 0, internal: false });
        }
    }

    /// A selector application that Instantiate needs.
    pub fn internal_selection(&mut self, graph: &mut EGraph, selector: Func, arg: Node) -> Node {
        let node = graph.apply(selector, &[arg]);
        self.cover(graph);
        self.classes[node].internal = true;
        node
    }

    #[inline]
    pub fn is_internal(&self, node: Node) -> bool {
        self.classes.get(node).is_some_and(|class| class.internal)
    }

    /// The Inst mark of the class whose root `root` is, or was last.
    #[inline]
    pub fn inst_at(&self, root: Node) -> Option<Node> {
        self.classes.get(root)?.inst
    }

    /// The constructor term in the class of `node`.
    #[inline]
    pub fn inst(&self, graph: &EGraph, node: Node) -> Option<Node> {
        self.inst_at(graph.root(node))
    }

    #[inline]
    pub fn set_inst(&mut self, root: Node, inst: Node, cx: &mut impl TrailContext<DatatypeEntry>) {
        self.classes[root].inst = Some(inst);
        cx.record(DatatypeEntry::Inst(root));
    }

    /// The constructors whose selectors the input applies to the class of `root`, each as bit `i % 64`.
    #[inline]
    pub fn selected(&self, root: Node) -> u64 {
        self.classes[root].selected
    }

    #[inline]
    pub fn add_selected(&mut self, root: Node, selected: u64, cx: &mut impl TrailContext<DatatypeEntry>) {
        let old = self.selected(root);
        if selected & !old != 0 {
            cx.record(DatatypeEntry::Selected(root, old));
            self.classes[root].selected |= selected;
        }
    }

    /// The applications of selectors that the input makes to the class of `root`, each with its constructor's position.
    pub fn selections(&self, graph: &EGraph, root: Node) -> impl Iterator<Item = (Node, u32)> {
        let written = graph.class_parents(root).filter(|&parent| !self.is_internal(parent));
        written.filter_map(|parent| Some((parent, graph.signature().shape(terms::as_selector(graph, parent)?.0).0)))
    }

    #[inline]
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// Cuts the label of `root` down to `choice`, and says whether it shrank.
    #[inline]
    pub fn restrict_label(
        &mut self,
        root: Node,
        width: u32,
        choice: ConstructorSet,
        cause: LabelCause,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) -> bool {
        self.labels.restrict(root, width, choice, cause, |undo| _ = cx.record(DatatypeEntry::Label(undo)))
    }

    /// Cuts the label of `root` down to that of `other`, and says whether it shrank.
    #[inline]
    pub fn join_labels(
        &mut self,
        root: Node,
        other: Node,
        width: u32,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) -> bool {
        self.labels.join(root, other, width, |undo| _ = cx.record(DatatypeEntry::Label(undo)))
    }

    /// Records as a reason that the label at `root` leaves `node` only the constructors in `choice`, or none.
    #[inline]
    pub fn labelled(
        &self,
        root: Node,
        node: Node,
        choice: Option<ConstructorSet>,
        cx: &mut impl TrailContext<DatatypeEntry>,
    ) -> Position {
        cx.record(DatatypeEntry::Labelled(node, choice, self.labels.history(root)))
    }

    #[inline]
    pub fn atoms(&self) -> &DatatypeAtoms {
        &self.atoms
    }

    /// Of two constructors, one tester is the negation of the other.
    pub fn tester(&mut self, graph: &mut EGraph, node: Node, index: u32, host: &mut impl Host) -> Lit {
        let (index, value) = if terms::width(graph, node) == 2 { (0, index == 0) } else { (index, true) };
        self.atoms.literal(graph, DatatypeAtom::Member(node, ConstructorSet::Only(index)), host).with(value)
    }

    /// A new literal for "`node` has one of the constructors in `members`".
    pub fn domain(&mut self, graph: &mut EGraph, node: Node, members: BitSet, host: &mut impl Host) -> Lit {
        let choice = ConstructorSet::Within(self.labels.add_domain(members));
        self.atoms.literal(graph, DatatypeAtom::Member(node, choice), host)
    }

    /// The literal for "`part` is a proper subterm of `whole`".
    pub fn below(&mut self, graph: &mut EGraph, part: Node, whole: Node, host: &mut impl Host) -> Lit {
        self.atoms.literal(graph, DatatypeAtom::Below(part, whole), host)
    }

    #[inline]
    pub fn schedule(&mut self, task: ClassTask, node: Node) {
        self.agenda[task as usize].push(node);
    }

    /// A node of each class that waits for `task`.
    #[inline]
    pub fn waiting(&self, task: ClassTask) -> &[Node] {
        &self.agenda[task as usize]
    }

    #[inline]
    pub fn next_for(&mut self, task: ClassTask) -> Option<Node> {
        self.agenda[task as usize].pop()
    }

    #[inline]
    pub fn finish(&mut self, task: ClassTask) {
        self.agenda[task as usize].clear();
    }

    pub fn is_idle(&self) -> bool {
        self.agenda.iter().all(Vec::is_empty)
    }

    #[inline]
    pub fn drop_agenda(&mut self) {
        self.agenda.iter_mut().for_each(Vec::clear);
    }

    #[inline]
    pub fn undo_label(&mut self, undo: LabelUndo) {
        self.labels.undo(undo);
    }

    #[inline]
    pub fn undo_inst(&mut self, root: Node) {
        self.classes[root].inst = None;
    }

    #[inline]
    pub fn undo_selected(&mut self, root: Node, old: u64) {
        self.classes[root].selected = old;
    }

    pub fn push_scope(&mut self, graph: &EGraph) {
        let (atoms, domains) = (self.atoms.len(), self.labels.domain_count());
        self.scopes.push(Scope { nodes: graph.len(), atoms, domains, agenda: self.agenda.clone() });
    }

    /// Returns the number of nodes that stay.
    pub fn pop_scope(&mut self, graph: &mut EGraph) -> usize {
        let Scope { nodes, atoms, domains, agenda } = self.scopes.pop().expect("a scope is open");
        self.atoms.truncate(graph, atoms);
        self.labels.truncate_domains(domains);
        self.classes.truncate(nodes);
        self.agenda = agenda;
        nodes
    }

    #[cfg(test)]
    pub fn snapshot(&self) -> String {
        format!("{:?} {}", self.classes, self.labels.snapshot())
    }
}
