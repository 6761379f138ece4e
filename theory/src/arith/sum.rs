//! Linear forms: sorted by variable, each variable once, no coefficient zero.

use super::rational::Rational;
use dashu_ratio::RBig;

crate::id_type! {
    /// An unknown number.
    pub struct Variable
}

pub(super) type Form = Vec<(Variable, Rational)>;

/// Makes a form of terms in any order.
pub(super) fn collect(terms: impl IntoIterator<Item = (Variable, Rational)>) -> Form {
    let mut form: Form = terms.into_iter().collect();
    form.sort_by_key(|term| term.0);
    form.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 = &kept.1 + &next.1;
        }
        same
    });
    form.retain(|term| !term.1.is_zero());
    form
}

/// Scales a form that is not empty to coprime integers, the first of them positive. Returns the divisor.
pub(super) fn normalise(form: &mut Form) -> Rational {
    let common = form.iter().fold(Rational::ZERO, |common, term| term.1.gcd(&common));
    let divisor = if form[0].1.is_positive() { common } else { -&common };
    if divisor != Rational::ONE {
        form.iter_mut().for_each(|term| term.1 = &term.1 / &divisor);
    }
    divisor
}

/// A linear form plus a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    pub(super) form: Form,
    pub(super) constant: Rational,
}

impl Sum {
    /// The sum of `terms`, which may repeat a variable, and `constant`.
    pub fn new(terms: impl IntoIterator<Item = (Variable, RBig)>, constant: RBig) -> Self {
        Self { form: collect(terms.into_iter().map(|(x, a)| (x, a.into()))), constant: constant.into() }
    }

    /// The difference of two sums.
    pub fn minus(&self, other: &Sum) -> Sum {
        let terms = self.form.iter().cloned().chain(other.form.iter().map(|(x, a)| (*x, -a)));
        Self { form: collect(terms), constant: &self.constant - &other.constant }
    }

    /// The variables, oldest first, with their coefficients.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Variable, RBig)> {
        self.form.iter().map(|(x, a)| (*x, a.to_big()))
    }

    /// The constant part.
    pub fn constant(&self) -> RBig {
        self.constant.to_big()
    }
}

impl From<Variable> for Sum {
    fn from(variable: Variable) -> Self {
        Self { form: vec![(variable, Rational::ONE)], constant: Rational::ZERO }
    }
}
