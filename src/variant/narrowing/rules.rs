//! Equations, read from left to right and indexed by the symbols at which they can apply.
//!
//! A rule `l -> r` under an associative symbol comes with its *extensions* such as `l + E -> r + E`. With them,
//! matching whole subterms is enough, and a sum is reducible whenever a part of it is. A left side that can collapse
//! to a sum is extended under that sum's symbol too.

use crate::variant::algebra::{StructuralAxioms, Substitution, Symbol, Term, Terms, product};
use crate::variant::axioms::{Matcher, Pruning, UnificationProblem, Unifier};
use crate::variant::meter::{Meter, Metered};
use theory::ids::IdVec;

/// The variables of rules are numbered from here, far from all others, so they never need renaming.
const FIRST_VARIABLE: u32 = (1 << 31) + 48;
/// Those that need take only one summand in narrowing have their own numbers.
const FIRST_SINGLE: u32 = (3 << 30) + 40;

#[derive(Debug)]
pub(crate) struct Rules {
    by_symbol: IdVec<Symbol, Vec<[Term; 2]>>,
    without_repeats: Vec<Symbol>,
    singles: Vec<Term>,
}

impl Rules {
    /// Each of `equations` must have passed [`check_equation`].
    pub fn new(terms: &mut Terms, meter: &Meter, equations: &[[Term; 2]]) -> Metered<Self> {
        let signature = terms.signature();
        let mut rules = Self {
            by_symbol: IdVec::filled(signature.symbols().len(), Vec::new()),
            without_repeats: Vec::new(),
            singles: Vec::new(),
        };
        let mut extensions = Vec::new();
        for mut rule in equations.iter().copied() {
            let variables = terms.variables(&rule);
            Substitution::renaming(terms, &variables, FIRST_VARIABLE + 2).apply_all(&mut rule);
            rules.add(terms, rule);
            for symbol in top_symbols(terms, rule[0]) {
                extensions.extend(extend(terms, symbol, rule));
            }
        }
        for rule in extensions {
            if !rules.applies_to(terms, meter, rule[0])? {
                rules.add(terms, rule);
            }
        }
        for symbol in signature.symbols() {
            let axioms = signature.axioms(symbol);
            let mut is_without_repeats = axioms.assoc && axioms.comm && !axioms.identity;
            for sort in signature.argument_sorts(symbol) {
                let variable = terms.variable(0, sort);
                if is_without_repeats {
                    let twice = terms.apply(symbol, &[variable; 2]);
                    is_without_repeats = rules.applies_to(terms, meter, twice)?;
                }
            }
            rules.without_repeats.extend(is_without_repeats.then_some(symbol));
        }
        Ok(rules)
    }

    /// A left side that can collapse may match any term of its kind.
    fn add(&mut self, terms: &mut Terms, mut rule: [Term; 2]) {
        let (signature, mut singles) = (terms.signature(), singles(terms, rule[0]));
        let old = singles.clone();
        let mut renaming = Substitution::renaming(terms, &old, FIRST_SINGLE);
        renaming.apply_all(&mut rule);
        renaming.apply_all(&mut singles);
        singles.retain(|single| !self.singles.contains(single));
        self.singles.extend(singles);
        if UnificationProblem::new(&[], 0).collapses(terms, rule[0]).is_empty() {
            return self.by_symbol[terms.symbol(rule[0]).expect("a left side is no variable")].push(rule);
        }
        for symbol in signature.symbols().filter(|&symbol| signature.result_kind(symbol) == terms.kind(rule[0])) {
            self.by_symbol[symbol].push(rule);
        }
    }

    fn applies_to(&self, terms: &mut Terms, meter: &Meter, term: Term) -> Metered<bool> {
        Ok(self.find(terms, meter, &mut Matcher::default(), term)?.is_some())
    }

    /// Whether a rule turns the ground `term`, or a subterm, into another term.
    pub fn changes(&self, terms: &mut Terms, meter: &Meter, term: Term) -> Metered<bool> {
        let (mut stack, mut matcher) = (vec![term], Matcher::default());
        while let Some(term) = stack.pop() {
            if let Some(right) = self.find(terms, meter, &mut matcher, term)?
                && Substitution::new(terms, matcher.bindings().iter().copied()).apply(right) != term
            {
                return Ok(true);
            }
            stack.extend(terms.args(term));
        }
        Ok(false)
    }

    /// The right side of a rule that matches `term` itself. `matcher` is left with the match.
    pub(super) fn find(
        &self,
        terms: &mut Terms,
        meter: &Meter,
        matcher: &mut Matcher,
        term: Term,
    ) -> Metered<Option<Term>> {
        for &[left, right] in self.at(terms, term) {
            if matcher.matches(terms, meter, &[left], &[term])? {
                return Ok(Some(right));
            }
        }
        Ok(None)
    }

    pub fn of(&self, symbol: Symbol) -> &[[Term; 2]] {
        &self.by_symbol[symbol]
    }

