//! Whether the recursive definitions terminate, by the size-change principle (Lee, Jones and Ben-Amram, 2001).
//!
//! A definition that does not can be unsatisfiable by itself. The quantities that may fall are the size of each
//! datatype parameter, each integer parameter, and the gap in each comparison of parameters. The solver itself proves,
//! under the conditions that lead to a call, which of the callee's quantities are below which of the caller's.

use super::guards::guarded_calls;
use super::solvable::is_solvable;
use crate::budget::Unknown;
use crate::refiner::{Calls, Request, Subsolver};
use crate::term::{
    Args, FuncId, Op, SortId, TermId, Terms, arith_op, boolean_op, datatype_op, replace, substitute, subterms, word_op,
};
use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The most graphs of call sequences that are composed, besides a few for each call.
const MAX_GRAPHS: usize = 20_000;
/// A quantity falls only while it is above the negative of two to this power. Any fixed floor will do.
const FLOOR_BITS: usize = 128;

/// For a quantity of the caller and one of the callee that is not above it, whether it is below.
type Edges = BTreeMap<(usize, usize), bool>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Graph {
    caller: FuncId,
    callee: FuncId,
    edges: Edges,
}

impl Graph {
    fn then(&self, next: &Graph) -> Graph {
        let mut edges = BTreeMap::new();
        for (&(from, via), &falls) in &self.edges {
            for (&(_, to), &next_falls) in next.edges.range((via, 0)..(via + 1, 0)) {
                *edges.entry((from, to)).or_default() |= falls || next_falls;
            }
        }
        Graph { caller: self.caller, callee: next.callee, edges }
    }
}

/// A definition over new constants.
struct Function {
    params: Vec<TermId>,
    quantities: Vec<TermId>,
    calls: Vec<(TermId, TermId)>,
}

/// What is known of the oldest definitions.
///
/// It rests on the selector semantics, and on no old definition calling a newer one. The owner starts afresh when
/// either changes.
#[derive(Debug, Default)]
pub(crate) struct Termination {
    /// Definitions that were checked together: how many there were in all, and one of them that failed.
    batches: Vec<(usize, Option<FuncId>)>,
}

impl Termination {
    /// Why the definitions may have no model, if they are shown neither to terminate nor to be solvable.
    pub fn doubt(&mut self, request: &Request, terms: &mut Terms) -> Result<Option<Unknown>, Unknown> {
        let (checked, mut doubtful) = self.batches.last().copied().unwrap_or_default();
        let new = terms.definitions.functions()[checked..].to_vec();
        if doubtful.is_none() && !new.is_empty() {
            let (mark, count) = (terms.mark(), checked + new.len());
            let result = first_doubtful(request, terms, new, is_solvable);
            terms.truncate(mark);
            doubtful = result?;
            self.batches.push((count, doubtful));
        }
        let reason = |func| {
            let name = &terms.func(func).name;
            format!("the definition of {name} is not shown to terminate; if it does, pass --assume-terminating")
        };
        Ok(doubtful.map(|func| Unknown::Incomplete(reason(func))))
    }

    /// Forgets all but the oldest `count` definitions.
    pub fn truncate(&mut self, count: usize) {
        while self.batches.pop_if(|batch| batch.0 > count).is_some() {}
    }
}

/// Whether all the definitions are shown to terminate.
pub(crate) fn terminates(request: &Request, terms: &mut Terms) -> Result<bool, Unknown> {
    let functions = terms.definitions.functions().to_vec();
    Ok(first_doubtful(request, terms, functions, |_, _| false)?.is_none())
}

/// A function in a group that is neither shown to terminate nor `is_excused`.
fn first_doubtful(
    request: &Request,
    terms: &mut Terms,
    mut order: Vec<FuncId>,
    is_excused: fn(&Terms, &[FuncId]) -> bool,
) -> Result<Option<FuncId>, Unknown> {
    order.retain(|&func| !terms.is_measure(Op::App(func)));
    let mut functions = FxHashMap::default();
    for &func in &order {
        request.budget.poll()?;
        functions.insert(func, read(terms, func)?);
    }
    let callees = |func| functions[&func].calls.iter().filter_map(|call| terms.callee(call.0)).collect();
    let (groups, mut subsolver) = (recursive_groups(&order, callees), None);
    for group in groups {
        if is_excused(terms, &group) {
            continue;
        }
        let mut steps = Vec::new();
        for &caller in &group {
            for &(call, condition) in &functions[&caller].calls {
                let Some(callee) = terms.callee(call).filter(|callee| group.binary_search(callee).is_ok()) else {
                    continue;
                };
                let edges = compare(
                    request,
                    terms,
                    &mut subsolver,
                    [&functions[&caller], &functions[&callee]],
                    call,
                    condition,
                )?;
                steps.extend(edges.map(|edges| Graph { caller, callee, edges }));
            }
        }
        if let Some(func) = endless(request, &steps)? {
            return Ok(Some(func));
        }
    }
    Ok(None)
}

