//! Connectives as gates, and equality, `distinct` and `ite` as atoms of the e-graph.

use crate::term::{Op, SortId, TermId, Terms, non_boolean_op};
use crate::theories::{Encoding, tseitin};
use theory::{Lit, Node};

pub(crate) fn literal_needs(encoding: &mut Encoding, terms: &Terms, formula: TermId) {
    match (terms.op(formula), terms.args(formula)) {
        (Op::Eq | Op::Distinct, args) if terms.sort(args[0]) != SortId::BOOL => encoding.need_nodes(args),
        (_, args) => encoding.need_lits(args),
    }
}

pub(crate) fn literal(encoding: &mut Encoding, terms: &Terms, formula: TermId) -> Lit {
    let args = terms.args(formula);
    match terms.op(formula) {
        Op::True => encoding.truth,
        Op::False => !encoding.truth,
        Op::Not => !encoding.lit(args[0]),
        op @ (Op::And | Op::Or) => {
            let (out, value) = (encoding.new_lit(), op == Op::And);
            let inputs = args.iter().filter_map(|&arg| encoding.lits.get(arg)).map(|lit| lit.with(value));
            tseitin::and(encoding.sat, out.with(value), inputs);
            out
        }
        Op::Ite => {
            let [condition, then, otherwise] = [0, 1, 2].map(|position| encoding.lit(args[position]));
            let out = encoding.new_lit();
            tseitin::ite(encoding.sat, out, condition, then, otherwise);
            out
        }
        op @ (Op::Eq | Op::Distinct) if terms.sort(args[0]) == SortId::BOOL => {
            let &[a, b] = args else { return !encoding.truth };
            let (out, a, b) = (encoding.new_lit(), encoding.lit(a), encoding.lit(b));
            tseitin::iff(encoding.sat, out, a, b.with(op == Op::Eq));
            out
        }
        Op::Eq => encoding.equal(terms, encoding.node(args[0]), args[1]),
        Op::Distinct => distinct(encoding, terms, args),
        op @ non_boolean_op!() => unreachable!("{op:?} is of another theory"),
    }
}

fn distinct(encoding: &mut Encoding, terms: &Terms, args: &[TermId]) -> Lit {
    if let &[a, b] = args {
        return !encoding.equal(terms, encoding.node(a), b);
    }
    let mut nodes: Vec<Node> = args.iter().map(|&arg| encoding.node(arg)).collect();
    nodes.sort_unstable();
    nodes.dedup();
    if nodes.len() < args.len() { !encoding.truth } else { encoding.theory.distinct(&nodes, &mut encoding.sat.host()) }
}

/// Gives a formula that has its literal a node with the same truth value.
pub(crate) fn formula_node(encoding: &mut Encoding, terms: &Terms, formula: TermId) {
    let node = encoding.add_leaf(terms, formula);
    let (lit, holds) = (encoding.lit(formula), encoding.is_true(node));
    encoding.sat.add_clause(&[!lit, holds]);
    encoding.sat.add_clause(&[lit, !holds]);
}

/// Of these operators only `ite` makes a term that is no formula.
pub(crate) fn node_needs(encoding: &mut Encoding, terms: &Terms, ite: TermId) {
    encoding.need_lits(&terms.args(ite)[..1]);
    encoding.need_nodes(&terms.args(ite)[1..]);
}

pub(crate) fn define_ite(encoding: &mut Encoding, terms: &Terms, ite: TermId, node: Node) {
    let args = terms.args(ite);
    for (value, branch) in [(true, args[1]), (false, args[2])] {
        let (condition, taken) = (encoding.lit(args[0]), encoding.equal(terms, node, branch));
        encoding.sat.add_clause(&[!condition.with(value), taken]);
    }
}