    /// The rules that may apply at the top of an instance of `term` that keeps its top symbol.
    #[inline]
    pub fn at(&self, terms: &Terms, term: Term) -> &[[Term; 2]] {
        terms.symbol(term).map_or(&[], |symbol| self.of(symbol))
    }

    /// Enumerates the solutions of `problems`, perhaps without some that make one of `irreducible` reducible.
    pub fn unifier(&self, problems: Vec<UnificationProblem>, irreducible: &[Term]) -> Unifier<'_> {
        let irreducible = if self.without_repeats.is_empty() { Vec::new() } else { irreducible.to_vec() };
        Unifier::new(problems, Pruning { irreducible, without_repeats: &self.without_repeats, singles: &self.singles })
    }
}

/// Variables of a left side such as `X + X + Y` that need take only one summand: wherever it matches, it also does with
/// all but one of the summands of `X` moved to `Y`. For that both must take any sum and occur nowhere else.
fn singles(terms: &mut Terms, left: Term) -> Vec<Term> {
    let (signature, symbol) = (terms.signature(), terms.symbol(left).expect("a left side is no variable"));
    let [top] = signature.argument_sorts(symbol)[..] else { return Vec::new() };
    if signature.axioms(symbol) != (StructuralAxioms { assoc: true, comm: true, identity: false }) {
        return Vec::new();
    }
    let (mut free, others): (Vec<Term>, Vec<Term>) = terms.args(left).iter().partition(|&&arg| terms.is_variable(arg));
    let nested = terms.variables(&others);
    free.retain(|variable| terms.sort(*variable) == top && !nested.contains(variable));
    let Some(rest) = free.chunk_by(|a, b| a == b).find(|run| run.len() == 1).map(|run| run[0]) else {
        return Vec::new();
    };
    free.dedup();
    free.retain(|&variable| variable != rest);
    free
}

/// The symbols of `term` that can come to the top of an instance.
fn top_symbols(terms: &Terms, term: Term) -> Vec<Symbol> {
    let (mut stack, mut symbols) = (vec![term], Vec::new());
    while let Some(term) = stack.pop() {
        symbols.extend(terms.symbol(term).filter(|symbol| !symbols.contains(symbol)));
        stack.extend(UnificationProblem::new(&[], 0).collapses(terms, term).into_iter().map(|(_, kept)| kept));
    }
    symbols
}

fn extend(terms: &mut Terms, symbol: Symbol, rule: [Term; 2]) -> Vec<[Term; 2]> {
    let signature = terms.signature();
    let axioms = signature.axioms(symbol);
    let sorts = if axioms.assoc { signature.argument_sorts(symbol) } else { Vec::new() };
    let mut variables = |number| sorts.iter().map(|&sort| Some(terms.variable(number, sort))).chain([None]).collect();
    let ends: [Vec<Option<Term>>; 2] =
        [if axioms.comm { vec![None] } else { variables(FIRST_VARIABLE) }, variables(FIRST_VARIABLE + 1)];
    let mut inside = |ends: &[Option<Term>], side| {
        terms.apply(symbol, &[ends[0], Some(side), ends[1]].into_iter().flatten().collect::<Vec<_>>())
    };
    product(&ends).filter(|ends| *ends != [None, None]).map(|ends| rule.map(|side| inside(&ends, side))).collect()
}

/// What keeps `equation` from being a rule, if anything does.
pub(crate) fn check_equation(terms: &mut Terms, meter: &Meter, equation: [Term; 2]) -> Metered<Option<String>> {
    const MOST_INSTANCES: usize = 1 << 12;
    let (signature, variables) = (terms.signature(), terms.variables(&equation[..1]));
    if terms.variables(&equation).len() > variables.len() {
        return Ok(Some("the right side has a variable that the left side lacks".into()));
    }
    // The sort of an instance depends only on the sorts of the images, and on which are identities.
    let mut images = Vec::new();
    for (number, &variable) in (0..).zip(&variables) {
        let sort = terms.sort(variable);
        let mut choices: Vec<Term> = signature.sorts().below(sort).map(|sort| terms.variable(number, sort)).collect();
        choices.sort_by_key(|&choice| terms.sort(choice) != sort);
        choices.extend(terms.identity_parts().filter(|&part| terms.fits(part, sort)));
        images.push(choices);
    }
    for images in product(&images).take(MOST_INSTANCES) {
        meter.tick()?;
        let mut sides = equation;
        Substitution::zipped(terms, &variables, &images).apply_all(&mut sides);
        if terms.is_variable(sides[0]) {
            let when = if terms.is_variable(equation[0]) { "" } else { " when others are the identity" };
            return Ok(Some(format!("the equation rewrites a bare variable{when}")));
        }
        if !terms.fits(sides[1], terms.sort(sides[0])) {
            let [from, to] = sides.map(|side| signature.sorts().name(terms.sort(side)));
            return Ok(Some(format!("the equation can raise a sort, from {from} to {to}")));
        }
    }
    Ok(None)
}
