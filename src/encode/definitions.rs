//! The formula that each SAT variable stands for, which is what a certificate needs to know of the encoding.
//!
//! A variable that the encoder made for a formula stands for that one. The atoms and nodes that the theories made
//! during the search get terms here.

use super::Encoder;
use crate::term::{Args, Linear, Op, SortId, TermId, Terms};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use theory::arith::{Sum, Variable};
use theory::ids::{Id, IdVec};
use theory::{Node, Predicate, Var};

/// Starts the trace of an encoder that has encoded nothing yet.
pub(crate) fn start_trace(encoder: &mut Encoder) {
    encoder.sat.start_trace();
    encoder.sat.add_clause(&[encoder.truth]);
}

pub(crate) fn definitions(encoder: &Encoder, terms: &mut Terms) -> IdVec<Var, Option<TermId>> {
    let mut definitions = IdVec::filled(encoder.sat.var_count(), None);
    definitions[encoder.truth.var()] = Some(TermId::TRUE);
    for &formula in encoder.lits.keys() {
        let lit = encoder.lit(formula);
        definitions[lit.var()].get_or_insert_with(|| if lit.is_positive() { formula } else { terms.not(formula) });
    }
    for &formula in encoder.lemmas.observations.keys() {
        if let Some(lit) = encoder.lemmas.observations.get(formula) {
            definitions[lit.var()].get_or_insert(formula);
        }
    }
    let (nodes, unknowns) = (node_terms(encoder, terms), unknowns(encoder));
    for var in definitions.ids() {
        definitions[var] = definitions[var].or_else(|| match encoder.theory.predicate(var) {
            Some(meaning) => atom(terms, &nodes, meaning),
            None => bound(terms, &unknowns, encoder.theory.arith().definition(var)?),
        });
    }
    definitions
}

/// A term for each node.
pub(crate) fn node_terms(encoder: &Encoder, terms: &mut Terms) -> IdVec<Node, Option<TermId>> {
    let graph = &encoder.theory;
    let mut nodes = IdVec::filled(graph.node_count(), None);
    for &term in encoder.nodes.keys() {
        nodes[encoder.node(term)].get_or_insert(term);
    }
    for node in (0..graph.node_count()).map(Node::from_index) {
        nodes[node] = nodes[node].or_else(|| {
            let args: Args = graph.args(node).iter().map(|&arg| nodes[arg]).collect::<Option<_>>()?;
            Some(terms.make(encoder.symbols.op(graph.func(node)?), &args))
        });
    }
    nodes
}

/// For each variable of arithmetic, the oldest term whose sum it is.
fn unknowns(encoder: &Encoder) -> FxHashMap<Variable, TermId> {
    let mut unknowns = FxHashMap::default();
    for &term in encoder.nodes.keys() {
        if let Some(sum) = encoder.theory.sum(encoder.node(term))
            && let Some((variable, _)) = sum.terms().next()
            && *sum == variable.into()
        {
            unknowns.entry(variable).or_insert(term);
        }
    }
    unknowns
}

fn atom(terms: &mut Terms, nodes: &IdVec<Node, Option<TermId>>, meaning: Predicate) -> Option<TermId> {
    let (op, args) = match meaning {
        Predicate::Equal(a, b) => (Op::Eq, vec![nodes[a]?, nodes[b]?]),
        Predicate::Below(a, b) => (Op::Below, vec![nodes[a]?, nodes[b]?]),
        Predicate::Distinct(members) => {
            (Op::Distinct, members.into_iter().map(|node| nodes[node]).collect::<Option<_>>()?)
        }
        Predicate::Member(node, indices) => {
            let (term, sort) = (nodes[node]?, terms.sort(nodes[node]?));
            let tester = |index| match (sort, index) {
                (SortId::BOOL, 0) => terms.not(term),
                (SortId::BOOL, _) => term,
                _ => terms.make(Op::Is(terms.sorts.nth_ctor(sort, index as usize)), &[term]),
            };
            (Op::Or, indices.into_iter().map(tester).collect())
        }
    };
    Some(if let [only] = args[..] { only } else { terms.make(op, &args) })
}

fn bound(terms: &mut Terms, unknowns: &FxHashMap<Variable, TermId>, (sum, strict): (Sum, bool)) -> Option<TermId> {
    let summands = sum.terms().map(|(variable, factor)| Some((*unknowns.get(&variable)?, factor)));
    let form = Linear { summands: summands.collect::<Option<_>>()?, constant: RBig::ZERO };
    let is_integer = form.summands.iter().all(|summand| terms.sort(summand.0) == SortId::INT);
    let sort = if is_integer { SortId::INT } else { SortId::REAL };
    let sides = [form.to_term(terms, sort), terms.number(sort, -sum.constant())];
    Some(terms.make(if strict { Op::Lt } else { Op::Le }, &sides))
}
