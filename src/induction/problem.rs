//! The formulas of a check, read as premises and a claim.

use super::rewriting::{GoalRewriter, InductionStep, LemmaId, OrientedRule, RuleSource, Workspace};
use super::rewriting::{atom_of, cases, clauses, conjuncts, equation, functions, negation};
use super::search::{Claim, InductionLemma, LemmaProof, Prover};
use crate::refiner::Goals;
use crate::term::{Args, FuncId, Inference, Op, TermId, Terms, any_op, subterms};

/// The most subterms in the formulas, and the most functions that they lead to.
const MAX_TERMS: usize = 20_000;
const MAX_FUNCTIONS: usize = 200;
const MAX_CLAIM_SIZE: u32 = 800;

/// A formula that holds, and the position of the assumption that it comes from, if it is not asserted.
#[derive(Clone, Copy)]
pub(super) struct Given {
    pub formula: TermId,
    pub assumption: Option<usize>,
}

pub(super) struct InductionProblem {
    /// Universal formulas, and those that have no constant to make a variable of.
    pub premises: Vec<Given>,
    /// The formulas that the claim denies, and the constants that its variables stand for.
    pub denied: Vec<Given>,
    pub constants: Args,
    pub claim: Claim,
    /// What has given names to existential variables.
    pub witnesses: Vec<Inference>,
    /// The functions that the claim leads to.
    pub functions: Vec<FuncId>,
    /// Whether a premise says more than a definition does.
    pub has_axioms: bool,
}

impl InductionProblem {
    /// With a prover that knows the premises. None if there is no claim about a recursive function.
    pub fn read(terms: &mut Terms, goals: Goals) -> Option<(Self, Prover)> {
        let (roots, mut count) = (Vec::from_iter(goals.iter()), 0);
        subterms(terms, &roots, |_| {
            count += 1;
            count <= MAX_TERMS
        });
        let (mut premises, ground, witnesses) = (count <= MAX_TERMS).then(|| flatten(terms, goals))??;
        let defined = defined_functions(terms, &roots)?;
        let bodies = defined.iter().filter_map(|&func| Some(terms.definitions.get(func)?.body));
        let fixed = functions(terms, &Vec::from_iter(premises.iter().map(|it| it.formula).chain(bodies)));
        let variables = |terms: &Terms, formula: TermId| {
            let mut parts = subterms(terms, &[formula], |_| true);
            parts
                .retain(|&it| terms.is_constant(it) && !matches!(terms.op(it), Op::App(func) if fixed.contains(&func)));
            parts
        };
        let (closed, mut open): (Vec<Given>, Vec<Given>) =
            ground.iter().partition(|it| variables(terms, it.formula).is_empty());
        if open.is_empty() || (defined.is_empty() && premises.is_empty()) {
            return None;
        }
        premises.extend(closed);
        let mut prover = Prover::new(Workspace::new(terms));
        defined.iter().for_each(|&func| define(&mut prover, func));
        let has_axioms = add_premises(&mut prover, &premises)?;
        let Prover { space, rules, .. } = &mut prover;
        open.retain(|it| space.admits(it.formula));
        // The formulas about recursive functions, and those that share a constant with them.
        let is_recursive = |func: &FuncId| rules.is_recursive(*func);
        let leads = |it: &Given| rules.reached(space, &functions(space, &[it.formula])).iter().any(is_recursive);
        let (mut denied, mut rest): (Vec<Given>, Vec<Given>) = open.into_iter().partition(leads);
        let (mut constants, mut next) = (Vec::new(), 0);
        while let Some(given) = denied.get(next) {
            next += 1;
            let new: Vec<TermId> =
                variables(space, given.formula).into_iter().filter(|it| !constants.contains(it)).collect();
            denied.extend(rest.extract_if(.., |it| new.iter().any(|&constant| space.occurs(constant, it.formula))));
            constants.extend(new);
        }
        // The conclusion is the largest of those that are denied.
        denied.sort_by_cached_key(|it| (space.op(it.formula) == Op::Not, space.size(it.formula)));
        let formulas: Args = denied.iter().map(|it| it.formula).collect();
        if formulas.is_empty() || space.total_size(&formulas) > MAX_CLAIM_SIZE {
            return None;
        }
        let names: Vec<(TermId, TermId)> = constants.iter().map(|&constant| (constant, space.name(constant))).collect();
        let literals = space.replace_all(&formulas, &names);
        let (claim, vars) = Claim::new(space, &literals);
        let constants = vars.iter().map(|&var| space.resolve(var)).collect();
        let functions = rules.reached(space, &functions(space, &literals));
        Some((Self { premises, denied, constants, claim, witnesses, functions, has_axioms }, prover))
    }
}

