//! Equations between sums of one AC or ACU symbol, solved together (Stickel 1981; Boudet, Contejean and Devie 1990).
//!
//! Each distinct summand is a *column* of a linear system. Each minimal solution stands for one term, and says how
//! often each column contains it. A unifier is a set of them that gives every column what it needs.

use super::diophantine::{self, Vector};
use super::problem::UnificationProblem;
use crate::variant::algebra::{Args, Binding, Sort, Symbol, Term, Terms};
use crate::variant::meter::{Meter, Metered};
use smallvec::SmallVec;

/// Which solutions narrowing can do without.
#[derive(Clone, Default)]
pub(crate) struct Pruning<'a> {
    /// Those that make one of these reducible.
    pub irreducible: Vec<Term>,
    /// The AC symbols whose sums are reducible as soon as a summand repeats.
    pub without_repeats: &'a [Symbol],
    /// Those that give one of these variables more than one summand.
    pub singles: &'a [Term],
}

struct SumOperand {
    term: Term,
    /// Whether it holds at most one summand.
    is_single: bool,
    /// Whether some chosen solution must contribute to it.
    is_needed: bool,
    /// The last solution that does.
    last: Option<usize>,
    /// How many chosen solutions do.
    filled: u32,
}

struct BasisVector {
    shares: SmallVec<[(usize, u32); 4]>,
    /// The first column that is no variable, or else a fresh variable.
    value: Term,
    /// With an identity, a solution that only feeds unrestricted variables is always taken: it may be empty.
    is_forced: bool,
}

/// Enumerates the cases. Summands that are not variables are taken to keep their top symbols.
pub(super) struct Sums {
    base: UnificationProblem,
    symbol: Symbol,
    columns: Vec<SumOperand>,
    solutions: Vec<BasisVector>,
    /// Whether each of the first solutions is taken.
    taken: Vec<bool>,
    has_started: bool,
    /// Whether no variable column occurs inside another column.
    is_acyclic: bool,
}

/// The summands that do not cancel, with their coefficients in each equation.
pub(super) fn linear_system(terms: &Terms, symbol: Symbol, equations: &[[Term; 2]]) -> (Vec<Term>, Vec<Vec<i64>>) {
    let mut entries = Vec::new();
    for (row, sides) in equations.iter().enumerate() {
        for (&side, sign) in sides.iter().zip([1, -1]) {
            entries.extend(terms.summands(symbol, side).into_iter().map(|summand| (summand, row, sign)));
        }
    }
    entries.sort_unstable();
    let column = |run: &[(Term, usize, i64)]| {
        let mut coefficients = vec![0; equations.len()];
        run.iter().for_each(|&(_, row, sign)| coefficients[row] += sign);
        coefficients.iter().any(|&entry| entry != 0).then_some((run[0].0, coefficients))
    };
    entries.chunk_by(|a, b| a.0 == b.0).filter_map(column).unzip()
}

impl Sums {
    /// The irreducible terms of `pruning` must not get a repeated summand.
    pub fn new(
        terms: &mut Terms,
        meter: &Meter,
        mut base: UnificationProblem,
        symbol: Symbol,
        (summands, coefficients): (Vec<Term>, Vec<Vec<i64>>),
        pruning: &Pruning,
    ) -> Metered<Self> {
        let (signature, identity) = (terms.signature(), terms.identity(symbol));
        let column = |&term: &Term| {
            let is_single = !terms.is_variable(term)
                || !signature.can_yield(symbol, terms.sort(term))
                || pruning.singles.contains(&term);
            let may_be_empty = |identity| terms.is_variable(term) && terms.fits(identity, terms.sort(term));
            let is_needed = identity.is_none_or(|identity| is_single && !may_be_empty(identity));
            SumOperand { term, is_single, is_needed, last: None, filled: 0 }
        };
        let mut columns: Vec<SumOperand> = summands.iter().map(column).collect();
        let clashes = clashes(terms, symbol, &columns, &pruning.irreducible);
        let may_grow = |vector: &[u32], j: usize| clashes[j].iter().all(|&other| vector[other] == 0);
        let mut basis = diophantine::basis(&coefficients, may_grow, meter)?;
        // Deciding the single columns one after the other finds dead ends early.
        basis.sort_by_key(|vector| {
            (0..columns.len()).find(|&j| vector[j] > 0 && columns[j].is_single).unwrap_or(usize::MAX)
        });
        let sorts: Vec<Sort> = columns.iter().map(|column| summand_sort(terms, symbol, column)).collect();
        let mut solve = |vector: &Vector| {
            let shares: SmallVec<[_; 4]> = vector.iter().copied().enumerate().filter(|&(_, times)| times > 0).collect();
            let used = || shares.iter().map(|&(j, _)| j);
            let value = used().map(|j| summands[j]).find(|&term| !terms.is_variable(term)).unwrap_or_else(|| {
                let lower = |a: Sort, b: Sort| if signature.sorts().leq(b, a) { b } else { a };
                base.fresh_variable(terms, used().map(|j| sorts[j]).fold(signature.result_kind(symbol), lower))
            });
            let is_forced = identity.is_some() && used().all(|j| !columns[j].is_single);
            BasisVector { shares, value, is_forced }
        };
        let solutions: Vec<BasisVector> = basis.iter().map(&mut solve).collect();
        for (index, solution) in solutions.iter().enumerate() {
            solution.shares.iter().for_each(|&(j, _)| columns[j].last = Some(index));
        }
        let (variables, others): (Vec<Term>, Vec<Term>) = summands.iter().partition(|&&term| terms.is_variable(term));
        let is_acyclic = terms.variables(&others).iter().all(|inner| !variables.contains(inner));
        Ok(Self { base, symbol, columns, solutions, taken: Vec::new(), has_started: false, is_acyclic })
    }