/// A function on a cycle of `steps` along which nothing need fall. The steps are sorted by caller.
///
/// An endless sequence takes one of the closing steps again and again, so only sequences that start with one matter.
fn endless(request: &Request, steps: &[Graph]) -> Result<Option<FuncId>, Unknown> {
    let mut open = closing_steps(steps);
    let (mut seen, room): (FxHashSet<Graph>, _) = (open.iter().cloned().collect(), MAX_GRAPHS + 4 * steps.len());
    while let Some(graph) = open.pop() {
        request.budget.poll()?;
        let repeats = graph.caller == graph.callee && graph.then(&graph) == graph;
        if seen.len() > room || (repeats && !graph.edges.iter().any(|(&(from, to), &falls)| from == to && falls)) {
            return Ok(Some(graph.caller));
        }
        let longer = steps_from(steps, graph.callee).map(|step| graph.then(step));
        open.extend(longer.filter(|longer| seen.insert(longer.clone())));
    }
    Ok(None)
}

fn steps_from(steps: &[Graph], caller: FuncId) -> impl Iterator<Item = &Graph> {
    steps[steps.partition_point(|step| step.caller < caller)..].iter().take_while(move |step| step.caller == caller)
}

/// The back edges of a depth-first search. Every cycle has one.
fn closing_steps(steps: &[Graph]) -> Vec<Graph> {
    let (mut closing, mut is_on_path, mut path) = (Vec::new(), FxHashMap::default(), Vec::new());
    for root in steps.iter().map(|step| step.caller) {
        is_on_path.entry(root).or_insert_with(|| {
            path.push((root, steps_from(steps, root)));
            true
        });
        while let Some((func, onward)) = path.last_mut() {
            let Some(step) = onward.next() else {
                is_on_path.insert(*func, false);
                path.pop();
                continue;
            };
            if let Some(&closes) = is_on_path.get(&step.callee) {
                closing.extend(closes.then(|| step.clone()));
            } else {
                is_on_path.insert(step.callee, true);
                path.push((step.callee, steps_from(steps, step.callee)));
            }
        }
    }
    closing
}

