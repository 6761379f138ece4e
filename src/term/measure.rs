//! Additive measures: functions from a datatype to `Int` that add a constant for each constructor to measures of its
//! fields. `_size` and `dt.length` are two, and a recursive definition of that shape is another.

use super::definitions::MeasureCase;
use super::op::{any_op, arith_op, boolean_op, quantifier_op, word_op};
use super::{Args, CtorId, Definition, Linear, Op, SortId, TermId, Terms, subterms};
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};

impl Terms {
    /// Whether `op` is a measure. That takes all the functions that it calls to be measures too.
    pub fn is_measure(&self, op: Op) -> bool {
        if let Op::App(func) = op { self.definitions.is_measure(func) } else { matches!(op, Op::Size | Op::Length) }
    }

    /// `op` and the measures that it calls, however indirectly, if it is a measure.
    pub fn measures_under(&self, op: Op) -> Option<Vec<Op>> {
        let (mut found, mut seen, mut next) = (vec![op], FxHashSet::from_iter([op]), 0);
        while let Some(&op) = found.get(next) {
            next += 1;
            let cases = match op {
                Op::Size | Op::Length => continue,
                Op::App(func) => self.definitions.cases(func)?,
                Op::Ctor(_) | Op::Sel(_) | Op::Is(_) | Op::Below => return None,
                Op::Abstract(_) | Op::String(_) | Op::Array(_) => return None,
                boolean_op!() | arith_op!() | word_op!() | quantifier_op!() => return None,
            };
            for &called in cases.iter().flat_map(|case| case.fields.iter().flatten()) {
                if seen.insert(called) {
                    found.push(called);
                }
            }
        }
        Some(found)
    }

    /// What `measure` does on `ctor`.
    pub fn case(&self, measure: Op, ctor: CtorId) -> MeasureCase {
        if let Op::App(func) = measure {
            return self.definitions.cases(func).expect("it is a measure")[self.sorts.ctor(ctor).index].clone();
        }
        let fields = self.sorts.field_sorts(ctor).map(|sort| self.sorts.is_datatype(sort).then_some(measure));
        let fields: Vec<_> = fields.collect();
        MeasureCase { weight: i32::from(measure == Op::Size || fields.iter().all(Option::is_none)), fields }
    }

    /// `measure` of the constructor term `built`, as a sum over its fields.
    pub fn measure_by_fields(&mut self, measure: Op, built: TermId) -> TermId {
        let Op::Ctor(ctor) = self.op(built) else { unreachable!("the term is built by a constructor") };
        let MeasureCase { weight, fields } = self.case(measure, ctor);
        let mut parts = Args::from_slice(&[self.number(SortId::INT, weight.into())]);
        for (field, arg) in fields.into_iter().zip(Args::from_slice(self.args(built))) {
            parts.extend(field.map(|measure| self.make(measure, &[arg])));
        }
        if let [weight] = parts[..] { weight } else { self.make(Op::Add, &parts) }
    }
}

/// The cases of `definition`, if it has the shape of a measure.
pub(super) fn recognise(terms: &mut Terms, definition: &Definition) -> Option<Vec<MeasureCase>> {
    let &[param] = &definition.params[..] else { return None };
    if terms.sort(definition.body) != SortId::INT || !terms.sorts.is_datatype(terms.sort(param)) {
        return None;
    }
    let parts = subterms(terms, &[definition.body], |part| terms.has_var(part));
    let ctors = terms.sorts.ctors(terms.sort(param));
    let case = |ctor| {
        let body = specialise(terms, &parts, param, ctor).unwrap_or(definition.body);
        let Linear { summands, constant } = Linear::of(terms, body, None);
        let mut fields = vec![None; terms.sorts.fields(ctor).len()];
        for (call, factor) in summands {
            let (Op::App(_) | Op::Size | Op::Length, &[arg]) = (terms.op(call), terms.args(call)) else { return None };
            let Op::Sel(sel) = terms.op(arg) else { return None };
            let field = terms.sorts.sel(sel);
            let is_plain = factor == RBig::ONE && field.ctor == ctor && terms.args(arg) == [param];
            if !is_plain || fields[field.index].replace(terms.op(call)).is_some() {
                return None;
            }
        }
        Some(MeasureCase { weight: i32::try_from(constant.numerator()).ok()?, fields })
    };
    ctors.map(case).collect()
}

/// The last of `parts`, with the tests on `param` resolved as if it had the constructor `ctor`.
fn specialise(terms: &mut Terms, parts: &[TermId], param: TermId, ctor: CtorId) -> Option<TermId> {
    let mut done: FxHashMap<TermId, TermId> = FxHashMap::default();
    for &part in parts {
        let args: Args = terms.args(part).iter().map(|arg| *done.get(arg).unwrap_or(arg)).collect();
        let is_constant = |term| matches!(terms.op(term), Op::Ctor(_)) && terms.args(term).is_empty();
        let is_known = args.iter().all(|&arg| arg <= TermId::TRUE);
        let result = match (terms.op(part), &args[..]) {
            (Op::Is(tested), &[subject]) if subject == param => TermId::from_bool(tested == ctor),
            (op @ (Op::Eq | Op::Distinct), &[a, b]) if a.max(b) == param && is_constant(a.min(b)) => {
                TermId::from_bool((terms.op(a.min(b)) == Op::Ctor(ctor)) == (op == Op::Eq))
            }
            (op @ (Op::Eq | Op::Distinct), &[a, b]) if a.min(b) == param && is_constant(a.max(b)) => {
                TermId::from_bool((terms.op(a.max(b)) == Op::Ctor(ctor)) == (op == Op::Eq))
            }
            (Op::Or, _) if is_known => TermId::from_bool(args.contains(&TermId::TRUE)),
            (op @ (Op::Not | Op::And), _) if is_known => {
                TermId::from_bool(args.contains(&TermId::FALSE) == (op == Op::Not))
            }
            (Op::Ite, &[TermId::TRUE, taken, _] | &[TermId::FALSE, _, taken]) => taken,
            (any_op!(), _) => terms.with_args(part, &args),
        };
        done.insert(part, result);
    }
    Some(done[parts.last()?])
}
