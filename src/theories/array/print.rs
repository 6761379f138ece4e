//! The text of collections: sets in the notation that the script has used, and values as z3 and cvc5 print theirs.

use super::syntax::MAPPED;
use super::{bags, sets};
use crate::term::{ArrayOp, Pointwise, SortId, TermId, Terms, array_leaf_op, sort_text, write_symbol};

/// A stretch of the text of a term.
pub(crate) enum Piece {
    Text(String),
    Term(TermId),
}

/// The name of `op` as an operator of arrays.
pub(crate) fn name(op: ArrayOp) -> &'static str {
    match op {
        ArrayOp::Select => "select",
        ArrayOp::Store => "store",
        ArrayOp::Const => "const",
        ArrayOp::Map(_) => "map",
        ArrayOp::Default => "default",
        ArrayOp::Universe => sets::UNIVERSE.name,
        ArrayOp::Card => sets::CARD.name,
        ArrayOp::Value => "@value",
        ArrayOp::Anchor => "@anchor",
        ArrayOp::Diff => "@diff",
        ArrayOp::Outside => "@outside",
        ArrayOp::Count => "@count",
        ArrayOp::Pick => "@pick",
        ArrayOp::Rank => "@rank",
    }
}

/// Whether the text of the top of `term`, which applies `op`, reads back as the same thing. Lemmas make other terms.
pub(crate) fn can_write(terms: &Terms, term: TermId, op: ArrayOp) -> bool {
    let is_bag = terms.sorts.is_bag(terms.sort(term));
    let is_finite = terms.sorts.is_set(terms.sort(term)) && terms.sorts.recurs_through_index(terms.sort(term));
    match (op, terms.args(term)) {
        (ArrayOp::Store, &[base, ..]) if is_bag => terms.array_op(base) == Some(ArrayOp::Const),
        (ArrayOp::Store, args) => args.len() == 3,
        (ArrayOp::Const, &[element]) if is_finite => element == TermId::FALSE,
        (ArrayOp::Map(function), _) if is_finite => function.keeps_empty(),
        (
            ArrayOp::Const
            | ArrayOp::Map(_)
            | ArrayOp::Select
            | ArrayOp::Default
            | ArrayOp::Card
            | ArrayOp::Rank
            | array_leaf_op!(),
            _,
        ) => !op.is_internal(),
    }
}

/// The text of `term`, which applies `op` of `sort`. `declared` is the name of the symbol that it maps, if any.
pub(crate) fn pieces(terms: &Terms, term: TermId, (op, sort): (ArrayOp, SortId), declared: &str) -> Vec<Piece> {
    let (args, is_bag) = (terms.args(term), terms.sorts.is_bag(sort));
    let is_listed = terms.sorts.is_set(sort) && terms.sorts.set_notation.lists_members();
    let qualified = |name: &str| format!("(as {name} {})", sort_text(&terms.sorts, sort));
    match (op, args) {
        (ArrayOp::Value, _) => value(terms, term, is_listed),
        (ArrayOp::Select, &[array, index]) if terms.array_op(index) == Some(ArrayOp::Anchor) => {
            application("default", &[array])
        }
        (ArrayOp::Select, &[bag, member]) if is_bag => application(bags::COUNT.name, &[member, bag]),
        (ArrayOp::Select, &[set, member]) if is_listed => application(sets::MEMBER.name, &[member, set]),
        // Only lemmas store into a bag that is not empty.
        (ArrayOp::Store, _) if is_bag => application(bags::BAG.name, &args[1..]),
        (ArrayOp::Store, &[set, member, TermId::TRUE]) if is_listed => application(sets::INSERT.name, &[member, set]),
        (ArrayOp::Const, _) if is_bag => application(&qualified(bags::EMPTY.name), &[]),
        (ArrayOp::Const, [TermId::FALSE]) if is_listed => application(&qualified(sets::EMPTY.name), &[]),
        (ArrayOp::Const | ArrayOp::Universe, _) => application(&qualified(name(op)), args),
        (ArrayOp::Card, _) if is_bag => application(bags::CARD.name, args),
        (ArrayOp::Map(function), _) => {
            application(&map_head(function, is_bag, is_listed && args.len() > 1, declared), args)
        }
        (
            ArrayOp::Select
            | ArrayOp::Store
            | ArrayOp::Default
            | ArrayOp::Card
            | ArrayOp::Rank
            | ArrayOp::Anchor
            | ArrayOp::Diff
            | ArrayOp::Outside
            | ArrayOp::Count
            | ArrayOp::Pick,
            _,
        ) => application(name(op), args),
    }
}

fn map_head(function: Pointwise, is_bag: bool, is_listed: bool, declared: &str) -> String {
    let name = match function {
        Pointwise::Or if is_listed => sets::UNION.name,
        Pointwise::And if is_listed => sets::INTER.name,
        Pointwise::Minus if is_listed => sets::MINUS.name,
        Pointwise::Minus => "setminus",
        Pointwise::Add if is_bag => bags::SUM.name,
        Pointwise::Max => bags::MAX.name,
        Pointwise::Min => bags::MIN.name,
        Pointwise::Monus => bags::SUBTRACT.name,
        Pointwise::Remove => bags::REMOVE.name,
        Pointwise::Support => bags::SETOF.name,
        _ => {
            let mut name = String::new();
            write_symbol(&mut name, MAPPED.iter().find(|named| named.1 == function).map_or(declared, |named| named.0));
            return if let Pointwise::Is(_) = function {
                format!("(_ map (_ is {name}))")
            } else {
                format!("(_ map {name})")
            };
        }
    };
    name.into()
}

fn text(text: &str) -> Piece {
    Piece::Text(text.into())
}

fn application(head: &str, args: &[TermId]) -> Vec<Piece> {
    if args.is_empty() {
        return vec![text(head)];
    }
    let args = args.iter().flat_map(|&arg| [text(" "), Piece::Term(arg)]);
    [Piece::Text(format!("({head}"))].into_iter().chain(args).chain([text(")")]).collect()
}

fn value(terms: &Terms, value: TermId, is_listed: bool) -> Vec<Piece> {
    let ((otherwise, entries), sort) = (terms.entries(value), terms.sort(value));
    let (mut entries, sort_name, is_bag) =
        (Vec::from_iter(entries), sort_text(&terms.sorts, sort), terms.sorts.is_bag(sort));
    entries.sort_by_key(|entry| terms.as_number(entry.0));
    let mut pieces = Vec::new();
    if !is_bag && (!is_listed || otherwise == TermId::TRUE) {
        pieces.push(text(&"(store ".repeat(entries.len())));
        pieces.extend(application(&format!("(as const {sort_name})"), &[otherwise]));
        for (index, element) in entries {
            pieces.extend([text(" "), Piece::Term(index), text(" "), Piece::Term(element), text(")")]);
        }
        return pieces;
    }
    let (empty, one, union) =
        if is_bag { (bags::EMPTY, bags::BAG, bags::SUM) } else { (sets::EMPTY, sets::SINGLETON, sets::UNION) };
    let Some(last) = entries.len().checked_sub(1) else {
        return vec![text(&format!("(as {} {sort_name})", empty.name))];
    };
    for (position, &(member, count)) in entries.iter().enumerate() {
        pieces.extend((position < last).then(|| Piece::Text(format!("({} ", union.name))));
        pieces.extend(application(one.name, &[member, count][..1 + usize::from(is_bag)]));
        pieces.push(if position < last { text(" ") } else { text(&")".repeat(last)) });
    }
    pieces
}
