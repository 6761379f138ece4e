//! What numeric terms are to the arithmetic theory.
//!
//! Every numeric term that is no linear operation has a node, shared with a variable of its own, so each variable stands
//! for a term. A linear term gets a node only as an argument or as the side of an equality, and shares it with its sum.

use crate::sat::Sat;
use crate::term::{Args, Linear, Op, SortId, TermId, TermMap, Terms, as_multiple};
use dashu_ratio::RBig;
use theory::arith::{Sum, Truth};
use theory::{Combination, Host, Node, Rule};

const MAX_FOLDED: usize = 64;

pub(super) enum Kind {
    /// A constant, an application, a selector or an `ite`.
    Unknown,
    Sum(Linear),
    /// The greatest integer that is not above the sum.
    Floor(Linear),
    /// A function of the arguments that the model chooses.
    DivisionByZero,
    /// Encoded as if it were uninterpreted.
    NonLinear,
}

impl Kind {
    pub fn of(terms: &mut Terms, term: TermId) -> Kind {
        let (op, args) = (terms.op(term), Args::from_slice(terms.args(term)));
        if matches!(op, Op::Mul | Op::Div | Op::IntDiv | Op::Mod) {
            let folded: Args = args.iter().map(|&arg| fold(terms, arg)).collect();
            if folded != args {
                let folded = terms.with_args(term, &folded);
                return Kind::Sum(Linear::of(terms, folded, None));
            }
        }
        match op {
            Op::Number(_) | Op::Add | Op::ToReal => Kind::Sum(Linear::of(terms, term, None)),
            Op::Mul | Op::Div if as_multiple(terms, term).is_some() => Kind::Sum(Linear::of(terms, term, None)),
            Op::Mul => Kind::NonLinear,
            Op::ToInt => Kind::Floor(Linear::of(terms, args[0], None)),
            Op::Div | Op::IntDiv | Op::Mod => match terms.as_number(args[1]).cloned() {
                None => Kind::NonLinear,
                Some(divisor) if divisor.is_zero() => Kind::DivisionByZero,
                Some(divisor) if op == Op::Mod => {
                    let quotient = terms.make(Op::IntDiv, &args);
                    let multiple = terms.number(SortId::INT, divisor);
                    let multiple = terms.make(Op::Mul, &[multiple, quotient]);
                    Kind::Sum(Linear::of(terms, args[0], Some(multiple)))
                }
                Some(divisor) if divisor < RBig::ZERO => {
                    let magnitude = terms.number(SortId::INT, -divisor);
                    let quotient = terms.make(Op::IntDiv, &[args[0], magnitude]);
                    Kind::Sum(Linear { summands: vec![(quotient, RBig::NEG_ONE)], constant: RBig::ZERO })
                }
                Some(divisor) => Kind::Floor(Linear::of(terms, args[0], None).scaled(&(RBig::ONE / divisor))),
            },
            _ => Kind::Unknown,
        }
    }

    /// Whether the node applies the operator to the nodes of the arguments.
    pub fn is_applied(&self) -> bool {
        matches!(self, Kind::DivisionByZero | Kind::NonLinear)
    }

    /// The terms whose nodes must come before that of `term`, besides what other sorts need.
    pub fn needs(&self, terms: &Terms, term: TermId) -> Args {
        match self {
            Kind::Unknown => Args::new(),
            Kind::Sum(linear) | Kind::Floor(linear) => summands(linear),
            Kind::DivisionByZero | Kind::NonLinear => terms.args(term).into(),
        }
    }
}

/// `term` as a literal, if it is a short sum of literals that has not been rewritten.
fn fold(terms: &mut Terms, term: TermId) -> TermId {
    let constant = Linear::within(terms, term, None, MAX_FOLDED).filter(|linear| linear.summands.is_empty());
    constant.map_or(term, |linear| terms.number(terms.sort(term), linear.constant))
}

pub(super) fn summands(linear: &Linear) -> Args {
    linear.summands.iter().map(|summand| summand.0).collect()
}

/// The parts of the encoder that numbers are encoded into.
pub(super) struct Numbers<'a> {
    pub sat: &'a mut Sat,
    pub theory: &'a mut Combination,
    pub nodes: &'a TermMap<Node>,
}

impl Numbers<'_> {
    /// Gives the new `node` of a term its meaning in arithmetic.
    pub fn define(&mut self, node: Node, sort: SortId, kind: &Kind) {
        let sum = match kind {
            Kind::Sum(linear) => self.sum(linear),
            _ => self.theory.arith_mut().new_variable(sort == SortId::INT).into(),
        };
        if let Kind::Floor(linear) = kind {
            let exact = self.sum(linear);
            let excess = exact.minus(&sum).minus(&Sum::new([], RBig::ONE));
            for (bound, strict) in [(sum.minus(&exact), false), (excess, true)] {
                if let Truth::Lit(lit) = self.at_most_zero(&bound, strict) {
                    self.sat.add_lemma(&[lit], Rule::Floor);
                }
            }
        }
        self.theory.share(node, sum);
    }

    /// `linear <= 0`, or `linear < 0` if `strict`.
    pub fn compare(&mut self, linear: &Linear, strict: bool) -> Truth {
        self.at_most_zero(&self.sum(linear), strict)
    }

    fn at_most_zero(&mut self, sum: &Sum, strict: bool) -> Truth {
        self.theory.arith_mut().at_most_zero(sum, strict, || self.sat.host().new_atom())
    }

    fn sum(&self, linear: &Linear) -> Sum {
        let (mut variables, mut constant) = (Vec::new(), linear.constant.clone());
        for (term, factor) in &linear.summands {
            let sum = self.nodes.get(*term).and_then(|node| self.theory.sum(node)).expect("summands are encoded first");
            variables.extend(sum.terms().map(|(variable, own)| (variable, own * factor)));
            constant += sum.constant() * factor;
        }
        Sum::new(variables, constant)
    }
}
