//! Functions that are defined by asserted equations, such as `forall x xs. len (cons x xs) = 1 + len xs`.
//!
//! The equations for a function become one body, which tries them in turn. Where none applies, it calls a new
//! uninterpreted function.
//!
//! **Soundness.** A model of the equations is one of the definition, with the function itself for the new one. The
//! converse holds if equations agree wherever they overlap, which a search of its own proves.

use crate::budget::Unknown;
use crate::refiner::{Calls, Request};
use crate::term::{Args, CtorId, Definition, FuncId, Op, TermId, Terms, any_op, replace, subterms};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The most equations for one function, each pair of which is compared.
const MAX_EQUATIONS: usize = 200;

/// Definitions, and the assertions that they leave.
pub(crate) struct Recognised {
    pub definitions: Vec<(FuncId, Definition)>,
    pub rest: Vec<TermId>,
}

/// `forall vars. conditions => call = result`.
struct Equation {
    vars: Args,
    conditions: Args,
    call: TermId,
    result: TermId,
}

/// An equation over the parameters of its function.
struct Case {
    /// The constructors that it needs parts of the parameters to have, outermost first.
    shape: Vec<(TermId, CtorId)>,
    /// What it needs besides.
    conditions: Args,
    result: TermId,
}

/// The definitions in `assertions`, unless some other universal assertion is about their functions too.
pub(crate) fn recognise(
    request: &Request,
    terms: &mut Terms,
    assertions: &[TermId],
) -> Result<Option<Recognised>, Unknown> {
    let (mut equations, mut rest, mut ground) = (BTreeMap::<FuncId, Vec<Equation>>::new(), Vec::new(), Vec::new());
    for formula in conjuncts(terms, assertions) {
        request.budget.poll()?;
        if terms.op(formula) != Op::Forall {
            ground.push(formula);
            continue;
        }
        let binder = terms.binder(formula);
        let parts = conjuncts(terms, &[binder.body]).into_iter();
        match parts.map(|part| Equation::read(terms, &binder.vars, part)).collect::<Option<Vec<_>>>() {
            Some(found) => found.into_iter().for_each(|it| equations.entry(it.function(terms)).or_default().push(it)),
            None => rest.push(formula),
        }
    }
    let is_defined = |part: &TermId| matches!(terms.op(*part), Op::App(func) if equations.contains_key(&func));
    if equations.is_empty() || subterms(terms, &rest, |part| terms.has_var(part)).iter().any(is_defined) {
        return Ok(None);
    }
    // A ground equation can be the base case, but it can also be a question about the function.
    let mut candidates = BTreeMap::<FuncId, Vec<Equation>>::new();
    for &formula in &ground {
        let equation = Equation::read(terms, &[], formula).filter(|it| it.conditions.is_empty());
        let is_closed = |it: &Equation| terms.args(it.call).iter().all(|&arg| terms.is_value(arg));
        equation
            .filter(is_closed)
            .into_iter()
            .for_each(|it| candidates.entry(it.function(terms)).or_default().push(it));
    }
    let mut definitions = Vec::new();
    for (func, equations) in equations {
        let bases = candidates.remove(&func).unwrap_or_default();
        let Some(definition) = define(request, terms, func, &equations, &bases)? else { return Ok(None) };
        definitions.push((func, definition));
    }
    Ok(Some(Recognised { definitions, rest: [rest, ground].concat() }))
}

fn conjuncts(terms: &Terms, formulas: &[TermId]) -> Vec<TermId> {
    let mut found = Vec::new();
    subterms(terms, formulas, |part| {
        let is_conjunction = matches!((terms.op(part), terms.args(part)), (Op::And, _) | (Op::Or, [_]));
        found.extend((!is_conjunction).then_some(part));
        is_conjunction
    });
    found.reverse();
    found
}

impl Equation {
    fn read(terms: &mut Terms, vars: &[TermId], mut formula: TermId) -> Option<Self> {
        let mut conditions = Args::new();
        while let (Op::Or, Some((&last, others))) = (terms.op(formula), terms.args(formula).split_last()) {
            conditions.extend(Args::from_slice(others).into_iter().map(|other| terms.not(other)));
            formula = last;
        }
        let sides = match (terms.op(formula), terms.args(formula)) {
            (Op::Eq, &[a, b]) => [[a, b], [b, a]],
            (Op::Not, &[atom]) => [[atom, TermId::FALSE]; 2],
            (any_op!(), _) => [[formula, TermId::TRUE]; 2],
        };
        let used = |roots: &[TermId]| {
            let parts = subterms(terms, roots, |part| terms.has_var(part));
            parts.iter().filter(|part| vars.contains(part)).count()
        };
        let all = used(&[&conditions[..], &[formula]].concat());
        let defines = |&[call, _]: &[TermId; 2]| {
            let is_pattern = |part: &TermId| matches!(terms.op(*part), Op::Ctor(_) | Op::Var(_));
            matches!(terms.op(call), Op::App(func) if !terms.func(func).is_recursive)
                && !terms.args(call).is_empty()
                && subterms(terms, terms.args(call), |part| terms.has_var(part)).iter().all(is_pattern)
                && used(&[call]) == all
        };
        // Of two sides that would do, the one that takes more apart is the one that is defined.
        let depth = |&[call, _]: &[TermId; 2]| subterms(terms, &[call], |_| true).len();
        let [call, result] = sides.into_iter().rev().filter(defines).max_by_key(depth)?;
        Some(Self { vars: vars.into(), conditions, call, result })
    }

