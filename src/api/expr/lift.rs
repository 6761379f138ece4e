//! From terms to expressions. What was lowered lifts to what it came from, and any other symbol to the one of its name.
//! An instance of a parametric sort becomes a sort of its own, whose name is the instance written out.

use super::bridge::{ATTRIBUTES, Bridge, no_form};
use super::collections::collection;
use super::group;
use super::node::{AnyExpr, AnyFunction, FunctionKind, Head};
use super::sort::{AnyDatatype, AnySort, SortShape};
use crate::api::value::Number;
use crate::error::Error;
use crate::term::{FuncId, Op, SortId, SortKind, Sorts, TermId, Terms, boolean_op, quantifier_op, subterms, word_op};
use crate::term::{arith_op, opaque_sort};
use crate::theories::{build, builtin_operator, builtin_sorts, op_name, word};
use rustc_hash::{FxHashMap, FxHashSet};

/// The name of a declared sort, with its arguments if it has any.
fn full_name(sorts: &Sorts, sort: SortId) -> String {
    let info = sorts.sort(sort);
    let arguments = Vec::from_iter(info.args.iter().map(|&arg| full_name(sorts, arg)));
    let name = sorts.kind_name(info.kind);
    if arguments.is_empty() { name.into() } else { format!("{name}<{}>", arguments.join(", ")) }
}

impl Bridge {
    pub fn lift_sort(&mut self, sorts: &Sorts, sort: SortId) -> Result<AnySort, Error> {
        if let Some(known) = self.lifted_sorts.get(&sort) {
            return Ok(known);
        }
        self.lift_datatypes(sorts, sort)?;
        let lifted = self.describe(sorts, sort, &FxHashMap::default())?;
        self.lifted_sorts.insert(sort, lifted.clone());
        Ok(lifted)
    }

    /// Lifts the datatypes that `root` reaches.
    fn lift_datatypes(&mut self, sorts: &Sorts, root: SortId) -> Result<(), Error> {
        let (mut found, mut names, mut taken) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
        let (mut open, mut seen) = (vec![root], FxHashSet::default());
        while let Some(sort) = open.pop() {
            if self.lifted_sorts.get(&sort).is_some() || !seen.insert(sort) {
                continue;
            }
            if !sorts.is_datatype(sort) {
                open.extend(&sorts.sort(sort).args);
                continue;
            }
            let mut name = full_name(sorts, sort);
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
            found.push(sort);
            names.insert(sort, name);
            open.extend(sorts.ctors(sort).flat_map(|ctor| sorts.field_sorts(ctor)));
        }
        let mut datatypes = Vec::new();
        for &sort in &found {
            let mut datatype = AnyDatatype::new(&names[&sort]);
            for ctor in sorts.ctors(sort) {
                let field = |sel| Ok((sorts.sel_name(sel), self.describe(sorts, sorts.sel(sel).sort, &names)?));
                let fields = sorts.fields(ctor).map(field).collect::<Result<Vec<_>, Error>>()?;
                datatype = datatype.constructor(sorts.ctor_name(ctor), &fields);
            }
            datatypes.push(datatype);
        }
        found.into_iter().zip(group::close(&datatypes)?).for_each(|(id, sort)| self.lifted_sorts.insert(id, sort));
        Ok(())
    }

    /// Each datatype in `sort` has been lifted, or is referred to by its entry in `names`.
    fn describe(&self, sorts: &Sorts, sort: SortId, names: &FxHashMap<SortId, String>) -> Result<AnySort, Error> {
        if let Some(known) = self.lifted_sorts.get(&sort) {
            return Ok(known);
        }
        let info = sorts.sort(sort);
        let builtin = |name: &str, indices: &[u64]| {
            let name = builtin_sorts().find(|builtin| builtin.name == name).ok_or_else(|| no_form(name))?.name;
            let arguments = info.args.iter().map(|&arg| self.describe(sorts, arg, names));
            Ok(AnySort::written(name, indices, &arguments.collect::<Result<Vec<_>, _>>()?))
        };
        match info.kind {
            SortKind::Datatype(_) => Ok(AnySort::reference(&names[&sort])),
            SortKind::Uninterpreted(_) => Ok(AnySort::of(SortShape::Uninterpreted(full_name(sorts, sort)))),
            SortKind::BitVec(width) => builtin("BitVec", &[width.into()]),
            SortKind::Array | SortKind::Bag => builtin(&sorts.kind_name(info.kind), &[]),
            SortKind::Bool | SortKind::Int | SortKind::Real | SortKind::String | opaque_sort!() => {
                builtin(&sorts.kind_name(info.kind), &[])
            }
        }
    }

