//! Bit-blasting: for each bit of a word, a formula with the same value in every model.
//!
//! The inputs of a circuit are the conditions of `ite`s, and the bits `Bit(i, t)` of words that it does not look into.
//! Those are constants, applications, conversions from `Int`, and the products and quotients that are *deferred*: a
//! circuit for one of these is large and often not needed, so it has an axiom of its own.
//!
//! A circuit depends on its term alone, but for the order of the inputs of a gate. The checker counts on that.

use super::gates::{BitFormulas, Gates};
use super::polynomial::{WordPolynomial, is_ring_operation};
use super::value;
use crate::budget::{Budget, Unknown};
use crate::term::{Args, Op, TermId, TermMap, Terms, WordOp, any_op, arith_op, datatype_op, quantifier_op};
use dashu_int::UBig;
use dashu_int::ops::BitTest;

/// Products and quotients up to this width are never deferred.
const MAX_EAGER_WIDTH: usize = 4;
/// The most full adders in one product or quotient.
const MAX_ADDERS: usize = 1 << 22;

#[derive(Clone, Debug, Default)]
pub(crate) struct Circuits {
    /// Where in `bits` those of a word start.
    starts: TermMap<usize>,
    bits: BitFormulas,
    /// The same for what the bits of a deferred word come to.
    results: TermMap<usize>,
}

/// A point in time to which [`Circuits::truncate`] returns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CircuitsMark([usize; 3]);

/// The words that the circuit of `word` is made from.
fn operands(terms: &Terms, word: TermId) -> &[TermId] {
    match terms.op(word) {
        Op::Word(WordOp::FromInt(_)) => &[],
        Op::Word(_) => terms.args(word),
        Op::Ite => &terms.args(word)[1..],
        Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::WordLiteral(_) => &[],
        Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => &[],
        datatype_op!() | arith_op!() | quantifier_op!() => &[],
    }
}

fn constant(value: &UBig, width: usize) -> BitFormulas {
    (0..width).map(|at| TermId::from_bool(value.bit(at))).collect()
}

fn as_constant(bits: &[TermId]) -> Option<UBig> {
    let mut value = bits.iter().all(|&bit| bit <= TermId::TRUE).then_some(UBig::ZERO)?;
    (0..bits.len()).rev().filter(|&at| bits[at] == TermId::TRUE).for_each(|at| value.set_bit(at));
    Some(value)
}

fn inputs(terms: &mut Terms, word: TermId) -> BitFormulas {
    (0..terms.width(word)).map(|at| terms.make(Op::Word(WordOp::Bit(at as u16)), &[word])).collect()
}

/// How many rows a multiplier needs for the factor `bits`, at most.
fn rows(bits: &[TermId]) -> usize {
    let runs = bits.chunk_by(|&a, &b| a == TermId::TRUE && b == TermId::TRUE);
    runs.filter(|run| run[0] != TermId::FALSE).map(|run| run.len().min(2)).sum()
}

/// The exponent, if `bits` are a power of two.
fn logarithm(bits: &[TermId]) -> Option<usize> {
    let at = bits.iter().position(|&bit| bit != TermId::FALSE)?;
    (bits[at] == TermId::TRUE && bits[at + 1..].iter().all(|&bit| bit == TermId::FALSE)).then_some(at)
}

/// How many adders as wide as the words `op` takes, if it may be deferred.
fn cost(op: WordOp, a: &[TermId], b: &[TermId]) -> usize {
    match op {
        WordOp::Mul => rows(a).min(rows(b)),
        WordOp::Udiv | WordOp::Urem if logarithm(b).is_none() => a.len(),
        WordOp::Not | WordOp::And | WordOp::Or | WordOp::Xor | WordOp::Add | WordOp::Sub => 0,
        WordOp::Udiv | WordOp::Urem | WordOp::Shl | WordOp::Lshr | WordOp::Ashr | WordOp::Ult => 0,
        WordOp::Slt
        | WordOp::Concat
        | WordOp::Extract(..)
        | WordOp::SignExtend(_)
        | WordOp::ToInt
        | WordOp::FromInt(_) => 0,
        WordOp::Bit(_) => 0,
    }
}

impl Circuits {
    pub fn mark(&self) -> CircuitsMark {
        CircuitsMark([self.starts.keys().len(), self.results.keys().len(), self.bits.len()])
    }

    pub fn truncate(&mut self, CircuitsMark([starts, results, bits]): CircuitsMark) {
        self.starts.truncate(starts);
        self.results.truncate(results);
        self.bits.truncate(bits);
    }

    /// The bits of `word`, if they have been asked for and are inputs of circuits.
    pub fn inputs(&self, terms: &Terms, word: TermId) -> Option<&[TermId]> {
        let bits = &self.bits[self.starts.get(word)?..][..terms.width(word)];
        (terms.op(bits[0]) == Op::Word(WordOp::Bit(0)) && terms.args(bits[0]) == [word]).then_some(bits)
    }

    pub(super) fn bits(&mut self, terms: &mut Terms, word: TermId, budget: &Budget) -> Result<BitFormulas, Unknown> {
        let mut stack = Args::from_slice(&[word]);
        while let Some(&top) = stack.last() {
            let before = stack.len();
            if self.starts.get(top).is_none() {
                stack.extend(operands(terms, top).iter().copied().filter(|&word| self.starts.get(word).is_none()));
                if stack.len() > before {
                    continue;
                }
                let bits = self.blast(&mut Gates { terms, budget }, top, true)?;
                self.starts.insert(top, self.bits.len());
                self.bits.extend(bits);
            }
            stack.pop();
        }
        Ok(self.known(terms, word).to_vec())
    }

