//! Whether the recursive definitions terminate, by the size-change principle (Lee, Jones and Ben-Amram, 2001).
//!
//! A definition that does not can be unsatisfiable by itself. The quantities that may fall are the size of each
//! datatype parameter, each integer parameter, and the gap in each comparison of parameters. The solver itself proves,
//! under the conditions that lead to a call, which of the callee's quantities are below which of the caller's.

use super::calls::guarded_calls;
use super::{Calls, Inner, Request};
use crate::budget::Unknown;
use crate::term::{Args, FuncId, Op, SortId, TermId, Terms, replace, substitute, subterms};
use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The most graphs of call sequences that are composed.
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

/// Why the definitions may have no model, if they are not shown to terminate.
pub(in crate::engine) fn doubt(request: &Request, terms: &mut Terms) -> Result<Option<Unknown>, Unknown> {
    if terms.definitions.doubtful.is_none() {
        let mark = terms.mark();
        let doubtful = doubtful(request, terms);
        terms.truncate(mark);
        terms.definitions.doubtful = Some(doubtful?);
    }
    let reason = |func| format!("the definition of {} is not shown to terminate", terms.func(func).name);
    Ok(terms.definitions.doubtful.flatten().map(|func| Unknown::Incomplete(reason(func))))
}

fn doubtful(request: &Request, terms: &mut Terms) -> Result<Option<FuncId>, Unknown> {
    let mut order = terms.definitions.functions().to_vec();
    order.retain(|&func| !terms.is_measure(Op::App(func)));
    let functions: FxHashMap<FuncId, Function> =
        order.iter().map(|&func| Ok((func, read(terms, func)?))).collect::<Result<_, Unknown>>()?;
    let mut steps = Vec::new();
    for &caller in &order {
        for &(call, condition) in &functions[&caller].calls {
            let callee = terms.callee(call).expect("it is a call");
            if reaches(terms, &functions, callee, caller) {
                let edges = compare(request, terms, [&functions[&caller], &functions[&callee]], call, condition)?;
                steps.extend(edges.map(|edges| Graph { caller, callee, edges }));
            }
        }
    }
    let (mut seen, mut open): (FxHashSet<Graph>, _) = (steps.iter().cloned().collect(), steps.clone());
    while let Some(graph) = open.pop() {
        request.budget.poll()?;
        let repeats = graph.caller == graph.callee && graph.then(&graph) == graph;
        if seen.len() > MAX_GRAPHS || (repeats && !graph.edges.iter().any(|(&(from, to), &falls)| from == to && falls))
        {
            return Ok(Some(graph.caller));
        }
        let longer = steps.iter().filter(|step| step.caller == graph.callee).map(|step| graph.then(step));
        open.extend(longer.filter(|longer| seen.insert(longer.clone())));
    }
    Ok(None)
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
            _ => terms.with_args(part, &args),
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
        let is_plain = !terms.is_refined(part)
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

fn reaches(terms: &Terms, functions: &FxHashMap<FuncId, Function>, from: FuncId, to: FuncId) -> bool {
    let (mut seen, mut open) = (FxHashSet::from_iter([from]), vec![from]);
    while let Some(func) = open.pop() {
        let callees = functions[&func].calls.iter().filter_map(|&(call, _)| terms.callee(call));
        open.extend(callees.filter(|&callee| seen.insert(callee)));
    }
    seen.contains(&to)
}

/// The edges of `call`, unless its `condition` is impossible.
fn compare(
    request: &Request,
    terms: &mut Terms,
    [caller, callee]: [&Function; 2],
    call: TermId,
    condition: TermId,
) -> Result<Option<Edges>, Unknown> {
    let mut inner = Inner::new(request, terms, Calls::Uninterpreted, &[condition])?;
    let mut follows = |terms: &mut Terms, claim: TermId| {
        let denial = terms.not(claim);
        match inner.model(terms, &[denial]) {
            Err(Unknown::Incomplete(_)) => Ok(false),
            result => result.map(|model| model.is_none()),
        }
    };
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
