//! Objectives and soft constraints as they were given, and as costs to make small.

use super::front::Front;
use crate::error::Error;
use crate::term::{Linear, Op, SortId, TermId, Terms, WordOp, subterms};
use crate::theories::boolean::rewrite::not;
use crate::theories::syntax::{fit, wrong_sort};
use crate::theories::word;
use dashu_int::UBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

/// The most `ite`s in a choice among numbers that becomes soft constraints.
const MAX_CHOICES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Minimize,
    Maximize,
}

/// How several objectives combine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// Each is optimised among the models that are best for the earlier ones.
    #[default]
    Lexicographic,
    /// Each is optimised as if it were the only one. The model is best for the first.
    Independent,
    /// Each check of the same problem gives another point of the Pareto front, if there are several objectives. After the
    /// last point, one check answers `Unsat` and leaves no core, and the next starts again.
    Pareto,
}

/// Formulas, each with what it costs when it is false.
pub(super) type Penalties = Vec<(TermId, RBig)>;

#[derive(Debug)]
enum ObjectiveKind {
    Term(TermId, Direction),
    /// The depth of each soft constraint comes with it.
    Group(Vec<(usize, TermId, RBig)>),
}

#[derive(Debug)]
struct Objective {
    depth: usize,
    name: String,
    kind: ObjectiveKind,
}

/// The objectives in force, in order. Each lasts as long as the scope at its depth.
#[derive(Debug, Default)]
pub(crate) struct Objectives {
    pub priority: Priority,
    pub(super) front: Front,
    list: Vec<Objective>,
    /// The positions of the groups, by name.
    groups: FxHashMap<String, usize>,
}

pub(super) struct Cost {
    pub term: TermId,
    /// Whether it is the negation of the objective.
    pub is_negated: bool,
    /// Positive penalties that make up the cost but for a constant, if it has that form.
    pub penalties: Option<Penalties>,
}

impl Objectives {
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The name and the direction of each objective. A group's cost is minimised.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Direction)> {
        self.list.iter().map(|objective| match objective.kind {
            ObjectiveKind::Term(_, direction) => (&*objective.name, direction),
            ObjectiveKind::Group(_) => (&*objective.name, Direction::Minimize),
        })
    }

    /// The terms to optimise, and the soft constraints.
    pub fn terms(&self) -> Vec<TermId> {
        let terms = |objective: &Objective| match &objective.kind {
            ObjectiveKind::Term(term, _) => vec![*term],
            ObjectiveKind::Group(members) => members.iter().map(|&(_, formula, _)| formula).collect(),
        };
        self.list.iter().flat_map(terms).collect()
    }

    /// Returns the position of the new objective.
    pub fn add(
        &mut self,
        terms: &Terms,
        depth: usize,
        name: String,
        term: TermId,
        direction: Direction,
    ) -> Result<usize, Error> {
        if !terms.sort(term).is_numeric() && terms.width(term) == 0 {
            return Err(wrong_sort(terms, term, 0, "Int, Real or a bit-vector"));
        }
        self.list.push(Objective { depth, name, kind: ObjectiveKind::Term(term, direction) });
        Ok(self.list.len() - 1)
    }

    /// Returns the position of the group, which is an objective from its first member on.
    pub fn add_soft(
        &mut self,
        terms: &mut Terms,
        depth: usize,
        group: &str,
        formula: TermId,
        weight: RBig,
    ) -> Result<usize, Error> {
        fit(terms, formula, SortId::BOOL, 0)?;
        let position = *self.groups.entry(group.into()).or_insert_with(|| {
            self.list.push(Objective { depth, name: group.into(), kind: ObjectiveKind::Group(Vec::new()) });
            self.list.len() - 1
        });
        if let ObjectiveKind::Group(members) = &mut self.list[position].kind {
            members.push((depth, formula, weight));
        }
        Ok(position)
    }

    /// Drops what was added deeper than `depth`.
    pub fn pop_to(&mut self, depth: usize) {
        self.front = Front::default();
        while let Some(objective) = self.list.pop_if(|objective| objective.depth > depth) {
            if let ObjectiveKind::Group(_) = objective.kind {
                self.groups.remove(&objective.name);
            }
        }
        for objective in &mut self.list {
            if let ObjectiveKind::Group(members) = &mut objective.kind {
                while members.pop_if(|(made_at, ..)| *made_at > depth).is_some() {}
            }
        }
    }

    /// Drops every objective. The priority stays.
    pub fn clear(&mut self) {
        *self = Self { priority: self.priority, ..Self::default() };
    }

    pub(super) fn costs(&self, terms: &mut Terms) -> Vec<Cost> {
        let cost = |objective: &Objective| {
            let is_negated = matches!(objective.kind, ObjectiveKind::Term(_, Direction::Maximize));
            let (linear, sort) = match &objective.kind {
                &ObjectiveKind::Term(term, _) => {
                    let term = if terms.width(term) > 0 { word::build::to_int(terms, term) } else { term };
                    let sign = if is_negated { RBig::NEG_ONE } else { RBig::ONE };
                    (Linear::of(terms, term, None).scaled(&sign), terms.sort(term))
                }
                ObjectiveKind::Group(members) => {
                    let [zero, one] = [RBig::ZERO, RBig::ONE].map(|number| terms.number(SortId::INT, number));
                    let mut weights = std::collections::BTreeMap::<TermId, RBig>::new();
                    for (_, formula, weight) in members {
                        *weights.entry(terms.make(Op::Ite, &[*formula, zero, one])).or_default() += weight;
                    }
                    let summands: Vec<_> = weights.into_iter().filter(|(_, weight)| !weight.is_zero()).collect();
                    let is_whole = summands.iter().all(|(_, weight)| weight.denominator().is_one());
                    (Linear { summands, constant: RBig::ZERO }, if is_whole { SortId::INT } else { SortId::REAL })
                }
            };
            let parts: Option<Vec<_>> =
                linear.summands.iter().map(|(term, factor)| penalties(terms, *term, factor)).collect();
            Cost { term: linear.to_term(terms, sort), is_negated, penalties: parts.map(|parts| parts.concat()) }
        };
        self.list.iter().map(cost).collect()
    }
}

