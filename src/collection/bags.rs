//! The sizes of bags.
//!
//! Each operation bounds the size of its result. What is left of each size, beyond the indices that are read, goes
//! to one spare member if that fits the operations. Otherwise the search gets one more member to look at. That need
//! not end, so it has a limit.

use super::background::Layout;
use super::graph::{StoreGraph, ValueKey};
use super::lemmas::Lemmas;
use super::tally::{number, value};
use crate::model::Part;
use crate::term::{Args, ArrayOp, Op, Pointwise, SortId, TermId, array_leaf_op};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use theory::Rule;

/// The most members that are picked for the bags that operations link.
const MAX_PICKED: usize = 16;

pub(super) fn count(graph: &StoreGraph, number_of_component: usize, layout: &mut Layout, lemmas: &mut Lemmas) {
    let component = &graph.components[number_of_component];
    if !component.counted.first().is_some_and(|&bag| lemmas.terms.sorts.is_bag(lemmas.terms.sort(bag))) {
        return;
    }
    component.operations.iter().for_each(|&operation| bound(operation, lemmas));
    if !lemmas.is_empty() {
        return;
    }
    // By class: a bag, and what its entries lack of its size.
    let mut rests: FxHashMap<usize, RBig> = FxHashMap::default();
    let mut bags = Vec::new();
    for &bag in &component.counted {
        let (class, size) = (graph.class(bag), lemmas.terms.array_on(ArrayOp::Card, &[bag]));
        let counts = layout.entries[class].iter().map(|entry| number(lemmas.terms, graph.key_of_node(entry.element)));
        let rest = counts.fold(value(graph, lemmas.terms, size).unwrap_or_default(), |rest, count| rest - count);
        bags.extend(rests.insert(class, rest).is_none().then_some((bag, class)));
    }
    let list = layout.new_spares(graph, number_of_component);
    let index_sort = lemmas.terms.sorts.parts(lemmas.terms.sort(bags[0].0)).0;
    let has_room =
        lemmas.terms.sorts.sort(index_sort).cardinality.small().is_none_or(|all| all > layout.named[list].len() as u64);
    let rest = |bag| rests.get(&graph.class(bag)).cloned().unwrap_or_default();
    let fits = |&operation: &TermId| {
        let args = lemmas.terms.args(operation);
        rest(operation)
            == match lemmas.terms.array_op(operation) {
                Some(ArrayOp::Map(function)) => apply(function, rest(args[0]), rest(args[args.len() - 1])),
                Some(ArrayOp::Store) => rest(args[0]),
                None
                | Some(
                    ArrayOp::Const
                    | ArrayOp::Select
                    | ArrayOp::Default
                    | ArrayOp::Card
                    | ArrayOp::Rank
                    | array_leaf_op!(),
                ) => RBig::ZERO,
            }
    };
    let is_short = |&(_, class): &(TermId, usize)| rests[&class] < RBig::ZERO;
    if !bags.iter().any(is_short) && has_room && component.operations.iter().all(fits) {
        for (_, class) in bags.into_iter().filter(|(_, class)| !rests[class].is_zero()) {
            let count = lemmas.terms.number(SortId::INT, rests[&class].clone());
            layout.spares[class].push((Part::Spare { list, number: 0 }, Part::Value(count)));
        }
        return;
    }
    let Some(&(bag, class)) =
        bags.iter().find(|bag| is_short(bag)).or(bags.iter().find(|bag| !rests[&bag.1].is_zero()))
    else {
        return;
    };
    let is_present = |key: ValueKey| !number(lemmas.terms, key).is_zero();
    let present = layout.entries[class].iter().filter(|entry| is_present(graph.key_of_node(entry.element)));
    let members: Vec<TermId> = present.filter_map(|entry| entry.place).collect();
    let picked = layout.entries[class]
        .iter()
        .filter(|entry| entry.place.is_some_and(|index| lemmas.terms.array_op(index) == Some(ArrayOp::Pick)));
    if rests[&class] > RBig::ZERO && picked.count() >= MAX_PICKED {
        layout.doubt = Some("the sizes of these bags need more members than are looked for");
        return;
    }
    compare(bag, &members, rests[&class] < RBig::ZERO, lemmas);
}

