//! Decides one conjunction of literals, depth first, so that a solution is found without listing all unifiers.
//!
//! The paper takes the constructor variants of all literals as one tuple. Here they are taken one call at a time,
//! from the inside out, which yields the same cases and drops most before they multiply.

use super::branch::{Branch, Case, Split, constructor_cases};
use super::predicate::DefinedPredicate;
use crate::variant::algebra::{Binding, Substitution, Term};
use crate::variant::axioms::{MostGeneral, UnificationProblem, Unifier};
use crate::variant::ground::{Literal, Values, find_witness};
use crate::variant::meter::{Event, Metered};
use crate::variant::narrowing::{Narrowing, Rewriter};
use rustc_hash::FxHashMap;

/// A sort with more values than this is treated as infinite.
const MOST_VALUES: usize = 4096;
/// Trying so few values of a variable is cheaper than narrowing.
const FEW_VALUES: usize = 4;
/// How many undecided branches are kept for a longer search.
const MOST_OPEN: usize = 16;
const SHORT_SEARCH: usize = 16;

pub(crate) enum ConjunctionVerdict {
    /// A value for each variable.
    Solved(Vec<Binding>),
    /// These of the literals have no solution together.
    Refuted(Vec<Literal>),
    /// Some of the branches that were neither closed nor solved by a short search.
    Open(Vec<Leaf>),
}

pub(crate) struct Leaf {
    /// The variables of the conjunction, with their images.
    bindings: Vec<Binding>,
    literals: Vec<Literal>,
}

enum Cases<'a> {
    /// In reverse order.
    Listed(Vec<Case>),
    /// For these variables.
    Unifiers(Vec<Term>, Box<Unifier<'a>>),
}

struct Task<'a> {
    branch: Branch,
    cases: Cases<'a>,
    /// Whether a short search for a witness has already failed above it.
    was_searched: bool,
}

pub(crate) struct Conjunctions<'r, 'a> {
    rewriter: &'r mut Rewriter<'a>,
    values: Values<'a>,
    /// Without it, solutions are only searched for.
    narrowing: Option<Narrowing>,
    /// Those whose negative patterns may be used.
    predicates: Vec<&'a DefinedPredicate>,
    /// By the variables, numbered from zero, the terms that stay irreducible, and the call.
    variants: FxHashMap<Vec<Term>, Option<Vec<Vec<Term>>>>,
}

impl<'r, 'a> Conjunctions<'r, 'a> {
    pub fn new(
        rewriter: &'r mut Rewriter<'a>,
        narrowing: Option<Narrowing>,
        predicates: Vec<&'a DefinedPredicate>,
    ) -> Self {
        let signature = rewriter.terms().signature();
        let values =
            if narrowing.is_some() { Values::of_constructors(signature) } else { Values::of_all_operators(signature) };
        Self { rewriter, values, narrowing, predicates, variants: FxHashMap::default() }
    }