    /// `symbol` is an `App`, `Ctor`, `Sel` or `Is`. A recursive function that is new gets no definition.
    pub fn lift_symbol(&mut self, terms: &Terms, symbol: Op) -> Result<AnyFunction, Error> {
        let sorts = &terms.sorts;
        let kind = match symbol {
            Op::App(func) if let Some(known) = self.lifted_functions.get(&func) => return Ok(known),
            Op::App(func) if terms.func(func).is_recursive => FunctionKind::Recursive,
            Op::Ctor(ctor) => FunctionKind::Constructor(sorts.ctor(ctor).index),
            Op::Is(ctor) => FunctionKind::Tester(sorts.ctor(ctor).index),
            Op::Sel(sel) => FunctionKind::Selector(sorts.ctor(sorts.sel(sel).ctor).index, sorts.sel(sel).index),
            Op::Below | Op::Size | Op::Length => FunctionKind::Declared,
            Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => FunctionKind::Declared,
            boolean_op!() | arith_op!() | word_op!() | quantifier_op!() => FunctionKind::Declared,
        };
        let ((domain, range), name) = (build::signature(terms, symbol), op_name(terms, symbol));
        let domain: Vec<AnySort> = domain.iter().map(|&sort| self.lift_sort(sorts, sort)).collect::<Result<_, _>>()?;
        let range = self.lift_sort(sorts, range)?;
        let mut function = AnyFunction::of(kind, name, &domain, &range);
        if let Op::App(func) = symbol {
            // Two symbols must not become one.
            if name.is_empty() || self.lowered_functions.get(&function).is_some() {
                function = AnyFunction::numbered(name, &domain, &range);
            }
            self.lowered_functions.insert(function.clone(), func);
            self.lifted_functions.insert(func, function.clone());
        }
        Ok(function)
    }

    /// The recursive function `func` with its definition.
    pub fn lift_definition(&mut self, terms: &Terms, func: FuncId) -> Result<AnyFunction, Error> {
        let function = self.lift_symbol(terms, Op::App(func))?;
        if let (Some(definition), None) = (terms.definitions.get(func), function.definition()) {
            let mut parameters = self.lift(terms, &[&definition.params[..], &[definition.body]].concat())?;
            let body = parameters.pop().expect("it came last");
            function.set_body(parameters, body);
        }
        Ok(function)
    }

    pub fn lift(&mut self, terms: &Terms, roots: &[TermId]) -> Result<Vec<AnyExpr>, Error> {
        let mut done: FxHashMap<TermId, AnyExpr> = FxHashMap::default();
        for term in subterms(terms, roots, |_| true) {
            let arguments = terms.args(term).iter().map(|arg| done[arg].clone()).collect();
            done.insert(term, self.lift_top(terms, term, arguments)?);
        }
        Ok(roots.iter().map(|root| done[root].clone()).collect())
    }

    fn lift_top(&mut self, terms: &Terms, term: TermId, arguments: Vec<AnyExpr>) -> Result<AnyExpr, Error> {
        let (op, sort) = (terms.op(term), self.lift_sort(&terms.sorts, terms.sort(term))?);
        let operator = |name: &str, indices| {
            builtin_operator(name).map(|builtin| Head::Operator(builtin.name, indices)).ok_or_else(|| no_form(name))
        };
        let head = match op {
            _ if let Some(number) = terms.as_number(term) => Head::Number(Number(number.clone())),
            Op::False | Op::True => Head::Bool(op == Op::True),
            Op::String(id) => Head::String(terms.string_codes(id).into()),
            Op::Abstract(number) => Head::Abstract(number),
            Op::App(_) | Op::Ctor(_) | Op::Sel(_) | Op::Is(_) => Head::Function(self.lift_symbol(terms, op)?),
            Op::Var(_) => Head::Function(AnyFunction::numbered("x", &[], &sort)),
            Op::Forall | Op::Exists => {
                let (variables, parts) = arguments.split_at(terms.quantifier_parts(term).0.len());
                return Ok(AnyExpr::bind(if op == Op::Forall { Head::Forall } else { Head::Exists }, variables, parts));
            }
            Op::Attribute(kind) => {
                Head::Attribute(ATTRIBUTES.iter().find(|known| known.1 == kind).ok_or_else(|| no_form("advice"))?.0)
            }
            Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite | Op::Size | Op::Length | arith_op!() => {
                operator(op_name(terms, op), Vec::new())?
            }
            Op::WordLiteral(_) => Head::Number(Number(terms.as_word(term).expect("it is a literal").clone().into())),
            Op::Word(op) => {
                operator(word::syntax::name(op), word::syntax::indices(op).into_iter().map(|it| it as i64).collect())?
            }
            Op::Array(_) if let Some(symbol) = terms.mapped_symbol(term) => {
                Head::Map(Head::Function(self.lift_symbol(terms, symbol)?).into())
            }
            Op::Array(_) => return collection(terms, term, arguments, sort),
            Op::Below => return Err(no_form(op_name(terms, op))),
        };
        Ok(AnyExpr::of(head, arguments, sort))
    }
}
