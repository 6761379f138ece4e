//! The reference calculus: Barrett, Shikanian and Tinelli's rules for conjunctions of literals, with congruence for
//! functions. It applies every rule to every term until nothing changes, and copies its state to split.
//!
//! Each rule keeps the models of a branch, so `Unsat` holds for any formulas at all.

use super::canonical::{self, Canonical};
use super::classes::{Classes, Consistent, Contradiction, operands, position, require, width};
use crate::budget::{Budget, Unknown};
use crate::term::{Args, Op, SortId, TermId, Terms, arith_op, quantifier_op, word_op};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CalculusVerdict {
    Sat,
    Unsat,
    /// Not refuted, but the calculus does not know all that some operator means.
    Open,
}

/// Decides whether the formulas can have these truth values.
pub(crate) fn decide(
    terms: &mut Terms,
    literals: &[(TermId, bool)],
    budget: &Budget,
) -> Result<CalculusVerdict, Unknown> {
    let mut branches = Vec::from_iter(CalculusBranch::new(terms, literals).ok());
    while let Some(mut branch) = branches.pop() {
        budget.poll()?;
        match branch.advance(terms) {
            Err(Contradiction) => {}
            Ok(Saturation::Changed) => branches.push(branch),
            Ok(Saturation::Split(case)) => {
                for (mut side, value) in [(branch.clone(), false), (branch, true)] {
                    branches.extend(side.take(terms, case, value).is_ok().then_some(side));
                }
            }
            Ok(Saturation::Descend(part, whole)) => branches.extend(branch.descend(terms, part, whole)),
            Ok(Saturation::Saturated) => return Ok(branch.verdict(terms)),
        }
    }
    Ok(CalculusVerdict::Unsat)
}

#[derive(Clone, Copy)]
enum CalculusCase {
    /// The term has the constructor at this position.
    Has(TermId, usize),
    Equal(TermId, TermId),
}

enum Saturation {
    Changed,
    Split(CalculusCase),
    /// The first term lies below the constructor term: split on where.
    Descend(TermId, TermId),
    Saturated,
}

#[derive(Clone, Default)]
struct CalculusBranch {
    classes: Classes,
    /// Lists of pairwise different terms.
    apart: Vec<Args>,
    /// Lists with two equal terms each.
    colliding: Vec<Args>,
    /// Whether the first term is a proper subterm of the second.
    below: Vec<(TermId, TermId, bool)>,
    /// The true ones among those that have not been followed into the fields of the second term.
    unplaced: Vec<(TermId, TermId)>,
}

/// `formula` as a term and the constructors that it allows, if it is a disjunction of testers on one term.
fn as_label(terms: &Terms, formula: TermId) -> Option<(TermId, Vec<bool>)> {
    let mut found: Option<(TermId, Vec<bool>)> = None;
    for &disjunct in terms.args(formula) {
        let (Canonical::Is(ctor, term), value) = canonical::literal(terms, disjunct, true) else { return None };
        let (subject, label) = found.get_or_insert_with(|| (term, vec![false; width(terms, terms.sort(term))]));
        let index = terms.sorts.ctor(ctor).index;
        match value {
            _ if *subject != term => return None,
            true => label[index] = true,
            false => label.iter_mut().enumerate().for_each(|(other, allowed)| *allowed |= other != index),
        }
    }
    found
}

/// Whether the constructor at `index` has so few values that they could run out.
fn is_finite(terms: &Terms, sort: SortId, index: usize) -> bool {
    sort == SortId::BOOL || !terms.sorts.ctor(terms.sorts.nth_ctor(sort, index)).cardinality.is_abundant()
}

/// Whether a value of sort `whole` can have a proper subterm of sort `part`.
fn can_hold(terms: &Terms, whole: SortId, part: SortId) -> bool {
    let (mut reached, mut stack) = (FxHashSet::default(), vec![whole]);
    while let Some(sort) = stack.pop() {
        let fields = terms.sorts.ctors(sort).flat_map(|ctor| terms.sorts.field_sorts(ctor));
        stack.extend(fields.filter(|&field| reached.insert(field)));
    }
    reached.contains(&part)
}

