//! The constructors that check what they are given, by trying it in a table of terms that the thread keeps for that.

use super::bridge::Bridge;
use super::group;
use super::lower::operator_name;
use super::node::{AnyExpr, AnyFunction, FunctionKind, Head};
use super::sort::{AnyDatatype, AnySort, SortShape};
use crate::api::datatype::checked_name;
use crate::api::value::Number;
use crate::engine::{Session, queries};
use crate::error::Error;
use crate::term::{Args, CtorId, MAX_SORT_DEPTH, Op, SortId, Sorts, TermId, Terms};
use crate::theories::{Printer, builtin_sorts, word};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::fmt;

/// The most terms, and arguments that are tried, in one table, before it makes way for an empty one.
const MAX_USES: usize = 1 << 16;
/// The largest code point of SMT-LIB's strings.
const MAX_CODE: u32 = 0x2FFFF;

#[derive(Default)]
struct Scratch {
    terms: Terms,
    bridge: Bridge,
    /// A constant of each sort.
    stand_ins: FxHashMap<SortId, TermId>,
    uses: usize,
}

fn with_scratch<T>(work: impl FnOnce(&mut Scratch) -> T) -> T {
    thread_local!(static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) });
    let mut scratch = SCRATCH.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let result = work(&mut scratch);
    scratch.uses += 1;
    if scratch.uses + scratch.terms.len() < MAX_USES {
        _ = SCRATCH.try_with(|slot| slot.set(Some(scratch)));
    }
    result
}

impl Scratch {
    fn sort(&mut self, sort: &AnySort) -> Result<SortId, Error> {
        self.bridge.lower_sort(&mut self.terms.sorts, sort)
    }

    /// The sort of `head` on `arguments`.
    fn result(&mut self, head: &Head, arguments: &[AnyExpr], sort: Option<&AnySort>) -> Result<AnySort, Error> {
        let mut args = Args::new();
        for argument in arguments {
            let sort = self.sort(argument.sort())?;
            args.push(*self.stand_ins.entry(sort).or_insert_with(|| self.terms.fresh_constant(sort)));
        }
        self.uses += args.len();
        let term = self.bridge.apply(&mut self.terms, head, &args, sort)?;
        self.bridge.lift_sort(&self.terms.sorts, self.terms.sort(term))
    }
}

fn require_sort(expr: &AnyExpr, expected: &AnySort, argument: usize) -> Result<(), Error> {
    if expr.sort() == expected {
        return Ok(());
    }
    Err(Error::WrongSort { argument, expected: expected.to_string().into(), found: expr.sort().to_string().into() })
}

/// Refuses what has no meaning outside its quantifier.
fn require_operands<'a>(exprs: impl IntoIterator<Item = &'a AnyExpr>) -> Result<(), Error> {
    if exprs.into_iter().any(|expr| matches!(expr.head(), Head::Attribute(_))) {
        return Err(Error::Invalid("an attribute is no expression of its own".into()));
    }
    Ok(())
}

fn require_constants(constants: &[AnyExpr]) -> Result<(), Error> {
    if constants.iter().any(|constant| constant.as_constant().is_none()) {
        return Err(Error::Invalid("only declared constants can be bound".into()));
    }
    Ok(())
}

impl AnySort {
    /// A theory's sort by its name in SMT-LIB: `(_ BitVec 8)` has an index, and `(Array Int Bool)` two arguments.
    pub fn builtin(name: &str, indices: &[u64], arguments: &[AnySort]) -> Result<Self, Error> {
        let builtin = builtin_sorts().find(|builtin| builtin.name == name);
        let builtin = builtin.ok_or_else(|| Error::Invalid(format!("there is no sort named {name}")))?;
        let sort = Self::written(builtin.name, indices, arguments);
        if sort.depth() > MAX_SORT_DEPTH {
            return Err(Error::TooLarge(format!("the sort has more than {MAX_SORT_DEPTH} levels")));
        }
        if sort.has_reference() { Ok(sort) } else { sort.checked() }
    }

    /// The one spelling of this sort, if it is one.
    fn checked(&self) -> Result<Self, Error> {
        with_scratch(|scratch| scratch.sort(self).and_then(|id| scratch.bridge.lift_sort(&scratch.terms.sorts, id)))
    }

