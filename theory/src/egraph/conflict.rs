//! From a conflict to the lemma that it violates. A long chain of equalities goes over [bridges](super::bridge).

use super::explain::Explainer;
use super::fact::{Conflict, Fact, Lemma};
use super::graph::EGraph;
use crate::node::Node;
use crate::{Host, Lit, Rule};

/// Appends the false literals of `conflict` to `clause`, and the facts that remain to be explained to `facts`.
pub(super) fn unfold(
    graph: &mut EGraph,
    explainer: &mut Explainer,
    conflict: Conflict,
    clause: &mut Vec<Lit>,
    facts: &mut Vec<Fact>,
    host: &mut impl Host,
) -> Rule {
    match conflict {
        Conflict::Denied(lit, fact, rule) => {
            clause.push(lit);
            match (fact, rule) {
                (Fact::Equal(a, b), Rule::Inconsistent) => {
                    let path = explainer.path(graph, a, b);
                    bridge(graph, &path, clause, facts, host);
                }
                _ => facts.push(fact),
            }
            rule
        }
        Conflict::Absurd(fact, rule) => {
            facts.push(fact);
            rule
        }
        Conflict::Violated(lemma) => {
            clause.extend(lemma.literals);
            facts.extend(lemma.facts);
            lemma.rule
        }
    }
}

/// Covers `path` with the bridges that hold and with facts, and teaches the other bridges.
fn bridge(graph: &mut EGraph, path: &[Node], clause: &mut Vec<Lit>, facts: &mut Vec<Fact>, host: &mut impl Host) {
    // A node with two equalities only lies on the way. Ways part and meet at the others.
    let is_junction =
        |at: usize| at == 0 || at + 1 == path.len() || graph.atoms().equalities().iter(path[at]).take(3).count() != 2;
    let junctions: Vec<usize> = (0..path.len()).filter(|&at| is_junction(at)).collect();
    let due = graph.bridges_mut().is_due(junctions.windows(2).filter(|ends| ends[1] - ends[0] > 1).count());
    for ends in junctions.windows(2) {
        let (from, to) = (path[ends[0]], path[ends[1]]);
        let is_bridged =
            due && ends[1] - ends[0] > 1 && (graph.atoms().find_equality(from, to).is_some() || graph.admit_bridge());
        match is_bridged.then(|| graph.equality(from, to, host)) {
            Some(bridge) if host.value(bridge) == Some(true) => clause.push(!bridge),
            bridge => {
                let fact = Fact::Equal(from, to);
                facts.push(fact);
                if let Some(bridge) = bridge {
                    graph.count(Rule::Transitivity);
                    graph.lemma(Lemma { literals: vec![bridge], facts: vec![fact], rule: Rule::Transitivity });
                }
            }
        }
    }
}