impl CalculusBranch {
    fn new(terms: &Terms, literals: &[(TermId, bool)]) -> Result<Self, Contradiction> {
        let mut branch = Self::default();
        literals.iter().try_for_each(|&(formula, value)| branch.assume(terms, formula, value))?;
        // A formula may be an argument too.
        for &(mut formula, mut value) in literals {
            loop {
                if branch.classes.contains(formula) {
                    branch.classes.merge(terms, formula, TermId::from_bool(value))?;
                }
                let (Op::Not, &[inner]) = (terms.op(formula), terms.args(formula)) else { break };
                (formula, value) = (inner, !value);
            }
        }
        Ok(branch)
    }

    fn assume(&mut self, terms: &Terms, formula: TermId, value: bool) -> Consistent {
        let (formula, value) = match canonical::literal(terms, formula, value) {
            (Canonical::True, value) => return require(value),
            (Canonical::Equal(a, b), value) => return self.take(terms, CalculusCase::Equal(a, b), value),
            (Canonical::Is(ctor, term), value) => {
                return self.take(terms, CalculusCase::Has(term, terms.sorts.ctor(ctor).index), value);
            }
            (Canonical::Other(formula), value) => (formula, value),
        };
        let args = terms.args(formula);
        match terms.op(formula) {
            Op::Distinct if value => self.apart.push(args.into()),
            Op::Distinct => self.colliding.push(args.into()),
            Op::Below => self.say_below(args[0], args[1], value),
            Op::Or if let Some((term, label)) = as_label(terms, formula) => {
                self.classes.add(terms, term);
                return self.classes.refine(terms, term, |index| label[index] == value);
            }
            Op::False
            | Op::True
            | Op::Not
            | Op::And
            | Op::Or
            | Op::Eq
            | Op::Ite
            | Op::Ctor(_)
            | Op::Sel(_)
            | Op::Is(_)
            | Op::Size
            | Op::Length
            | Op::App(_)
            | Op::Abstract(_)
            | Op::String(_)
            | Op::Array(_)
            | arith_op!()
            | word_op!()
            | quantifier_op!() => return self.classes.merge(terms, formula, TermId::from_bool(value)),
        }
        args.iter().for_each(|&arg| self.classes.add(terms, arg));
        Ok(())
    }

    fn take(&mut self, terms: &Terms, case: CalculusCase, value: bool) -> Consistent {
        match case {
            CalculusCase::Has(term, index) => {
                self.classes.add(terms, term);
                self.classes.refine(terms, term, |other| (other == index) == value)
            }
            CalculusCase::Equal(a, b) if value => self.classes.merge(terms, a, b),
            CalculusCase::Equal(a, b) => {
                self.classes.add(terms, a);
                self.classes.add(terms, b);
                self.apart.push(Args::from_slice(&[a, b]));
                Ok(())
            }
        }
    }

    /// One round. The rules that make new terms or branches wait until the others are done.
    fn advance(&mut self, terms: &mut Terms) -> Result<Saturation, Contradiction> {
        let before = self.classes.version();
        self.congruence(terms)?;
        self.collapse(terms)?;
        self.inconsistent(terms)?;
        self.instantiate_1(terms)?;
        if self.classes.version() == before {
            self.cycle(terms)?;
            self.instantiate_2(terms)?;
        }
        if self.classes.version() != before {
            return Ok(Saturation::Changed);
        }
        if let Some((part, whole)) = self.unplaced.extract_if(.., |below| self.classes.built(below.1).is_some()).next()
        {
            return Ok(Saturation::Descend(part, self.classes.built(whole).expect("it was chosen for that")));
        }
        let case = self.collision()?.or_else(|| self.split_1(terms)).or_else(|| self.split_2(terms));
        Ok(case.map_or(Saturation::Saturated, Saturation::Split))
    }

    /// Simplify and Superpose: applications of one symbol to equal arguments are equal.
    fn congruence(&mut self, terms: &Terms) -> Consistent {
        let mut seen = FxHashMap::default();
        for term in self.classes.terms().to_vec() {
            let roots: Args = operands(terms, term).iter().map(|&operand| self.classes.root(operand)).collect();
            if !roots.is_empty()
                && let Some(twin) = seen.insert((terms.op(term), roots), term)
            {
                self.classes.merge(terms, term, twin)?;
            }
        }
        Ok(())
    }