    /// The uninterpreted sort of this name.
    pub fn uninterpreted(name: &str) -> Result<Self, Error> {
        Ok(Self::of(SortShape::Uninterpreted(checked_name(name)?.into())))
    }

    /// The sorts of datatypes that may [refer](AnySort::reference) to each other. Each must have a finite value.
    pub fn datatypes(group: &[AnyDatatype]) -> Result<Vec<Self>, Error> {
        group::close(group)?.iter().map(Self::checked).collect()
    }

    /// This sort, with the datatypes `sorts` for the references to their names.
    pub(crate) fn resolved(&self, sorts: &[AnySort]) -> Result<Self, Error> {
        group::resolve(self, &sorts.iter().map(|sort| (sort.name().into(), sort.clone())).collect()).checked()
    }

    /// The constructor at `index`, from 0, of a datatype.
    pub fn constructor(&self, index: usize) -> Result<AnyFunction, Error> {
        self.member(index, |_, ctor| Some(Op::Ctor(ctor)))
    }

    /// The predicate that holds for the values that the constructor at `index` makes.
    pub fn tester(&self, index: usize) -> Result<AnyFunction, Error> {
        self.member(index, |_, ctor| Some(Op::Is(ctor)))
    }

    /// The function that reads a `field` of the constructor at `index`.
    pub fn selector(&self, index: usize, field: usize) -> Result<AnyFunction, Error> {
        self.member(index, |sorts, ctor| sorts.fields(ctor).nth(field).map(Op::Sel))
    }

    /// The function that takes a value and a new content for that field. It returns a value without the field unchanged.
    pub fn updater(&self, index: usize, field: usize) -> Result<AnyFunction, Error> {
        let selector = self.selector(index, field)?;
        let domain = [self.clone(), selector.range().clone()];
        Ok(AnyFunction::of(FunctionKind::Updater(index, field), selector.name(), &domain, self))
    }

    fn member(&self, index: usize, pick: impl Fn(&Sorts, CtorId) -> Option<Op>) -> Result<AnyFunction, Error> {
        with_scratch(|scratch| {
            let (sort, sorts) = (scratch.sort(self)?, &scratch.terms.sorts);
            let ctor = (index < sorts.ctors(sort).len()).then(|| sorts.nth_ctor(sort, index));
            let missing = || Error::Invalid(format!("{self} has no constructor or field at this position"));
            scratch.bridge.lift_symbol(&scratch.terms, ctor.and_then(|ctor| pick(sorts, ctor)).ok_or_else(missing)?)
        })
    }
}

impl AnyFunction {
    fn check(name: &str, domain: &[AnySort], range: &AnySort) -> Result<(), Error> {
        let mut open = domain.iter().chain([range]).filter(|sort| sort.has_reference());
        checked_name(name).and_then(|_| open.try_for_each(|sort| sort.checked().map(drop)))
    }

    /// The uninterpreted function of this name and these sorts.
    pub fn new(name: &str, domain: &[AnySort], range: &AnySort) -> Result<Self, Error> {
        Self::check(name, domain, range).map(|()| Self::of(FunctionKind::Declared, name, domain, range))
    }

    /// An uninterpreted function that is different from all others. Its name starts with `prefix`.
    pub fn fresh(prefix: &str, domain: &[AnySort], range: &AnySort) -> Result<Self, Error> {
        Self::check(&format!("{prefix}!"), domain, range).map(|()| Self::numbered(prefix, domain, range))
    }

    /// A new function that [`AnyFunction::define`] can give a body. Until then it is uninterpreted.
    pub fn recursive(name: &str, domain: &[AnySort], range: &AnySort) -> Result<Self, Error> {
        Self::check(name, domain, range).map(|()| Self::of(FunctionKind::Recursive, name, domain, range))
    }