/// The strongly connected components of the calls among `functions`, each sorted (Kosaraju's algorithm).
fn recursive_groups(functions: &[FuncId], callees: impl Fn(FuncId) -> Vec<FuncId>) -> Vec<Vec<FuncId>> {
    let mut unseen: FxHashSet<FuncId> = functions.iter().copied().collect();
    let (mut finished, mut callers) = (Vec::new(), FxHashMap::<FuncId, Vec<FuncId>>::default());
    let mut stack: Vec<(FuncId, bool)> = functions.iter().map(|&func| (func, false)).collect();
    while let Some((func, is_finished)) = stack.pop() {
        if is_finished {
            finished.push(func);
        } else if unseen.remove(&func) {
            stack.push((func, true));
            for callee in callees(func) {
                callers.entry(callee).or_default().push(func);
                stack.push((callee, false));
            }
        }
    }
    let (mut groups, mut grouped) = (Vec::new(), FxHashSet::default());
    for &first in finished.iter().rev() {
        let (mut group, mut open) = (Vec::new(), vec![first]);
        while let Some(func) = open.pop() {
            if grouped.insert(func) {
                group.push(func);
                open.extend(callers.get(&func).into_iter().flatten());
            }
        }
        group.sort_unstable();
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

fn read(terms: &mut Terms, func: FuncId) -> Result<Function, Unknown> {
    let definition = terms.definitions.get(func).expect("it is defined").clone();
    let params: Vec<TermId> = definition.params.iter().map(|&param| terms.fresh_constant(terms.sort(param))).collect();
    let mut body = substitute(terms, definition.body, &definition.params, &params)?;
    // A call under a quantifier is made for every value of the variables, and the formula may have either value.
    let mut hidden = FxHashMap::default();
    for part in subterms(terms, &[body], |part| terms.has_var(part)) {
        let args: Args = terms.args(part).iter().map(|arg| *hidden.get(arg).unwrap_or(arg)).collect();
        let plain = match terms.op(part) {
            Op::Var(_) => terms.fresh_constant(terms.sort(part)),
            Op::Forall | Op::Exists => {
                let either = terms.fresh_constant(SortId::BOOL);
                terms.eq(either, args[args.len() - 1])
            }
            Op::Attribute(_) => terms.with_args(part, &args),
            Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => terms.with_args(part, &args),
            boolean_op!() | datatype_op!() | arith_op!() | word_op!() => terms.with_args(part, &args),
        };
        hidden.insert(part, plain);
    }
    body = *hidden.get(&body).unwrap_or(&body);
    let mut quantities = Vec::new();
    for &param in &params {
        quantities.extend(terms.sorts.is_datatype(terms.sort(param)).then(|| terms.make(Op::Size, &[param])));
        quantities.extend((terms.sort(param) == SortId::INT).then_some(param));
    }
    for part in subterms(terms, &[body], |_| true) {
        let (Op::Le | Op::Lt, &[a, b]) = (terms.op(part), terms.args(part)) else { continue };
        let is_plain = !terms.needs_refiner(part)
            && !subterms(terms, &[part], |_| true).iter().any(|sub| hidden.values().any(|other| other == sub));
        if terms.sort(a) == SortId::INT && is_plain {
            let minus_one = terms.number(SortId::INT, (-1).into());
            for (a, b) in [(a, b), (b, a)] {
                let negated = terms.make(Op::Mul, &[minus_one, b]);
                quantities.push(terms.make(Op::Add, &[a, negated]));
            }
        }
    }
    let mut calls = guarded_calls(terms, body, TermId::TRUE, true);
    calls.retain(|&(call, _)| terms.is_call(call));
    Ok(Function { params, quantities, calls })
}

/// The edges of `call`, unless its `condition` is impossible. `spare` is a subsolver without assertions.
fn compare(
    request: &Request,
    terms: &mut Terms,
    spare: &mut Option<Box<dyn Subsolver>>,
    [caller, callee]: [&Function; 2],
    call: TermId,
    condition: TermId,
) -> Result<Option<Edges>, Unknown> {
    let mut inner = spare.take().map_or_else(|| request.subsolver(terms, Calls::Uninterpreted, &[]), Ok)?;
    inner.push(request.budget);
    inner.assert(request, terms, &[condition])?;
    let mut has_failed = false;
    let follows = |terms: &mut Terms, claim: TermId| {
        let denial = terms.not(claim);
        match request.nested_model(&mut *inner, terms, &[denial]) {
            Err(Unknown::Incomplete(_)) => {
                has_failed = true;
                inner = request.subsolver(terms, Calls::Uninterpreted, &[condition])?;
                Ok(false)
            }
            result => result.map(|model| model.is_none()),
        }
    };
    let edges = edges(terms, [caller, callee], call, follows)?;
    if !has_failed {
        inner.pop();
        *spare = Some(inner);
    }
    Ok(edges)
}

fn edges(
    terms: &mut Terms,
    [caller, callee]: [&Function; 2],
    call: TermId,
    mut follows: impl FnMut(&mut Terms, TermId) -> Result<bool, Unknown>,
) -> Result<Option<Edges>, Unknown> {
    if follows(terms, TermId::FALSE)? {
        return Ok(None);
    }
    let arguments: FxHashMap<_, _> = callee.params.iter().copied().zip(terms.args(call).iter().copied()).collect();
    let floor = terms.number(SortId::INT, (-(IBig::ONE << FLOOR_BITS)).into());
    let mut edges = BTreeMap::new();
    for (to, &quantity) in callee.quantities.iter().enumerate() {
        let after = replace(terms, quantity, arguments.clone());
        for (from, &before) in caller.quantities.iter().enumerate() {
            let stays = terms.make(Op::Le, &[after, before]);
            if (terms.op(before) == Op::Size) == (terms.op(quantity) == Op::Size) && follows(terms, stays)? {
                let falls = [[after, before], [floor, before]].map(|sides| terms.make(Op::Lt, &sides));
                edges.insert((from, to), follows(terms, falls[0])? && follows(terms, falls[1])?);
            }
        }
    }
    Ok(Some(edges))
}