    fn known(&self, terms: &Terms, word: TermId) -> &[TermId] {
        &self.bits[self.starts.get(word).expect("operands come first")..][..terms.width(word)]
    }

    /// The circuit of an equality or a comparison of words, or of a bit of a deferred word.
    pub(super) fn atom(&mut self, terms: &mut Terms, atom: TermId, budget: &Budget) -> Result<Option<TermId>, Unknown> {
        match (terms.op(atom), terms.args(atom)) {
            (Op::Eq, &[a, b]) if terms.width(a) > 0 => {
                if (is_ring_operation(terms, a) || is_ring_operation(terms, b))
                    && let Some(holds) = WordPolynomial::difference(terms, a, b).and_then(|rest| rest.is_zero())
                {
                    return Ok(Some(TermId::from_bool(holds)));
                }
                let (a, b) = (self.bits(terms, a, budget)?, self.bits(terms, b, budget)?);
                Ok(Some(Gates { terms, budget }.equal(&a, &b)))
            }
            (Op::Word(op @ (WordOp::Ult | WordOp::Slt)), &[a, b]) => {
                let (a, b) = (self.bits(terms, a, budget)?, self.bits(terms, b, budget)?);
                Ok(Some(Gates { terms, budget }.less(&a, &b, op == WordOp::Slt)))
            }
            (Op::Word(WordOp::Bit(at)), &[word]) => {
                if self.results.get(word).is_none() {
                    self.bits(terms, word, budget)?;
                    let bits = self.blast(&mut Gates { terms, budget }, word, false)?;
                    self.results.insert(word, self.bits.len());
                    self.bits.extend(bits);
                }
                Ok(self.results.get(word).map(|start| self.bits[start + usize::from(at)]))
            }
            (any_op!(), _) => Ok(None),
        }
    }

    /// The bits of `word` from those of its operands.
    fn blast(&self, gates: &mut Gates, word: TermId, may_defer: bool) -> Result<BitFormulas, Unknown> {
        let (terms, width) = (&*gates.terms, gates.terms.width(word));
        gates.poll(width)?;
        let (a, b) = match *operands(terms, word) {
            [] if let Some(value) = terms.as_word(word) => return Ok(constant(value, width)),
            [] => return Ok(inputs(gates.terms, word)),
            [only] => (self.known(terms, only), self.known(terms, only)),
            [first, .., last] => (self.known(terms, first), self.known(terms, last)),
        };
        let Op::Word(op) = terms.op(word) else {
            let condition = terms.args(word)[0];
            return Ok(gates.bitwise(a, b, |gates, then, otherwise| gates.ite(condition, then, otherwise)));
        };
        let cost = cost(op, a, b);
        if cost > 0
            && let Some((first, last)) = as_constant(a).zip(as_constant(b))
        {
            return Ok(constant(&value::apply(op, (&first, width), (&last, width)), width));
        } else if may_defer && cost > 2 && width > MAX_EAGER_WIDTH {
            return Ok(inputs(gates.terms, word));
        } else if cost * width > MAX_ADDERS {
            return Err(Unknown::Incomplete(format!(
                "the circuit for a product or quotient of {width} bits is too large"
            )));
        }
        let reversed = |bits: &[TermId]| BitFormulas::from_iter(bits.iter().rev().copied());
        let zeros = |count| vec![TermId::FALSE; count];
        Ok(match op {
            WordOp::Not => gates.invert(a),
            WordOp::And => gates.bitwise(a, b, Gates::and),
            WordOp::Or => gates.bitwise(a, b, Gates::or),
            WordOp::Xor => gates.bitwise(a, b, Gates::xor),
            WordOp::Add => gates.add(a, b),
            WordOp::Sub => gates.subtract(a, b).0,
            WordOp::Mul if rows(a) < rows(b) => gates.multiply(b, a)?,
            WordOp::Mul => gates.multiply(a, b)?,
            WordOp::Udiv if let Some(by) = logarithm(b) => [&a[by..], &zeros(by)].concat(),
            WordOp::Urem if let Some(by) = logarithm(b) => [&a[..by], &zeros(width - by)].concat(),
            WordOp::Udiv | WordOp::Urem => {
                let [quotient, remainder] = gates.divide(a, b)?;
                if op == WordOp::Udiv { quotient } else { remainder }
            }
            WordOp::Shl => reversed(&gates.shift_right(&reversed(a), b, TermId::FALSE)?),
            WordOp::Lshr => gates.shift_right(a, b, TermId::FALSE)?,
            WordOp::Ashr => gates.shift_right(a, b, a[width - 1])?,
            WordOp::Concat => [b, a].concat(),
            WordOp::Extract(high, low) => a[usize::from(low)..=usize::from(high)].to_vec(),
            WordOp::SignExtend(more) => [a, &vec![a[a.len() - 1]; more.into()]].concat(),
            WordOp::Ult | WordOp::Slt | WordOp::ToInt | WordOp::Bit(_) | WordOp::FromInt(_) => {
                unreachable!("{op:?} makes no word from words")
            }
        })
    }
}
