//! From expressions to terms. Symbols are declared where they are first met, from left to right, so the terms do not
//! depend on the order in which the expressions were built.

use super::bridge::{ATTRIBUTES, Bridge};
use super::node::{AnyExpr, AnyFunction, FunctionKind, Head};
use super::pool::Shared;
use super::sort::{AnyDatatype, AnySort, SortShape};
use crate::error::Error;
use crate::term::{Args, CtorDecl, Op, Pointwise, SortId, SortPattern, Sorts, TermId, Terms};
use crate::theories::boolean::cardinality::{CountBound, weighted_sum};
use crate::theories::build::{self, Callee, Domain};
use crate::theories::syntax::{Application, wrong_indices};
use crate::theories::{array, builtin_operator, builtin_sorts, word};
use dashu_int::{IBig, UBig};

/// The operators that take a bound as their first index, and whether a weight for each argument follows it.
const PSEUDO_BOOLEAN: [(&str, CountBound, bool); 5] = [
    ("at-most", CountBound::AtMost, false),
    ("at-least", CountBound::AtLeast, false),
    ("pble", CountBound::AtMost, true),
    ("pbge", CountBound::AtLeast, true),
    ("pbeq", CountBound::Exactly, true),
];

/// `name`, if [`Head::Operator`] can have it.
pub(super) fn operator_name(name: &str) -> Result<&'static str, Error> {
    if ["set.universe", "set.complement"].contains(&name) {
        return Err(Error::Invalid(format!("{name} depends on what a script declares, so no expression can hold it")));
    }
    let counting = || PSEUDO_BOOLEAN.iter().map(|entry| entry.0).find(|&known| known == name);
    let found = builtin_operator(name).map(|builtin| builtin.name).or_else(counting);
    found.ok_or_else(|| Error::Invalid(format!("there is no operator named {name}")))
}

/// The sorts without references that `sort` is made of.
fn closed_parts(sort: &AnySort) -> Vec<&AnySort> {
    let mut open = Vec::from_iter(sort.as_builtin().unwrap_or_default().1);
    open.extend(sort.as_datatype().unwrap_or_default().0.iter().flat_map(AnyDatatype::field_sorts));
    let mut closed = Vec::new();
    while let Some(part) = open.pop() {
        if part.has_reference() { open.extend(part.as_builtin().unwrap_or_default().1) } else { closed.push(part) }
    }
    closed
}

impl Bridge {
    pub fn lower_sort(&mut self, sorts: &mut Sorts, root: &AnySort) -> Result<SortId, Error> {
        if let Some(known) = self.lowered_sorts.get(root) {
            return Ok(known);
        }
        let mut stack = vec![root];
        while let Some(&sort) = stack.last() {
            let waiting = stack.len();
            if self.lowered_sorts.get(sort).is_none() {
                stack.extend(closed_parts(sort).into_iter().filter(|part| self.lowered_sorts.get(part).is_none()));
                if stack.len() > waiting {
                    continue;
                }
                self.declare_sort(sorts, sort)?;
            }
            stack.pop();
        }
        Ok(self.lowered_sorts.get(root).expect("it has just been lowered"))
    }

    /// The closed parts of `sort` have been lowered.
    fn declare_sort(&mut self, sorts: &mut Sorts, sort: &AnySort) -> Result<(), Error> {
        match sort.shape() {
            SortShape::Datatype(group, _) => self.declare_group(sorts, group)?,
            SortShape::Uninterpreted(name) => {
                let decl = sorts.declare_uninterpreted(name.as_str().into(), 0);
                self.pair(sort.clone(), sorts.instance(decl, &[])?);
            }
            // A theory's sort may have several spellings, so this one is not what it lifts to.
            SortShape::Builtin { .. } | SortShape::Reference(_) => {
                let pattern = self.pattern(sorts, sort, &[])?;
                self.lowered_sorts.insert(sort.clone(), sorts.instantiate(&pattern, &[])?);
            }
        }
        Ok(())
    }

    fn pair(&mut self, sort: AnySort, id: SortId) {
        self.lowered_sorts.insert(sort.clone(), id);
        self.lifted_sorts.insert(id, sort);
    }