fn apply(function: Pointwise, a: RBig, b: RBig) -> RBig {
    match function {
        Pointwise::Add => a + b,
        Pointwise::Max => a.max(b),
        Pointwise::Min => a.min(b),
        Pointwise::Monus => (a - b).max(RBig::ZERO),
        Pointwise::Remove if b.is_zero() => a,
        Pointwise::Support => a.min(RBig::ONE),
        _ => RBig::ZERO,
    }
}

/// The size of `bag` is at least the counts of `members`, and if it is more then there is another member.
fn compare(bag: TermId, members: &[TermId], is_short: bool, lemmas: &mut Lemmas) {
    let summands = lemmas.tally(members, |lemmas, member| (TermId::TRUE, lemmas.terms.select(bag, member)));
    let (counted, size) = (lemmas.sum(&summands), lemmas.terms.array_on(ArrayOp::Card, &[bag]));
    if is_short {
        return lemmas.add(Rule::CollectionSize, Op::Le, &[counted, size]);
    }
    let zero = lemmas.int(0);
    let others = lemmas.terms.store_all(bag, members.iter().map(|&member| (member, zero)));
    let other = lemmas.terms.array_on(ArrayOp::Pick, &[others]);
    let count = lemmas.terms.select(bag, other);
    let mut conditions = vec![lemmas.terms.make(Op::Lt, &[zero, count])];
    conditions.extend(members.iter().map(|&member| lemmas.unequal(member, other)));
    let cases = [lemmas.terms.make(Op::Le, &[size, counted]), lemmas.terms.make(Op::And, &conditions)];
    lemmas.add(Rule::CollectionSize, Op::Or, &cases);
}

/// What the size of a store, an empty bag or a map has to do with those of its arguments.
fn bound(operation: TermId, lemmas: &mut Lemmas) {
    let (args, zero) = (Args::from_slice(lemmas.terms.args(operation)), lemmas.int(0));
    let terms = &mut *lemmas.terms;
    let (op, last) = (terms.array_op(operation), args[args.len() - 1]);
    let mut size = |bag| terms.array_on(ArrayOp::Card, &[bag]);
    let own = size(operation);
    let Some(ArrayOp::Map(function)) = op else {
        if op == Some(ArrayOp::Const) {
            return lemmas.add(Rule::CollectionSize, Op::Eq, &[own, zero]);
        }
        let (base, replaced) = (size(args[0]), terms.select(args[0], args[1]));
        let sides = [[own, replaced], [base, last]].map(|summands| terms.make(Op::Add, &summands));
        return lemmas.add(Rule::CollectionSize, Op::Eq, &sides);
    };
    let (first, second) = (size(args[0]), size(last));
    let with_common = |lemmas: &mut Lemmas| {
        let common = lemmas.terms.array_on(ArrayOp::Map(Pointwise::Min), &args);
        let common = lemmas.terms.array_on(ArrayOp::Card, &[common]);
        lemmas.terms.make(Op::Add, &[own, common])
    };
    let both = terms.make(Op::Add, &[first, second]);
    let (op, sides) = match function {
        Pointwise::Add => (Op::Eq, [own, both]),
        Pointwise::Max => (Op::Eq, [with_common(lemmas), both]),
        Pointwise::Monus => (Op::Eq, [with_common(lemmas), first]),
        _ => (Op::Le, [own, first]),
    };
    lemmas.add(Rule::CollectionSize, op, &sides);
    match function {
        Pointwise::Min => lemmas.add(Rule::CollectionSize, Op::Le, &[own, second]),
        // The size of the second bag is not bounded, but it must have one.
        Pointwise::Remove => lemmas.add(Rule::CollectionSize, Op::Le, &[zero, second]),
        _ => {}
    }
}