    pub fn rewriter(&mut self) -> &mut Rewriter<'a> {
        self.rewriter
    }

    /// `literals` as they stand, for a search.
    pub(super) fn leaf(&mut self, literals: &[Literal]) -> Leaf {
        let bindings = self.variables(literals).into_iter().map(|variable| (variable, variable)).collect();
        Leaf { bindings, literals: literals.to_vec() }
    }

    pub(super) fn variables(&mut self, literals: &[Literal]) -> Vec<Term> {
        self.rewriter.terms_mut().variables(&literals.iter().flat_map(|literal| literal.sides).collect::<Vec<_>>())
    }

    pub fn solve(&mut self, literals: &[Literal]) -> Metered<ConjunctionVerdict> {
        self.rewriter.meter().count(Event::Conjunction);
        let Some(narrowing) = self.narrowing else { return Ok(ConjunctionVerdict::Open(vec![self.leaf(literals)])) };
        let variables = self.variables(literals);
        let mut tasks = vec![Task::single(Branch::new(self.rewriter, &variables, literals), false)];
        let (mut used, mut open) = (vec![false; literals.len()], Vec::new());
        while let Some((branch, was_searched)) = self.next_branch(&mut tasks, &mut used)? {
            let bindings = || variables.iter().copied().zip(branch.normal().iter().copied()).collect();
            let leaf = || Leaf { bindings: bindings(), literals: branch.literals() };
            let is_searched_now = !was_searched && !branch.has_equations();
            if is_searched_now && let Some(solution) = self.search(&leaf(), SHORT_SEARCH)? {
                return Ok(ConjunctionVerdict::Solved(solution));
            }
            if let Some(cases) = self.split(&branch, narrowing, &mut used)? {
                let was_searched = was_searched || is_searched_now;
                tasks.extend(cases.into_iter().rev().map(|task| Task { was_searched, ..task }));
            } else if !is_searched_now && let Some(solution) = self.search(&leaf(), SHORT_SEARCH)? {
                return Ok(ConjunctionVerdict::Solved(solution));
            } else if open.len() < MOST_OPEN {
                open.push(leaf());
            }
        }
        let core = literals.iter().zip(used).filter(|&(_, is_used)| is_used).map(|(&literal, _)| literal);
        Ok(if open.is_empty() { ConjunctionVerdict::Refuted(core.collect()) } else { ConjunctionVerdict::Open(open) })
    }

    /// Looks for a solution in `leaf`; see [`find_witness`] for `effort`.
    pub(super) fn search(&mut self, leaf: &Leaf, effort: usize) -> Metered<Option<Vec<Binding>>> {
        let Some(witness) = find_witness(self.rewriter, &mut self.values, &leaf.literals, effort)? else {
            return Ok(None);
        };
        let (variables, mut images): (Vec<Term>, Vec<Term>) = leaf.bindings.iter().copied().unzip();
        self.ground(&witness, &mut images)?;
        Ok(Some(variables.into_iter().zip(images).collect()))
    }

    /// Evaluates `terms` under the ground `bindings`, with the first value of its sort for every other variable.
    pub(super) fn ground(&mut self, bindings: &[Binding], terms: &mut [Term]) -> Metered<()> {
        Substitution::new(self.rewriter.terms_mut(), bindings.iter().copied()).apply_all(terms);
        let mut defaults = Vec::new();
        for variable in self.rewriter.terms_mut().variables(terms) {
            let sort = self.rewriter.terms().sort(variable);
            defaults.push((variable, self.values.any(self.rewriter, sort)?));
        }
        self.rewriter.evaluate(&defaults, terms)
    }

    fn next_branch(&mut self, tasks: &mut Vec<Task<'a>>, used: &mut [bool]) -> Metered<Option<(Branch, bool)>> {
        while let Some(mut task) = tasks.pop() {
            let case = match &mut task.cases {
                Cases::Listed(cases) => cases.pop(),
                Cases::Unifiers(variables, unifier) => {
                    let (cases, has_more) = self.some_unifiers(variables, unifier, task.branch.fresh())?;
                    let listed = Task { branch: task.branch.clone(), cases: Cases::Listed(cases), ..task };
                    tasks.extend(has_more.then_some(task).into_iter().chain([listed]));
                    continue;
                }
            };
            let Some(case) = case else { continue };
            self.rewriter.meter().count(Event::Branch);
            let found = task.branch.instance(self.rewriter, &case, used)?.map(|branch| (branch, task.was_searched));
            tasks.extend(matches!(&task.cases, Cases::Listed(rest) if !rest.is_empty()).then_some(task));
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The most general of the next few unifiers, and whether there may be more.
    fn some_unifiers(&mut self, variables: &[Term], unifier: &mut Unifier, fresh: u32) -> Metered<(Vec<Case>, bool)> {
        const BATCH: usize = 64;
        const EFFORT: u64 = 1 << 12;
        let (meter, terms) = (self.rewriter.meter(), self.rewriter.terms_mut());
        let mut batch = Vec::new();
        while batch.len() < BATCH
            && let Some(solved) = unifier.next(terms, meter)?
        {
            batch.push(solved);
        }
        if let [only] = &batch[..] {
            let bindings = variables.iter().copied().zip(only.images().iter().copied()).collect();
            return Ok((vec![Case { bindings, normal: None, fresh: only.fresh() }], false));
        }
        // Variables that no unifier touches keep their names, so that most of the branch stays as it is.
        let is_touched = |&index: &usize| batch.iter().any(|solved| solved.images()[index] != variables[index]);
        let touched: Vec<usize> = (0..variables.len()).filter(is_touched).collect();
        let images: Vec<Term> = batch.iter().flat_map(|solved| touched.iter().map(|&i| solved.images()[i])).collect();
        let mentioned = terms.variables(&images);
        let involved: Vec<usize> =
            (0..variables.len()).filter(|i| touched.contains(i) || mentioned.contains(&variables[*i])).collect();
        let mut general = MostGeneral::default();
        general.set_effort(Some(EFFORT));
        for solved in &batch {
            general.insert(terms, meter, &mut involved.iter().map(|&i| solved.images()[i]).collect::<Vec<_>>())?;
        }
        let variables: Vec<Term> = involved.iter().map(|&index| variables[index]).collect();
        let cases = general.into_tuples().into_iter().rev().map(|tuple| self.case(&variables, tuple, fresh));
        Ok((cases.collect(), batch.len() == BATCH))
    }

    /// `tuple` has an image for each of `variables`, and perhaps a normal term. Its own variables are renamed.
    fn case(&mut self, variables: &[Term], mut tuple: Vec<Term>, fresh: u32) -> Case {
        let own = self.rewriter.terms_mut().variables(&tuple);
        Substitution::renaming(self.rewriter.terms_mut(), &own, fresh).apply_all(&mut tuple);
        let normal = tuple.get(variables.len()).copied();
        Case { bindings: variables.iter().copied().zip(tuple).collect(), normal, fresh: fresh + own.len() as u32 }
    }

    /// The cases of `branch`, if it has any. The literal on which they depend is marked in `used`.
    fn split(&mut self, branch: &Branch, narrowing: Narrowing, used: &mut [bool]) -> Metered<Option<Vec<Task<'a>>>> {
        let mut rest = branch.clone();
        let cases = match branch.next_split(self.rewriter.terms(), &self.predicates) {
            None => {
                let variables = self.variables(&branch.literals());
                self.values_of_one(&variables, MOST_VALUES)?
            }
            Some(Split::Constructor(term)) if self.rewriter.terms().is_ground(term) => {
                return Err(self.rewriter.meter().give_up(stuck(self.rewriter, term)));
            }
            Some(Split::Constructor(term)) => {
                Some(self.unifiers(branch, |this, start| constructor_cases(this.terms(), start, term)))
            }
            Some(Split::Unify(goal)) => {
                used[branch.origin(goal)] = true;
                let [left, right] = rest.remove(goal);
                Some(self.unifiers(branch, |_, start| vec![start.with_equations([(left, right)])]))
            }
            Some(Split::Patterns(goal, predicate, call)) => {
                used[branch.origin(goal)] = true;
                let instances = predicate.instances(self.rewriter.terms_mut(), call, branch.fresh());
                let case = |instance| Task::single(branch.with_pattern(self.rewriter, goal, instance), false);
                return Ok(Some(instances.into_iter().map(case).collect()));
            }
            Some(Split::Variants(goal, call)) => {
                let variables = self.rewriter.terms_mut().variables(&[call]);
                if let Some(values) = self.values_of_one(&variables, FEW_VALUES)? {
                    Some(values)
                } else if let Some(variants) = self.variants(narrowing, branch, call)? {
                    used[branch.origin(goal)] = true;
                    rest.drop_call(goal);
                    Some(variants)
                } else {
                    self.values_of_one(&variables, MOST_VALUES)?
                }
            }
        };
        Ok(cases.map(|cases| vec![Task { branch: rest, cases, was_searched: false }]))
    }

    fn unifiers(
        &mut self,
        branch: &Branch,
        problems: impl FnOnce(&Rewriter, &UnificationProblem) -> Vec<UnificationProblem>,
    ) -> Cases<'a> {
        let variables = self.rewriter.terms_mut().variables(branch.normal());
        let problems = problems(self.rewriter, &UnificationProblem::new(&variables, branch.fresh()));
        Cases::Unifiers(variables, Box::new(self.rewriter.rules().unifier(problems, branch.normal())))
    }

    /// The variants of `call` that leave the normal terms of `branch` irreducible, as far as that is easily seen.
    fn variants(&mut self, narrowing: Narrowing, branch: &Branch, call: Term) -> Metered<Option<Cases<'a>>> {
        let variables = self.rewriter.terms_mut().variables(&[call]);
        let mut key = [variables.clone(), branch.normal_parts(self.rewriter, &variables), vec![call]].concat();
        Substitution::renaming(self.rewriter.terms_mut(), &variables, 0).apply_all(&mut key);
        let (irreducible, call) = key.split_at(key.len() - 1);
        if !self.variants.contains_key(&key) {
            let mut variants = narrowing.covering_variants(self.rewriter, irreducible, call)?;
            variants.iter_mut().flatten().for_each(|variant| drop(variant.drain(variables.len()..irreducible.len())));
            self.variants.insert(key.clone(), variants);
        }
        let Some(variants) = self.variants[&key].clone() else { return Ok(None) };
        let cases = variants.into_iter().rev().map(|variant| self.case(&variables, variant, branch.fresh()));
        Ok(Some(Cases::Listed(cases.collect())))
    }

    /// A case for each value of the first of `variables` that has at most `most`.
    fn values_of_one(&mut self, variables: &[Term], most: usize) -> Metered<Option<Cases<'a>>> {
        for &variable in variables {
            let sort = self.rewriter.terms().sort(variable);
            if let Some(values) = self.values.all(self.rewriter, sort, most)? {
                let case = |&value: &Term| Case { bindings: vec![(variable, value)], ..Case::default() };
                return Ok(Some(Cases::Listed(values.iter().rev().map(case).collect())));
            }
        }
        Ok(None)
    }
}

impl Task<'_> {
    fn single(branch: Branch, was_searched: bool) -> Self {
        Self { branch, cases: Cases::Listed(vec![Case::default()]), was_searched }
    }
}

/// The reason to give up when `term` is a ground normal form that is not built from constructors.
pub(crate) fn stuck(rewriter: &Rewriter, term: Term) -> String {
    format!("the module is not sufficiently complete: {} does not reduce to constructors", rewriter.quote(term))
}
