//! Splits a problem into cubes: the leaves of a tree of case splits on formulas over the problem's own symbols.
//!
//! A split pays only if it divides the assignments on which the search spends its time. How much each side propagates
//! says little about that. So the search itself is sampled, at some of its conflicts: the best case is the one that it
//! often finds true and often finds false. The leaf whose search goes deepest is split next. Any choice is sound, since
//! both sides of each split are kept.

mod cases;

use super::search::Search;
use super::techniques::Techniques;
use crate::budget::{Budget, Unknown};
use crate::sat::Outcome;
use crate::term::{TermId, Terms};
use cases::{CubeCase, CubeCases};
use theory::Lit;

/// Enough for the lemmas of a hard check, whose literals make the best cases.
const WARM_UP_CONFLICTS: u64 = 3000;
const SAMPLES: u32 = 60;
const CONFLICTS_PER_SAMPLE: u64 = 4;
/// The most cases that are watched in one leaf.
const CANDIDATES: usize = 1000;

/// Formulas with their values.
pub(super) type Cube = Vec<(TermId, bool)>;

struct OpenCube {
    cube: Cube,
    lits: Vec<Lit>,
    /// The estimated part of the whole search that lies in this leaf.
    share: f64,
    /// Nothing if it cannot be split.
    choice: Option<BestSplit>,
}

struct BestSplit {
    case: CubeCase,
    /// The parts of the leaf's search that remain when the case is false, and when it is true.
    shares: [f64; 2],
    /// The mean number of decisions before a conflict.
    depth: f64,
}

impl OpenCube {
    fn hardness(&self) -> Option<f64> {
        self.choice.as_ref().map(|choice| self.share * (1.0 + choice.depth).powi(3))
    }
}

struct Splitter<'a> {
    terms: &'a mut Terms,
    search: Search,
    cases: CubeCases,
    budget: &'a Budget,
}

pub(super) fn split(
    terms: &mut Terms,
    techniques: Techniques,
    formulas: &[TermId],
    count: usize,
    budget: &Budget,
) -> Result<Vec<Cube>, Unknown> {
    let plain: Vec<TermId> = formulas.iter().copied().filter(|&formula| !terms.needs_refiner(formula)).collect();
    let mut search = Search::new(terms, Techniques { threads: 1, eliminate: false, ..techniques });
    search.assert(terms, &plain, budget)?;
    search.solve(terms, &[], Some(WARM_UP_CONFLICTS), budget);
    let mut splitter = Splitter { cases: CubeCases::new(&search, terms), terms, search, budget };
    let mut leaves = vec![OpenCube { cube: Cube::new(), lits: Vec::new(), share: 1.0, choice: splitter.choose(&[]) }];
    while leaves.len() < count {
        budget.check()?;
        let open = leaves.iter().enumerate().filter_map(|(at, leaf)| Some((at, leaf.hardness()?)));
        let Some((hardest, _)) = open.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        let parent = leaves.swap_remove(hardest);
        leaves.extend(splitter.children(parent));
    }
    // Workers take the jobs in order, and the last one to start should be short.
    leaves.sort_by(|a, b| b.hardness().unwrap_or(0.0).total_cmp(&a.hardness().unwrap_or(0.0)));
    Ok(leaves.into_iter().map(|leaf| leaf.cube).collect())
}

impl Splitter<'_> {
    fn children(&mut self, parent: OpenCube) -> [OpenCube; 2] {
        let BestSplit { case, shares, .. } = parent.choice.expect("the leaf can be split");
        let (formula, holds) = (self.cases.formula(self.terms, &case), self.conjunction(&case));
        [false, true].map(|value| {
            let lits = [&parent.lits[..], &[holds.with(value)]].concat();
            let (share, choice) = (parent.share * shares[usize::from(value)], self.choose(&lits));
            OpenCube { cube: [&parent.cube[..], &[(formula, value)]].concat(), lits, share, choice }
        })
    }

    fn conjunction(&mut self, case: &CubeCase) -> Lit {
        let encoder = self.search.encoder_mut();
        encoder.reset();
        let gate = encoder.sat.new_var().lit(true);
        case.iter().for_each(|&lit| encoder.sat.add_clause(&[!gate, lit]));
        encoder.sat.add_clause(&Vec::from_iter(case.iter().map(|&lit| !lit).chain([gate])));
        gate
    }

    /// The case to split `cube` on, unless it is refuted or leaves no choice.
    fn choose(&mut self, cube: &[Lit]) -> Option<BestSplit> {
        let important = self.search.encoder().sat.by_importance();
        let candidates: Vec<CubeCase> = important.iter().flat_map(|&var| self.cases.of(var)).take(CANDIDATES).collect();
        // The samples in which each candidate is false, and those in which it is true.
        let (mut counts, mut depth) = (vec![[0u32; 2]; candidates.len()], 0.0);
        for _ in 0..SAMPLES {
            match self.search.solve(self.terms, cube, Some(CONFLICTS_PER_SAMPLE), self.budget) {
                Outcome::Unknown(Unknown::ConflictLimit) => {}
                Outcome::Unsat => return None,
                Outcome::Sat | Outcome::Unknown(_) => break,
            }
            let sat = &self.search.encoder().sat;
            depth += f64::from(sat.level().saturating_sub(cube.len() as u32)) / f64::from(SAMPLES);
            for (case, [no, yes]) in candidates.iter().zip(&mut counts) {
                *no += u32::from(case.iter().any(|&lit| sat.is_true(!lit)));
                *yes += u32::from(case.iter().all(|&lit| sat.is_true(lit)));
            }
        }
        let best = candidates.into_iter().zip(counts).rev().max_by_key(|(_, [no, yes])| no * yes);
        if let Some((case, [no, yes])) = best.filter(|(_, [no, yes])| no * yes > 0) {
            let shares = [yes, no].map(|excluded| 1.0 - f64::from(excluded) / f64::from(SAMPLES));
            return Some(BestSplit { case, shares, depth });
        }
        // With no conflicts to sample, as when the work lies in quantifiers or recursion, propagation has to choose.
        let atoms: Vec<_> = important.into_iter().filter(|&var| self.cases.of(var).next().is_some()).collect();
        let encoder = self.search.encoder_mut();
        let var = encoder.sat.look_ahead(&mut encoder.theory, cube, &atoms, self.budget)?;
        Some(BestSplit { case: vec![var.lit(true)], shares: [0.5; 2], depth })
    }
}
