//! A functional module with everything that it imports, checked and ready for questions.

use super::algebra::{Signature, Store, Symbol, Term, Terms};
use super::meter::{Meter, Metered, Stop};
use super::narrowing::{Narrowing, Rewriter, Rules, check_equation};
use super::preconditions::{GroundChecks, loop_of_one_step, symbol_without_finite_variants};
use super::satisfy::{DefinedPredicate, Pattern};
use std::sync::OnceLock;

pub(crate) struct Equation {
    pub sides: [Term; 2],
    pub is_variant: bool,
}

/// Why there is no such module. Equations and patterns are named by their positions.
#[derive(Debug)]
pub(crate) enum Defect {
    Symbol(Symbol, String),
    Equation(usize, String),
    Pattern(usize, String),
    /// The meter has the reason.
    Stopped,
}

impl From<Stop> for Defect {
    fn from(_: Stop) -> Self {
        Defect::Stopped
    }
}

#[derive(Debug)]
pub(crate) struct Module {
    signature: Signature,
    store: Store,
    rules: Rules,
    predicates: Vec<DefinedPredicate>,
    unmarked_left_side: Option<Term>,
    /// The checks are made when a question first needs them.
    obstacle: OnceLock<Option<String>>,
    without_finite_variants: OnceLock<Option<Symbol>>,
    ground_checks: OnceLock<GroundChecks>,
}

/// The terms of a signature, if they all have least sorts.
pub(crate) fn checked_terms(signature: &Signature) -> Result<Terms<'_>, Defect> {
    let terms = Terms::new(signature);
    for symbol in signature.symbols() {
        let identity = terms.identity(symbol).map(|identity| terms.sort(identity));
        if identity.is_some_and(|sort| signature.sorts().is_kind(sort)) {
            return Err(Defect::Symbol(symbol, format!("the identity of `{}` has no sort", signature.name(symbol))));
        }
        signature.check(symbol, identity).map_err(|message| Defect::Symbol(symbol, message))?;
    }
    Ok(terms)
}

impl Module {
    /// `store` comes from [`checked_terms`], and holds the equations and patterns, whose terms all have sorts.
    pub fn new(
        signature: Signature,
        store: Store,
        equations: &[Equation],
        patterns: Vec<Pattern>,
        meter: &Meter,
    ) -> Result<Self, Defect> {
        let mut terms = Terms::resume(&signature, store);
        for (index, equation) in equations.iter().enumerate() {
            if let Some(message) = check_equation(&mut terms, meter, equation.sides)? {
                return Err(Defect::Equation(index, message));
            }
        }
        let rules =
            Rules::new(&mut terms, meter, &equations.iter().map(|equation| equation.sides).collect::<Vec<_>>())?;
        // Identities are dropped from terms, where no rule would see them.
        for symbol in signature.symbols() {
            if let Some(identity) = terms.identity(symbol)
                && rules.changes(&mut terms, meter, identity)?
            {
                let message = format!("an equation rewrites the identity of `{}`", signature.name(symbol));
                return Err(Defect::Symbol(symbol, message));
            }
        }
        let predicates = predicates(&mut terms, &rules, patterns)?;
        let unmarked_left_side =
            equations.iter().find(|equation| !equation.is_variant).map(|equation| equation.sides[0]);
        let (store, (obstacle, without_finite_variants, ground_checks)) = (terms.into_store(), Default::default());
        Ok(Self {
            signature,
            store,
            rules,
            predicates,
            unmarked_left_side,
            obstacle,
            without_finite_variants,
            ground_checks,
        })
    }

    pub(super) fn predicates(&self) -> &[DefinedPredicate] {
        &self.predicates
    }

    /// A rewriter with terms of its own.
    pub(super) fn rewriter<'a>(&'a self, meter: &'a Meter) -> Rewriter<'a> {
        Rewriter::new(Terms::resume(&self.signature, self.store.clone()), &self.rules, meter)
    }

