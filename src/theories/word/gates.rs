//! Boolean gates as terms, and the adders, shifters, multipliers and dividers that are made of them.
//!
//! Terms are hash-consed, so equal gates are one. A gate with a constant or a repeated input is not built. A word is a
//! list of formulas, least significant first.

use crate::budget::{Budget, Unknown};
use crate::term::{Op, TermId, Terms, non_boolean_op};

const FALSE: TermId = TermId::FALSE;
const TRUE: TermId = TermId::TRUE;

pub(super) type BitFormulas = Vec<TermId>;

pub(super) struct Gates<'a> {
    pub terms: &'a mut Terms,
    pub budget: &'a Budget,
}

impl Gates<'_> {
    /// `bit` without its negation, and whether it had one. `true` is the negation of `false`.
    fn split(&self, bit: TermId) -> (TermId, bool) {
        match self.terms.op(bit) {
            Op::Not => (self.terms.args(bit)[0], true),
            Op::True => (FALSE, true),
            Op::False | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite | non_boolean_op!() => (bit, false),
        }
    }

    pub fn not(&mut self, bit: TermId) -> TermId {
        match self.split(bit) {
            (FALSE, false) => TRUE,
            (plain, true) => plain,
            _ => self.terms.not(bit),
        }
    }

    fn not_if(&mut self, bit: TermId, condition: bool) -> TermId {
        if condition { self.not(bit) } else { bit }
    }

    pub fn and(&mut self, a: TermId, b: TermId) -> TermId {
        match (a.min(b), a.max(b)) {
            (FALSE, _) => FALSE,
            (TRUE, other) => other,
            _ if a == b => a,
            _ if self.split(a).0 == self.split(b).0 => FALSE,
            (a, b) => self.terms.make(Op::And, &[a, b]),
        }
    }

    pub fn or(&mut self, a: TermId, b: TermId) -> TermId {
        let [a, b] = [a, b].map(|bit| self.not(bit));
        let neither = self.and(a, b);
        self.not(neither)
    }

    /// Whether `a` and `b` differ, or else whether they agree.
    fn compare(&mut self, a: TermId, b: TermId, differ: bool) -> TermId {
        let [(a, a_negated), (b, b_negated)] = [a, b].map(|bit| self.split(bit));
        let is_negated = a_negated ^ b_negated ^ differ;
        match (a.min(b), a.max(b)) {
            _ if a == b => TermId::from_bool(!is_negated),
            (FALSE, other) => self.not_if(other, !is_negated),
            (a, b) => {
                let same = self.terms.eq(a, b);
                self.not_if(same, is_negated)
            }
        }
    }

    pub fn xor(&mut self, a: TermId, b: TermId) -> TermId {
        self.compare(a, b, true)
    }

    fn iff(&mut self, a: TermId, b: TermId) -> TermId {
        self.compare(a, b, false)
    }

    pub fn ite(&mut self, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
        let (condition, is_negated) = self.split(condition);
        let (then, otherwise) = if is_negated { (otherwise, then) } else { (then, otherwise) };
        if condition == FALSE || then == otherwise {
            return otherwise;
        }
        let [then, otherwise] = [(then, true), (otherwise, false)].map(|(branch, value)| match self.split(branch) {
            (plain, is_negated) if plain == condition => TermId::from_bool(value != is_negated),
            _ => branch,
        });
        match (self.split(then), self.split(otherwise)) {
            ((FALSE, value), _) | (_, (FALSE, value)) => {
                let (other, on_true) = if self.split(then).0 == FALSE { (otherwise, false) } else { (then, true) };
                let [taken, other] = [self.not_if(condition, !on_true), self.not_if(other, value)];
                let differs = self.and(taken, other);
                self.not_if(differs, value)
            }
            ((a, _), (b, _)) if a == b => self.iff(condition, then),
            ((then, is_negated), _) => {
                let otherwise = self.not_if(otherwise, is_negated);
                let choice = self.terms.make(Op::Ite, &[condition, then, otherwise]);
                self.not_if(choice, is_negated)
            }
        }
    }

    pub fn invert(&mut self, word: &[TermId]) -> BitFormulas {
        word.iter().map(|&bit| self.not(bit)).collect()
    }

    pub fn bitwise(
        &mut self,
        a: &[TermId],
        b: &[TermId],
        gate: impl Fn(&mut Self, TermId, TermId) -> TermId,
    ) -> BitFormulas {
        a.iter().zip(b).map(|(&a, &b)| gate(self, a, b)).collect()
    }

    fn all(&mut self, mut bits: BitFormulas) -> TermId {
        bits.retain(|&bit| bit != TRUE);
        bits.sort_unstable();
        bits.dedup();
        match bits[..] {
            [] => TRUE,
            [FALSE, ..] => FALSE,
            [only] => only,
            _ => self.terms.make(Op::And, &bits),
        }
    }

    pub fn equal(&mut self, a: &[TermId], b: &[TermId]) -> TermId {
        let agree = self.bitwise(a, b, Self::iff);
        self.all(agree)
    }

    /// The highest bit in which they differ decides.
    pub fn less(&mut self, a: &[TermId], b: &[TermId], is_signed: bool) -> TermId {
        (0..a.len()).fold(FALSE, |lower, at| {
            let (a_bit, b_bit) = if is_signed && at == a.len() - 1 { (b[at], a[at]) } else { (a[at], b[at]) };
            let clear = self.not(a_bit);
            self.majority([clear, b_bit, lower])
        })
    }

    fn majority(&mut self, [a, b, c]: [TermId; 3]) -> TermId {
        match [a, b, c] {
            [FALSE, x, y] | [x, FALSE, y] | [x, y, FALSE] => self.and(x, y),
            [TRUE, x, y] | [x, TRUE, y] | [x, y, TRUE] => self.or(x, y),
            _ => {
                let agree = self.iff(a, b);
                self.ite(agree, a, c)
            }
        }
    }

    /// The sum, and the carry out of it.
    fn add_with_carry(&mut self, a: &[TermId], b: &[TermId], mut carry: TermId) -> (BitFormulas, TermId) {
        let digit = |(&a, &b): (&TermId, &TermId)| {
            let half = self.xor(a, b);
            let sum = self.xor(half, carry);
            carry = self.majority([a, b, carry]);
            sum
        };
        (a.iter().zip(b).map(digit).collect(), carry)
    }

    pub fn add(&mut self, a: &[TermId], b: &[TermId]) -> BitFormulas {
        self.add_with_carry(a, b, FALSE).0
    }

    /// The difference, and whether `a` is at least `b`.
    pub fn subtract(&mut self, a: &[TermId], b: &[TermId]) -> (BitFormulas, TermId) {
        let inverted = self.invert(b);
        self.add_with_carry(a, &inverted, TRUE)
    }

    /// Moves `word` towards its least significant bit, and fills it up with `fill`.
    pub fn shift_right(&mut self, word: &[TermId], by: &[TermId], fill: TermId) -> Result<BitFormulas, Unknown> {
        let (stages, beyond) = by.split_at(word.len().next_power_of_two().ilog2() as usize);
        let mut word = word.to_vec();
        for (stage, &is_taken) in stages.iter().enumerate() {
            self.poll(word.len())?;
            let moved = |at: usize| word.get(at + (1 << stage)).copied().unwrap_or(fill);
            word = (0..word.len()).map(|at| self.ite(is_taken, moved(at), word[at])).collect();
        }
        let clear = self.invert(beyond);
        let is_near = self.all(clear);
        Ok(word.into_iter().map(|bit| self.ite(is_near, bit, fill)).collect())
    }

    /// A row for each bit of `b` that may be set. A run of ones costs two rows, as in Booth's method.
    pub fn multiply(&mut self, a: &[TermId], b: &[TermId]) -> Result<BitFormulas, Unknown> {
        let (mut product, mut row) = (vec![FALSE; a.len()], 0);
        let mut carries = false;
        while row < b.len() {
            self.poll(if b[row] == FALSE { 1 } else { a.len() })?;
            let run = b[row..].iter().take_while(|&&bit| bit == TRUE).count();
            if std::mem::take(&mut carries) {
                let sum = self.add(&product[row..], &a[..a.len() - row]);
                product.splice(row.., sum);
            }
            if run > 2 {
                let (difference, _) = self.subtract(&product[row..], &a[..a.len() - row]);
                product.splice(row.., difference);
                (row, carries) = (row + run, true);
                continue;
            }
            if b[row] != FALSE {
                let partial: BitFormulas = a[..a.len() - row].iter().map(|&bit| self.and(bit, b[row])).collect();
                let sum = self.add(&product[row..], &partial);
                product.splice(row.., sum);
            }
            row += 1;
        }
        Ok(product)
    }

    /// The quotient and the remainder, by long division. For a divisor of zero they are all ones and `a`.
    pub fn divide(&mut self, a: &[TermId], b: &[TermId]) -> Result<[BitFormulas; 2], Unknown> {
        // For each position, whether `b` has no bit from there on.
        let mut is_short = vec![TRUE; b.len() + 1];
        for at in (0..b.len()).rev() {
            let clear = self.not(b[at]);
            is_short[at] = self.and(clear, is_short[at + 1]);
        }
        let (mut quotient, mut remainder) = (vec![FALSE; a.len()], BitFormulas::new());
        for at in (0..a.len()).rev() {
            self.poll(a.len())?;
            remainder.insert(0, a[at]);
            let (difference, is_enough) = self.subtract(&remainder, &b[..remainder.len()]);
            let fits = self.and(is_enough, is_short[remainder.len()]);
            remainder = self.bitwise(&difference, &remainder, |gates, less, same| gates.ite(fits, less, same));
            quotient[at] = fits;
            // The remainder is below a divisor that is not zero, so it has no more bits than that.
            if b.contains(&TRUE) {
                (0..remainder.len()).filter(|&at| is_short[at] == TRUE).for_each(|at| remainder[at] = FALSE);
            }
        }
        Ok([quotient, remainder])
    }

    /// Comes before work on `width` bits.
    pub fn poll(&self, width: usize) -> Result<(), Unknown> {
        (0..width.div_ceil(8)).try_for_each(|_| self.budget.poll())
    }
}