    /// Collapse 1, and Collapse 2 where the selector semantics fix a value.
    fn collapse(&mut self, terms: &mut Terms) -> Consistent {
        for term in self.classes.terms().to_vec() {
            let (Op::Sel(sel), &[arg]) = (terms.op(term), terms.args(term)) else { continue };
            let field = terms.sorts.sel(sel);
            let value = match self.classes.allows(terms, arg, terms.sorts.ctor(field.ctor).index) {
                true => self.classes.built(arg).map(|built| terms.args(built)[field.index]),
                false => terms.wrong_selector(sel, arg),
            };
            value.map_or(Ok(()), |value| self.classes.merge(terms, term, value))?;
        }
        Ok(())
    }

    /// Inconsistent. A term that differs from a constant constructor also loses it from its label, which is what
    /// splitting on it would come to.
    fn inconsistent(&mut self, terms: &Terms) -> Consistent {
        for members in &self.apart {
            let mut roots: Args = members.iter().map(|&member| self.classes.root(member)).collect();
            roots.sort_unstable();
            require(roots.windows(2).all(|pair| pair[0] != pair[1]))?;
            let built = roots.iter().filter_map(|&root| self.classes.built(root));
            let constants = built.filter(|&built| terms.args(built).is_empty());
            let taken: FxHashSet<usize> = constants.filter_map(|constant| position(terms, constant)).collect();
            for root in roots {
                if !taken.is_empty() && self.classes.built(root).is_none() {
                    self.classes.refine(terms, root, |index| !taken.contains(&index))?;
                }
            }
        }
        Ok(())
    }

    /// The applications of selectors, each as its argument and the position of its constructor.
    fn selections(&self, terms: &Terms) -> Vec<(TermId, usize)> {
        let selection = |&term: &TermId| {
            if let Op::Sel(sel) = terms.op(term) {
                Some((terms.args(term)[0], terms.sorts.ctor(terms.sorts.sel(sel).ctor).index))
            } else {
                None
            }
        };
        self.classes.terms().iter().filter_map(selection).collect()
    }

    /// The one constructor left to `term`, if its class is not built yet.
    fn only_constructor(&self, terms: &Terms, term: TermId) -> Option<usize> {
        let mut label = self.classes.built(term).is_none().then(|| self.classes.label(terms, term))?;
        label.next().filter(|_| label.next().is_none())
    }

    fn instantiate(&mut self, terms: &mut Terms, term: TermId, index: usize) -> Consistent {
        let instance = if terms.sort(term) == SortId::BOOL {
            TermId::from_bool(index == 1)
        } else {
            let ctor = terms.sorts.nth_ctor(terms.sort(term), index);
            let fields: Args = terms.sorts.fields(ctor).map(|sel| terms.make(Op::Sel(sel), &[term])).collect();
            terms.make(Op::Ctor(ctor), &fields)
        };
        self.classes.merge(terms, term, instance)
    }

    fn instantiate_1(&mut self, terms: &mut Terms) -> Consistent {
        for (term, index) in self.selections(terms) {
            if self.only_constructor(terms, term) == Some(index) {
                self.instantiate(terms, term, index)?;
            }
        }
        Ok(())
    }

    fn instantiate_2(&mut self, terms: &mut Terms) -> Consistent {
        for term in self.classes.terms().to_vec() {
            if let Some(index) = self.only_constructor(terms, term)
                && is_finite(terms, terms.sort(term), index)
            {
                self.instantiate(terms, term, index)?;
            }
        }
        Ok(())
    }

