//! A unification problem in the course of being solved, and the steps on it that do not involve sums.
//!
//! A binding is applied everywhere at once. If its image does not have the variable's sort, that becomes a *bound*,
//! and bounds are met last, by lowering the sorts of variables or letting them be identities.

use crate::variant::algebra::{Args, Binding, Sort, Substitution, Term, Terms};
use crate::variant::meter::{Meter, Metered};
use smallvec::SmallVec;

type Equations = SmallVec<[[Term; 2]; 4]>;

#[derive(Clone)]
pub(crate) struct UnificationProblem {
    /// What has become of the variables that were asked for.
    images: Vec<Term>,
    equations: Equations,
    /// Equations that need a choice.
    deferred: Equations,
    bounds: Vec<(Term, Sort)>,
    /// The next unused variable number.
    fresh: u32,
}

impl UnificationProblem {
    /// No variable of the problem may have a number from `fresh` on, apart from those of rules, which lie far above.
    pub fn new(variables: &[Term], fresh: u32) -> Self {
        Self {
            images: variables.to_vec(),
            equations: Equations::new(),
            deferred: Equations::new(),
            bounds: Vec::new(),
            fresh,
        }
    }

    pub fn equate(&mut self, left: Term, right: Term) {
        self.equations.push([left, right]);
    }

    pub fn with_equations(&self, pairs: impl IntoIterator<Item = (Term, Term)>) -> Self {
        let mut problem = self.clone();
        problem.equations.extend(pairs.into_iter().map(<[Term; 2]>::from));
        problem
    }

    pub fn with_bounds(&self, terms: &[Term], sorts: &[Sort]) -> Self {
        let mut problem = self.clone();
        problem.bounds.extend(terms.iter().copied().zip(sorts.iter().copied()));
        problem
    }

    pub fn images(&self) -> &[Term] {
        &self.images
    }

    pub fn into_images(self) -> Vec<Term> {
        self.images
    }

    pub fn fresh(&self) -> u32 {
        self.fresh
    }

    pub(super) fn fresh_variable(&mut self, terms: &mut Terms, sort: Sort) -> Term {
        self.fresh += 1;
        terms.variable(self.fresh - 1, sort)
    }

    /// Removes the deferred equations that pass `test`.
    pub(super) fn take_deferred(&mut self, mut test: impl FnMut([Term; 2]) -> bool) -> Vec<[Term; 2]> {
        let mut taken = Vec::new();
        self.deferred.retain(|&mut equation| {
            let is_taken = test(equation);
            taken.extend(is_taken.then_some(equation));
            !is_taken
        });
        taken
    }

    pub(super) fn deferred(&self) -> &[[Term; 2]] {
        &self.deferred
    }

    /// No image may contain a variable that is bound. False if some image cannot have its variable's sort.
    pub(super) fn bind(&mut self, terms: &mut Terms, bindings: &[Binding]) -> bool {
        for &(variable, image) in bindings {
            let sort = terms.sort(variable);
            if !terms.fits(image, sort) {
                if !terms.may_fit(image, sort) {
                    return false;
                }
                self.bounds.push((image, sort));
            }
        }
        let mut substitution = Substitution::new(terms, bindings.iter().copied());
        substitution.apply_all(&mut self.images);
        substitution.apply_all(self.equations.as_flattened_mut());
        self.bounds.iter_mut().for_each(|(term, _)| *term = substitution.apply(*term));
        self.deferred.retain(|&mut old| {
            let new = old.map(|side| substitution.apply(side));
            self.equations.extend((new != old).then_some(new));
            new == old
        });
        true
    }

