//! The operators of arrays, sets and bags in terms, as those that a script can write.

use super::bridge::no_form;
use super::node::{AnyExpr, Head};
use super::sort::AnySort;
use crate::error::Error;
use crate::term::{ArrayOp, Pointwise, TermId, Terms};
use crate::theories::array::print::{can_write, name};
use crate::theories::array::syntax::MAPPED;

/// `term`, which maps no declared symbol, on its lifted `arguments`.
pub(super) fn collection(
    terms: &Terms,
    term: TermId,
    mut arguments: Vec<AnyExpr>,
    sort: AnySort,
) -> Result<AnyExpr, Error> {
    let op = terms.array_op(term).expect("it is an operator of collections");
    let is_bag = |term| terms.sorts.is_bag(terms.sort(term));
    let apply = |name, arguments| AnyExpr::of(Head::Operator(name, Vec::new()), arguments, sort.clone());
    let operator = match op {
        _ if !can_write(terms, term, op) => return Err(no_form(name(op))),
        ArrayOp::Value | ArrayOp::Const | ArrayOp::Store if is_bag(term) => {
            let mut parts = Vec::from_iter(arguments[1..].chunks(2).map(|entry| apply("bag", entry.into())));
            return Ok(match parts.len() {
                0 => apply("bag.empty", parts),
                1 => parts.remove(0),
                _ => apply("bag.union_disjoint", parts),
            });
        }
        ArrayOp::Value => {
            let store = |array, entry: &[AnyExpr]| apply("store", [&[array], entry].concat());
            return Ok(arguments[1..].chunks(2).fold(apply("const", arguments[..1].into()), store));
        }
        ArrayOp::Select if is_bag(terms.args(term)[0]) => {
            arguments.reverse();
            "bag.count"
        }
        ArrayOp::Card if is_bag(terms.args(term)[0]) => "bag.card",
        ArrayOp::Select | ArrayOp::Store | ArrayOp::Const | ArrayOp::Default | ArrayOp::Card => name(op),
        ArrayOp::Map(function) if is_bag(term) => match function {
            Pointwise::Add => "bag.union_disjoint",
            Pointwise::Max => "bag.union_max",
            Pointwise::Min => "bag.inter_min",
            Pointwise::Monus => "bag.difference_subtract",
            Pointwise::Remove => "bag.difference_remove",
            Pointwise::Support => "bag.setof",
            _ => return Err(no_form(name(op))),
        },
        ArrayOp::Map(Pointwise::Minus) => "setminus",
        ArrayOp::Map(function) => {
            let &(mapped, _) = MAPPED.iter().find(|named| named.1 == function).ok_or_else(|| no_form(name(op)))?;
            return Ok(AnyExpr::of(Head::Map(Head::Operator(mapped, Vec::new()).into()), arguments, sort));
        }
        ArrayOp::Universe | ArrayOp::Anchor | ArrayOp::Diff | ArrayOp::Outside => return Err(no_form(name(op))),
        ArrayOp::Count | ArrayOp::Pick | ArrayOp::Rank => return Err(no_form(name(op))),
    };
    Ok(apply(operator, arguments))
}
