//! Quantifier-free formulas over equations.

use crate::variant::algebra::Term;
use theory::id_type;
use theory::ids::IdVec;

id_type! {
    /// A subformula.
    pub(crate) struct Part
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Connective {
    Equal([Term; 2]),
    Not(Part),
    And([Part; 2]),
    Or([Part; 2]),
}

/// A tree whose parts come after their own parts. The last is the whole.
#[derive(Clone, Debug, Default)]
pub(crate) struct QueryFormula {
    parts: IdVec<Part, Connective>,
}

impl QueryFormula {
    pub fn add(&mut self, connective: Connective) -> Part {
        self.parts.push(connective)
    }

    pub fn negate(&mut self) {
        self.parts.push(Connective::Not(self.root()));
    }

    /// The sides of its equations.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.parts
            .iter()
            .filter_map(|part| if let Connective::Equal(sides) = part { Some(*sides) } else { None })
            .flatten()
    }

    pub(super) fn root(&self) -> Part {
        self.parts.ids().next_back().expect("a formula has an equation")
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = (Part, Connective)> {
        self.parts.ids().zip(self.parts.iter().copied())
    }

    /// The value of every part, given those of the equations.
    pub(super) fn evaluate<E>(
        &self,
        mut equal: impl FnMut(Part, [Term; 2]) -> Result<bool, E>,
    ) -> Result<IdVec<Part, bool>, E> {
        let mut values = IdVec::<Part, bool>::default();
        for (part, connective) in self.parts() {
            values.push(match connective {
                Connective::Equal(sides) => equal(part, sides)?,
                Connective::Not(inner) => !values[inner],
                Connective::And([left, right]) => values[left] && values[right],
                Connective::Or([left, right]) => values[left] || values[right],
            });
        }
        Ok(values)
    }

    /// Equations whose values alone give the whole its value.
    pub(super) fn deciding(&self, values: &IdVec<Part, bool>) -> Vec<Part> {
        let (mut stack, mut equations) = (vec![self.root()], Vec::new());
        while let Some(part) = stack.pop() {
            match (self.parts[part], values[part]) {
                (Connective::Equal(_), _) => equations.push(part),
                (Connective::Not(inner), _) => stack.push(inner),
                (Connective::And(both), true) | (Connective::Or(both), false) => stack.extend(both),
                (Connective::And(either) | Connective::Or(either), value) => {
                    stack.extend(either.into_iter().find(|&inner| values[inner] == value));
                }
            }
        }
        equations
    }
}