    /// Makes a [recursive](AnyFunction::recursive) function equal `body` for all values of the constants `parameters`, in
    /// every solver that meets it. A function that its own body reaches is never freed.
    ///
    /// A check answers `Sat` only if the definitions are shown, or assumed, to terminate.
    pub fn define(&self, parameters: &[AnyExpr], body: &AnyExpr) -> Result<(), Error> {
        require_constants(parameters)?;
        require_operands([body])?;
        if parameters.len() != self.domain().len() {
            return Err(Error::WrongArity { expected: self.domain().len(), or_more: false, found: parameters.len() });
        }
        if FxHashSet::from_iter(parameters.iter().map(AnyExpr::id)).len() < parameters.len() {
            return Err(Error::Invalid("a parameter is listed twice".into()));
        }
        let mut pairs = parameters.iter().zip(self.domain()).chain([(body, self.range())]).enumerate();
        pairs.try_for_each(|(position, (expr, sort))| require_sort(expr, sort, position))?;
        if self.kind() == FunctionKind::Recursive && self.set_body(parameters.into(), body.clone()) {
            return Ok(());
        }
        Err(Error::Invalid("only a recursive function without a definition can be defined".into()))
    }

    /// The function on `arguments`. An `Int` is accepted where a `Real` is wanted.
    pub fn apply(&self, arguments: &[AnyExpr]) -> Result<AnyExpr, Error> {
        require_operands(arguments)?;
        if !arguments.iter().map(AnyExpr::sort).eq(self.domain()) {
            with_scratch(|scratch| scratch.result(&Head::Function(self.clone()), arguments, None))?;
        }
        Ok(AnyExpr::call(self.clone(), arguments.into()))
    }

    /// The array that has, at each index, the function of what `arrays` have there.
    pub fn map(&self, arrays: &[AnyExpr]) -> Result<AnyExpr, Error> {
        AnyExpr::checked(Head::Map(Head::Function(self.clone()).into()), arrays, None)
    }
}

impl AnyExpr {
    /// The constant of this name and sort.
    pub fn constant(name: &str, sort: &AnySort) -> Result<Self, Error> {
        AnyFunction::new(name, &[], sort)?.apply(&[])
    }

    /// An integer, a real, or the bit-vector that is congruent to `value`.
    pub fn number(value: impl Into<Number>, sort: &AnySort) -> Result<Self, Error> {
        let mut value = value.into();
        let is_whole = value.0.denominator().is_one();
        match sort.as_builtin().map(|_| sort.name()) {
            Some("Real") => {}
            Some("Int") if is_whole => {}
            Some("BitVec") if is_whole && let Some((&[width], _)) = sort.as_builtin() => {
                value = Number(word::value::wrap(value.0.numerator(), width as usize).into());
            }
            _ => return Err(Error::Invalid(format!("{value} is not a value of {sort}"))),
        }
        Ok(Self::of(Head::Number(value), Vec::new(), sort.clone()))
    }

    /// The string of these code points, none of which may be above U+2FFFF.
    pub fn string(codes: impl IntoIterator<Item: Into<u32>>) -> Result<Self, Error> {
        let codes = Vec::from_iter(codes.into_iter().map(Into::into));
        if let Some(code) = codes.iter().find(|&&code| code > MAX_CODE) {
            return Err(Error::Invalid(format!("a string cannot hold U+{code:X}")));
        }
        Ok(Self::of(Head::String(codes), Vec::new(), AnySort::written("String", &[], &[])))
    }

    /// A value of an uninterpreted sort, as a model has them.
    pub fn abstract_value(number: u32, sort: &AnySort) -> Result<Self, Error> {
        if !sort.is_uninterpreted() || number >= 1 << 30 {
            return Err(Error::Invalid(format!("{sort} has no abstract value {number}")));
        }
        Ok(Self::of(Head::Abstract(number), Vec::new(), sort.clone()))
    }

    /// A theory's operator, by its name in SMT-LIB. An `Int` is accepted where a `Real` is wanted.
    pub fn apply(name: &str, arguments: &[AnyExpr]) -> Result<Self, Error> {
        Self::apply_with(name, &[], None, arguments)
    }

    /// An operator with `indices`, as in `(_ extract 7 0)`, or with the `sort` of its result, as in `(as const ...)`.
    pub fn apply_with(
        name: &str,
        indices: &[i64],
        sort: Option<&AnySort>,
        arguments: &[AnyExpr],
    ) -> Result<Self, Error> {
        Self::checked(Head::Operator(operator_name(name)?, indices.into()), arguments, sort)
    }