/// `factor` times `choice` as penalties, if `choice` is `ite`s over numbers: one for each step above the least value.
/// The number of a word has one for each bit.
fn penalties(terms: &mut Terms, choice: TermId, factor: &RBig) -> Option<Penalties> {
    if let (Op::Word(WordOp::ToInt), &[word]) = (terms.op(choice), terms.args(choice)) {
        let bits = 0..terms.width(word);
        let penalty = |at: usize| {
            let (is_set, weight) = (word::build::is_set(terms, word, at), factor * RBig::from(UBig::ONE << at));
            if weight < RBig::ZERO { (is_set, -weight) } else { (terms.not(is_set), weight) }
        };
        return Some(bits.map(penalty).collect());
    }
    let choices = subterms(terms, &[choice], |part| terms.op(part) == Op::Ite && terms.sort(part).is_numeric());
    if choices.is_empty() || choices.len() > MAX_CHOICES {
        return None;
    }
    let leaves = choices.iter().flat_map(|&part| &terms.args(part)[1..]).filter(|&&leaf| terms.op(leaf) != Op::Ite);
    let leaves: FxHashMap<TermId, RBig> =
        leaves.map(|&leaf| Some((leaf, terms.as_number(leaf)? * factor))).collect::<Option<_>>()?;
    let mut levels: Vec<&RBig> = leaves.values().collect();
    levels.sort_unstable();
    levels.dedup();
    let penalty = |pair: &[&RBig]| {
        let mut is_low: FxHashMap<TermId, TermId> =
            leaves.iter().map(|(&leaf, value)| (leaf, TermId::from_bool(value <= pair[0]))).collect();
        for &part in &choices {
            let (condition, args) = (terms.args(part)[0], terms.args(part));
            let formula = match [is_low[&args[1]], is_low[&args[2]]] {
                [then, otherwise] if then == otherwise => then,
                [TermId::TRUE, TermId::FALSE] => condition,
                [TermId::FALSE, TermId::TRUE] => not(terms, condition),
                [then, otherwise] => terms.make(Op::Ite, &[condition, then, otherwise]),
            };
            is_low.insert(part, formula);
        }
        (is_low[&choice], pair[1] - pair[0])
    };
    Some(levels.windows(2).map(penalty).collect())
}

/// The formula that `cost` is at most `limit`, which is whole if `cost` is.
pub(super) fn at_most(terms: &mut Terms, cost: TermId, limit: RBig) -> TermId {
    let limit = terms.number(terms.sort(cost), limit);
    terms.make(Op::Le, &[cost, limit])
}