/// The universal conjuncts of `goals`, those without quantifiers, and the steps that have opened existential ones.
fn flatten(terms: &mut Terms, goals: Goals) -> Option<(Vec<Given>, Vec<Given>, Vec<Inference>)> {
    let assumed = goals.assumptions.iter().enumerate().map(|(at, &formula)| Given { formula, assumption: Some(at) });
    let asserted = goals.assertions.iter().map(|&formula| Given { formula, assumption: None });
    let (mut open, mut found): (Vec<Given>, (Vec<_>, Vec<_>, Vec<_>)) =
        (asserted.chain(assumed).rev().collect(), Default::default());
    while let Some(Given { formula, assumption }) = open.pop() {
        for formula in conjuncts(terms, formula) {
            let (atom, holds) = atom_of(terms, formula);
            match (terms.op(atom), holds) {
                (Op::Forall, true) | (Op::Exists, false) => found.0.push(Given { formula, assumption }),
                (Op::Forall | Op::Exists, _) if found.2.len() < MAX_FUNCTIONS => {
                    let witness = Inference::witness(terms, atom).ok()?;
                    open.push(Given { formula: witness.conclusion, assumption });
                    found.2.push(witness);
                }
                (any_op!(), _) => {
                    let plain = without_quantifiers(terms, formula, &mut found.2);
                    found.1.extend(plain.map(|formula| Given { formula, assumption }));
                }
            }
        }
    }
    Some(found)
}

/// `formula` itself, or with witnesses if its quantifiers are existential disjuncts, as where several claims are denied.
fn without_quantifiers(terms: &mut Terms, formula: TermId, witnesses: &mut Vec<Inference>) -> Option<TermId> {
    if !terms.has_quantifier(formula) {
        return Some(formula);
    }
    let denial = negation(terms, formula);
    let claims = conjuncts(terms, denial);
    let is_fit = |&claim: &TermId| {
        let (atom, holds) = atom_of(terms, claim);
        let is_universal = matches!((terms.op(atom), holds), (Op::Forall, true) | (Op::Exists, false));
        !terms.has_quantifier(if is_universal { terms.binder(atom).body } else { claim })
    };
    (witnesses.len() + claims.len() <= MAX_FUNCTIONS && claims.iter().all(is_fit)).then_some(())?;
    let mut disjuncts = Args::new();
    for claim in claims {
        if terms.has_quantifier(claim) {
            let witness = Inference::witness(terms, atom_of(terms, claim).0).ok()?;
            disjuncts.push(witness.conclusion);
            witnesses.push(witness);
        } else {
            disjuncts.push(negation(terms, claim));
        }
    }
    Some(terms.make(Op::Or, &disjuncts))
}

/// The functions with a definition that `roots` lead to, unless they are too many.
fn defined_functions(terms: &Terms, roots: &[TermId]) -> Option<Vec<FuncId>> {
    let (mut found, mut bodies) = (Vec::new(), roots.to_vec());
    while !bodies.is_empty() {
        for func in functions(terms, &std::mem::take(&mut bodies)) {
            if let Some(definition) = terms.definitions.get(func).filter(|_| !found.contains(&func)) {
                (found.len() < MAX_FUNCTIONS).then(|| found.push(func))?;
                bodies.push(definition.body);
            }
        }
    }
    Some(found)
}