    fn declare_group(&mut self, sorts: &mut Sorts, group: &Shared<Vec<AnyDatatype>>) -> Result<(), Error> {
        let mut lowered = Vec::new();
        for member in group.iter() {
            let mut ctors = Vec::new();
            for (name, fields) in &member.constructors {
                let field =
                    |(name, sort): &(String, AnySort)| Ok((name.as_str().into(), self.pattern(sorts, sort, group)?));
                let fields = fields.iter().map(field).collect::<Result<_, Error>>()?;
                ctors.push(CtorDecl { name: name.as_str().into(), fields });
            }
            lowered.push((member.name.as_str().into(), 0, ctors));
        }
        let decls = Vec::from_iter((0..group.len()).map(|position| sorts.upcoming_decl(position)));
        sorts.declare_datatypes(lowered)?;
        for (position, decl) in decls.into_iter().enumerate() {
            self.pair(AnySort::of(SortShape::Datatype(group.clone(), position)), sorts.instance(decl, &[])?);
        }
        Ok(())
    }

    /// `group` is about to be declared.
    fn pattern(&self, sorts: &Sorts, sort: &AnySort, group: &[AnyDatatype]) -> Result<SortPattern, Error> {
        if let Some(known) = self.lowered_sorts.get(sort) {
            return Ok(SortPattern::Known(known));
        }
        let name = sort.name();
        let Some((indices, arguments)) = sort.as_builtin() else {
            let position = group.binary_search_by(|member| member.name.as_str().cmp(name));
            let stray = |_| Error::Invalid(format!("the reference to {name} stands outside a datatype"));
            return Ok(SortPattern::Apply(sorts.upcoming_decl(position.map_err(stray)?), Vec::new()));
        };
        let builtin = builtin_sorts().find(|builtin| builtin.name == name).expect("its name comes from the list");
        if indices.len() != builtin.indices {
            return Err(wrong_indices(builtin.indices));
        }
        if arguments.len() != builtin.arity {
            return Err(Error::WrongArity { expected: builtin.arity, or_more: false, found: arguments.len() });
        }
        let arguments = arguments.iter().map(|sort| self.pattern(sorts, sort, group)).collect::<Result<_, _>>()?;
        (builtin.pattern)(&Vec::from_iter(indices.iter().map(|&index| UBig::from(index))), arguments)
    }

    pub fn lower_function(&mut self, terms: &mut Terms, function: &AnyFunction) -> Result<Callee, Error> {
        let sorts = &mut terms.sorts;
        let mut ctor = |owner, index| self.lower_sort(sorts, owner).map(|sort| sorts.nth_ctor(sort, index));
        let subject = function.domain().first().unwrap_or(function.range());
        Ok(Callee::Symbol(match function.kind() {
            FunctionKind::Constructor(index) => Op::Ctor(ctor(function.range(), index)?),
            FunctionKind::Tester(index) => Op::Is(ctor(subject, index)?),
            FunctionKind::Selector(index, field) => Op::Sel(ctor(subject, index).map(|it| sorts.nth_field(it, field))?),
            FunctionKind::Updater(index, field) => {
                return ctor(subject, index).map(|ctor| Callee::Update(sorts.nth_field(ctor, field)));
            }
            FunctionKind::Declared | FunctionKind::Fresh | FunctionKind::Recursive | FunctionKind::Bound => {
                self.declare_function(terms, function)?
            }
        }))
    }

    fn declare_function(&mut self, terms: &mut Terms, function: &AnyFunction) -> Result<Op, Error> {
        if let Some(known) = self.lowered_functions.get(function) {
            return Ok(Op::App(known));
        }
        let mut lower = |sort| self.lower_sort(&mut terms.sorts, sort);
        let domain: Domain = function.domain().iter().map(&mut lower).collect::<Result<_, _>>()?;
        let (name, range) = (function.name().into(), lower(function.range())?);
        let func = if function.kind() == FunctionKind::Recursive {
            let func = terms.declare_recursive(name, &domain, range);
            self.recursive.push((function.clone(), func));
            func
        } else {
            terms.declare_input(name, &domain, range)
        };
        self.lowered_functions.insert(function.clone(), func);
        self.lifted_functions.insert(func, function.clone());
        Ok(Op::App(func))
    }

    /// The recursive functions in `root` are uninterpreted until [`Bridge::define`].
    pub fn lower(&mut self, terms: &mut Terms, root: &AnyExpr) -> Result<TermId, Error> {
        let known = |bridge: &Self, expr: &AnyExpr| bridge.lowered.get(&expr.id());
        for part in AnyExpr::post_order(std::slice::from_ref(root), |part| known(self, part).is_none()) {
            let args: Args = part.arguments().iter().map(|it| known(self, it).expect("it came first")).collect();
            let term = self.apply(terms, part.head(), &args, Some(part.sort()))?;
            self.lowered.insert(part.id(), term);
        }
        Ok(known(self, root).expect("it has just been lowered"))
    }

