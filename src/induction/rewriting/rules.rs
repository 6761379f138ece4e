//! Rewrite rules from definitions and lemmas, and the steps that record their use.

use super::bounds::LinearBound;
use super::builtin::atom_of;
use super::order::PathOrder;
use super::workspace::Workspace;
use crate::term::{Args, FuncId, Op, SortId, TermId, Terms, boolean_op, datatype_op, subterms, word_op};
use rustc_hash::{FxHashMap, FxHashSet};
use theory::id_type;

id_type!(pub(crate) struct LemmaId);

/// A fact without variables of its own, on which a proof rests.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum InductionStep {
    Unfolding(TermId),
    /// A lemma with these values for its variables.
    Instance(LemmaId, Args),
}

/// Why a rule holds.
#[derive(Clone, Debug)]
pub(crate) enum RuleSource {
    Definition,
    /// The values of the lemma's variables, in terms of the rule's.
    Lemma(LemmaId, Args),
}

#[derive(Clone, Debug)]
pub(crate) struct OrientedRule {
    pub left: TermId,
    pub right: TermId,
    pub conditions: Args,
    pub source: RuleSource,
    /// Whether only those instances apply that the order takes downwards, as for commutativity.
    pub is_ordered: bool,
}

#[derive(Default)]
pub(crate) struct RuleBase {
    order: PathOrder,
    /// Their left sides apply the function to constructors and distinct variables.
    definitions: FxHashMap<FuncId, Vec<OrientedRule>>,
    recursive: FxHashSet<FuncId>,
    lemmas: FxHashMap<Op, Vec<OrientedRule>>,
    /// The right side of each is a comparison that holds of the integer on the left.
    bounds: Vec<OrientedRule>,
}

impl RuleBase {
    pub fn order(&self) -> &PathOrder {
        &self.order
    }

    /// Fixes the order, once all definitions are there.
    pub fn rank(&mut self, terms: &Terms) {
        let describe = |&func: &FuncId| (func, self.accumulates(terms, func), self.reached(terms, &[func]));
        self.order = PathOrder::new(terms, &Vec::from_iter(self.definitions.keys().map(describe)));
        let is_recursive = |func: &FuncId| self.reached(terms, &self.callees(terms, *func)).contains(func);
        self.recursive = self.definitions.keys().copied().filter(is_recursive).collect();
    }

    /// Whether `func` calls itself with an argument that is not part of its own.
    fn accumulates(&self, terms: &Terms, func: FuncId) -> bool {
        self.definition(func).iter().any(|rule| {
            let given = subterms(terms, &[rule.left], |_| true);
            let grows = |&call: &TermId| {
                terms.op(call) == Op::App(func) && terms.args(call).iter().any(|it| !given.contains(it))
            };
            subterms(terms, &[rule.right], |_| true).iter().any(grows)
        })
    }

    pub fn definition(&self, func: FuncId) -> &[OrientedRule] {
        self.definitions.get(&func).map_or(&[], Vec::as_slice)
    }

    /// The rules that define the function which `term` applies.
    pub fn defining(&self, terms: &Terms, term: TermId) -> &[OrientedRule] {
        if let Op::App(func) = terms.op(term) { self.definition(func) } else { &[] }
    }

    pub fn lemmas(&self, op: Op) -> &[OrientedRule] {
        self.lemmas.get(&op).map_or(&[], Vec::as_slice)
    }

    pub fn bounds(&self) -> &[OrientedRule] {
        &self.bounds
    }

    /// Rules that do not call the function again are tried first.
    pub fn define(&mut self, terms: &Terms, func: FuncId, rules: Vec<OrientedRule>) {
        let known = self.definitions.entry(func).or_default();
        known.extend(rules);
        known.sort_by_cached_key(|rule| functions(terms, &[rule.right]).contains(&func));
    }