    /// The array that has, at each index, the operator `name` of what `arrays` have there.
    pub fn map(name: &str, arrays: &[AnyExpr]) -> Result<Self, Error> {
        Self::checked(Head::Map(Head::Operator(operator_name(name)?, Vec::new()).into()), arrays, None)
    }

    fn checked(head: Head, arguments: &[AnyExpr], sort: Option<&AnySort>) -> Result<Self, Error> {
        require_operands(arguments)?;
        let result = with_scratch(|scratch| scratch.result(&head, arguments, sort))?;
        let expr = Self::of(head, arguments.into(), result);
        sort.map_or(Ok(()), |sort| require_sort(&expr, sort, 0)).map(|()| expr)
    }

    /// The formula that `body` holds for all values of `constants`. It is instantiated where the problem has terms that
    /// match all those of one of `patterns`, of which there may be none.
    pub fn forall(constants: &[AnyExpr], patterns: &[Vec<AnyExpr>], body: &AnyExpr) -> Result<Self, Error> {
        Self::quantify(Head::Forall, constants, patterns, body)
    }

    /// The formula that `body` holds for some values of `constants`. `patterns` count where it is negated.
    pub fn exists(constants: &[AnyExpr], patterns: &[Vec<AnyExpr>], body: &AnyExpr) -> Result<Self, Error> {
        Self::quantify(Head::Exists, constants, patterns, body)
    }

    fn quantify(
        head: fn(usize) -> Head,
        constants: &[AnyExpr],
        patterns: &[Vec<AnyExpr>],
        body: &AnyExpr,
    ) -> Result<Self, Error> {
        require_constants(constants)?;
        require_operands(patterns.iter().flatten().chain([body]))?;
        require_sort(body, &AnySort::bool(), 0)?;
        let pattern = |parts: &Vec<AnyExpr>| Self::of(Head::Attribute(":pattern"), parts.clone(), AnySort::bool());
        let parts = Vec::from_iter(patterns.iter().map(pattern).chain([body.clone()]));
        Ok(if constants.is_empty() { body.clone() } else { Self::bind(head, constants, &parts) })
    }

    /// The same head on other `arguments` of the same sorts.
    pub fn with_arguments(&self, arguments: &[AnyExpr]) -> Result<Self, Error> {
        if arguments.len() != self.arguments().len() {
            return Err(Error::WrongArity { expected: self.arguments().len(), or_more: false, found: arguments.len() });
        }
        for (position, (old, new)) in self.arguments().iter().zip(arguments).enumerate() {
            require_sort(new, old.sort(), position)?;
            require_operands([new, old].into_iter().filter(|_| old.head() != new.head()))?;
        }
        Ok(Self::of(self.head().clone(), arguments.into(), self.sort().clone()))
    }

    /// This expression with the second of each pair for the first, all at once.
    pub fn substitute(&self, pairs: &[(AnyExpr, AnyExpr)]) -> Result<Self, Error> {
        for (position, (old, new)) in pairs.iter().enumerate() {
            require_operands([old, new])?;
            require_sort(new, old.sort(), position)?;
        }
        let done = pairs.iter().rev().map(|(old, new)| (old.id(), new.clone())).collect();
        Ok(self.replace_apart(done))
    }

    /// An expression that equals this one in every model, and is often simpler.
    pub fn simplify(&self) -> Result<Self, Error> {
        require_operands([self])?;
        let (mut session, mut bridge) = (Session::default(), Bridge::default());
        let term = bridge.lower(session.terms_mut(), self)?;
        bridge.define(session.terms_mut())?;
        let changed = queries::simplified(&mut session, term)?;
        Ok(bridge.lift(session.terms(), &[changed])?.remove(0))
    }

    /// Refuses an expression of another sort, and an attribute.
    pub(crate) fn require(&self, sort: &AnySort) -> Result<(), Error> {
        require_operands([self]).and_then(|()| require_sort(self, sort, 0))
    }
}

/// SMT-LIB syntax, with the operators that the solver writes the given ones in.
impl fmt::Display for AnyExpr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut terms, mut text) = (Terms::default(), String::new());
        match Bridge::default().lower(&mut terms, self) {
            Ok(term) => Printer::new(&terms, &|_| false).term(&mut text, term),
            Err(error) => text = format!("<{error}>"),
        }
        f.pad(&text)
    }
}

impl fmt::Debug for AnyExpr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