    /// Gives each recursive function that has a definition its equation.
    pub fn define(&mut self, terms: &mut Terms) -> Result<(), Error> {
        let mut next = 0;
        while let Some(&(ref function, func)) = self.recursive.get(next) {
            if terms.definitions.get(func).is_none()
                && let Some((parameters, body)) = function.clone().definition()
            {
                let constants: Args = parameters.iter().map(|it| self.lower(terms, it)).collect::<Result<_, _>>()?;
                let body = self.lower(terms, body)?;
                build::define(terms, Callee::Symbol(Op::App(func)), &constants, body)?;
            }
            next += 1;
        }
        Ok(())
    }

    fn pointwise(&mut self, terms: &mut Terms, head: &Head) -> Result<Pointwise, Error> {
        let found = match head {
            Head::Operator(name, _) => array::syntax::MAPPED.iter().find(|named| named.0 == *name).map(|named| named.1),
            Head::Function(function) => match self.lower_function(terms, function)? {
                Callee::Symbol(Op::App(func)) if !terms.func(func).is_recursive => Some(Pointwise::App(func)),
                Callee::Symbol(Op::Ctor(ctor)) => Some(Pointwise::Ctor(ctor)),
                Callee::Symbol(Op::Sel(sel)) => Some(Pointwise::Sel(sel)),
                Callee::Symbol(Op::Is(ctor)) => Some(Pointwise::Is(ctor)),
                _ => None,
            },
            _ => None,
        };
        found.ok_or_else(|| Error::Invalid("this function cannot be mapped over arrays".into()))
    }

    /// `head` on `args`, by the theory's sort rule. Only an operator may come without the `sort` of the result.
    pub(super) fn apply(
        &mut self,
        terms: &mut Terms,
        head: &Head,
        args: &[TermId],
        sort: Option<&AnySort>,
    ) -> Result<TermId, Error> {
        let sort = sort.map(|sort| self.lower_sort(&mut terms.sorts, sort)).transpose()?;
        let given = || sort.expect("a literal has a sort");
        Ok(match head {
            Head::Bool(value) => TermId::from_bool(*value),
            Head::Number(number) if let Some(width) = terms.sorts.width(given()) => {
                terms.word(width, word::value::wrap(number.0.numerator(), width))
            }
            Head::Number(number) => terms.number(given(), number.0.clone()),
            Head::String(codes) => terms.string(given(), codes[..].into()),
            Head::Abstract(number) => terms.abstract_value(given(), *number),
            Head::Function(function) => {
                let callee = self.lower_function(terms, function)?;
                build::apply(terms, callee, args)?
            }
            Head::Operator(name, indices) => operator(terms, name, indices, args, sort)?,
            Head::Map(function) => {
                let function = self.pointwise(terms, function)?;
                array::syntax::map(terms, function, args)?
            }
            Head::Forall(count) | Head::Exists(count) => {
                let quantifier = if matches!(head, Head::Forall(_)) { Op::Forall } else { Op::Exists };
                build::bind_quantifier(terms, quantifier, &args[..*count], &args[*count..])?
            }
            Head::Attribute(name) => {
                let &(_, attribute) = ATTRIBUTES.iter().find(|known| known.0 == *name).expect("it comes from the list");
                terms.make(Op::Attribute(attribute), args)
            }
        })
    }
}

fn operator(
    terms: &mut Terms,
    name: &str,
    indices: &[i64],
    args: &[TermId],
    sort: Option<SortId>,
) -> Result<TermId, Error> {
    if let Some(builtin) = builtin_operator(name) {
        let natural =
            |&index| UBig::try_from(index).map_err(|_| Error::Invalid(format!("the index {index} is negative")));
        let indices: Vec<UBig> = indices.iter().map(natural).collect::<Result<_, _>>()?;
        return builtin.apply(terms, &Application { indices: &indices, args, sort });
    }
    let &(_, relation, has_weights) = PSEUDO_BOOLEAN.iter().find(|it| it.0 == name).expect("it comes from a list");
    let expected = 1 + if has_weights { args.len() } else { 0 };
    if indices.len() != expected {
        return Err(wrong_indices(expected));
    }
    let weights = Vec::from_iter((1..=args.len()).map(|position| IBig::from(*indices.get(position).unwrap_or(&1))));
    weighted_sum(terms, args, &weights, relation, &indices[0].into())
}
