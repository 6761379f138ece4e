//! Recursive definitions that have a solution although they may not terminate.
//!
//! Let each evaluation of a body make at most one call within its group. Then the calls lead from each point along one
//! path. Where the path ends, it gives the point its value. The other points need values that agree along their paths:
//!
//! - If the result of the call is the result of the body, one constant serves for all of them.
//! - If each call moves an integer in the same direction, no path meets itself. Choose a value for one point of each
//!   tree of paths. If the body can be solved for the call, that gives values to the points ahead, and the equation
//!   gives them to the rest.
//!
//! An evaluation that ends gives the same value in every solution.

use crate::term::{FuncId, Linear, Op, SortId, TermId, Terms, any_op, as_multiple, subterms};
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

/// Whether the definitions of `group`, which is sorted, have a solution whatever the functions outside it are.
pub(super) fn is_solvable(terms: &Terms, group: &[FuncId]) -> bool {
    let shapes: Option<Vec<Shape>> = group.iter().map(|&func| Shape::of(terms, func, group)).collect();
    match (shapes.as_deref(), group) {
        (Some(shapes), _) if shapes.iter().all(|shape| shape.is_tail) => true,
        (Some([shape]), &[func]) => steps_an_integer(terms, func, &shape.calls),
        _ => false,
    }
}

/// A body that makes at most one call, and can be solved for it.
struct Shape {
    calls: Vec<TermId>,
    is_tail: bool,
}

impl Shape {
    fn of(terms: &Terms, func: FuncId, group: &[FuncId]) -> Option<Self> {
        let body = terms.definitions.get(func)?.body;
        let (mut shape, mut calling) = (Self { calls: Vec::new(), is_tail: true }, FxHashSet::default());
        for part in subterms(terms, &[body], |part| terms.needs_refiner(part)) {
            let args = terms.args(part);
            let inner = args.iter().filter(|arg| calling.contains(*arg)).count();
            let is_call = terms.callee(part).is_some_and(|callee| group.binary_search(&callee).is_ok());
            let is_onto = |scale: RBig| {
                if terms.sort(part) == SortId::INT { &scale * &scale == RBig::ONE } else { !scale.is_zero() }
            };
            match (terms.op(part), inner) {
                (_, 0) if is_call => shape.calls.push(part),
                (_, 0) => continue,
                (Op::Ite, _) if !calling.contains(&args[0]) => {}
                (Op::And | Op::Or, 1) => {}
                (Op::Not | Op::Add, 1) => shape.is_tail = false,
                (Op::Mul, 1) if is_onto(as_multiple(terms, part)?.1) => shape.is_tail = false,
                (any_op!(), _) => return None,
            }
            calling.insert(part);
        }
        Some(shape)
    }
}

fn steps_an_integer(terms: &Terms, func: FuncId, calls: &[TermId]) -> bool {
    let params = terms.definitions.get(func).map_or(&[][..], |definition| &definition.params);
    params.iter().enumerate().filter(|&(_, &param)| terms.sort(param) == SortId::INT).any(|(position, &param)| {
        let rises = |&call: &TermId| {
            let step = Linear::of(terms, terms.args(call)[position], Some(param));
            (step.summands.is_empty() && !step.constant.is_zero()).then(|| step.constant > RBig::ZERO)
        };
        [true, false].iter().any(|&direction| calls.iter().all(|call| rises(call) == Some(direction)))
    })
}
