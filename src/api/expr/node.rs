//! Functions and expressions as values, and the walks over them. Nothing here checks a sort.
//!
//! A quantifier binds variables whose level is above that of every quantifier in its body. They are no constants, so
//! substituting a constant never captures it, and a formula that is built twice is the same both times. Substituting an
//! expression that has variables itself raises the levels around it.

use super::pool::{Pool, Shared, new_number};
use super::sort::AnySort;
use crate::api::value::Number;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

/// What an [`AnyFunction`] is. Constructors and fields are counted from 0, in declared order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FunctionKind {
    /// Uninterpreted. The same name and sorts give the same function.
    Declared,
    /// Uninterpreted, and different from every other function.
    Fresh,
    /// It can have a [definition](AnyFunction::define), and is different from every other function.
    Recursive,
    /// A variable of a quantifier.
    Bound,
    /// This constructor.
    Constructor(usize),
    /// The test for this constructor.
    Tester(usize),
    /// Of this constructor, the selector of this field.
    Selector(usize, usize),
    /// Of this constructor, the update of this field.
    Updater(usize, usize),
}

/// A function whose sorts are known only at run time. It is cheap to clone, and belongs to no solver.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct AnyFunction(Shared<FunctionData>);

#[derive(PartialEq, Eq, Hash)]
struct FunctionData {
    kind: FunctionKind,
    name: String,
    domain: Vec<AnySort>,
    range: AnySort,
    /// Tells apart functions that are alike otherwise.
    tag: u64,
    body: Body,
}

/// Parameters, and an expression over them. It has no bearing on which function it belongs to.
#[derive(Default)]
struct Body(OnceLock<(Vec<AnyExpr>, AnyExpr)>);

impl PartialEq for Body {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Body {}

impl Hash for Body {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl AnyFunction {
    pub(super) fn of(kind: FunctionKind, name: &str, domain: &[AnySort], range: &AnySort) -> Self {
        let is_unique = matches!(kind, FunctionKind::Fresh | FunctionKind::Recursive);
        Self::tagged(kind, name, domain, range, if is_unique { new_number() } else { 0 })
    }

    fn tagged(kind: FunctionKind, name: &str, domain: &[AnySort], range: &AnySort, tag: u64) -> Self {
        static POOL: Pool<FunctionData> = Pool::new();
        let (name, domain, range) = (name.into(), domain.into(), range.clone());
        Self(POOL.intern(FunctionData { kind, name, domain, range, tag, body: Body::default() }))
    }

    pub(super) fn numbered(prefix: &str, domain: &[AnySort], range: &AnySort) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self::of(FunctionKind::Fresh, &format!("{prefix}!{}", NEXT.fetch_add(1, Ordering::Relaxed)), domain, range)
    }

    /// Says whether it had no body before.
    pub(super) fn set_body(&self, parameters: Vec<AnyExpr>, body: AnyExpr) -> bool {
        self.0.body.0.set((parameters, body)).is_ok()
    }

    /// A number that no other function has.
    pub fn id(&self) -> u64 {
        self.0.id()
    }

    /// What it is.
    pub fn kind(&self) -> FunctionKind {
        self.0.kind
    }

    /// Its name. A tester has that of its constructor, and an updater that of its field.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The sorts of its arguments.
    pub fn domain(&self) -> &[AnySort] {
        &self.0.domain
    }

    /// The sort of its result.
    pub fn range(&self) -> &AnySort {
        &self.0.range
    }

    /// Its parameters and its body, if it has been [defined](AnyFunction::define).
    pub fn definition(&self) -> Option<(&[AnyExpr], &AnyExpr)> {
        self.0.body.0.get().map(|(parameters, body)| (&parameters[..], body))
    }
}

impl fmt::Debug for AnyFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {:?} -> {}", self.name(), self.domain(), self.range())
    }
}

