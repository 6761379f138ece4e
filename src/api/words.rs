//! The sorts and literals of bit-vectors and strings, and the operators that take indices.

use super::handles::{Sort, Term};
use super::solver::Solver;
use super::value::Number;
use crate::error::Error;
use crate::term::SortKind;
use crate::theories::syntax::Application;
use crate::theories::word::syntax::checked_width;
use crate::theories::{builtin_operator, string, word};
use dashu_int::UBig;

/// # Bit-vectors and strings
///
/// The other operators of bit-vectors are among those of [`Operator`](crate::Operator). Bit 0 is the least significant.
impl Solver {
    /// The sort of the bit-vectors with `width` bits, from 1 to 65,536.
    pub fn bit_vec_sort(&mut self, width: usize) -> Result<Sort, Error> {
        let width = checked_width(&width.into())?;
        Ok(self.scopes.sort(self.session.terms_mut().sorts.word(width)))
    }

    /// The bit-vector that is congruent to the integer `value`. So -1 has all bits set.
    pub fn bit_vec(&mut self, width: usize, value: impl Into<Number>) -> Result<Term, Error> {
        let (width, Number(value)) = (checked_width(&width.into())?, value.into());
        if !value.denominator().is_one() {
            return Err(Error::Invalid(format!("{value} is not an integer")));
        }
        Ok(self.scopes.term(self.session.terms_mut().word(width, word::value::wrap(value.numerator(), width))))
    }

    /// The bits of `word` from `high` down to `low`.
    pub fn extract(&mut self, word: Term, high: usize, low: usize) -> Result<Term, Error> {
        self.apply_indexed("extract", &[high, low], word)
    }

    /// `word` below `more` zeros.
    pub fn zero_extend(&mut self, word: Term, more: usize) -> Result<Term, Error> {
        self.apply_indexed("zero_extend", &[more], word)
    }

    /// `word` below `more` copies of its highest bit.
    pub fn sign_extend(&mut self, word: Term, more: usize) -> Result<Term, Error> {
        self.apply_indexed("sign_extend", &[more], word)
    }

    /// `word`, rotated towards its highest bit.
    pub fn rotate_left(&mut self, word: Term, by: usize) -> Result<Term, Error> {
        self.apply_indexed("rotate_left", &[by], word)
    }

    /// `word`, rotated towards bit 0.
    pub fn rotate_right(&mut self, word: Term, by: usize) -> Result<Term, Error> {
        self.apply_indexed("rotate_right", &[by], word)
    }

    /// The bit-vector with `width` bits that is congruent to `number`, a term of sort `Int`.
    pub fn int_to_bit_vec(&mut self, number: Term, width: usize) -> Result<Term, Error> {
        self.apply_indexed("int_to_bv", &[width], number)
    }

    /// The sort of strings, which can only be compared.
    pub fn string_sort(&mut self) -> Sort {
        self.scopes.sort(self.session.terms_mut().sorts.plain(SortKind::String))
    }

    /// The string `text`, which has no escapes. SMT-LIB's last character is U+2FFFF.
    pub fn string(&mut self, text: &str) -> Result<Term, Error> {
        let codes = text.chars().map(u32::from).collect();
        Ok(self.scopes.term(string::literal::from_codes(self.session.terms_mut(), codes)?))
    }

    fn apply_indexed(&mut self, name: &str, indices: &[usize], argument: Term) -> Result<Term, Error> {
        let (args, indices) =
            ([self.scopes.term_id(argument)?], Vec::from_iter(indices.iter().map(|&at| UBig::from(at))));
        let mut application = Application::of(&args);
        application.indices = &indices;
        let builtin = builtin_operator(name).expect("it is an operator of words");
        Ok(self.scopes.term(builtin.apply(self.session.terms_mut(), &application)?))
    }
}
