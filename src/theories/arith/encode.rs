//! What numeric terms are to the arithmetic theory.
//!
//! Every numeric term that is no linear operation has a node, shared with a variable of its own, so each variable stands
//! for a term. A linear term gets a node only as an argument or as the side of an equality, and shares it with its sum.

use crate::term::{
    Args, Linear, NUMBER_TOO_LARGE, Op, SortId, TermId, Terms, as_multiple, checked_product, non_arith_op,
};
use crate::theories::Encoding;
use dashu_ratio::RBig;
use theory::arith::{Sum, Truth, Variable};
use theory::{Host, Lit, Node, Rule};

const NON_LINEAR: &str = "the lemmas for non-linear arithmetic do not settle this";
const MAX_FOLDED: usize = 64;

/// What an application of a numeric operator comes to.
enum Operation {
    Sum(Linear),
    /// The greatest integer that is not above the sum.
    Floor(Linear),
    /// A function of the arguments that the model chooses.
    DivisionByZero,
    /// Encoded as if it were uninterpreted.
    NonLinear,
}

impl Operation {
    fn of(terms: &mut Terms, term: TermId) -> Operation {
        let (op, args) = (terms.op(term), Args::from_slice(terms.args(term)));
        if matches!(op, Op::Mul | Op::Div | Op::IntDiv | Op::Mod) {
            let folded: Args = args.iter().map(|&arg| fold(terms, arg)).collect();
            if folded != args {
                let folded = terms.with_args(term, &folded);
                return Operation::Sum(Linear::of(terms, folded, None));
            }
        }
        match op {
            Op::Number(_) | Op::Add | Op::ToReal => Operation::Sum(Linear::of(terms, term, None)),
            Op::Mul | Op::Div if as_multiple(terms, term).is_some() => Operation::Sum(Linear::of(terms, term, None)),
            Op::Mul => Operation::NonLinear,
            Op::ToInt => Operation::Floor(Linear::of(terms, args[0], None)),
            Op::Div | Op::IntDiv | Op::Mod => match terms.as_number(args[1]).cloned() {
                None => Operation::NonLinear,
                Some(divisor) if divisor.is_zero() => Operation::DivisionByZero,
                Some(divisor) if op == Op::Mod => {
                    let quotient = terms.make(Op::IntDiv, &args);
                    let multiple = terms.number(SortId::INT, divisor);
                    let multiple = terms.make(Op::Mul, &[multiple, quotient]);
                    Operation::Sum(Linear::of(terms, args[0], Some(multiple)))
                }
                Some(divisor) if divisor < RBig::ZERO => {
                    let magnitude = terms.number(SortId::INT, -divisor);
                    let quotient = terms.make(Op::IntDiv, &[args[0], magnitude]);
                    Operation::Sum(Linear { summands: vec![(quotient, RBig::NEG_ONE)], constant: RBig::ZERO })
                }
                Some(divisor) => Operation::Floor(Linear::of(terms, args[0], None).scaled(&(RBig::ONE / divisor))),
            },
            Op::Le | Op::Lt | non_arith_op!() => unreachable!("{op:?} is no operation on numbers"),
        }
    }
}

/// `term` as a literal, if it is a short sum of literals that has not been rewritten.
fn fold(terms: &mut Terms, term: TermId) -> TermId {
    let constant = Linear::within(terms, term, None, MAX_FOLDED).filter(|linear| linear.summands.is_empty());
    constant.map_or(term, |linear| terms.number(terms.sort(term), linear.constant))
}

fn need_summands(encoding: &mut Encoding, linear: &Linear) {
    linear.summands.iter().for_each(|summand| encoding.need_nodes(&[summand.0]));
}

fn difference(terms: &Terms, comparison: TermId) -> Linear {
    Linear::of(terms, terms.args(comparison)[0], Some(terms.args(comparison)[1]))
}

pub(crate) fn literal_needs(encoding: &mut Encoding, terms: &Terms, comparison: TermId) {
    need_summands(encoding, &difference(terms, comparison));
}

pub(crate) fn literal(encoding: &mut Encoding, terms: &Terms, comparison: TermId) -> Lit {
    let Some(sum) = sum(encoding, &difference(terms, comparison)) else { return encoding.new_lit() };
    match at_most_zero(encoding, &sum, terms.op(comparison) == Op::Lt) {
        Truth::Constant(value) => encoding.truth.with(value),
        Truth::Lit(lit) => lit,
    }
}

pub(crate) fn node_needs(encoding: &mut Encoding, terms: &mut Terms, term: TermId) {
    match Operation::of(terms, term) {
        Operation::Sum(linear) | Operation::Floor(linear) => need_summands(encoding, &linear),
        Operation::DivisionByZero | Operation::NonLinear => encoding.need_nodes(terms.args(term)),
    }
}

/// Gives a numeric operation its node, and that its meaning in arithmetic.
pub(crate) fn node(encoding: &mut Encoding, terms: &mut Terms, term: TermId) {
    let (operation, sort) = (Operation::of(terms, term), terms.sort(term));
    let (node, exact) = match &operation {
        Operation::Sum(linear) | Operation::Floor(linear) => (encoding.add_leaf(terms, term), sum(encoding, linear)),
        Operation::DivisionByZero | Operation::NonLinear => (encoding.add_application(terms, term), None),
    };
    if let Operation::NonLinear = operation {
        encoding.approximation.get_or_insert(NON_LINEAR);
    }
    match (operation, exact) {
        (Operation::Sum(_), Some(exact)) => encoding.theory.share(node, exact),
        (_, Some(exact)) => {
            let floor = share_variable(encoding, node, sort).into();
            let excess = exact.minus(&floor).minus(&Sum::new([], RBig::ONE));
            for (bound, strict) in [(floor.minus(&exact), false), (excess, true)] {
                if let Truth::Lit(lit) = at_most_zero(encoding, &bound, strict) {
                    encoding.sat.add_lemma(&[lit], Rule::Floor);
                }
            }
        }
        (_, None) => _ = share_variable(encoding, node, sort),
    }
}

/// Makes the new `node` stand for a variable of its own.
pub(crate) fn share_variable(encoding: &mut Encoding, node: Node, sort: SortId) -> Variable {
    let variable = encoding.theory.arith_mut().new_variable(sort == SortId::INT);
    encoding.theory.share(node, variable.into());
    variable
}

fn at_most_zero(encoding: &mut Encoding, sum: &Sum, strict: bool) -> Truth {
    encoding.theory.arith_mut().at_most_zero(sum, strict, || encoding.sat.host().new_atom())
}

/// `linear` over the variables of arithmetic. If that takes too large a number, the caller leaves its term free.
fn sum(encoding: &mut Encoding, linear: &Linear) -> Option<Sum> {
    let (mut variables, mut constant) = (Vec::new(), linear.constant.clone());
    let fits = linear.summands.iter().try_for_each(|(term, factor)| {
        let sum = encoding.theory.sum(encoding.node(*term)).expect("summands are encoded first");
        for (variable, own) in sum.terms() {
            variables.push((variable, checked_product(&own, factor)?));
        }
        constant += checked_product(&sum.constant(), factor)?;
        Some(())
    });
    if fits.is_none() {
        encoding.approximation.get_or_insert(NUMBER_TOO_LARGE);
    }
    fits.map(|()| Sum::new(variables, constant))
}