fn define(prover: &mut Prover, func: FuncId) {
    let Prover { space, rules, tester, .. } = prover;
    let definition = space.definitions.get(func).expect("it is defined").clone();
    let (left, right) = (space.make(Op::App(func), &definition.params), definition.body);
    let whole =
        OrientedRule { left, right, conditions: Args::new(), source: RuleSource::Definition, is_ordered: false };
    match space.admits(right).then(|| cases(space, whole)).flatten().filter(|cases| !cases.is_empty()) {
        Some(cases) => rules.define(space, func, cases),
        None => tester.constrain(vec![func]),
    }
}

/// Says whether some are no definitions. None if they define too many functions.
fn add_premises(prover: &mut Prover, premises: &[Given]) -> Option<bool> {
    let (mut axioms, mut defined, mut unread) = (Vec::new(), Vec::new(), Vec::new());
    for (position, premise) in premises.iter().enumerate() {
        let (atom, holds) = atom_of(&prover.space, premise.formula);
        let (vars, body) = if let Op::Forall | Op::Exists = prover.space.op(atom) {
            Some(prover.space.binder(atom)).map(|binder| (binder.vars, binder.body))?
        } else {
            (Args::new(), atom)
        };
        let denial = if holds { negation(&mut prover.space, body) } else { body };
        if !prover.space.admits(denial) {
            unread.push(denial);
            continue;
        }
        let claim = Claim { vars: vars.clone(), literals: Args::from_slice(&[denial]) };
        let lemma = prover.record(InductionLemma { claim, proof: LemmaProof::Given(position) });
        let Prover { space, rules, .. } = prover;
        for literals in clauses(space, denial) {
            // A variable that it does not use needs a value all the same.
            let used = space.vars(&literals);
            let value = |&var: &TermId| if used.contains(&var) { var } else { least_value(space, var) };
            let values: Args = vars.iter().map(value).collect();
            let defining = equation(space, &literals, lemma, &values).and_then(|equation| cases(space, equation));
            match defining.as_deref() {
                Some(cases @ [first, ..]) if let Op::App(func) = space.op(first.left) => {
                    defined.extend((!defined.contains(&func)).then_some(func));
                    (defined.len() <= MAX_FUNCTIONS).then(|| rules.define(space, func, cases.to_vec()))?;
                }
                _ => axioms.push((lemma, values, literals)),
            }
        }
    }
    let Prover { space, rules, tester, .. } = prover;
    rules.rank(space);
    let mut constrained = functions(space, &Vec::from_iter(axioms.iter().flat_map(|axiom| axiom.2.clone())));
    constrained.retain(|func| !defined.contains(func));
    tester.constrain([constrained, functions(space, &unread)].concat());
    let has_axioms = !axioms.is_empty() || !unread.is_empty();
    axioms.into_iter().for_each(|(lemma, values, literals)| add_axiom(prover, lemma, values, &literals));
    Some(has_axioms)
}

fn least_value(terms: &mut Terms, like: TermId) -> TermId {
    terms.least_value(terms.sort(like))
}

/// Adds the rules of a clause of `premise`. They come from its normal form, which is a lemma of its own.
fn add_axiom(prover: &mut Prover, premise: LemmaId, values: Args, literals: &[TermId]) {
    let (mut steps, vars) = (vec![InductionStep::Instance(premise, values)], Args::from(prover.space.vars(literals)));
    let mut rewriter = GoalRewriter::new(&mut prover.space, &prover.rules, &mut steps);
    let normal: Args = literals.iter().map(|&literal| rewriter.normal(literal)).collect();
    let literals: Args = normal.into_iter().flat_map(|literal| conjuncts(&mut prover.space, literal)).collect();
    if literals.contains(&TermId::FALSE) || prover.space.vars(&literals).len() < vars.len() {
        return;
    }
    let claim = Claim { vars: vars.clone(), literals: literals.clone() };
    let lemma = prover.record(InductionLemma { claim, proof: LemmaProof::direct(&[], steps) });
    prover.rules.add_lemma(&mut prover.space, &literals, &RuleSource::Lemma(lemma, vars));
}
