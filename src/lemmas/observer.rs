//! Observations: the facts about a term that lemmas speak of, each as a formula with a literal.

use crate::encode::Encoder;
use crate::term::{Args, CtorId, Op, SelId, SortId, TermId, Terms, any_op, non_datatype_op, subterms};
use smallvec::SmallVec;
use theory::{Lit, Rule};

/// The most constructors of a sort whose values are spelled out.
pub(super) const MAX_ENUMERATION: usize = 128;

/// Whether `sort` is a short list of constants.
pub(super) fn is_enumeration(terms: &Terms, sort: SortId) -> bool {
    let mut ctors = terms.sorts.ctors(sort);
    (2..=MAX_ENUMERATION).contains(&ctors.len()) && ctors.all(|ctor| terms.sorts.fields(ctor).len() == 0)
}

/// A property of one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Test {
    /// It is a formula, and true.
    True,
    Is(CtorId),
    Equals(TermId),
    /// It is an integer up to this numeral.
    AtMost(TermId),
    /// It is this value, which [`recurs`], or has it for a subterm.
    Contains(TermId),
}

/// A field of `value` that has its sort.
pub(super) fn recurs(terms: &Terms, value: TermId) -> Option<usize> {
    terms.args(value).iter().position(|&field| terms.sort(field) == terms.sort(value))
}

pub(super) struct Observer<'a> {
    pub terms: &'a mut Terms,
    pub encoder: &'a mut Encoder,
    pub truth: Lit,
    /// The observations that were made here and have not been taken yet.
    pub fresh: Vec<(Test, TermId, Lit)>,
}

impl<'a> Observer<'a> {
    pub fn new(terms: &'a mut Terms, encoder: &'a mut Encoder) -> Self {
        encoder.reset();
        Self { truth: encoder.truth(), terms, encoder, fresh: Vec::new() }
    }

    /// The literal of `formula`, and whether it is new. Where an atom of the problem says the same, perhaps in other
    /// words, the two are tied: a lemma is checked against the very words of its literals.
    pub fn formula(&mut self, formula: TermId) -> (Lit, bool) {
        if let Some(lit) = self.encoder.lemmas.observations.get(formula) {
            return (lit, false);
        }
        let lit = self.encoder.sat.new_var().lit(true);
        self.encoder.lemmas.observations.insert(formula, lit);
        if let Some(encoded) = self.encoder.encoded(formula) {
            self.tie(lit, encoded);
        }
        (lit, true)
    }

    /// Adds that two literals for one formula are equal.
    pub fn tie(&mut self, a: Lit, b: Lit) {
        self.encoder.sat.add_clause(&[!a, b]);
        self.encoder.sat.add_clause(&[a, !b]);
    }

    /// The field `sel` of `term`, unless that is built with another constructor.
    pub fn select(&mut self, sel: SelId, term: TermId) -> Option<TermId> {
        let field = self.terms.sorts.sel(sel);
        if let Op::Ctor(ctor) = self.terms.op(term) {
            (ctor == field.ctor).then(|| self.terms.args(term)[field.index])
        } else {
            Some(self.terms.make(Op::Sel(sel), &[term]))
        }
    }

    pub fn is(&mut self, ctor: CtorId, subject: TermId) -> Lit {
        self.observe(Test::Is(ctor), subject)
    }

    pub fn observe(&mut self, test: Test, subject: TermId) -> Lit {
        let terms = &mut *self.terms;
        let (sort, is_value) = (terms.sort(subject), terms.is_value(subject));
        let formula = match test {
            Test::True if is_value => return self.truth.with(subject == TermId::TRUE),
            Test::True => subject,
            Test::Is(ctor) => match (terms.op(subject), terms.sorts.ctors(sort).len()) {
                (Op::Ctor(actual), _) => return self.truth.with(actual == ctor),
                (_, 1) => return self.truth,
                (_, 2) if terms.sorts.ctor(ctor).index == 1 => {
                    let first = terms.sorts.nth_ctor(sort, 0);
                    return !self.is(first, subject);
                }
                (Op::Sel(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length | non_datatype_op!(), _) => {
                    terms.make(Op::Is(ctor), &[subject])
                }
            },
            Test::Equals(other) => match (terms.op(other), terms.op(subject)) {
                _ if subject == other || (is_value && terms.is_value(other)) => {
                    return self.truth.with(subject == other);
                }
                (Op::Ctor(ctor), _) if terms.args(other).is_empty() => return self.is(ctor, subject),
                (Op::Ctor(wanted), Op::Ctor(actual)) if wanted != actual => return !self.truth,
                (any_op!(), _) => terms.eq(subject.min(other), subject.max(other)),
            },
            Test::AtMost(bound) => terms.make(Op::Le, &[subject, bound]),
            Test::Contains(value) if is_value => {
                // Only constructors hold subterms, whatever the values of other sorts are made of.
                let is_open = |part| part >= value && matches!(terms.op(part), Op::Ctor(_));
                return self.truth.with(subterms(terms, &[subject], is_open).first() == Some(&value));
            }
            // To be a subterm at any depth is to be a proper one of a term around it.
            Test::Contains(value) if let Some(field) = recurs(terms, value).filter(|_| sort == terms.sort(value)) => {
                let mut fields = Args::from_slice(terms.args(value));
                fields[field] = subject;
                let around = terms.with_args(value, &fields);
                terms.make(Op::Below, &[value, around])
            }
            Test::Contains(value) => terms.make(Op::Below, &[value, subject]),
        };
        let (lit, is_new) = self.formula(formula);
        self.fresh.extend(is_new.then_some((test, subject, lit)));
        lit
    }

    /// Makes the theory's atoms for the values of `subject`, a term of the problem, so that it follows their choice.
    pub fn name_values(&mut self, subject: TermId) {
        let ctors = self.terms.sorts.ctors(self.terms.sort(subject));
        let Some(node) = self.encoder.node_of(subject).filter(|_| !self.terms.is_value(subject)) else { return };
        for index in 0..if ctors.len() == 2 { 1 } else { ctors.len() } {
            self.encoder.theory.tester(node, index as u32, &mut self.encoder.sat.host());
        }
    }

    /// Adds the valid clause that `premises` imply one of `conclusions`.
    pub fn implies(&mut self, premises: &[Lit], conclusions: &[Lit], rule: Rule) {
        let lits = premises.iter().map(|&lit| !lit).chain(conclusions.iter().copied());
        let clause: SmallVec<[Lit; 8]> = lits.filter(|&lit| lit != !self.truth).collect();
        if !clause.contains(&self.truth) {
            self.encoder.counts.bump(rule);
            self.encoder.sat.add_lemma(&clause, rule);
        }
    }

    /// Adds that `a` and `b` agree when the `guards` hold.
    pub fn agree(&mut self, guards: &[Lit], a: Lit, b: Lit, rule: Rule) {
        if a != b {
            self.implies(guards, &[!a, b], rule);
            self.implies(guards, &[a, !b], rule);
        }
    }
}
