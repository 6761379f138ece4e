//! The procedure as a theory of the SAT core.
//!
//! On a complete assignment it takes literals that suffice to make the formula true, and decides their conjunction.
//! A refutation is a valid clause. A conjunction that stays undecided is excluded by a clause that may not be valid,
//! so that another can still yield a witness; after that, the core's `unsat` means nothing.

use super::conflict::{components, decide};
use super::conjunction::{ConjunctionVerdict, Conjunctions};
use super::formula::{Connective, Part, QueryFormula};
use crate::sat::{Outcome, Sat};
use crate::variant::algebra::{Binding, Term};
use crate::variant::ground::Literal;
use crate::variant::meter::{Event, Metered, Stop};
use rustc_hash::FxHashMap;
use theory::ids::IdVec;
use theory::{FinalCheck, Host, Lit, Rule, Theory};

/// For the first conjunction that needs a long search for a witness. Later ones get less and less.
const LONG_SEARCH: usize = 1 << 14;
const MOST_UNDECIDED: usize = 256;

struct VariantTheory<'s, 'r, 'a> {
    solver: &'s mut Conjunctions<'r, 'a>,
    formula: &'s QueryFormula,
    /// The normal forms of the sides of each equation, in order.
    sides: FxHashMap<Part, [Term; 2]>,
    atoms: FxHashMap<[Term; 2], Lit>,
    solved: FxHashMap<Vec<Literal>, Vec<Binding>>,
    solution: Vec<Binding>,
    undecided: usize,
    stop: Option<Stop>,
}

/// Values for `variables` that make `formula` true, or `None` if there are none. If it cannot tell, it gives up for
/// the reason `doubt`.
pub(crate) fn satisfy(
    solver: &mut Conjunctions,
    variables: &[Term],
    formula: &QueryFormula,
    doubt: &str,
) -> Metered<Option<Vec<Term>>> {
    let (meter, mut sat) = (solver.rewriter().meter(), Sat::default());
    let (sides, atoms, solved) = Default::default();
    let mut theory =
        VariantTheory { solver, formula, sides, atoms, solved, solution: Vec::new(), undecided: 0, stop: None };
    theory.encode(&mut sat)?;
    match (sat.solve(&mut theory, &[], meter.most_conflicts(), meter.budget()), theory.stop) {
        (_, Some(stop)) => return Err(stop),
        (Outcome::Unknown(reason), _) => return Err(meter.stop(reason)),
        (Outcome::Unsat, _) if theory.undecided > 0 => return Err(meter.give_up(doubt)),
        (Outcome::Unsat, _) => return Ok(None),
        (Outcome::Sat, _) => {}
    }
    let (solution, mut values) = (theory.solution, variables.to_vec());
    solver.ground(&solution, &mut values)?;
    let (rewriter, witness) =
        (solver.rewriter(), Vec::from_iter(variables.iter().copied().zip(values.iter().copied())));
    let is_sorted =
        witness.iter().all(|&(variable, value)| rewriter.terms().fits(value, rewriter.terms().sort(variable)));
    let truth =
        formula.evaluate(|_, mut sides| rewriter.evaluate(&witness, &mut sides).map(|()| sides[0] == sides[1]))?;
    if is_sorted && truth[formula.root()] {
        Ok(Some(values))
    } else {
        Err(meter.give_up("a witness did not survive reduction: the equations may not be confluent"))
    }
}

impl VariantTheory<'_, '_, '_> {
    fn encode(&mut self, sat: &mut Sat) -> Metered<()> {
        let mut lits = IdVec::<Part, Lit>::default();
        for (part, connective) in self.formula.parts() {
            let mut conjunction = |[a, b]: [Lit; 2]| {
                let both = sat.new_var().lit(true);
                [&[!both, a][..], &[!both, b], &[both, !a, !b]].into_iter().for_each(|clause| sat.add_clause(clause));
                both
            };
            lits.push(match connective {
                Connective::Not(inner) => !lits[inner],
                Connective::And(parts) => conjunction(parts.map(|part| lits[part])),
                Connective::Or(parts) => !conjunction(parts.map(|part| !lits[part])),
                Connective::Equal(mut sides) => {
                    let rewriter = self.solver.rewriter();
                    rewriter.normalize_all(&mut sides)?;
                    sides.sort_unstable();
                    self.sides.insert(part, sides);
                    let lit = *self.atoms.entry(sides).or_insert_with(|| sat.host().new_atom().lit(true));
                    if let Some(value) = (Literal { is_equation: true, sides }).value(rewriter) {
                        sat.add_clause(&[lit.with(value)]);
                    }
                    lit
                }
            });
        }
        sat.add_clause(&[lits[self.formula.root()]]);
        Ok(())
    }

    /// Literals that cannot be kept together, or `None` if all have a solution.
    fn check(&mut self, host: &impl Host) -> Metered<Option<Vec<Literal>>> {
        let values = self.formula.evaluate(|part, _| Ok(host.value(self.atoms[&self.sides[&part]]) == Some(true)))?;
        let literal = |part| Literal { is_equation: values[part], sides: self.sides[&part] };
        let mut literals: Vec<Literal> = self.formula.deciding(&values).into_iter().map(literal).collect();
        literals.sort_unstable();
        literals.dedup();
        let mut open = None;
        self.solution.clear();
        for group in components(self.solver, &literals) {
            if let Some(solution) = self.solved.get(&group) {
                self.solution.extend(solution);
                continue;
            }
            match decide(self.solver, &group, if open.is_some() { 0 } else { LONG_SEARCH / (1 + self.undecided) })? {
                ConjunctionVerdict::Refuted(core) => return Ok(Some(core)),
                ConjunctionVerdict::Open(_) => open = open.or(Some(group)),
                ConjunctionVerdict::Solved(solution) => {
                    self.solution.extend(&solution);
                    self.solved.insert(group, solution);
                }
            }
        }
        self.undecided += usize::from(open.is_some());
        Ok(open)
    }
}

impl Theory for VariantTheory<'_, '_, '_> {
    fn assign(&mut self, _: Lit) {}

    fn propagate(&mut self, _: &mut impl Host) {}

    fn explain(&mut self, lit: Lit, _: &mut Vec<Lit>) -> Rule {
        unreachable!("this theory implies nothing, so not {lit:?}")
    }

    fn final_check(&mut self, host: &mut impl Host) -> FinalCheck {
        let clause: Vec<Lit> = match self.check(host) {
            Ok(None) => return FinalCheck::Consistent,
            Ok(Some(_)) if self.undecided > MOST_UNDECIDED => Vec::new(),
            Ok(Some(core)) => {
                core.iter().map(|literal| self.atoms[&literal.sides].with(!literal.is_equation)).collect()
            }
            Err(stop) => {
                self.stop = Some(stop);
                return FinalCheck::GiveUp("the meter has the reason");
            }
        };
        self.solver.rewriter().meter().count(Event::Conflict);
        host.conflict(&clause, Rule::Inconsistent);
        FinalCheck::Continue
    }

    fn open_level(&mut self) {}

    fn backtrack(&mut self, _: usize) {}

    fn push_scope(&mut self) {}

    fn pop_scope(&mut self) {}
}