    /// Takes every step that needs no choice. False if the problem has no solution.
    pub(super) fn simplify(&mut self, terms: &mut Terms, meter: &Meter) -> Metered<bool> {
        while let Some([mut left, mut right]) = self.equations.pop() {
            meter.tick()?;
            if left == right {
                continue;
            }
            if terms.is_variable(right) && !(terms.is_variable(left) && terms.fits(right, terms.sort(left))) {
                (left, right) = (right, left);
            }
            let is_solvable = match (terms.symbol(left), terms.symbol(right)) {
                _ if terms.is_ground(left) && terms.is_ground(right) => false,
                (None, _) if !terms.occurs(left, right) => self.bind(terms, &[(left, right)]),
                (Some(f), Some(g)) if f == g && terms.signature().axioms(f).is_free() => {
                    self.equations.extend(terms.args(left).iter().zip(terms.args(right)).map(|(&a, &b)| [a, b]));
                    true
                }
                (Some(f), Some(g)) if f != g && [left, right].iter().all(|&t| terms.stable_symbol(t).is_some()) => {
                    false
                }
                _ => {
                    self.deferred.push([left, right]);
                    true
                }
            };
            if !is_solvable {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The ways for `term` to lose its top symbol: all arguments but one are the identity. Each comes with that one.
    pub fn collapses(&self, terms: &Terms, term: Term) -> Vec<(Self, Term)> {
        let Some(identity) = terms.symbol(term).and_then(|symbol| terms.identity(symbol)) else { return Vec::new() };
        let args = terms.args(term);
        let rigid = || (0..args.len()).filter(|&i| !may_equal_ground(terms, args[i], identity));
        let kept: Vec<usize> = match (rigid().next(), rigid().nth(1)) {
            (None, _) => (0..args.len()).filter(|&i| i == 0 || args[i] != args[i - 1]).collect(),
            (Some(only), None) => vec![only],
            _ => Vec::new(),
        };
        let others = |kept: usize| (0..args.len()).filter(move |&i| i != kept).map(|i| (args[i], identity));
        kept.into_iter().map(|kept| (self.with_equations(others(kept)), args[kept])).collect()
    }

    /// The cases of an equation that has been taken out, unless it is between two sums of one symbol.
    pub(super) fn split(&self, terms: &mut Terms, [left, right]: [Term; 2]) -> Vec<Self> {
        let Some(symbol) = terms.symbol(left) else { return self.split_cycle(terms, left, right) };
        let mut cases = Vec::new();
        if terms.symbol(right) == Some(symbol) {
            let (a, b) = (terms.args(left), terms.args(right));
            cases.push(self.with_equations([(a[0], b[0]), (a[1], b[1])]));
            if terms.signature().axioms(symbol).comm && a[0] != a[1] && b[0] != b[1] {
                cases.push(self.with_equations([(a[0], b[1]), (a[1], b[0])]));
            }
        }
        for (side, other) in [(left, right), (right, left)] {
            for (mut case, kept) in self.collapses(terms, side) {
                case.equations.insert(0, [kept, other]);
                cases.push(case);
            }
        }
        cases
    }

    /// `variable` occurs in `term`. An instance of `term` is larger than that of `variable`, unless it collapses on
    /// the way there, or the variable vanishes as a part of an identity.
    fn split_cycle(&self, terms: &mut Terms, variable: Term, term: Term) -> Vec<Self> {
        let symbol = terms.symbol(term).expect("the sides differ");
        let mut rest = Args::from_slice(terms.args(term));
        if let (Some(identity), Some(at)) = (terms.identity(symbol), rest.iter().position(|&arg| arg == variable)) {
            rest.remove(at);
            return vec![self.with_equations(rest.iter().map(|&arg| (arg, identity)))];
        }
        let mut cases = Vec::new();
        for part in terms.identity_parts() {
            if terms.fits(part, terms.sort(variable)) && may_equal_ground(terms, term, part) {
                cases.push(self.with_equations([(term, part), (variable, part)]));
            }
        }
        for (mut case, kept) in self.collapses(terms, term) {
            if terms.occurs(variable, kept) {
                case.equations.insert(0, [variable, kept]);
                cases.push(case);
            }
        }
        cases
    }

    /// The cases of the next bound that does not hold yet. `None` if all hold.
    pub(super) fn split_bound(&mut self, terms: &mut Terms) -> Option<Vec<Self>> {
        let (term, sort) = std::iter::from_fn(|| self.bounds.pop()).find(|&(term, sort)| !terms.fits(term, sort))?;
        let signature = terms.signature();
        let Some(symbol) = terms.symbol(term) else {
            let meets = signature.sorts().meets(terms.sort(term), sort);
            let lower = |meet| {
                let mut case = self.clone();
                let lowered = case.fresh_variable(terms, meet);
                case.bind(terms, &[(term, lowered)]).then_some(case)
            };
            return Some(meets.into_iter().filter_map(lower).collect());
        };
        if terms.is_ground(term) {
            return Some(Vec::new());
        }
        let mut args = Args::from_slice(terms.args(term));
        if signature.axioms(symbol).assoc {
            args = Args::from_slice(&[args[0], terms.apply(symbol, &args[1..])]);
        }
        let domains = signature.domains(symbol, sort).into_iter();
        let viable = domains.filter(|domain| args.iter().zip(*domain).all(|(&arg, &sort)| terms.may_fit(arg, sort)));
        let mut cases: Vec<Self> = viable.map(|domain| self.with_bounds(&args, domain)).collect();
        if let Some(identity) = terms.identity(symbol) {
            for (dropped, kept) in [(0, 1), (1, 0)] {
                // Where the identity may stand beside any term of the sort, the cases above include this one.
                let mut pair = [sort; 2];
                pair[dropped] = terms.sort(identity);
                let is_included = signature.sorts().leq(signature.classify(symbol, &pair).0, sort);
                if !is_included && may_equal_ground(terms, args[dropped], identity) && terms.may_fit(args[kept], sort) {
                    let mut case = self.with_bounds(&[args[kept]], &[sort]);
                    case.equate(args[dropped], identity);
                    cases.push(case);
                }
            }
        }
        Some(cases)
    }
}

/// False only if no instance of `term` is `ground`.
pub(super) fn may_equal_ground(terms: &Terms, term: Term, ground: Term) -> bool {
    if terms.is_ground(term) {
        return term == ground;
    }
    terms.fits(ground, terms.sort(term))
        && terms.stable_symbol(term).is_none_or(|top| terms.symbol(ground) == Some(top))
}
