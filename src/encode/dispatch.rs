//! The walk that encodes a term after its parts, and the lists that hand each term to its theory.

use crate::budget::{Budget, Unknown};
use crate::term::{
    ArrayOp, Op, SortId, SortKind, TermId, Terms, WordOp, arith_op, boolean_op, datatype_op, opaque_sort,
    quantifier_op, word_op,
};
use crate::theories::arith::encode as arith;
use crate::theories::boolean::encode as boolean;
use crate::theories::datatype::encode as datatype;
use crate::theories::{Encoding, Wanted};
use theory::{Lit, Node};

/// Meets `goal`. After a failure the encoding is still consistent.
pub(super) fn reach(encoding: &mut Encoding, terms: &mut Terms, goal: Wanted, budget: &Budget) -> Result<(), Unknown> {
    encoding.goals.clear();
    encoding.goals.push(goal);
    while let Some(&goal) = encoding.goals.last() {
        budget.poll()?;
        encoding.sat.check_room()?;
        let waiting = encoding.goals.len();
        match goal {
            Wanted::Lit(formula) if encoding.lits.get(formula).is_none() => {
                literal_needs(encoding, terms, formula);
                if encoding.goals.len() == waiting {
                    let lit = literal(encoding, terms, formula);
                    encoding.lits.insert(formula, lit);
                }
            }
            Wanted::Node(term) if encoding.nodes.get(term).is_none() => {
                node_needs(encoding, terms, term);
                if encoding.goals.len() == waiting {
                    node(encoding, terms, term);
                }
            }
            Wanted::Lit(_) | Wanted::Node(_) => {}
        }
        if encoding.goals.len() == waiting {
            encoding.goals.pop();
        } else {
            encoding.goals[waiting..].reverse();
        }
    }
    Ok(())
}

/// Whether the node of `term` applies its operator to the nodes of its arguments. If `term` is a formula, that node
/// then gives it its literal. Any other formula has its literal first.
fn is_application(terms: &Terms, term: TermId) -> bool {
    match terms.op(term) {
        Op::App(_) => !terms.args(term).is_empty(),
        Op::WordLiteral(_) | Op::Word(WordOp::Bit(_)) => false,
        Op::Word(_) => true,
        Op::Abstract(_) | Op::String(_) | boolean_op!() | quantifier_op!() | arith_op!() => false,
        op @ datatype_op!() => datatype::is_application(op),
        Op::Array(_) => terms.array_op(term).is_some_and(ArrayOp::is_application),
    }
}

fn literal_needs(encoding: &mut Encoding, terms: &mut Terms, formula: TermId) {
    match terms.op(formula) {
        _ if is_application(terms, formula) => encoding.need_nodes(&[formula]),
        _ if let Some(subject) = datatype::subject(encoding, terms, formula) => encoding.need_nodes(&[subject]),
        Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) | quantifier_op!() | datatype_op!() => {}
        word_op!() => {}
        boolean_op!() => boolean::literal_needs(encoding, terms, formula),
        arith_op!() => arith::literal_needs(encoding, terms, formula),
    }
}

fn literal(encoding: &mut Encoding, terms: &mut Terms, formula: TermId) -> Lit {
    match terms.op(formula) {
        _ if is_application(terms, formula) => encoding.is_true(encoding.node(formula)),
        _ if let Some(lit) = datatype::literal(encoding, terms, formula) => lit,
        Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) | quantifier_op!() | datatype_op!() => {
            encoding.new_lit()
        }
        word_op!() => encoding.new_lit(),
        boolean_op!() => boolean::literal(encoding, terms, formula),
        arith_op!() => arith::literal(encoding, terms, formula),
    }
}

fn node_needs(encoding: &mut Encoding, terms: &mut Terms, term: TermId) {
    let is_application = is_application(terms, term);
    match terms.op(term) {
        Op::False | Op::True => {}
        _ if !is_application && terms.sort(term) == SortId::BOOL => encoding.need_lits(&[term]),
        Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) | quantifier_op!() => {}
        Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite => boolean::node_needs(encoding, terms, term),
        word_op!() => {}
        datatype_op!() => datatype::node_needs(encoding, terms, term),
        arith_op!() => arith::node_needs(encoding, terms, term),
    }
    if is_application {
        encoding.need_nodes(terms.args(term));
    }
}

fn node(encoding: &mut Encoding, terms: &mut Terms, term: TermId) {
    match terms.op(term) {
        Op::False | Op::True => _ = encoding.add_application(terms, term),
        _ if !is_application(terms, term) && terms.sort(term) == SortId::BOOL => {
            boolean::formula_node(encoding, terms, term);
        }
        Op::App(_) | Op::Array(_) | quantifier_op!() => _ = unknown(encoding, terms, term),
        Op::Abstract(_) | Op::String(_) => _ = encoding.add_literal(terms, term),
        Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite => {
            let node = unknown(encoding, terms, term);
            boolean::define_ite(encoding, terms, term, node);
        }
        Op::WordLiteral(_) => _ = encoding.add_literal(terms, term),
        Op::Word(_) => _ = unknown(encoding, terms, term),
        datatype_op!() => {
            let node = unknown(encoding, terms, term);
            datatype::define(encoding, terms, term, node);
        }
        arith_op!() => arith::node(encoding, terms, term),
    }
}

/// The node of a term that is an unknown to the theory of its sort.
fn unknown(encoding: &mut Encoding, terms: &Terms, term: TermId) -> Node {
    let node = if is_application(terms, term) {
        encoding.add_application(terms, term)
    } else {
        encoding.add_leaf(terms, term)
    };
    match terms.sorts.sort(terms.sort(term)).kind {
        SortKind::Bool | SortKind::Datatype(_) | SortKind::Uninterpreted(_) | SortKind::String | opaque_sort!() => {}
        SortKind::Array | SortKind::Bag => {}
        SortKind::BitVec(_) => {}
        SortKind::Int | SortKind::Real => _ = arith::share_variable(encoding, node, terms.sort(term)),
    }
    node
}
