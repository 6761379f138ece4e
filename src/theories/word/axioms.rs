//! What words mean, as formulas that hold in every model.
//!
//! Each axiom is a conjunction whose first member has the *subject* as its first argument. So the checker can tell what
//! a lemma claims to be, and build that again.

use super::build::{difference, from_int, power_of_two, to_int, to_signed_int};
use super::circuit::Circuits;
use super::value;
use crate::budget::{Budget, Unknown};
use crate::term::{Op, SortId, TermId, Terms, WordOp, arith_op, datatype_op, quantifier_op};
use dashu_int::UBig;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WordAxiom {
    /// An equality or a comparison of words, or a bit of a deferred word, has the value of its circuit.
    Circuit,
    /// The number of a word is in range, gives the word back, and follows from the numbers of its operands.
    Number,
    /// The number of a word is the sum of its bits.
    Sum,
    /// A comparison of words is one of their numbers.
    Order,
}

impl WordAxiom {
    pub const ALL: [WordAxiom; 4] = [WordAxiom::Circuit, WordAxiom::Number, WordAxiom::Sum, WordAxiom::Order];

    /// The axiom of this kind about `subject`, if there is one.
    pub fn about(
        self,
        circuits: &mut Circuits,
        terms: &mut Terms,
        subject: TermId,
        budget: &Budget,
    ) -> Result<Option<TermId>, Unknown> {
        let conjuncts = match (self, terms.op(subject), terms.args(subject)) {
            (WordAxiom::Circuit, ..) => {
                Vec::from_iter(circuits.atom(terms, subject, budget)?.map(|circuit| terms.eq(subject, circuit)))
            }
            (WordAxiom::Number, Op::Word(WordOp::ToInt), &[word]) => number(terms, subject, word),
            (WordAxiom::Sum, Op::Word(WordOp::ToInt), &[word]) => {
                let bits = circuits.bits(terms, word, budget)?;
                sum(terms, subject, &bits)
            }
            (WordAxiom::Order, Op::Word(op @ (WordOp::Ult | WordOp::Slt)), &[a, b]) => {
                let read = if op == WordOp::Ult { to_int } else { to_signed_int };
                let sides = [a, b].map(|word| read(terms, word));
                let less = terms.make(Op::Lt, &sides);
                vec![terms.eq(subject, less)]
            }
            (WordAxiom::Number | WordAxiom::Sum | WordAxiom::Order, ..) => Vec::new(),
        };
        Ok((!conjuncts.is_empty()).then(|| terms.make(Op::And, &conjuncts)))
    }

    /// What `formula` is about, if it is an axiom.
    pub fn subject(terms: &Terms, formula: TermId) -> Option<TermId> {
        terms.args(*terms.args(formula).first()?).first().copied()
    }
}

fn int(terms: &mut Terms, value: UBig) -> TermId {
    terms.number(SortId::INT, value.into())
}

/// That `number` is from 0 to `greatest`.
fn within(terms: &mut Terms, number: TermId, greatest: TermId) -> [TermId; 2] {
    let zero = int(terms, UBig::ZERO);
    [terms.make(Op::Le, &[number, greatest]), terms.make(Op::Le, &[zero, number])]
}

fn number(terms: &mut Terms, number: TermId, word: TermId) -> Vec<TermId> {
    let width = terms.width(word);
    let (greatest, back) = (int(terms, value::ones(width)), from_int(terms, number, width));
    let mut conjuncts = within(terms, number, greatest).to_vec();
    conjuncts.push(terms.eq(back, word));
    conjuncts.extend(by_operands(terms, word).map(|value| terms.eq(number, value)));
    conjuncts
}

/// The number of `word` as a linear term in those of its operands, if it is one.
fn by_operands(terms: &mut Terms, word: TermId) -> Option<TermId> {
    if let Some(value) = terms.as_word(word) {
        return Some(int(terms, value.clone()));
    }
    let (op, args, width) = (terms.op(word), terms.args(word).to_vec(), terms.width(word));
    let (first, last) = (*args.first()?, *args.last()?);
    let read = |terms: &mut Terms, word| match terms.as_word(word) {
        Some(value) => int(terms, value.clone()),
        None => to_int(terms, word),
    };
    let with_power = |terms: &mut Terms, op, exponent| {
        let args = [read(terms, first), power_of_two(terms, exponent)];
        terms.make(op, &args)
    };
    let on_numbers = |terms: &mut Terms, op| {
        let args = [first, last].map(|word| read(terms, word));
        terms.make(op, &args)
    };
    let op = match op {
        Op::Word(op) => op,
        Op::Ite => {
            let args = [first, read(terms, args[1]), read(terms, last)];
            return Some(terms.make(Op::Ite, &args));
        }
        Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::WordLiteral(_) => return None,
        Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => return None,
        datatype_op!() | arith_op!() | quantifier_op!() => return None,
    };
    let literal = terms.as_word(last).cloned();
    let shift = literal.as_ref().and_then(|by| usize::try_from(by).ok()).filter(|&by| by < width);
    let is_divisor = literal.as_ref().is_some_and(|divisor| !divisor.is_zero());
    let unwrapped = match op {
        WordOp::Not => {
            let [greatest, number] = [int(terms, value::ones(width)), read(terms, first)];
            return Some(difference(terms, greatest, number));
        }
        WordOp::Concat => {
            let parts = [with_power(terms, Op::Mul, terms.width(last)), read(terms, last)];
            return Some(terms.make(Op::Add, &parts));
        }
        WordOp::Udiv if is_divisor => return Some(on_numbers(terms, Op::IntDiv)),
        WordOp::Urem if is_divisor => return Some(on_numbers(terms, Op::Mod)),
        WordOp::Lshr => return Some(with_power(terms, Op::IntDiv, shift?)),
        WordOp::Shl => with_power(terms, Op::Mul, shift?),
        WordOp::FromInt(_) => first,
        WordOp::Add => on_numbers(terms, Op::Add),
        WordOp::Sub => {
            let [a, b] = [first, last].map(|word| read(terms, word));
            difference(terms, a, b)
        }
        WordOp::Mul if literal.is_some() || terms.as_word(first).is_some() => on_numbers(terms, Op::Mul),
        WordOp::Extract(_, 0) => read(terms, first),
        WordOp::Extract(_, low) => with_power(terms, Op::IntDiv, low.into()),
        WordOp::SignExtend(_) => to_signed_int(terms, first),
        WordOp::And | WordOp::Or | WordOp::Xor | WordOp::Mul | WordOp::Udiv | WordOp::Urem | WordOp::Ashr => {
            return None;
        }
        WordOp::Ult | WordOp::Slt | WordOp::ToInt | WordOp::Bit(_) => return None,
    };
    let modulus = power_of_two(terms, width);
    Some(terms.make(Op::Mod, &[unwrapped, modulus]))
}

/// With the bounds on each summand, the bits that are known bound the sum.
fn sum(terms: &mut Terms, number: TermId, bits: &[TermId]) -> Vec<TermId> {
    let (zero, mut summands, mut bounds) = (int(terms, UBig::ZERO), Vec::new(), Vec::new());
    for (at, &bit) in bits.iter().enumerate().rev().filter(|(_, bit)| **bit != TermId::FALSE) {
        let weight = power_of_two(terms, at);
        let summand = terms.make(Op::Ite, &[bit, weight, zero]);
        bounds.extend(within(terms, summand, weight));
        summands.push(summand);
    }
    summands.extend([zero, zero]);
    let total = terms.make(Op::Add, &summands);
    [vec![terms.eq(number, total)], bounds].concat()
}