    fn function(&self, terms: &Terms) -> FuncId {
        let Op::App(func) = terms.op(self.call) else { unreachable!("an equation is about a function") };
        func
    }

    fn case(&self, terms: &mut Terms, params: &[TermId]) -> Case {
        let (mut shape, mut tests, mut paths) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut open: Vec<_> = terms.args(self.call).iter().copied().zip(params.iter().copied()).rev().collect();
        while let Some((pattern, path)) = open.pop() {
            if let Op::Ctor(ctor) = terms.op(pattern)
                && (terms.has_var(pattern) || terms.args(pattern).is_empty())
            {
                shape.push((path, ctor));
                for (field, sel) in Args::from_slice(terms.args(pattern)).into_iter().zip(terms.sorts.fields(ctor)) {
                    open.push((field, terms.make(Op::Sel(sel), &[path])));
                }
            } else if self.vars.contains(&pattern) && !paths.contains_key(&pattern) {
                _ = paths.insert(pattern, path)
            } else {
                tests.push(terms.eq(path, pattern))
            }
        }
        let conditions = tests.iter().chain(&self.conditions).map(|&it| replace(terms, it, paths.clone())).collect();
        Case { shape, conditions, result: replace(terms, self.result, paths) }
    }
}

impl Case {
    fn guard(&self, terms: &mut Terms) -> TermId {
        let mut tests: Args = self.shape.iter().map(|&(path, ctor)| terms.make(Op::Is(ctor), &[path])).collect();
        tests.extend_from_slice(&self.conditions);
        if let [only] = tests[..] { only } else { terms.make(Op::And, &tests) }
    }

    fn clashes(&self, other: &Case) -> bool {
        self.shape.iter().any(|own| other.shape.iter().any(|theirs| own.0 == theirs.0 && own.1 != theirs.1))
    }
}

/// The definition by `equations`, and by those `bases` that fill a gap, if it says all that the equations do.
fn define(
    request: &Request,
    terms: &mut Terms,
    func: FuncId,
    equations: &[Equation],
    bases: &[Equation],
) -> Result<Option<Definition>, Unknown> {
    if equations.len() + bases.len() > MAX_EQUATIONS {
        return Ok(None);
    }
    let (domain, range) = (terms.func(func).domain.clone(), terms.func(func).range);
    let params: Vec<TermId> = domain.iter().map(|&sort| terms.fresh_var(sort)).collect();
    let constants: FxHashMap<_, _> = params.iter().map(|&it| (it, terms.fresh_constant(terms.sort(it)))).collect();
    let mut subsolver = request.subsolver(terms, Calls::Uninterpreted, &[])?;
    let mut is_impossible = |terms: &mut Terms, formulas: &[TermId]| {
        let formulas: Args = formulas.iter().map(|&formula| replace(terms, formula, constants.clone())).collect();
        if formulas.iter().any(|&formula| terms.has_quantifier(formula)) {
            return Ok(false);
        }
        request.nested_model(&mut *subsolver, terms, &formulas).map(|model| model.is_none())
    };
    let mut cases: Vec<(Case, TermId)> = Vec::new();
    'equations: for (position, equation) in equations.iter().chain(bases).enumerate() {
        let case = equation.case(terms, &params);
        let guard = case.guard(terms);
        for (earlier, other) in cases.iter().filter(|(earlier, _)| !earlier.clashes(&case)) {
            let differ = terms.make(Op::Distinct, &[case.result, earlier.result]);
            match position < equations.len() {
                true if is_impossible(terms, &[guard, *other, differ])? => {}
                true => return Ok(None),
                false if is_impossible(terms, &[guard, *other])? => {}
                false => continue 'equations,
            }
        }
        cases.push((case, guard));
    }
    let misses: Args = cases.iter().map(|&(_, guard)| terms.not(guard)).collect();
    let mut body = match is_impossible(terms, &misses)? {
        true => cases.pop().map_or(TermId::TRUE, |(case, _)| case.result),
        false => {
            let elsewhere = terms.declare(Box::default(), &domain, range);
            terms.make(Op::App(elsewhere), &params)
        }
    };
    for (case, guard) in cases.into_iter().rev() {
        body = terms.make(Op::Ite, &[guard, case.result, body]);
    }
    Ok(Some(Definition { params, body }))
}