/// The top of an [`AnyExpr`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Head {
    /// `true` or `false`.
    Bool(bool),
    /// An integer, a real, or a bit-vector without a sign.
    Number(Number),
    /// The code points of a string.
    String(Vec<u32>),
    /// A value of an uninterpreted sort. Different numbers are different values.
    Abstract(u32),
    /// A function, or a constant if it has no arguments.
    Function(AnyFunction),
    /// A theory's operator, by its name in SMT-LIB, with its indices.
    Operator(&'static str, Vec<i64>),
    /// z3's `(_ map f)`: this function or operator, applied at each index of some arrays.
    Map(Box<Head>),
    /// The arguments are this many variables, then any attributes, then the body.
    Forall(usize),
    /// The arguments are this many variables, then any attributes, then the body.
    Exists(usize),
    /// Advice to the quantifier above it, such as `:pattern`.
    Attribute(&'static str),
}

/// An expression whose sort is known only at run time. It is cheap to clone, and belongs to no solver.
///
/// Two are equal exactly when they are written alike.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct AnyExpr(Shared<ExprNode>);

#[derive(PartialEq, Eq, Hash)]
struct ExprNode {
    head: Head,
    arguments: Vec<AnyExpr>,
    sort: AnySort,
    /// The highest level of a bound variable in it.
    level: u32,
}

/// An expression may be a million levels deep.
impl Drop for ExprNode {
    fn drop(&mut self) {
        let mut open = std::mem::take(&mut self.arguments);
        while let Some(argument) = open.pop() {
            if let Some(mut node) = argument.0.into_last() {
                open.append(&mut node.arguments);
            }
        }
    }
}

impl AnyExpr {
    pub(super) fn of(head: Head, arguments: Vec<AnyExpr>, sort: AnySort) -> Self {
        static POOL: Pool<ExprNode> = Pool::new();
        let level = match &head {
            Head::Function(variable) if variable.kind() == FunctionKind::Bound => (variable.0.tag >> 32) as u32,
            _ => arguments.iter().map(|argument| argument.0.level).max().unwrap_or(0),
        };
        Self(POOL.intern(ExprNode { head, arguments, sort, level }))
    }

    pub(super) fn call(function: AnyFunction, arguments: Vec<AnyExpr>) -> Self {
        let sort = function.range().clone();
        Self::of(Head::Function(function), arguments, sort)
    }

    /// The quantifier `head` over `parts`, which are its attributes and its body, with variables for `constants`.
    pub(super) fn bind(head: fn(usize) -> Head, constants: &[AnyExpr], parts: &[AnyExpr]) -> Self {
        let level = 1 + parts.iter().map(|part| part.0.level).max().unwrap_or(0);
        let variable = |(constant, position): (&AnyExpr, u64)| {
            let (name, tag) =
                (constant.as_constant().map_or("x", AnyFunction::name), u64::from(level) << 32 | position);
            Self::call(AnyFunction::tagged(FunctionKind::Bound, name, &[], constant.sort(), tag), Vec::new())
        };
        let mut arguments = Vec::from_iter(constants.iter().zip(0..).map(variable));
        arguments.extend(Self::replace(parts, constants.iter().map(Self::id).zip(arguments.clone()).collect()));
        Self::of(head(constants.len()), arguments, AnySort::bool())
    }

    /// The variables that it binds at its top.
    fn variables(&self) -> &[AnyExpr] {
        if let Head::Forall(count) | Head::Exists(count) = *self.head() { &self.arguments()[..count] } else { &[] }
    }

    /// As [`AnyExpr::replace`], but no quantifier captures or shadows a variable of a value.
    pub(super) fn replace_apart(&self, mut done: FxHashMap<u64, AnyExpr>) -> Self {
        let roots = std::slice::from_ref(self);
        let highest = done.values().map(|value| value.0.level).max().unwrap_or(0);
        let parts = Self::post_order(roots, |part| highest > 0 && !done.contains_key(&part.id()));
        let (mut changed, mut has_clash) = (FxHashSet::from_iter(done.keys().copied()), false);
        for part in &parts {
            if part.arguments().iter().any(|argument| changed.contains(&argument.id())) {
                changed.insert(part.id());
                has_clash |= part.variables().iter().any(|variable| variable.0.level <= highest);
            }
        }
        if has_clash {
            let variables = parts.iter().flat_map(|part| part.variables());
            let bound = FxHashMap::from_iter(variables.filter_map(|it| Some((it.id(), it.as_constant()?))));
            let free = parts.iter().filter(|part| part.arguments().is_empty() && !bound.contains_key(&part.id()));
            let shift = u64::from(free.map(|part| part.0.level).fold(highest, u32::max)) << 32;
            for (id, old) in bound {
                let new = AnyFunction::tagged(FunctionKind::Bound, old.name(), &[], old.range(), old.0.tag + shift);
                done.entry(id).or_insert(Self::call(new, Vec::new()));
            }
        }
        Self::replace(roots, done).remove(0)
    }

    /// `roots` with each part whose id is a key of `done` replaced by its value.
    fn replace(roots: &[AnyExpr], mut done: FxHashMap<u64, AnyExpr>) -> Vec<AnyExpr> {
        for part in Self::post_order(roots, |part| !done.contains_key(&part.id())) {
            if part.arguments().iter().any(|argument| done.contains_key(&argument.id())) {
                let arguments = part.arguments().iter().map(|old| done.get(&old.id()).unwrap_or(old).clone()).collect();
                done.insert(part.id(), Self::of(part.head().clone(), arguments, part.sort().clone()));
            }
        }
        roots.iter().map(|root| done.get(&root.id()).unwrap_or(root).clone()).collect()
    }

    /// The distinct parts of `roots`, each after its arguments. `enter` says whether to list a part and look inside.
    pub(super) fn post_order(roots: &[AnyExpr], enter: impl Fn(&AnyExpr) -> bool) -> Vec<&AnyExpr> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack = Vec::from_iter(roots.iter().rev().map(|root| (root, false)));
        while let Some((part, is_finished)) = stack.pop() {
            if is_finished {
                order.push(part);
            } else if enter(part) && seen.insert(part.id()) {
                stack.push((part, true));
                stack.extend(part.arguments().iter().rev().map(|argument| (argument, false)));
            }
        }
        order
    }

    /// The distinct parts of `roots`, each after its arguments.
    pub fn parts(roots: &[AnyExpr]) -> Vec<&AnyExpr> {
        Self::post_order(roots, |_| true)
    }

    /// A number that no other expression has.
    pub fn id(&self) -> u64 {
        self.0.id()
    }

    /// What is applied.
    pub fn head(&self) -> &Head {
        &self.0.head
    }

    /// What it is applied to.
    pub fn arguments(&self) -> &[AnyExpr] {
        &self.0.arguments
    }

    /// Its sort.
    pub fn sort(&self) -> &AnySort {
        &self.0.sort
    }

    /// The function, if this is an uninterpreted constant or a bound variable.
    pub fn as_constant(&self) -> Option<&AnyFunction> {
        let Head::Function(function) = self.head() else { return None };
        let is_free = matches!(function.kind(), FunctionKind::Declared | FunctionKind::Fresh | FunctionKind::Bound);
        (is_free && self.arguments().is_empty()).then_some(function)
    }
}

impl From<bool> for AnyExpr {
    fn from(value: bool) -> Self {
        Self::of(Head::Bool(value), Vec::new(), AnySort::bool())
    }
}