    /// `roots`, and the functions that their definitions lead to.
    pub fn reached(&self, terms: &Terms, roots: &[FuncId]) -> Vec<FuncId> {
        let (mut found, mut next) = (roots.to_vec(), 0);
        while let Some(&func) = found.get(next) {
            next += 1;
            let new: Vec<FuncId> = self.callees(terms, func).into_iter().filter(|it| !found.contains(it)).collect();
            found.extend(new);
        }
        found
    }

    fn callees(&self, terms: &Terms, func: FuncId) -> Vec<FuncId> {
        let parts = self.definition(func).iter().flat_map(|rule| rule.conditions.iter().copied().chain([rule.right]));
        functions(terms, &Vec::from_iter(parts))
    }

    pub fn is_recursive(&self, func: FuncId) -> bool {
        self.recursive.contains(&func)
    }

    /// Adds the rules of a lemma, which says that `literals` cannot all hold. They conclude the denial of the last
    /// literal, or of any that is as large as the others.
    pub fn add_lemma(&mut self, space: &mut Workspace, literals: &[TermId], source: &RuleSource) {
        let largest = literals.iter().map(|&literal| space.size(atom_of(space, literal).0)).max();
        for (position, &literal) in literals.iter().enumerate() {
            let (atom, holds) = atom_of(space, literal);
            if position + 1 < literals.len() && Some(space.size(atom)) < largest {
                continue;
            }
            let conditions = Args::from([&literals[..position], &literals[position + 1..]].concat());
            let rule = |left, right, is_ordered| OrientedRule {
                left,
                right,
                conditions: conditions.clone(),
                source: source.clone(),
                is_ordered,
            };
            let (mut rules, truth) = (Vec::new(), TermId::from_bool(!holds));
            match (space.op(atom), &Args::from_slice(space.args(atom))[..]) {
                (Op::Le, _) => {
                    let bound = if holds { space.not(atom) } else { atom };
                    let covers = |&it: &TermId| {
                        space.is_application(it) && space.vars(&[it]).len() == space.vars(literals).len()
                    };
                    let atoms =
                        LinearBound::of(space, bound).into_iter().flat_map(|row| row.atoms().collect::<Vec<_>>());
                    self.bounds.extend(atoms.filter(covers).map(|trigger| rule(trigger, bound, false)));
                }
                (Op::Eq, &[a, b]) => {
                    for (left, right) in [(a, b), (b, a)].into_iter().filter(|_| !holds) {
                        let bound = space.vars(&[&[left][..], &conditions].concat());
                        let is_bound = space.vars(&[right]).iter().all(|var| bound.contains(var));
                        if space.is_application(left) && is_bound && !self.order.is_above(space, right, left, false) {
                            rules.push(rule(left, right, !self.order.is_above(space, left, right, false)));
                        }
                    }
                    if rules.iter().all(|rule| rule.is_ordered) && space.sort(a) != SortId::BOOL {
                        rules.extend([[a, b], [b, a]].map(|[a, b]| rule(space.eq(a, b), truth, false)));
                    }
                }
                (Op::Var(_), _) => {}
                (
                    Op::Number(_)
                    | Op::Add
                    | Op::Mul
                    | Op::Div
                    | Op::IntDiv
                    | Op::Mod
                    | Op::ToReal
                    | Op::ToInt
                    | Op::Lt
                    | Op::Forall
                    | Op::Exists
                    | Op::Attribute(_)
                    | Op::App(_)
                    | Op::Abstract(_)
                    | Op::String(_)
                    | Op::Array(_)
                    | boolean_op!()
                    | datatype_op!()
                    | word_op!(),
                    _,
                ) => rules.push(rule(atom, truth, false)),
            }
            rules.into_iter().for_each(|rule| self.lemmas.entry(space.op(rule.left)).or_default().push(rule));
        }
    }
}

/// The functions and constants in `roots`, oldest first.
pub(crate) fn functions(terms: &Terms, roots: &[TermId]) -> Vec<FuncId> {
    let applied = |part| if let Op::App(func) = terms.op(part) { Some(func) } else { None };
    let mut found: Vec<FuncId> = subterms(terms, roots, |_| true).into_iter().filter_map(applied).collect();
    found.sort_unstable();
    found.dedup();
    found
}
