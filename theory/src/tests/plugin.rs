//! What the merge loop promises a plug-in, shown on a small theory.

use super::{TestHost, set};
use crate::egraph::{Closure, Conflict, EGraph, EdgeReason, Fact, Lemma, MergedClass, Plugin, Premises};
use crate::trail::TrailContext;
use crate::{FinalCheck, Func, Lit, Node, Rule, Theory};

#[derive(Clone, Copy, Debug)]
enum InverseEntry {
    Heard,
    /// A reason: these applications of `f` are equal.
    Images(Node, Node),
}

/// An injective `f`, with a left inverse `g`. It merges the arguments of equal applications of `f`. At a final check
/// it makes `g(f(x))` for one application, with the lemma that this is `x`.
#[derive(Clone, Debug, Default)]
struct Inverse {
    symbols: Option<(Func, Func)>,
    applications: Vec<Node>,
    inverted: usize,
}

impl Plugin for Inverse {
    type Entry = InverseEntry;

    fn undo(&mut self, entry: InverseEntry) {
        if let InverseEntry::Heard = entry {
            self.applications.pop();
        }
    }

    fn explain(&self, _: &EGraph, entry: InverseEntry, premises: &mut Premises) {
        let InverseEntry::Images(a, b) = entry else { unreachable!() };
        premises.equal(a, b);
    }

    fn new_node(&mut self, graph: &mut EGraph, node: Node, cx: &mut impl TrailContext<InverseEntry>) {
        if graph.func(node) == self.symbols.map(|(f, _)| f) {
            self.applications.push(node);
            cx.record(InverseEntry::Heard);
        }
    }

    fn merged(
        &mut self,
        graph: &mut EGraph,
        _: MergedClass,
        _: MergedClass,
        cx: &mut impl TrailContext<InverseEntry>,
    ) -> Result<(), Conflict> {
        for (position, &a) in self.applications.iter().enumerate() {
            for &b in &self.applications[..position] {
                if graph.root(a) == graph.root(b) {
                    let reason = EdgeReason::Recorded(cx.record(InverseEntry::Images(a, b)));
                    graph.merge(graph.args(a)[0], graph.args(b)[0], reason, Rule::Decompose);
                }
            }
        }
        Ok(())
    }

    fn final_check(
        &mut self,
        graph: &mut EGraph,
        cx: &mut impl TrailContext<InverseEntry>,
    ) -> Result<FinalCheck, Conflict> {
        if let Some(&image) = self.applications.get(self.inverted) {
            self.inverted += 1;
            let root = graph.root(image);
            let back = graph.apply(self.symbols.unwrap().1, &[root]);
            let literals = vec![graph.equality(back, graph.args(image)[0], cx)];
            graph.lemma(Lemma { literals, facts: vec![Fact::Equal(image, root)], rule: Rule::Collapse1 });
        }
        Ok(FinalCheck::Consistent)
    }
}

/// The theory over `x`, `y` and `f(x)`.
fn start() -> (Closure<Inverse>, TestHost, Func, [Node; 3]) {
    let (mut theory, mut host) = (Closure::<Inverse>::default(), TestHost::default());
    let (graph, inverse) = theory.parts_mut();
    let sort = graph.signature_mut().add_sort(None, false);
    let [f, g] = [(); 2].map(|()| graph.signature_mut().add_function(sort));
    inverse.symbols = Some((f, g));
    let [x, y] = [(); 2].map(|()| graph.leaf(sort));
    let fx = graph.apply(f, &[x]);
    host.propagate(&mut theory).unwrap();
    (theory, host, f, [x, y, fx])
}

fn equality(theory: &mut Closure<Inverse>, host: &mut TestHost, a: Node, b: Node) -> Lit {
    theory.parts_mut().0.equality(a, b, host)
}

#[test]
fn a_node_made_during_search_is_heard_of_again_after_a_backtrack() {
    let (mut theory, mut host, f, [x, y, fx]) = start();
    host.assume(&mut theory, &[]).unwrap();
    let fy = theory.parts_mut().0.apply(f, &[y]);
    let (images, same) = (equality(&mut theory, &mut host, fx, fy), equality(&mut theory, &mut host, x, y));
    // The second time, the node is heard of at level 0, and for good.
    for kept in [&[fx][..], &[fx, fy]] {
        host.assume(&mut theory, &[images]).unwrap();
        let mut clause = Vec::new();
        theory.explain(same, &mut clause);
        assert_eq!(clause, [!images]);
        assert_eq!(theory.plugins().applications, [fx, fy]);
        host.backtrack(&mut theory, 0);
        assert_eq!(theory.plugins().applications, kept);
        assert_ne!(theory.graph().root(x), theory.graph().root(y));
    }
}

#[test]
fn a_final_check_that_makes_a_node_goes_on_and_explains_its_lemma() {
    let (mut theory, mut host, _, [x, y, fx]) = start();
    let joined = equality(&mut theory, &mut host, y, fx);
    theory.parts_mut().0.add_weight(y, 10);
    host.assume(&mut theory, &[joined]).unwrap();
    assert_eq!(theory.final_check(&mut host), FinalCheck::Continue);
    let back = theory.graph().parents().iter(y).next().unwrap();
    let inverts = equality(&mut theory, &mut host, back, x);
    assert_eq!(host.lemmas, [(set(&[!joined, inverts]), Rule::Collapse1)]);
    host.assume(&mut theory, &[inverts]).unwrap();
    assert_eq!(theory.final_check(&mut host), FinalCheck::Consistent);
}