    /// Why nothing but reduction can be relied on.
    pub(super) fn obstacle(&self, meter: &Meter) -> Metered<Option<&str>> {
        let find = || {
            let (signature, mut rewriter) = (&self.signature, self.rewriter(meter));
            if let Some(symbol) = signature.symbols().find(|&f| signature.axioms(f).assoc && !signature.axioms(f).comm)
            {
                return Ok(Some(format!("`{}` is associative but not commutative", signature.name(symbol))));
            }
            if let Some(left) = self.unmarked_left_side {
                return Ok(Some(format!("the equation for {} is not marked [variant]", rewriter.quote(left))));
            }
            let term = loop_of_one_step(&mut rewriter)?;
            Ok(term.map(|term| format!("the equations do not terminate: {} rewrites to itself", rewriter.quote(term))))
        };
        Ok(cached(&self.obstacle, find)?.as_deref())
    }

    /// How far narrowing may go, and why it may not end. There must be no [`obstacle`](Self::obstacle).
    pub(super) fn narrowing(&self, meter: &Meter) -> Metered<(Narrowing, Option<String>)> {
        const STEPS: u64 = 1 << 22;
        Ok(
            match *cached(&self.without_finite_variants, || symbol_without_finite_variants(&mut self.rewriter(meter)))?
            {
                None => (Narrowing::Unbounded, None),
                Some(symbol) => {
                    let reason =
                        format!("`{}` does not seem to have finitely many variants", self.signature.name(symbol));
                    (Narrowing::Within(STEPS), Some(reason))
                }
            },
        )
    }

    /// There must be no [`obstacle`](Self::obstacle).
    pub(super) fn ground_checks(&self, meter: &Meter) -> Metered<&GroundChecks> {
        cached(&self.ground_checks, || {
            GroundChecks::run(&mut self.rewriter(meter), self.narrowing(meter)?.0, &self.predicates)
        })
    }

    /// What is wrong with the negative patterns, once a question has needed them.
    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        self.ground_checks
            .get()
            .into_iter()
            .flat_map(|checks| checks.gaps.iter().map(|(_, gap)| gap).chain(&checks.overlaps))
    }
}

fn cached<T>(cell: &OnceLock<T>, find: impl FnOnce() -> Metered<T>) -> Metered<&T> {
    match cell.get() {
        Some(known) => Ok(known),
        None => find().map(|found| cell.get_or_init(|| found)),
    }
}

fn predicates(terms: &mut Terms, rules: &Rules, patterns: Vec<Pattern>) -> Result<Vec<DefinedPredicate>, Defect> {
    let signature = terms.signature();
    let symbols: Vec<Option<Symbol>> = patterns.iter().map(|pattern| terms.symbol(pattern.call)).collect();
    let mut predicates: Vec<DefinedPredicate> = Vec::new();
    for (index, pattern) in patterns.into_iter().enumerate() {
        let refuse = |message: String| Err(Defect::Pattern(index, message));
        let Some(symbol) = symbols[index] else { return refuse("a negative pattern is a call of a predicate".into()) };
        let (name, axioms, equations) = (signature.name(symbol), signature.axioms(symbol), rules.of(symbol));
        if signature.constructors(symbol).next().is_none() || axioms.assoc || axioms.identity {
            return refuse(format!("`{name}` is no predicate: that is a constructor with no axiom but `comm`"));
        }
        let truth = equations.first().map(|rule| rule[1]);
        let is_constant = |term| terms.is_ground(term) && terms.args(term).is_empty();
        if !equations
            .iter()
            .all(|&[left, right]| terms.symbol(left) == Some(symbol) && Some(right) == truth && is_constant(right))
        {
            return refuse(format!("`{name}` is no predicate: its equations do not all yield one constant"));
        }
        let mut mentioned = pattern.conditions.as_flattened().to_vec();
        let (own, all) =
            (terms.variables(&[pattern.call]), terms.variables(&[&[pattern.call], &mentioned[..]].concat()));
        if all.len() > own.len() {
            return refuse("a condition has a variable that the pattern lacks".into());
        }
        while let Some(term) = mentioned.pop() {
            if let Some(inner) = terms.symbol(term).filter(|&inner| symbols.contains(&Some(inner))) {
                return refuse(format!(
                    "a condition mentions `{}`, which has negative patterns",
                    signature.name(inner)
                ));
            }
            mentioned.extend(terms.args(term));
        }
        // A predicate without equations is a free constructor, and needs no patterns.
        let Some(truth) = truth else { continue };
        match predicates.iter_mut().find(|predicate| predicate.symbol == symbol) {
            Some(predicate) => predicate.patterns.push(pattern),
            None => predicates.push(DefinedPredicate { symbol, truth, patterns: vec![pattern] }),
        }
    }
    Ok(predicates)
}