    /// Whether no case is an instance of another. A minimal solution is no sum of others, so one set of them is
    /// an instance only of itself, provided that no summand is unified further and none is optional.
    pub fn is_minimal(&self, terms: &Terms) -> bool {
        self.columns.iter().all(|column| {
            (terms.is_variable(column.term) || terms.is_ground(column.term)) && (column.is_needed || !column.is_single)
        })
    }

    pub fn next(&mut self, terms: &mut Terms, meter: &Meter) -> Metered<Option<UnificationProblem>> {
        while self.next_subset(meter)? {
            if let Some(case) = self.case(terms) {
                return Ok(Some(case));
            }
        }
        Ok(None)
    }

    /// Depth first; each solution is left out before it is taken.
    fn next_subset(&mut self, meter: &Meter) -> Metered<bool> {
        let mut is_stuck = std::mem::replace(&mut self.has_started, true);
        if !is_stuck && self.columns.iter().any(|column| column.is_needed && column.last.is_none()) {
            return Ok(false);
        }
        loop {
            meter.tick()?;
            let may_leave_out = !is_stuck;
            if is_stuck {
                let Some(was_taken) = self.taken.pop() else { return Ok(false) };
                if was_taken {
                    self.solutions[self.taken.len()].shares.iter().for_each(|&(j, _)| self.columns[j].filled -= 1);
                    continue;
                }
            }
            let index = self.taken.len();
            let Some(solution) = self.solutions.get(index) else { return Ok(true) };
            let columns = || solution.shares.iter().map(|&(j, _)| &self.columns[j]);
            let starves = |column: &SumOperand| column.is_needed && column.filled == 0 && column.last == Some(index);
            is_stuck = false;
            if may_leave_out && !solution.is_forced && !columns().any(starves) {
                self.taken.push(false);
            } else if columns().all(|column| !column.is_single || column.filled == 0) {
                solution.shares.iter().for_each(|&(j, _)| self.columns[j].filled += 1);
                self.taken.push(true);
            } else {
                is_stuck = true;
            }
        }
    }

    fn case(&self, terms: &mut Terms) -> Option<UnificationProblem> {
        let mut contents: SmallVec<[Args; 10]> = self.columns.iter().map(|_| Args::new()).collect();
        for (solution, _) in self.solutions.iter().zip(&self.taken).filter(|(_, is_taken)| **is_taken) {
            for &(j, times) in &solution.shares {
                (0..times).for_each(|_| contents[j].push(solution.value));
            }
        }
        let mut case = self.base.clone();
        let mut bindings: SmallVec<[Binding; 16]> = SmallVec::new();
        for (column, content) in self.columns.iter().zip(&contents) {
            if terms.is_variable(column.term) {
                bindings.push((column.term, terms.apply(self.symbol, content)));
            } else if column.term != content[0] {
                case.equate(column.term, content[0]);
            }
        }
        if self.is_acyclic {
            return case.bind(terms, &bindings).then_some(case);
        }
        bindings.iter().for_each(|&(variable, sum)| case.equate(variable, sum));
        Some(case)
    }
}

/// For each column, the columns with which it cannot share a summand; itself, if it cannot hold one twice.
fn clashes(terms: &mut Terms, symbol: Symbol, columns: &[SumOperand], irreducible: &[Term]) -> Vec<Vec<usize>> {
    let subterms = terms.open_subterms(irreducible);
    let sums: Vec<&[Term]> =
        subterms.iter().filter(|&&t| terms.symbol(t) == Some(symbol)).map(|&t| terms.args(t)).collect();
    let excludes = |single: &SumOperand, other: &SumOperand| match (terms.symbol(single.term), terms.symbol(other.term))
    {
        (Some(f), Some(g)) => f != g || (terms.is_ground(single.term) && terms.is_ground(other.term)),
        (None, Some(_)) => single.is_single && !terms.may_fit(other.term, terms.sort(single.term)),
        _ => false,
    };
    let clash = |a: &SumOperand, b: &SumOperand| {
        if a.term == b.term {
            return a.is_single || subterms.contains(&a.term);
        }
        excludes(a, b) || excludes(b, a) || sums.iter().any(|sum| sum.contains(&a.term) && sum.contains(&b.term))
    };
    columns.iter().map(|a| (0..columns.len()).filter(|&j| clash(a, &columns[j])).collect()).collect()
}

/// A sort that every part of the column's value has, the empty part included if the column may hold several.
fn summand_sort(terms: &Terms, symbol: Symbol, column: &SumOperand) -> Sort {
    let (signature, own) = (terms.signature(), terms.sort(column.term));
    if column.is_single {
        return own;
    }
    let parts = signature.domains(symbol, own).into_iter().flatten().copied().chain([own]);
    match signature.sorts().maximal(parts.chain(terms.identity(symbol).map(|identity| terms.sort(identity))))[..] {
        [only] => only,
        _ => signature.result_kind(symbol),
    }
}
