//! Predicates: constructors whose equations all yield one constant. Negative patterns say when none applies.

use crate::variant::algebra::{Substitution, Symbol, Term, Terms};
use crate::variant::ground::Literal;

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub call: Term,
    /// Pairs that must differ.
    pub conditions: Vec<[Term; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct DefinedPredicate {
    pub symbol: Symbol,
    /// What its equations yield.
    pub truth: Term,
    pub patterns: Vec<Pattern>,
}

/// One way for a call to be an instance of a pattern.
pub(crate) struct PatternInstance {
    pub variables: Vec<Term>,
    pub literals: Vec<Literal>,
}

impl Pattern {
    pub fn disequations(&self) -> impl Iterator<Item = Literal> {
        self.conditions.iter().map(|&sides| Literal { is_equation: false, sides })
    }
}

impl DefinedPredicate {
    /// The patterns, and the sides of their conditions.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.patterns.iter().flat_map(|pattern| pattern.conditions.as_flattened().iter().copied().chain([pattern.call]))
    }

    /// The ways for `call` to fit a pattern, whose variables are numbered from `fresh`. The sides are not normalized.
    pub fn instances(&self, terms: &mut Terms, call: Term, fresh: u32) -> Vec<PatternInstance> {
        let (mut orders, mut instances) = (vec![terms.args(call).to_vec()], Vec::new());
        if terms.signature().axioms(self.symbol).comm {
            orders.push(orders[0].iter().rev().copied().collect());
        }
        for pattern in &self.patterns {
            let (mut pattern_args, mut conditions) =
                (terms.args(pattern.call).to_vec(), Vec::from_iter(pattern.disequations()));
            let old = terms.variables(&[pattern.call]);
            let (mut renaming, mut variables) = (Substitution::renaming(terms, &old, fresh), old.clone());
            renaming.apply_all(&mut variables);
            renaming.apply_all(&mut pattern_args);
            conditions.iter_mut().for_each(|condition| renaming.apply_all(&mut condition.sides));
            for args in &orders {
                let equations =
                    args.iter().zip(&pattern_args).map(|(&a, &b)| Literal { is_equation: true, sides: [a, b] });
                let literals = equations.chain(conditions.iter().copied()).collect();
                instances.push(PatternInstance { variables: variables.clone(), literals });
            }
        }
        instances
    }
}
