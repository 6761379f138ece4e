//! Searches for values that satisfy some literals, one variable at a time, among ever more values.
//!
//! A value is dropped as soon as the two sides of a disequation have one normal form. Over free constructors each
//! disequation excludes only a few values of each variable, so with enough values the search never backs up.

use super::values::Values;
use crate::variant::algebra::{Binding, Term};
use crate::variant::meter::Metered;
use crate::variant::narrowing::Rewriter;

/// An equation or a disequation between normal forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal {
    pub is_equation: bool,
    pub sides: [Term; 2],
}

impl Literal {
    /// Its value, if that is the same in all instances for an evident reason.
    pub fn value(&self, rewriter: &Rewriter) -> Option<bool> {
        let [left, right] = self.sides;
        let is_ground = self.sides.iter().all(|&side| rewriter.terms().is_ground(side));
        (left == right || is_ground).then_some((left == right) == self.is_equation)
    }
}

/// Values for enough variables to make `literals` true, whatever the others are. `effort` is roughly how many
/// values each round may try beyond those that a search without backing up needs.
pub(crate) fn find_witness(
    rewriter: &mut Rewriter,
    values: &mut Values,
    literals: &[Literal],
    effort: usize,
) -> Metered<Option<Vec<Binding>>> {
    let sides: Vec<Term> = literals.iter().flat_map(|literal| literal.sides).collect();
    let size = rewriter.terms_mut().open_subterms(&sides).len() + literals.len();
    let count = rewriter.terms_mut().variables(&sides).len();
    let mut random = fastrand::Rng::with_seed(0);
    let mut width = 2;
    loop {
        let mut round = WitnessRound { width, tries_left: effort + width * count, is_narrow: false, random: None };
        if let Some(witness) = round.run(rewriter, values, literals)? {
            return Ok(Some(witness));
        }
        let was_cut = round.tries_left == 0;
        // In order, a search that was cut short has never changed its first choices.
        for _ in 0..if was_cut { effort / (4 * width * count) } else { 0 } {
            let mut round =
                WitnessRound { width, tries_left: 4 * width * count, is_narrow: false, random: Some(&mut random) };
            if let Some(witness) = round.run(rewriter, values, literals)? {
                return Ok(Some(witness));
            }
        }
        if (!round.is_narrow && !was_cut) || width > size + effort / 64 {
            return Ok(None);
        }
        width *= 2;
    }
}

struct WitnessRound<'r> {
    /// How many values each variable may take.
    width: usize,
    tries_left: usize,
    /// Whether some variable may have more.
    is_narrow: bool,
    random: Option<&'r mut fastrand::Rng>,
}

struct Frame {
    literals: Vec<Literal>,
    variable: Term,
    /// The value being tried is the last.
    untried: Vec<Term>,
}

impl WitnessRound<'_> {
    fn run(
        &mut self,
        rewriter: &mut Rewriter,
        values: &mut Values,
        literals: &[Literal],
    ) -> Metered<Option<Vec<Binding>>> {
        let mut stack: Vec<Frame> = Vec::new();
        let mut open = instantiate(rewriter, literals, &[])?;
        loop {
            if let Some(literals) = open {
                let terms = rewriter.terms_mut();
                let bits =
                    |literal: &&Literal| terms.variable_bits(literal.sides[0]) | terms.variable_bits(literal.sides[1]);
                let Some(nearest) = literals.iter().min_by_key(|literal| bits(literal).count_ones()) else {
                    return Ok(Some(
                        stack.iter().map(|frame| (frame.variable, frame.untried[frame.untried.len() - 1])).collect(),
                    ));
                };
                let variable = terms.variables(&nearest.sides)[0];
                let sort = terms.sort(variable);
                let mut untried: Vec<Term> = values.first(rewriter, sort, self.width)?.iter().rev().copied().collect();
                self.is_narrow |= untried.len() == self.width;
                self.random.iter_mut().for_each(|random| random.shuffle(&mut untried));
                stack.push(Frame { literals, variable, untried });
            } else if let Some(frame) = stack.last_mut() {
                frame.untried.pop();
            }
            let Some(frame) = stack.last().filter(|_| self.tries_left > 0) else { return Ok(None) };
            if let Some(&value) = frame.untried.last() {
                self.tries_left -= 1;
                open = instantiate(rewriter, &frame.literals, &[(frame.variable, value)])?;
            } else {
                stack.pop();
                open = None;
            }
        }
    }
}

/// The instances that are still undecided. `None` if one is false.
fn instantiate(rewriter: &mut Rewriter, literals: &[Literal], bindings: &[Binding]) -> Metered<Option<Vec<Literal>>> {
    /// Small values can already make a function very expensive.
    const MOST_STEPS: u64 = 1 << 20;
    let (meter, mut open) = (rewriter.meter(), Vec::with_capacity(literals.len()));
    meter.charge(literals.len())?;
    for mut literal in literals.iter().copied() {
        if meter.bounded(MOST_STEPS, || rewriter.evaluate(bindings, &mut literal.sides))?.is_none() {
            return Err(meter.give_up("the search for a witness met a term that takes too long to reduce"));
        }
        match literal.value(rewriter) {
            Some(false) => return Ok(None),
            Some(true) => {}
            None => open.push(literal),
        }
    }
    Ok(Some(open))
}