    /// Cycle, and its kin for a term that is said not to lie below another.
    fn cycle(&self, terms: &Terms) -> Consistent {
        let root = |term| self.classes.root(term);
        let built = self.classes.terms().iter().filter(|&&term| position(terms, term).is_some());
        let fields = built.flat_map(|&whole| terms.args(whole).iter().map(move |&part| (part, whole)));
        let said = self.below.iter().filter(|below| below.2).map(|below| (below.0, below.1));
        let (mut parts, mut wholes) = (FxHashMap::<TermId, Args>::default(), FxHashMap::<TermId, usize>::default());
        for (part, whole) in fields.chain(said) {
            parts.entry(root(whole)).or_default().push(root(part));
            *wholes.entry(root(part)).or_default() += 1;
        }
        for &(part, whole, _) in self.below.iter().filter(|below| !below.2) {
            let (mut reached, mut stack) = (FxHashSet::default(), vec![root(whole)]);
            while let Some(class) = stack.pop() {
                stack.extend(parts.get(&class).into_iter().flatten().filter(|&&next| reached.insert(next)));
            }
            require(!reached.contains(&root(part)))?;
        }
        // Taking away the classes that are part of no other leaves nothing, unless there is a cycle.
        let mut tops: Vec<TermId> = parts.keys().copied().filter(|class| !wholes.contains_key(class)).collect();
        while let Some(top) = tops.pop() {
            for part in parts.remove(&top).unwrap_or_default() {
                let count = wholes.entry(part).or_default();
                *count -= 1;
                tops.extend((*count == 0).then_some(part));
            }
        }
        require(parts.is_empty())
    }

    fn say_below(&mut self, part: TermId, whole: TermId, value: bool) {
        self.below.push((part, whole, value));
        self.unplaced.extend(value.then_some((part, whole)));
    }

    /// A proper subterm of the constructor term `whole` is one of its fields, or lies below one.
    fn descend(&self, terms: &Terms, part: TermId, whole: TermId) -> Vec<CalculusBranch> {
        let mut cases = Vec::new();
        for &field in terms.args(whole) {
            if terms.sort(field) == terms.sort(part) {
                let mut case = self.clone();
                cases.extend(case.classes.merge(terms, part, field).is_ok().then_some(case));
            }
            if can_hold(terms, terms.sort(field), terms.sort(part)) {
                let mut case = self.clone();
                case.say_below(part, field, true);
                cases.push(case);
            }
        }
        cases
    }

    /// A pair that may be the equal one in a list that has none yet.
    fn collision(&self) -> Result<Option<CalculusCase>, Contradiction> {
        let root = |&term: &TermId| self.classes.root(term);
        for members in &self.colliding {
            let roots: Vec<TermId> = members.iter().map(root).collect();
            if canonical::has_repeat(&roots) {
                continue;
            }
            let pairs = self.apart.iter().filter(|members| members.len() == 2);
            let apart: FxHashSet<_> = pairs.map(|pair| (root(&pair[0]), root(&pair[1]))).collect();
            let mut pairs = roots.iter().enumerate().flat_map(|(at, &a)| roots[..at].iter().map(move |&b| (a, b)));
            let open = pairs.find(|&(a, b)| !apart.contains(&(a, b)) && !apart.contains(&(b, a)));
            return open.map(|(a, b)| Some(CalculusCase::Equal(a, b))).ok_or(Contradiction);
        }
        Ok(None)
    }

    fn split_1(&self, terms: &Terms) -> Option<CalculusCase> {
        let is_open = |&(term, index): &(TermId, usize)| {
            self.classes.built(term).is_none() && self.classes.allows(terms, term, index)
        };
        let open: Vec<_> = self.selections(terms).into_iter().filter(is_open).collect();
        let holds_part = |term| self.unplaced.iter().any(|below| self.classes.root(below.1) == self.classes.root(term));
        open.iter()
            .find(|split| holds_part(split.0))
            .or(open.last())
            .map(|&(term, index)| CalculusCase::Has(term, index))
    }

    fn split_2(&self, terms: &Terms) -> Option<CalculusCase> {
        self.classes.terms().iter().filter(|&&term| self.classes.built(term).is_none()).find_map(|&term| {
            let mut label = self.classes.label(terms, term);
            let first = label.clone().next()?;
            label.all(|index| is_finite(terms, terms.sort(term), index)).then_some(CalculusCase::Has(term, first))
        })
    }

    /// The verdict on a branch to which no rule applies.
    fn verdict(&self, terms: &Terms) -> CalculusVerdict {
        let is_known =
            |&term: &TermId| matches!(terms.op(term), Op::App(_) | Op::Ctor(_) | Op::Sel(_)) || terms.is_value(term);
        let is_counted = |&term: &TermId| !terms.sorts.sort(terms.sort(term)).holds_collection;
        if self.below.is_empty() && self.classes.terms().iter().all(|term| is_known(term) && is_counted(term)) {
            CalculusVerdict::Sat
        } else {
            CalculusVerdict::Open
        }
    }
}
