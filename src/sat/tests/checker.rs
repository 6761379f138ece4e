//! A naive reader of the trace: it checks each learnt clause by unit propagation over all live clauses.

use crate::sat::{Trace, TraceStep};
use std::collections::BTreeSet;
use theory::Lit;
use theory::ids::Id;

pub type Clause = BTreeSet<Lit>;

#[derive(Default)]
pub struct Checker {
    live: Vec<Clause>,
    /// The clause of the last step, if that was learnt.
    pub conclusion: Option<Clause>,
    pub inputs: Vec<Vec<Lit>>,
}

impl Checker {
    /// Checks and drains the trace. `is_valid` judges lemmas.
    pub fn read(&mut self, trace: &mut Trace, is_valid: impl Fn(&[Lit]) -> bool) {
        let set = |lits: &[Lit]| lits.iter().copied().collect::<Clause>();
        for step in trace.steps() {
            self.conclusion = None;
            match step {
                TraceStep::Input(lits) => {
                    self.inputs.push(lits.to_vec());
                    self.live.push(set(lits));
                }
                TraceStep::Lemma(lits, _) => {
                    assert!(is_valid(lits), "{step:?} is not valid");
                    self.live.push(set(lits));
                }
                TraceStep::Learnt(lits) => {
                    assert!(self.implies(lits), "{step:?} does not follow");
                    self.live.push(set(lits));
                    self.conclusion = Some(set(lits));
                }
                TraceStep::Delete(lits) => {
                    let clause = set(lits);
                    let at = self.live.iter().position(|live| *live == clause).expect("a deleted clause is live");
                    self.live.swap_remove(at);
                }
                TraceStep::Push => {}
                TraceStep::Pop { vars } => {
                    self.live.retain(|clause| clause.iter().all(|lit| lit.var().index() < vars));
                    self.inputs.retain(|clause| clause.iter().all(|lit| lit.var().index() < vars));
                }
            }
        }
        trace.clear();
    }

    fn implies(&self, lits: &[Lit]) -> bool {
        let mut falsified: Clause = lits.iter().copied().collect();
        loop {
            let before = falsified.len();
            for clause in &self.live {
                let mut open = clause.iter().filter(|lit| !falsified.contains(lit));
                match (open.next(), open.next()) {
                    (None, _) => return true,
                    (Some(&unit), None) => drop(falsified.insert(!unit)),
                    _ => {}
                }
            }
            if falsified.len() == before {
                return lits.iter().any(|&lit| lits.contains(&!lit));
            }
        }
    }
}
